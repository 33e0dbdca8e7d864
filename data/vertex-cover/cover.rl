% Choose at most k vertices that between them touch every edge.

pred cover(vtx).
var vtx X, Y.

{ cover(_) } k.
edge(X, Y) -> cover(X) | cover(Y).
