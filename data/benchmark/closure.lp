% How many pairs of vertices does a path connect?

path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
pairs(N) :- N = #count { X, Y : path(X, Y) }.

#show pairs/1.
