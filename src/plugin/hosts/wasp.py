"""Helpers for propagator scripts, under the names that WASP gives them.

A literal is a variable's number, negated if the variable is false. A clause is a list of literals.
"""

from __future__ import annotations

from collections.abc import Iterable


def coherent() -> int:
    """The result of a check that accepts."""
    return 1


def incoherent() -> int:
    """The result of a check that rejects."""
    return 0


def createReasonsForCheckFailure(clauses: Iterable[Iterable[int]]) -> list[int]:
    """The clauses, separated and enclosed by zeros. An empty one becomes the false literal 1."""
    closed = [number for clause in clauses for number in [*(list(clause) or [1]), 0]]
    return [0, *(closed or [0])]


def fromNogood(conj: Iterable[int]) -> list[int]:
    """The clause that forbids the conjunction."""
    return [-literal for literal in conj]


def fromLitImplConj(lit: int, conj: Iterable[int]) -> list[list[int]]:
    """The clauses by which `lit` implies each of `conj`."""
    return [[-lit, literal] for literal in conj]


def fromLitImplDisj(lit: int, disj: Iterable[int]) -> list[int]:
    """The clause by which `lit` implies one of `disj`."""
    return [-lit, *disj]


def fromConjImplLit(lit: int, conj: Iterable[int]) -> list[int]:
    """The clause by which all of `conj` together imply `lit`."""
    return [lit, *fromNogood(conj)]


def fromDisjImplLit(lit: int, disj: Iterable[int]) -> list[list[int]]:
    """The clauses by which each of `disj` implies `lit`."""
    return [[lit, -literal] for literal in disj]


def getTerms(predicateName: str, atomName: str) -> list[str]:
    """The atom's top-level arguments. Commas and brackets within a string are only text."""
    inside = atomName[len(predicateName) + 1 : -1]
    terms, start, depth, quoted, escaped = [], 0, 0, False, False
    for position, character in enumerate(inside):
        if escaped:
            escaped = False
        elif quoted:
            escaped, quoted = character == "\\", character != '"'
        elif character == '"':
            quoted = True
        elif character in "()":
            depth += 1 if character == "(" else -1
        elif character == "," and depth == 0:
            terms.append(inside[start:position])
            start = position + 1
    return [*terms, inside[start:]] if inside else []
