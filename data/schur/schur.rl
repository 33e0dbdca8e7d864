% Put the numbers 1 to n into k bins so that no bin holds X, Y and X + Y.

pred in(number, bin).
var number X, Y.
var bin B.

1 { in(X, _) } 1.
X <= Y, in(X, B), in(Y, B), in(X + Y, B) -> .
