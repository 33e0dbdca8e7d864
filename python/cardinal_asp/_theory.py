"""A ground program, and the questions that it answers."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Literal, final

from . import _native
from ._cluster import Cluster, coordinate
from ._model import Assumptions, Model, Symbols, signed
from ._search import Options, Settings, begin, best_of, configure, count, finished
from ._solver import Solver
from ._sources import Facts, Language, Source, gather
from ._symbol import Term

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack


def ground(
    *sources: Source,
    facts: Facts = (),
    constants: Mapping[str, Term] | None = None,
    language: Language | None = None,
    time_limit: float | None = None,
) -> Theory:
    """Grounds ASP or PS+, or reads one ground program.

    Args:
        sources: A str is program text, and a path is a file.
        facts: Rows by predicate, or `Symbol`s. A str among them is a string, never source.
        constants: Terms for the program's constants, as `-c` gives them.
        language: By default it is recognised from the content.
        time_limit: In seconds.
    """
    native = _native.Theory(gather(sources, facts, constants, language), _native.Watch(time_limit))
    for warning in native.warnings():
        warnings.warn(warning, stacklevel=2)
    return Theory(native)


def _unpickle(data: bytes) -> Theory:
    return Theory(_native.Theory.from_bytes(data, _native.Watch(None)))


@final
class Theory:
    """A ground program, as `ground` makes it. It never changes, and threads may share it.

    In each method, `assume` maps atoms to the values that they must have, and `time_limit` is in
    seconds from the call. `project` takes one model for each assignment to the `#project` atoms,
    or else to the shown ones. With minimize statements only the optimal models are listed, counted
    and sampled, unless `ignore_costs` is set. `cluster` is a Dask client, a scheduler's address or
    a `Cluster`. The other options are `propagators`, `heuristics`, `seed` and `threads`.
    """

    def __init__(self, native: _native.Theory) -> None:
        self._native = native
        self._symbols = Symbols()

    def solve(
        self,
        assume: Assumptions | None = None,
        *,
        time_limit: float | None = None,
        cluster: Cluster | Client | str | None = None,
        **options: Unpack[Options],
    ) -> Model | None:
        """The first model that is found, whatever it costs; None if there is none."""
        return next(self._search(Settings("one"), assume, time_limit, options, cluster), None)

    def models(
        self,
        assume: Assumptions | None = None,
        *,
        project: bool = False,
        ignore_costs: bool = False,
        time_limit: float | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Model]:
        """The models, each found when it is asked for."""
        settings = Settings("all", project=project, ignore_costs=ignore_costs)
        return finished(self._search(settings, assume, time_limit, options))

    def optimise(
        self,
        assume: Assumptions | None = None,
        *,
        on_model: Callable[[Model], object] | None = None,
        time_limit: float | None = None,
        cluster: Cluster | Client | str | None = None,
        **options: Unpack[Options],
    ) -> Model | None:
        """An optimal model; None if there is no model. `on_model` gets each better one.

        At the time limit it returns the best so far, if any, whose `optimal` is then False.
        """
        settings = Settings("best" if self._native.has_costs() else "one")
        return best_of(self._search(settings, assume, time_limit, options, cluster), on_model)

    def consequences(
        self,
        mode: Literal["brave", "cautious"],
        assume: Assumptions | None = None,
        *,
        ignore_costs: bool = False,
        time_limit: float | None = None,
        **options: Unpack[Options],
    ) -> Model | None:
        """What is shown in some model (brave) or in all (cautious); None if there is none."""
        if mode not in ("brave", "cautious"):
            raise ValueError(f"mode must be 'brave' or 'cautious', not {mode!r}")
        settings, last = Settings(mode, ignore_costs=ignore_costs), None
        for estimate in self._search(settings, assume, time_limit, options):
            last = estimate
        return last

    def count(
        self,
        assume: Assumptions | None = None,
        *,
        project: bool = False,
        ignore_costs: bool = False,
        time_limit: float | None = None,
        cluster: Cluster | Client | str | None = None,
        propagators: list[object] | tuple[object, ...] = (),
    ) -> int:
        """The exact number of models. Only with propagators is each of them visited."""
        settings = Settings("count", project=project, ignore_costs=ignore_costs)
        if propagators:
            listing = settings._replace(goal="all")
            found = self._search(listing, assume, time_limit, {"propagators": propagators}, cluster)
            return sum(1 for _ in finished(found))
        watch = _native.Watch(time_limit)
        if cluster is None:
            return count(self._restricted(assume), settings, watch)[0]
        return coordinate(cluster, self._restricted(assume), settings, time_limit).count()

    def sample(
        self,
        size: int,
        assume: Assumptions | None = None,
        *,
        project: bool = False,
        ignore_costs: bool = False,
        seed: int = 0,
        time_limit: float | None = None,
    ) -> list[Model]:
        """`size` models, drawn uniformly and independently; none if there are none."""
        if size < 0:
            raise ValueError("size must not be negative")
        watch = _native.Watch(time_limit)
        samples = self._restricted(assume).sample(size, seed, project, ignore_costs, watch)
        return [Model(self._symbols, *found) for found in samples]

    def solver(
        self, *, project: bool = False, ignore_costs: bool = False, **options: Unpack[Options]
    ) -> Solver:
        """A solver for many calls under assumptions, which keeps what it learns."""
        settings = Settings("all", is_reused=True, project=project, ignore_costs=ignore_costs)
        return Solver(self._native, self._symbols, *configure(settings, options))

    def __reduce__(self) -> tuple[Callable[[bytes], Theory], tuple[bytes]]:
        return _unpickle, (self._native.to_bytes(_native.Watch(None)),)

    def _restricted(self, assume: Assumptions | None) -> _native.Theory:
        assumptions = signed(assume)
        return self._native.restricted(assumptions, []) if assumptions else self._native

    def _search(
        self,
        settings: Settings,
        assume: Assumptions | None,
        time_limit: float | None,
        options: Options,
        cluster: Cluster | Client | str | None = None,
    ) -> Iterator[Model]:
        settings, propagators = configure(settings, options)
        watch, theory, symbols = _native.Watch(time_limit), self._restricted(assume), self._symbols
        if cluster is None:
            return (Model(symbols, *found) for found in begin(theory, settings, propagators, watch))
        if propagators:
            raise ValueError("propagators run in this process, so they cannot go with a cluster")
        found_there = coordinate(cluster, theory, settings, time_limit).models()
        return (Model(symbols, *found, optimal=False) for found in found_there)
