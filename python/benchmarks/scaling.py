"""Times two Dask workers against one on a hard formula, and estimates a hundred.

The formula is random 3-SAT just above the threshold, and has no model, so no run ends by luck.
The estimate splits it as for a hundred workers, measures each cube on the two, and replays those
times. It takes a hundred cores to be as fast as these, and leaves out the network.

Usage: scaling.py [VARIABLES]
"""

import heapq
import random
import sys
import time

from distributed import Client, LocalCluster

import cardinal_asp as asp

CLAUSES_PER_VARIABLE = 4.4
IMAGINED_WORKERS = 100


def formula(variables: int) -> asp.Theory:
    dice, clauses = random.Random(1), int(CLAUSES_PER_VARIABLE * variables)
    lines = [f"p cnf {variables} {clauses}"]
    for _ in range(clauses):
        chosen = dice.sample(range(1, variables + 1), 3)
        lines.append(" ".join(str(dice.choice([one, -one])) for one in chosen) + " 0")
    return asp.ground("\n".join(lines))


def refute(theory: asp.Theory, cluster: asp.Cluster) -> float:
    start = time.perf_counter()
    if theory.solve(cluster=cluster) is not None:
        sys.exit("this formula has a model: choose another size")
    return time.perf_counter() - start


def replay(history: list[asp.CubeRecord], workers: int, overhead: float) -> float:
    """When the last cube ends, if each goes to the first free worker once its parent is split."""
    free = [0.0] * workers
    ends: dict[tuple[int, ...], float] = {}
    for cube in history:
        ancestors = (cube.literals[:length] for length in range(len(cube.literals) + 1))
        ready = max(ends.get(ancestor, 0.0) for ancestor in ancestors)
        ends[cube.literals] = max(heapq.heappop(free), ready) + cube.seconds + overhead
        heapq.heappush(free, ends[cube.literals])
    return max(free)


def main() -> None:
    variables = int(sys.argv[1]) if len(sys.argv) > 1 else 290
    theory = formula(variables)
    local = LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with local, Client(local) as client:
        cluster = asp.Cluster(client)
        one = refute(theory, cluster)
        print(f"random 3-SAT, {variables} variables\n1 worker:  {one:5.1f} s, not split")

        local.scale(2)
        client.wait_for_workers(2)
        two = refute(theory, cluster)
        work = sum(cube.seconds for cube in cluster.history)
        print(f"2 workers: {two:5.1f} s, {one / two:.2f} times as fast", end="; ")
        print(f"{len(cluster.history)} cubes took {work:.1f} s together")

        fine = asp.Cluster(
            client, cubes_per_worker=cluster.cubes_per_worker * IMAGINED_WORKERS // 2
        )
        elapsed = refute(theory, fine)
    times = [cube.seconds for cube in fine.history]
    overhead = max(0.0, 2 * elapsed - times[0] - sum(times)) / len(times)
    estimate = replay(fine.history, IMAGINED_WORKERS, overhead)
    print(
        f"{IMAGINED_WORKERS} workers, ESTIMATE: {estimate:.1f} s, {one / estimate:.1f} times as fast"
    )
    print(
        f"  from {len(times)} cubes that took {sum(times):.1f} s together, {times[0]:.1f} s of it"
    )
    print(f"  before the first split ended, and {1000 * overhead:.0f} ms of handling for each")


if __name__ == "__main__":
    main()
