"""Cube and conquer on Dask: hands out cubes, and puts their answers together.

Invariant: the cubes that wait, those that run and those that are answered are disjoint, and cover
the models. There is one task for each worker thread, so that no cube waits behind a long one.
"""

import time
import uuid
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from queue import Empty, SimpleQueue

from distributed import Client, Future

from . import _native
from ._cluster import Cluster, CubeRecord
from ._errors import TimeLimitError
from ._search import Settings
from ._worker import Board, Cube, Found, Job, Outcome, conquer

TICK_SECONDS = 0.1


class Coordinator:
    """One run."""

    def __init__(
        self, cluster: Cluster, theory: _native.Theory, settings: Settings, time_limit: float | None
    ) -> None:
        if not isinstance(cluster.client, (Client, str)):
            raise TypeError(f"{cluster.client!r} is no distributed.Client and no address")
        self._deadline = None if time_limit is None else time.monotonic() + time_limit
        self._cluster = cluster
        self._run = f"cardinal-{uuid.uuid4().hex}"
        data = theory.to_bytes(_native.Watch(None))
        self._job = Job(self._run, data, settings, cluster.patience)
        self._waiting = deque([Cube()])
        self._running: set[Future[Outcome]] = set()
        self._done: SimpleQueue[Future[Outcome]] = SimpleQueue()
        self._board: Board | None = None
        self._best: Found | None = None

    def count(self) -> int:
        """The sum over the cubes, of those with the least costs if there are any."""
        counts: dict[tuple[int, ...], int] = {}
        with closing(self._outcomes()) as outcomes:
            for outcome in outcomes:
                if outcome is not None and outcome.models:
                    counts[outcome.costs] = counts.get(outcome.costs, 0) + outcome.models
        return counts[min(counts)] if counts else 0

    def models(self) -> Iterator[Found]:
        """Ever better models up to an optimal one, or only the first, as the goal says."""
        reported = None
        with closing(self._outcomes()) as outcomes:
            for _ in outcomes:
                if self._best is not None and self._best is not reported:
                    reported = self._best
                    if self._job.settings.goal == "one":
                        outcomes.close()
                    yield reported

    def _outcomes(self) -> Generator[Outcome | None, None, None]:
        """Each outcome as it comes back, and None at each tick."""
        self._cluster.history = []
        with ExitStack() as stack:
            client = self._cluster.client
            if isinstance(client, str):
                client = stack.enter_context(Client(client, set_as_default=False))
            stack.callback(self._withdraw, client)
            client.register_plugin(self._job, name=self._run)
            threads, next_tick = 1, 0.0
            while self._waiting or self._running:
                if self._deadline is not None and time.monotonic() >= self._deadline:
                    raise TimeLimitError("stopped by the time limit")
                if time.monotonic() >= next_tick:
                    threads = max(1, sum(client.nthreads().values()))
                    self._take_offer(client)
                    next_tick = time.monotonic() + TICK_SECONDS
                    yield None
                self._hand_out(client, threads)
                with suppress(Empty):
                    yield self._take(self._done.get(timeout=TICK_SECONDS))

    def _hand_out(self, client: Client, threads: int) -> None:
        busy = min(threads, len(self._running) + len(self._waiting))
        pieces = self._cluster.cubes_per_worker * threads // busy if threads > 1 else 0
        board = Board(self._best[1] if self._best else (), pieces, busy < threads)
        if board != self._board:
            client.set_metadata(f"{self._run}-board", tuple(board))
            self._board = board
        while len(self._running) < busy:
            future = client.submit(conquer, self._run, self._waiting.popleft(), pure=False)
            self._running.add(future)
            future.add_done_callback(self._done.put)

    def _take(self, future: "Future[Outcome]") -> Outcome:
        outcome = future.result()
        self._running.remove(future)
        future.release()
        self._waiting.extend(outcome.pieces or ())
        self._consider(outcome.best)
        record = (*outcome.cube, outcome.worker, outcome.seconds, outcome.pieces is None)
        self._cluster.history.append(CubeRecord(*record))
        return outcome

    def _take_offer(self, client: Client) -> None:
        key = f"{self._run}-offer"
        if self._job.settings.goal == "best" and (offer := client.get_metadata(key, None)):
            client.set_metadata(key, None)
            self._consider((tuple(offer[0]), tuple(offer[1])))

    def _consider(self, found: Found | None) -> None:
        if found is not None and (self._best is None or found[1] < self._best[1]):
            self._best = found

    def _withdraw(self, client: Client) -> None:
        """Stops the tasks, and takes the theory off the workers. The answer stands if it fails."""
        with suppress(OSError, KeyError):
            client.cancel(list(self._running))
            for entry in ("board", "offer"):
                client.set_metadata(f"{self._run}-{entry}", None)
            client.unregister_worker_plugin(self._run)
