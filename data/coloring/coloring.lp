% Colour a graph so that the two ends of each edge differ.

1 { color(X, C) : clr(C) } 1 :- vtx(X).
:- edge(X, Y), color(X, C), color(Y, C).

#show color/2.
