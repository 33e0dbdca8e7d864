% The shortest round trip through n pseudo-random points, along the axes.

point(P, P * P * 37 \ 101, P * P * P \ 97) :- P = 1..n.

1 { go(P, Q) : Q = 1..n, Q != P } 1 :- P = 1..n.
1 { go(P, Q) : P = 1..n, P != Q } 1 :- Q = 1..n.
reached(1).
reached(Q) :- reached(P), go(P, Q).
:- P = 1..n, not reached(P).

#minimize { |X - U| + |Y - V|, P : go(P, Q), point(P, X, Y), point(Q, U, V) }.
#show go/2.
