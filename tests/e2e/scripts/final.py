"""Rejects candidates with one stored clause. It freezes nothing, though it should."""

import board

addedVarName = board.addedVarName
given: list[list[int]] = []


def getVariablesToFreeze() -> list[int]:
    return []


def checkAnswerSet(*model: int) -> bool:
    assert all(abs(literal) == position for position, literal in enumerate(model))
    clashes = board.clashes(model)
    assert not any(clash in given for clash in clashes)
    given.extend(clashes[:1])
    return not clashes


def getReasonForCheckFailure() -> list[int]:
    return given[-1]


def storeClauseFromCheckFailure() -> None:
    pass
