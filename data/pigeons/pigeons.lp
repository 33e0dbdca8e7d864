% Give each pigeon a hole of its own.

1 { in(P, H) : hole(H) } 1 :- pigeon(P).
:- hole(H), 2 { in(P, H) }.

#show in/2.
