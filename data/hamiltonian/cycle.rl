% Find a cycle that visits every vertex once. The vertices are numbered from 1.
%
% Classical models cannot say "reachable", so each vertex gets its place on the tour. Places rise
% along the chosen edges until the start comes again, which rules out a second cycle.

pred next(vtx, vtx) : edge.
pred place(vtx, vtx).
var vtx X, Y, P.

1 { next(X, _) } 1.
1 { next(_, Y) } 1.

1 { place(X, _) } 1.
start(X) -> place(X, 1).
next(X, Y), place(X, P) -> start(Y) | place(Y, P + 1).
