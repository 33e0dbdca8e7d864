% Put the vertices in a total order in which no edge leads from a small one to a much larger one.

{ before(X, Y) } :- vtx(X), vtx(Y), X < Y.
before(Y, X) :- vtx(X), vtx(Y), X < Y, not before(X, Y).
:- before(X, Y), before(Y, Z), before(Z, X).
:- edge(X, Y), 2 * X < Y, before(X, Y).

#show.
