"""Keeps `same/2` transitive, in place of the constraint in transitive.lp.

It judges complete candidates only, and answers each with every instance that it violates.
"""

import wasp

same: dict[tuple[str, str], int] = {}
violated: list[list[int]] = []


def addedVarName(variable: int, name: str) -> None:
    if name.startswith("same("):
        first, second = wasp.getTerms("same", name)
        same[first, second] = variable


def getVariablesToFreeze() -> list[int]:
    return list(same.values())


def checkAnswerSet(*values: int) -> int:
    partners: dict[str, list[str]] = {}
    for (first, second), variable in same.items():
        if values[variable] > 0:
            partners.setdefault(first, []).append(second)
    violated[:] = [
        [-same[first, second], -same[second, third], same[first, third]]
        for first, seconds in partners.items()
        for second in seconds
        for third in partners[second]
        if first != third and values[same[first, third]] < 0
    ]
    return int(wasp.incoherent() if violated else wasp.coherent())


def getReasonsForCheckFailure() -> list[int]:
    return list(wasp.createReasonsForCheckFailure(violated))
