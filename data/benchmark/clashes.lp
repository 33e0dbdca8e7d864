% Colour the graph with three colours, so that the edges within a colour weigh least.

1 { color(X, 1..3) } 1 :- vtx(X).
:~ edge(X, Y), X != Y, color(X, C), color(Y, C). [(X + Y) \ 9 + 1, X, Y]
