% One pigeon more than n holes, with no cardinality constraint written down.

in(P, H) : H = 1..n :- P = 0..n.
:- in(P, H), in(Q, H), P < Q.
