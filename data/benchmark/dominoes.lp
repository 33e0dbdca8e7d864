% Cover an n by n board, less two opposite corners, with dominoes. For even n it cannot be done.

cell(X, Y) :- X = 1..n, Y = 1..n, (X, Y) != (1, 1), (X, Y) != (n, n).

{ across(X, Y) } :- cell(X, Y), cell(X + 1, Y).
{ down(X, Y) } :- cell(X, Y), cell(X, Y + 1).
:- cell(X, Y), not 1 { across(X, Y); across(X - 1, Y); down(X, Y); down(X, Y - 1) } 1.
