% Colour a graph so that the two ends of each edge differ.

pred color(vtx, clr).
var vtx X, Y.
var clr C.

1 { color(X, _) } 1.
edge(X, Y), color(X, C), color(Y, C) -> .
