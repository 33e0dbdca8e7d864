% Give each exam a day, so that no student sits two on one day.

#const days = 3.
day(1..days).

1 { on(E, D) : day(D) } 1 :- takes(_, E).
:- takes(S, E), takes(S, F), E < F, on(E, D), on(F, D).

#show on/2.
