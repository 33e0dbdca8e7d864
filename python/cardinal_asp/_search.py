"""What the searches of a theory, of a solver and of a cluster's workers have in common."""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias, TypedDict

from . import _native
from ._errors import TimeLimitError
from ._model import Model
from ._propagators import bound

MOST_THREADS = 256

Goal: TypeAlias = Literal["one", "best", "all", "count", "brave", "cautious"]


class Options(TypedDict, total=False):
    """How to search.

    Attributes:
        propagators: Objects or modules with the methods of WASP's interface.
        heuristics: Follow the program's `#heuristic` statements.
        seed: Varies the search. On one thread, equal seeds give equal runs.
        threads: How many differently configured searches run at once.
    """

    propagators: Iterable[object]
    heuristics: bool
    seed: int
    threads: int


class Settings(NamedTuple):
    goal: Goal
    is_reused: bool = False
    project: bool = False
    ignore_costs: bool = False
    heuristics: bool = False
    seed: int = 0
    threads: int = 1


def configure(settings: Settings, options: Options) -> tuple[Settings, list[object]]:
    """The settings with the options in them, and the propagators."""
    for name in options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    propagators, threads = list(options.get("propagators", ())), options.get("threads", 1)
    if not 1 <= threads <= MOST_THREADS:
        raise ValueError(f"threads must be from 1 to {MOST_THREADS}")
    if propagators and threads > 1:
        raise ValueError("a propagator follows one search, so threads must be 1")
    heuristics, seed = options.get("heuristics", False), options.get("seed", 0)
    return settings._replace(heuristics=heuristics, seed=seed, threads=threads), propagators


def begin(
    theory: _native.Theory, settings: Settings, propagators: list[object], watch: _native.Watch
) -> _native.Search:
    """Prepares a search."""
    return _native.Search(theory, settings, list(map(bound, propagators)), watch)


def count(
    theory: _native.Theory, settings: Settings, watch: _native.Watch
) -> tuple[int, tuple[int, ...]]:
    """The number of models, and their costs if only the optimal ones count."""
    digits, costs = theory.count(settings.project, settings.ignore_costs, watch)
    return int.from_bytes(digits, "little"), tuple(costs)


def finished(models: Iterator[Model]) -> Iterator[Model]:
    """Leaves out the models that were only steps towards the optimum."""
    return (model for model in models if model.optimal or not model.costs)


def best_of(models: Iterator[Model], on_model: Callable[[Model], object] | None) -> Model | None:
    """The last of ever better models. It is optimal, unless the time limit ended them."""
    best = None
    while best is None or (best.costs and not best.optimal):
        try:
            model = next(models, None)
        except TimeLimitError:
            if best is None:
                raise
            return best
        if model is None:
            break
        if on_model is not None and (best is None or model.costs < best.costs):
            on_model(model)
        best = model
    if best is not None:
        best.optimal = True
    return best
