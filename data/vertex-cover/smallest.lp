% Choose as few vertices as possible that between them touch every edge.

cover(X) | cover(Y) :- edge(X, Y).
#minimize { 1, X : cover(X) }.

#show cover/1.
