"""What the scripts that keep queens apart have in common. It asserts the order of events."""

from itertools import combinations

import wasp

squares: dict[int, tuple[int, int]] = {}
# The queens that were notified, each with its level.
placed: list[tuple[int, int]] = []


def addedVarName(var: int, name: str) -> None:
    if name.startswith("q("):
        row, column = map(int, wasp.getTerms("q", name))
        squares[var] = row, column


def attacks(one: int, other: int) -> bool:
    rows, columns = (abs(a - b) for a, b in zip(squares[one], squares[other]))
    return one != other and columns in (0, rows)


def attacked(queen: int) -> list[int]:
    return [-var for var in squares if attacks(queen, var)]


def clashes(literals: tuple[int, ...]) -> list[list[int]]:
    pairs = combinations([literal for literal in literals if literal in squares], 2)
    return [wasp.fromNogood(pair) for pair in pairs if attacks(*pair)]


def watched(count: int, *fixed: int) -> list[int]:
    assert fixed[0] == -1 and count >= max(squares)
    return list(squares)


def place(literal: int, level: int) -> None:
    assert all(queen != literal and earlier <= level for queen, earlier in placed)
    placed.append((literal, level))


def undo(level: int, *literals: int) -> None:
    assert list(literals) == [queen for queen, later in reversed(placed) if later > level]
    del placed[-len(literals) :]
