% Place n queens on a board of n by n squares so that none attacks another.

1 { queen(R, C) : line(C) } 1 :- line(R).
:- line(C), not 1 { queen(R, C) } 1.

:- diagonal(D), 2 { queen(R, R + D - n) : line(R) }.
:- diagonal(D), 2 { queen(R, D + 1 - R) : line(R) }.

#show queen/2.
