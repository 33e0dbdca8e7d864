% A pseudo-random directed graph on n vertices, with about d edges leaving each.

#const n = 1000.
#const d = 3.

vtx(1..n).
edge(X, (((X * 31 + I * 1009) \ 7919) * ((X * 17 + I * 101) \ 7907) + X * I) \ n + 1) :- vtx(X), I = 1..d.
