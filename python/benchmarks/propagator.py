"""Times one propagator, written for Cardinal and for the `clingo` package, on the same problem.

The program puts one queen in each row and column; the propagator keeps them off each other's
diagonals. Both solvers list every model, so both must get through the whole search space. Each
version infers the same literals for the same reasons, in the way that its interface is fastest.

Usage: propagator.py [SIZE]
"""

import sys
import time
from collections.abc import Callable, Sequence

import clingo

import cardinal_asp as asp

PROGRAM = """
1 { queen(R, 1..n) } 1 :- R = 1..n.
1 { queen(1..n, C) } 1 :- C = 1..n.
"""
RUNS = 3


def attacks(squares: dict[int, tuple[int, int]]) -> dict[int, list[int]]:
    """For the literal of each square, the negated literals of those on its diagonals."""
    return {
        literal: [
            -other for other, (r, c) in squares.items() if abs(r - row) == abs(c - column) > 0
        ]
        for literal, (row, column) in squares.items()
    }


class ForCardinal:
    def __init__(self) -> None:
        self.squares: dict[int, tuple[int, int]] = {}
        self.attacks: dict[int, list[int]] = {}
        self.queen = self.calls = 0

    def addedVarName(self, variable: int, name: str) -> None:
        row, column = map(int, name.removeprefix("queen(").removesuffix(")").split(","))
        self.squares[variable] = row, column

    def getLiterals(self, *_: int) -> list[int]:
        self.attacks = attacks(self.squares)
        return list(self.squares)

    def onLiteralTrue(self, queen: int, _level: int) -> list[int]:
        self.calls += 1
        self.queen = queen
        return self.attacks[queen]

    def getReason(self) -> list[int]:
        return [-self.queen]

    def onLiteralsUndefined(self, *_: int) -> None:
        pass


class ForClingo:
    def __init__(self) -> None:
        self.attacks: dict[int, list[int]] = {}
        self.calls = 0

    def init(self, init: clingo.PropagateInit) -> None:
        squares = {}
        for atom in init.symbolic_atoms.by_signature("queen", 2):
            row, column = (argument.number for argument in atom.symbol.arguments)
            squares[init.solver_literal(atom.literal)] = row, column
        self.attacks = attacks(squares)
        for literal in squares:
            init.add_watch(literal)

    def propagate(self, control: clingo.PropagateControl, changes: Sequence[int]) -> None:
        is_true = control.assignment.is_true
        for queen in changes:
            self.calls += 1
            for vacant in self.attacks[queen]:
                if not is_true(vacant) and not control.add_clause([vacant, -queen]):
                    return


def with_cardinal(size: int) -> tuple[int, int]:
    propagator = ForCardinal()
    models = asp.ground(PROGRAM, constants={"n": size}).count(propagators=[propagator])
    return models, propagator.calls


def with_clingo(size: int) -> tuple[int, int]:
    control, propagator = clingo.Control(["0", "-c", f"n={size}"]), ForClingo()
    control.register_propagator(propagator)  # type: ignore[arg-type]
    control.add(PROGRAM)
    control.ground()
    control.solve()
    return int(control.statistics["summary"]["models"]["enumerated"]), propagator.calls


def measure(name: str, run: Callable[[int], tuple[int, int]], size: int) -> tuple[int, float]:
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        models, calls = run(size)
        times.append(time.process_time() - start)
    print(f"{name:14} {min(times):6.2f} s of CPU, {models} models, {calls} queens propagated")
    return models, min(times)


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 11
    models, ours = measure("cardinal-asp", with_cardinal, size)
    expected, theirs = measure(f"clingo {clingo.__version__}", with_clingo, size)
    if models != expected:
        sys.exit("the numbers of models differ")
    print(f"{size} queens, best of {RUNS}: {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
