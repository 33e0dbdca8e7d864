"""Infers from batches, with a reason for each literal that is news."""

import board

addedVarName, getLiterals, onLiteralsUndefined = board.addedVarName, board.watched, board.undo
culprits: dict[int, int] = {}


def onLiteralsTrue(level: int, *literals: int) -> list[int]:
    culprits.clear()
    for literal in literals:
        board.place(literal, level)
        culprits.update(dict.fromkeys(board.attacked(literal), literal))
    # These two are true already, and asking for their reasons raises.
    return [-1, literals[0], *culprits]


def getReasonForLiteral(literal: int) -> list[int]:
    return [-culprits[literal]]
