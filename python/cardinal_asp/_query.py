"""Goal-directed queries, without grounding."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

from . import _native
from ._sources import Source, opened


class Answer(NamedTuple):
    """One way in which a goal holds. Terms are text, since they may have variables.

    Attributes:
        bindings: The value of each variable of the goal; its own name if it is unbound.
        constraints: What is required of the variables in the values.
        model: The literals that the proof relies on.
        tree: The justification, if one was asked for.
        words: The same in English.
    """

    bindings: dict[str, str]
    constraints: list[str]
    model: list[str]
    tree: str
    words: str


def query(
    *sources: Source,
    goal: str | None = None,
    justify: bool = False,
    time_limit: float | None = None,
) -> Iterator[Answer]:
    """The answers to a goal, or else to the program's own query, each found when asked for.

    A str is program text in the language of s(CASP), and a path is a file.
    """
    return _each(_native.Answers(opened(sources), goal, justify, _native.Watch(time_limit)))


def _each(answers: _native.Answers) -> Iterator[Answer]:
    while True:
        answer = answers.next()
        for warning in answers.take_warnings():
            warnings.warn(warning, stacklevel=2)
        if answer is None:
            return
        yield Answer(dict(answer[0]), *answer[1:])
