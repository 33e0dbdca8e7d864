"""Why a program has no model."""

from collections.abc import Mapping
from typing import NamedTuple

from . import _native
from ._sources import Facts, Language, Source, gather
from ._symbol import Term


class Statement(NamedTuple):
    """A statement of the source. One that classical negation implies has the line 0."""

    file: str
    line: int
    text: str


class Constraint(NamedTuple):
    """One ground instance of a constraint, with the values of its global variables."""

    statement: Statement
    values: dict[str, Term]


class OddLoop(NamedTuple):
    """Atoms that depend on their own negation, and the rules by which they do.

    Each atom of the cycle comes with whether the one before it depends on it through `not`.
    """

    cycle: list[tuple[str, bool]]
    rules: list[Statement]


class Explanation(NamedTuple):
    """Constraints that cannot hold together or, if the rules alone have no model, odd loops."""

    constraints: list[Constraint]
    odd_loops: list[OddLoop]
    minimal: bool
    text: str

    def __str__(self) -> str:
        return self.text


def _term(text: str) -> Term:
    term = _native.parse(text)
    return text if term is None else term


def explain(
    *sources: Source,
    facts: Facts = (),
    constants: Mapping[str, Term] | None = None,
    language: Language | None = None,
    time_limit: float | None = None,
) -> Explanation | None:
    """Why the inputs, given as to `ground`, have no model; None if they have one.

    If the time limit passes once it is known that there is none, the explanation is not `minimal`.
    """
    why = _native.explain(gather(sources, facts, constants, language), _native.Watch(time_limit))
    if why is None:
        return None
    text, constraints, loops, minimal = why
    return Explanation(
        [
            Constraint(Statement(*place), {name: _term(value) for name, value in values})
            for place, values in constraints
        ],
        [OddLoop(cycle, [Statement(*place) for place in rules]) for cycle, rules in loops],
        minimal,
        text.rstrip(),
    )
