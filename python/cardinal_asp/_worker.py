"""The work on one cube, in a Dask worker.

Invariant: an outcome either answers its cube, or names pieces that cover it exactly. So a task may
be lost, repeated or cut short at any time, and no model is missed or counted twice.

The coordinator and the tasks talk through two entries of the scheduler's metadata. It writes the
`Board`, which they read. They write better models as offers, which it reads. An offer that another
overwrites is made again, and a bound is posted only once the coordinator holds its model.
"""

import threading
import time
from typing import NamedTuple, TypeAlias, cast

from distributed import Worker, WorkerPlugin, get_client, get_worker

from . import _native
from ._search import Settings, begin, count

READING_SECONDS = 0.2
"""How often a task reads the board."""

OVERDUE = 16
"""After this many times its patience a cube is split even though no worker is idle, so that a few
hard cubes do not keep the others, which may hold a model or a bound, waiting for ever."""

Found: TypeAlias = tuple[tuple[str, ...], tuple[int, ...]]
"""A model's atoms and costs."""


class Board(NamedTuple):
    bound: tuple[int, ...]
    """The costs of the best model; empty before the first."""
    pieces: int
    """Into how many to split a cube; 0 for not at all."""
    has_idle_workers: bool


class Cube(NamedTuple):
    literals: tuple[int, ...] = ()
    generation: int = 0


class Outcome(NamedTuple):
    cube: Cube
    worker: str
    seconds: float
    pieces: list[Cube] | None
    """What is left to do; None if the cube is answered."""
    best: Found | None
    models: int
    costs: tuple[int, ...]


class Job(WorkerPlugin):
    """A run's theory and question. As a plugin it goes once to each worker, even a later one."""

    def __init__(self, name: str, data: bytes, settings: Settings, patience: float) -> None:
        self.name = name
        self.settings = settings
        self.patience = patience
        self._data = data
        self._theory: _native.Theory | None = None

    def setup(self, worker: Worker) -> None:
        self._lock = threading.Lock()

    def theory(self) -> _native.Theory:
        """Read by the first task, since `setup` must not hold up the worker's event loop."""
        with self._lock:
            if self._theory is None:
                self._theory = _native.Theory.from_bytes(self._data, _native.Watch(None))
                self._data = b""
            return self._theory


class _Cancelled(Exception):
    """Nobody waits for this cube any more."""


class _TooLong(Exception):
    """The cube is to be split."""


class _Outbid(Exception):
    """Another task has found a better model."""


class _Task:
    def __init__(self, run: str, cube: Cube) -> None:
        self.run = run
        self.cube = cube
        self.worker = get_worker()
        self.key = self.worker.get_current_task()
        self.client = get_client()
        self.start = self.last_reading = time.monotonic()
        self.board = Board((), 0, has_idle_workers=False)
        self.best: Found | None = None
        self.bound: tuple[int, ...] = ()
        """What the search has to beat; empty while any model will do."""
        self.optimises = False
        self.counted: tuple[int, tuple[int, ...]] = (0, ())

    def outcome(self) -> Outcome:
        pieces: list[Cube] | None
        try:
            pieces = self.answer_or_split()
        except _Cancelled:
            # Dask may come to want the result of a task that it has cancelled.
            pieces = [self.cube]
        seconds = time.monotonic() - self.start
        return Outcome(self.cube, self.worker.address, seconds, pieces, self.best, *self.counted)

    def answer_or_split(self) -> list[Cube] | None:
        job = cast("Job | None", self.worker.plugins.get(self.run))
        self.read_board()
        if job is None:
            raise LookupError(f"the theory has not reached the worker {self.worker.address}")
        theory = job.theory().restricted([], self.cube.literals)
        due = time.monotonic(), job.patience * 2**self.cube.generation
        watch = _native.Watch(None, lambda: self.supervise(*due))
        try:
            if job.settings.goal == "count":
                self.counted = count(theory, job.settings, watch)
            else:
                search = begin(theory, job.settings, [], watch)
                self.optimises = job.settings.goal == "best"
                self.search(search)
        except _TooLong:
            watch = _native.Watch(None, self.heed_cancellation)
            pieces = theory.cubes(self.board.pieces or 2, job.settings.project, watch)
            return [Cube((*self.cube.literals, *one), self.cube.generation + 1) for one in pieces]
        return None

    def search(self, search: _native.Search) -> None:
        while self.best is None or self.optimises:
            if self.is_outbid():
                self.bound = self.board.bound
                search.outbid(self.bound)
            try:
                found = next(search, None)
            except _Outbid:
                continue
            if found is None:
                return
            self.best = found[:2]
            self.bound = min(self.bound or found[1], found[1])

    def is_outbid(self) -> bool:
        posted = self.board.bound
        return self.optimises and bool(posted) and (not self.bound or posted < self.bound)

    def supervise(self, start: float, patience: float) -> None:
        """Called during the search, which it stops by raising."""
        self.heed_cancellation()
        if time.monotonic() - self.last_reading > min(READING_SECONDS, patience):
            self.read_board()
            if self.best and (not self.board.bound or self.best[1] < self.board.bound):
                self.client.set_metadata(f"{self.run}-offer", self.best)
        allowed = patience if self.board.has_idle_workers else OVERDUE * patience
        if self.board.pieces and time.monotonic() - start > allowed:
            raise _TooLong
        if self.is_outbid():
            raise _Outbid

    def heed_cancellation(self) -> None:
        """Dask cannot stop a running task, but marks it: also when the client has died."""
        task = self.worker.state.tasks.get(self.key)
        if task is None or task.state == "cancelled":
            raise _Cancelled

    def read_board(self) -> None:
        board = self.client.get_metadata(f"{self.run}-board", None)
        if board is None:
            raise _Cancelled
        self.board = Board(tuple(board[0]), *board[1:])
        self.last_reading = time.monotonic()


def conquer(run: str, cube: Cube) -> Outcome:
    """Answers a cube, or splits it."""
    return _Task(run, cube).outcome()
