% Fill a grid so that each row, each column and each box has each digit once.

box(R, C, (R - 1) / S * S + (C - 1) / S + 1) :- digit(R), digit(C), side(S).

1 { cell(R, C, D) : digit(D) } 1 :- digit(R), digit(C).
:- given(R, C, D), not cell(R, C, D).

:- digit(R), digit(D), not 1 { cell(R, C, D) } 1.
:- digit(C), digit(D), not 1 { cell(R, C, D) } 1.
:- digit(B), digit(D), not 1 { cell(R, C, D) : box(R, C, B) } 1.

#show cell/3.
