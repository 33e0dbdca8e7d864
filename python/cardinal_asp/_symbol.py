"""Ground terms as Python data."""

from __future__ import annotations

from functools import total_ordering
from operator import index
from typing import TypeAlias, final

from . import _native


@final
@total_ordering
class Symbol:
    """A name with any number of arguments: `Symbol("edge", 1, "Köln")` is `edge(1,"Köln")`.

    The name of a classically negated atom starts with `-`. Symbols sort as ASP compares terms.
    """

    __slots__ = ("_arguments", "_name")
    __match_args__ = ("name", "arguments")

    def __init__(self, name: str, *arguments: Term) -> None:
        self._name = name
        self._arguments = arguments

    @property
    def name(self) -> str:
        """The predicate or the function."""
        return self._name

    @property
    def arguments(self) -> tuple[Term, ...]:
        """Each is an int, a str, a tuple or a Symbol."""
        return self._arguments

    @staticmethod
    def parse(text: str) -> Symbol:
        """The symbol that a model prints as `text`."""
        term = _native.parse(text)
        if not isinstance(term, Symbol):
            raise ValueError(f"{text!r} is no atom as a model prints it")  # noqa: TRY004
        return term

    def __str__(self) -> str:
        if self._name in ("", "-"):
            return self._name + spell(self._arguments)
        inside = ",".join(map(spell, self._arguments))
        return f"{self._name}({inside})" if self._arguments else self._name

    def __repr__(self) -> str:
        return f"Symbol({', '.join(map(repr, (self._name, *self._arguments)))})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbol):
            return NotImplemented
        return self._name == other._name and self._arguments == other._arguments

    def __lt__(self, other: Symbol) -> bool:
        if not isinstance(other, Symbol):
            return NotImplemented
        return _rank(self) < _rank(other)

    def __hash__(self) -> int:
        return hash((self._name, self._arguments))

    def __reduce__(self) -> tuple[type[Symbol], tuple[Term, ...]]:
        return Symbol, (self._name, *self._arguments)


Term: TypeAlias = int | str | Symbol | tuple["Term", ...]


def spell(term: Term) -> str:
    """The source text of a term."""
    if isinstance(term, Symbol):
        return str(term)
    if isinstance(term, str):
        escaped = term.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'"{escaped}"'
    if isinstance(term, tuple):
        return f"({','.join(map(spell, term))}{',' * (len(term) == 1)})"
    if isinstance(term, bool) or not hasattr(term, "__index__"):
        raise TypeError(f"{term!r} is no term: give an int, a str, a tuple or a Symbol")
    return str(index(term))


def _rank(term: Term) -> tuple[object, ...]:
    if isinstance(term, str):
        return (3, term)
    if isinstance(term, tuple):
        return _rank(Symbol("", *term))
    if not isinstance(term, Symbol):
        return (1, term)
    if term.name in ("#inf", "#sup"):
        return (0 if term.name == "#inf" else 5,)
    head = (term.name.startswith("-"), len(term.arguments), term.name)
    return (4 if term.arguments else 2, *head, *map(_rank, term.arguments))
