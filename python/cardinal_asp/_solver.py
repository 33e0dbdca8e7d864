"""Many searches of one theory, each building on what the others have learnt."""

from collections.abc import Callable, Iterator
from typing import final

from . import _native
from ._errors import TimeLimitError
from ._model import Assumptions, Model, Symbols, signed
from ._search import Settings, begin, best_of, finished
from ._symbol import Symbol


@final
class Solver:
    """Searches again and again under assumptions. `Theory.solver` makes one.

    Each call has its own assumptions, and ends the call before it.
    """

    def __init__(
        self,
        theory: _native.Theory,
        symbols: Symbols,
        settings: Settings,
        propagators: list[object],
    ) -> None:
        self._watch = _native.Watch(None)
        self._search = begin(theory, settings, propagators, self._watch)
        self._symbols = symbols
        self._has_propagators = bool(propagators)
        self._is_broken = False
        self._calls = 0

    def solve(
        self, assume: Assumptions | None = None, *, time_limit: float | None = None
    ) -> Model | None:
        """The first model that is found, whatever it costs; None if there is none."""
        return next(self._restart(assume, time_limit), None)

    def models(
        self, assume: Assumptions | None = None, *, time_limit: float | None = None
    ) -> Iterator[Model]:
        """The models, each found when it is asked for; with costs, the optimal ones."""
        return finished(self._restart(assume, time_limit))

    def optimise(
        self,
        assume: Assumptions | None = None,
        *,
        time_limit: float | None = None,
        on_model: Callable[[Model], object] | None = None,
    ) -> Model | None:
        """As `Theory.optimise`."""
        return best_of(self._restart(assume, time_limit), on_model)

    @property
    def core(self) -> dict[Symbol, bool]:
        """After a call that found no model: assumptions that together have none."""
        return {self._symbols[atom]: value for atom, value in self._search.core()}

    def _restart(self, assume: Assumptions | None, time_limit: float | None) -> Iterator[Model]:
        if self._is_broken:
            raise RuntimeError("an exception may have left the propagators out of step")
        assumptions = signed(assume)
        self._watch.allow(time_limit)
        self._search.assume(assumptions)
        self._calls += 1
        return self._models(self._calls)

    def _models(self, call: int) -> Iterator[Model]:
        while call == self._calls:
            try:
                found = next(self._search, None)
            except BaseException as error:
                self._is_broken = self._has_propagators and not isinstance(error, TimeLimitError)
                raise
            if found is None:
                return
            yield Model(self._symbols, *found)
        raise RuntimeError("a later call of this solver has ended these models")
