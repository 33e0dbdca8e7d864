"""What a model shows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias, final

from . import _native
from ._symbol import Symbol, Term

Assumptions: TypeAlias = Mapping[str, bool] | Mapping[Symbol, bool] | Mapping[str | Symbol, bool]


def printed(atom: str | Symbol) -> str:
    """An atom as models print it: with no space outside its strings."""
    if isinstance(atom, Symbol):
        return str(atom)
    if not isinstance(atom, str):
        raise TypeError(f"{atom!r} is no atom: give a Symbol, or its text")
    return re.sub(r'("(?:\\.|[^"\\])*")|\s*([(),])\s*', r"\1\2", atom) if " " in atom else atom


def signed(assumptions: Assumptions | None) -> list[tuple[str, bool]]:
    """Assumptions as the native half takes them."""
    if assumptions is not None and not isinstance(assumptions, Mapping):
        raise TypeError("assumptions are a mapping from atoms to True or False")
    return [(printed(atom), bool(value)) for atom, value in (assumptions or {}).items()]


class Symbols(dict[str, Symbol]):
    """Takes each text apart once. It lives only as long as its theory and the models."""

    def __missing__(self, text: str) -> Symbol:
        term = _native.parse(text)
        if not isinstance(term, Symbol):
            term = Symbol("", *term) if isinstance(term, tuple) else Symbol(text)
        self[text] = term
        return term


@final
class Model:
    """The shown atoms of a model, as `Symbol`s in natural order. It outlives its search.

    Attributes:
        atoms: The same as text.
        costs: The highest priority first; empty without minimize statements.
        optimal: Whether it is proven that no model costs less.
    """

    __slots__ = ("_members", "_symbols", "atoms", "costs", "optimal")

    def __init__(
        self, symbols: Symbols, atoms: tuple[str, ...], costs: tuple[int, ...], optimal: bool
    ) -> None:
        self.atoms = atoms
        self.costs = costs
        self.optimal = optimal
        self._symbols = symbols
        self._members: frozenset[str] | None = None

    def arguments(self, predicate: str) -> list[tuple[Term, ...]]:
        """The arguments of each atom of this name."""
        candidates = (self._symbols[atom] for atom in self.atoms if atom.startswith(predicate))
        return [symbol.arguments for symbol in candidates if symbol.name == predicate]

    def __iter__(self) -> Iterator[Symbol]:
        return map(self._symbols.__getitem__, self.atoms)

    def __contains__(self, atom: str | Symbol) -> bool:
        if self._members is None:
            self._members = frozenset(self.atoms)
        return printed(atom) in self._members

    def __len__(self) -> int:
        return len(self.atoms)

    def __bool__(self) -> bool:
        """True even for a model that shows nothing, so that `if theory.solve():` is right."""
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return (self.atoms, self.costs) == (other.atoms, other.costs)

    def __hash__(self) -> int:
        return hash(self.atoms)

    def __str__(self) -> str:
        return " ".join(self.atoms)

    def __repr__(self) -> str:
        return f"<Model {{{self}}}{f' costs={self.costs}' if self.costs else ''}>"

    def __reduce__(self) -> tuple[type[Model], tuple[object, ...]]:
        return Model, (Symbols(), self.atoms, self.costs, self.optimal)
