"""Sources, facts and constants, as the native half takes them."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from ._errors import InputError
from ._symbol import Symbol, Term, spell

Source: TypeAlias = str | os.PathLike[str]
Facts: TypeAlias = Mapping[str, Iterable[Term | Sequence[Term]]] | Iterable[Symbol]
Language: TypeAlias = Literal["asp", "psplus"]
Opened: TypeAlias = tuple[str, str] | str
"""A text after its name, or a file."""


class Inputs(NamedTuple):
    sources: list[Opened]
    facts: Iterator[tuple[str, Sequence[Term]]]
    constants: list[tuple[str, str]]
    is_psplus: bool | None


def opened(sources: Sequence[Source]) -> list[Opened]:
    """A str is program text. Messages call it `<text>`, or `<text 2>` if it is one of several."""
    result: list[Opened] = []
    for position, source in enumerate(sources, 1):
        if not isinstance(source, str):
            result.append(os.fsdecode(source))
        elif "\n" not in source and os.path.isfile(source):
            raise InputError(f"a str is program text: to read the file, give Path({source!r})")
        else:
            result.append((f"<text {position}>" if len(sources) > 1 else "<text>", source))
    return result


def _each_fact(facts: Facts) -> Iterator[tuple[str, Sequence[Term]]]:
    if not isinstance(facts, Mapping):
        for fact in facts:
            if not isinstance(fact, Symbol):
                raise TypeError(f"the fact {fact!r} is no Symbol")
            yield fact.name, fact.arguments
        return
    for predicate, rows in facts.items():
        if isinstance(rows, str):
            raise TypeError(f"the facts of {predicate} must be a list: [{rows!r}]")
        for row in rows:
            yield predicate, row if isinstance(row, (tuple, list)) else (row,)


def gather(
    sources: Sequence[Source],
    facts: Facts,
    constants: Mapping[str, Term] | None,
    language: Language | None,
) -> Inputs:
    """The inputs of one grounding."""
    if language not in (None, "asp", "psplus"):
        raise ValueError(f"language must be 'asp' or 'psplus', not {language!r}")
    values = [(name, spell(value)) for name, value in (constants or {}).items()]
    is_psplus = None if language is None else language == "psplus"
    return Inputs(opened(sources), _each_fact(facts), values, is_psplus)
