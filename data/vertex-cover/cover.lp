% Choose at most k vertices that between them touch every edge.

{ cover(X) : vtx(X) } k.
:- edge(X, Y), not cover(X), not cover(Y).

#show cover/1.
