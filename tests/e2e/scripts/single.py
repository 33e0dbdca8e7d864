"""Infers from one literal at a time, with one reason for all."""

import board

addedVarName, getLiterals, onLiteralsUndefined = board.addedVarName, board.watched, board.undo


def onLiteralTrue(literal: int, level: int) -> list[int]:
    board.place(literal, level)
    return board.attacked(literal)


def getReason() -> list[int]:
    return [-board.placed[-1][0]]
