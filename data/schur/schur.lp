% Put the numbers 1 to n into k bins so that no bin holds X, Y and X + Y.

1 { in(X, B) : bin(B) } 1 :- number(X).
:- X <= Y, in(X, B), in(Y, B), in(X + Y, B).

#show in/2.
