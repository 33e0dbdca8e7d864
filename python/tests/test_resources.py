"""The GIL, signals, time limits and memory."""

import gc
import os
import signal
import threading
import time
from collections.abc import Callable
from pathlib import Path

import pytest
from programs import ENDLESS, QUEENS

import cardinal_asp as asp


class Bystander:
    """A propagator that the search never has a reason to call."""

    def onStartingSolver(self) -> None:
        pass


@pytest.fixture(scope="module")
def endless() -> asp.Theory:
    return asp.ground(ENDLESS, "{ hard }. #minimize { 1 : not hard }.")


HARD = {"hard": True}
Work = Callable[[asp.Theory, float | None], object]
ENDLESS_WORK: dict[str, Work] = {
    "ground": lambda _, limit: asp.ground("n(0). n(X + 1) :- n(X).", time_limit=limit),
    "solve": lambda theory, limit: theory.solve(HARD, time_limit=limit),
    "threads": lambda theory, limit: theory.solve(HARD, threads=2, time_limit=limit),
    "propagator": lambda theory, limit: theory.solve(
        HARD, propagators=[Bystander()], time_limit=limit
    ),
    "count": lambda theory, limit: theory.count(HARD, time_limit=limit),
    "sample": lambda theory, limit: theory.sample(1, HARD, time_limit=limit),
    "models": lambda _, limit: all(asp.ground("{ a(1..99) }.").models(time_limit=limit)),
    "explain": lambda _, limit: asp.explain(ENDLESS, "hard.", time_limit=limit),
    "query": lambda _, limit: next(
        asp.query("up(X) :- Y is X + 1, up(Y).", goal="up(0)", time_limit=limit)
    ),
}


def interrupt_soon() -> None:
    """The timer's thread can send the signal only if the work has released the GIL."""
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()


@pytest.mark.parametrize("work", ENDLESS_WORK.values(), ids=ENDLESS_WORK)
def test_work_releases_the_gil_and_answers_ctrl_c(endless: asp.Theory, work: Work) -> None:
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        work(endless, None)


@pytest.mark.parametrize("work", ENDLESS_WORK.values(), ids=ENDLESS_WORK)
def test_work_ends_at_its_time_limit(endless: asp.Theory, work: Work) -> None:
    with pytest.raises(asp.TimeLimitError):
        work(endless, 0.2)


def test_a_solver_goes_on_after_it_was_stopped(endless: asp.Theory) -> None:
    solver = endless.solver()
    with pytest.raises(asp.TimeLimitError):
        solver.solve(HARD, time_limit=0.1)
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        solver.solve(HARD)
    assert solver.solve({"hard": False})


def test_a_stopped_optimisation_returns_the_best_so_far() -> None:
    # The heuristic makes the first model the easy one, so it does not race the time limit.
    easy_first = "{ hard }. #minimize { 1 : not hard }. #heuristic hard. [9, false]"
    solver = asp.ground(ENDLESS, easy_first).solver(heuristics=True)
    assert solver.solve({"hard": False})
    best = solver.optimise(time_limit=1, on_model=lambda _: time.sleep(1))
    assert best is not None
    assert (best.costs, best.optimal) == ((1,), False)


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs /proc")
def test_memory_is_flat_over_a_thousand_solves() -> None:
    def resident_after(rounds: range) -> int:
        for number in rounds:
            # Each round has 50 kB of symbols of its own, and leaves its search unfinished.
            notes = {"note": [f"{number}-{line}" * 100 for line in range(100)]}
            theory = asp.ground(QUEENS, constants={"n": 5}, facts=notes)
            assert len(list(next(theory.solver(propagators=[Bystander()]).models()))) == 105
            assert theory.count() == 10
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    warm = resident_after(range(200))
    assert resident_after(range(200, 1200)) - warm < 10 << 20
