% Find a cycle that visits every vertex once.

1 { next(X, Y) : edge(X, Y) } 1 :- vtx(X).
:- vtx(Y), not 1 { next(X, Y) } 1.

reached(X) :- start(X).
reached(Y) :- reached(X), next(X, Y).
:- vtx(X), not reached(X).

#show next/2.
