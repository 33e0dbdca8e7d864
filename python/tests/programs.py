"""Programs that several tests use."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"

QUEENS = """
1 { queen(R, 1..n) } 1 :- R = 1..n.
:- C = 1..n, 2 { queen(R, C) }.
:- D = 1 - n..n, 2 { queen(R, R + D) }.
:- D = 2..2 * n, 2 { queen(R, D - R) }.
"""

# No two-colouring of the edges of a complete graph of 25 vertices avoids both a red clique of four
# and a blue one of five. No solver shows that in any time that a test could wait.
ENDLESS = """
v(1..25).
{ red(A, B) } :- v(A), v(B), A < B, hard.
:- red(A, B), red(A, C), red(A, D), red(B, C), red(B, D), red(C, D).
blue(A, B) :- v(A), v(B), A < B, not red(A, B), hard.
:- blue(A, B), blue(A, C), blue(B, C), blue(A, D), blue(B, D), blue(C, D),
   blue(A, E), blue(B, E), blue(C, E), blue(D, E).
"""
