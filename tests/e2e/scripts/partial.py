"""Rejects partial assignments, with several clauses."""

import board
import wasp

addedVarName = board.addedVarName
clauses: list[list[int]] = []


def checkPartialInterpretation(level: int, *literals: int) -> int:
    clauses[:] = board.clashes(literals)
    return wasp.incoherent() if clauses else wasp.coherent()


def getReasonsForCheckFailure() -> list[int]:
    return wasp.createReasonsForCheckFailure(clauses)
