"""The settings of a run on Dask. Only `coordinate` needs Dask to be installed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, final

from . import _native
from ._search import Settings

if TYPE_CHECKING:
    from distributed import Client

    from ._coordinator import Coordinator


class CubeRecord(NamedTuple):
    """The work on one cube.

    Attributes:
        literals: The cube, as atom numbers with signs.
        generation: How many splits lie behind it.
        worker: The address of the worker.
        seconds: How long it took there, with any splitting.
        finished: Whether it was answered. Otherwise it was split.
    """

    literals: tuple[int, ...]
    generation: int
    worker: str
    seconds: float
    finished: bool


@final
class Cluster:
    """A Dask client or a scheduler's address, with settings other than the defaults.

    Attributes:
        cubes_per_worker: How many cubes the theory is first split into, for each worker thread.
        patience: For how many seconds the whole theory is searched before it is split. Each
            generation of cubes gets twice as long as the one before.
        history: The cubes of the last run, in the order in which they came back.
    """

    def __init__(
        self, client: Client | str, *, cubes_per_worker: int = 8, patience: float = 0.5
    ) -> None:
        if cubes_per_worker < 2 or not patience > 0:
            raise ValueError("cubes_per_worker must be at least 2, and patience above 0")
        self.client = client
        self.cubes_per_worker = cubes_per_worker
        self.patience = patience
        self.history: list[CubeRecord] = []


def coordinate(
    cluster: Cluster | Client | str,
    theory: _native.Theory,
    settings: Settings,
    time_limit: float | None,
) -> Coordinator:
    """The coordinator of one run, which has not begun."""
    try:
        from ._coordinator import Coordinator
    except ModuleNotFoundError as error:
        raise ImportError("a cluster needs Dask: pip install 'cardinal-asp[dask]'") from error
    cluster = cluster if isinstance(cluster, Cluster) else Cluster(cluster)
    return Coordinator(cluster, theory, settings, time_limit)
