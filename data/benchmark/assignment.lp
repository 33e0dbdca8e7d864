% Give each of n workers a job of their own, out of 2n, for the greatest pseudo-random gain.

1 { takes(W, 1..n * 2) } 1 :- W = 1..n.
:- J = 1..n * 2, 2 { takes(W, J) }.
#maximize { (W * W * 37 + J * J * 101 + W * J * 13) \ 997, W : takes(W, J) }.
