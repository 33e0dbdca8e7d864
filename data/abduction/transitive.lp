% This has an instance for every three things, and so outgrows the rest of the program.
:- same(A, B), same(B, C), A != C, not same(A, C).
