"""Scale-out, on two worker processes that listen on loopback only."""

import os
import random
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster, Worker
from programs import ENDLESS, QUEENS

import cardinal_asp as asp
from cardinal_asp._worker import Job

# A search is looked at only every few hundredths of a second, so with this all but the smallest
# cubes are split.
IMPATIENT = 0.001


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


def jobs(dask_worker: Worker) -> int:
    return sum(isinstance(plugin, Job) for plugin in dask_worker.plugins.values())


def running(dask_worker: Worker) -> int:
    return len(dask_worker.active_keys)


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(autouse=True)
def nothing_is_left_behind(client: Client) -> Iterator[None]:
    client.wait_for_workers(2, timeout=60)
    yield
    client.wait_for_workers(2, timeout=60)
    wait_until(lambda: not any(client.run(running).values()))
    assert not any(client.run(jobs).values())


def weighted_queens(size: int, levels: int) -> asp.Theory:
    dice, lines = random.Random(size), range(1, size + 1)
    weights = [(row, column, dice.randrange(30)) for row in lines for column in lines]
    costs = f":~ queen(R, C), weight(R, C, W). [W @ R \\ {levels}, R]"
    return asp.ground(QUEENS, costs, constants={"n": size}, facts={"weight": weights})


def test_counts_are_those_of_one_process(client: Client) -> None:
    cluster = asp.Cluster(client, cubes_per_worker=2, patience=IMPATIENT)
    assert asp.ground(QUEENS, constants={"n": 14}).count(cluster=cluster) == 365596
    assert len({record.worker for record in cluster.history}) == 2
    assert max(record.generation for record in cluster.history) >= 2


def test_projected_assumed_and_optimal_counts(client: Client) -> None:
    cluster = asp.Cluster(client, patience=IMPATIENT)
    shown = "#show. #show top(R, C) : queen(R, C), R < 4."
    theory, corner = asp.ground(QUEENS, shown, constants={"n": 12}), {"queen(1,1)": False}
    assert theory.count(corner, project=True, cluster=cluster) == theory.count(corner, project=True)
    theory = asp.ground(QUEENS, ":~ queen(R, C), R < 3. [C, R]", constants={"n": 13})
    assert theory.count(cluster=cluster) == theory.count()


@pytest.mark.parametrize("levels", [1, 3])
def test_optima_are_those_of_one_process(client: Client, levels: int) -> None:
    theory, cluster = weighted_queens(13, levels), asp.Cluster(client, patience=IMPATIENT)
    seen: list[asp.Model] = []
    best, expected = theory.optimise(cluster=cluster, on_model=seen.append), theory.optimise()
    assert best is not None
    assert expected is not None
    assert (best.costs, best.optimal, seen[-1]) == (expected.costs, True, best)
    assert theory.solve(dict.fromkeys(best, True)) == best


def test_an_address_will_do(client: Client) -> None:
    assert client.scheduler is not None
    address = client.scheduler.address
    assert asp.ground("{ a(1..99) }.").count(cluster=address) == 2**99
    assert asp.ground("a :- not a.").solve(cluster=address) is None
    assert asp.ground("a :- not a.").optimise(cluster=client) is None


def test_the_first_model_cancels_the_rest(client: Client) -> None:
    # The search tries `hard` first, and never comes back from it. Only a cube can.
    theory = asp.ground(ENDLESS, "{ hard }. #heuristic hard. [9, true]")
    cluster = asp.Cluster(client, cubes_per_worker=2, patience=0.05)
    model = theory.solve(cluster=cluster, heuristics=True, time_limit=120)
    assert model is not None
    assert "hard" not in model
    assert not cluster.history[0].finished


def test_a_bound_from_one_cube_ends_another(client: Client) -> None:
    # A cube in which `hard` holds never finds a model. Only another's cost can end it.
    theory = asp.ground(ENDLESS, "{ hard }. :~ hard. [1] #heuristic hard. [9, true]")
    cluster = asp.Cluster(client, cubes_per_worker=2, patience=0.15)
    best = theory.optimise(cluster=cluster, heuristics=True, time_limit=120)
    assert best is not None
    assert (best.costs, best.optimal) == ((0,), True)
    assert not cluster.history[0].finished


def test_the_time_limit_ends_every_task(client: Client) -> None:
    with pytest.raises(asp.TimeLimitError):
        asp.ground(ENDLESS, "hard.").count(cluster=client, time_limit=1)


@pytest.mark.parametrize("goal", ["count", "optimise"])
def test_a_killed_worker_changes_nothing(client: Client, goal: str) -> None:
    theory = asp.ground(QUEENS, constants={"n": 14}) if goal == "count" else weighted_queens(15, 1)
    cluster, before = asp.Cluster(client, patience=IMPATIENT), client.run(os.getpid)

    def answer(where: asp.Cluster | None) -> object:
        if goal == "count":
            return theory.count(cluster=where)
        return getattr(theory.optimise(cluster=where), "costs", None)

    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(answer, cluster)
        wait_until(lambda: len(cluster.history) > 2 and all(client.run(running).values()))
        victim = cluster.history[-1].worker
        os.kill(before[victim], signal.SIGKILL)
        assert not result.done()
        assert result.result(300) == answer(None)
    assert victim not in client.nthreads()


def test_what_cannot_run_there_is_refused(client: Client) -> None:
    with pytest.raises(ValueError, match="propagators"):
        asp.ground("a.").solve(cluster=client, propagators=[object()])
    with pytest.raises(TypeError, match="Client"):
        asp.ground("a.").count(cluster=2)  # type: ignore[arg-type]
