"""Infers nothing but conflicts, once all queens stand, so its reasons lie on earlier levels."""

import board

addedVarName, getLiterals, onLiteralsUndefined = board.addedVarName, board.watched, board.undo
reason: list[int] = []


def onLiteralTrue(literal: int, level: int) -> int:
    board.place(literal, level)
    return 0


def endPropagation(level: int) -> list[int] | None:
    clashes = board.clashes(tuple(queen for queen, _ in board.placed))
    if not clashes or len(board.placed) ** 2 < len(board.squares):
        return None
    reason[:] = clashes[0]
    return [1]


def getReason() -> list[int]:
    return reason
