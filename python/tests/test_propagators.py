"""Propagators that run in this process."""

import gc
import importlib
import threading
import weakref
from collections.abc import Iterator

import pytest
from programs import ROOT

import cardinal_asp as asp
from cardinal_asp import wasp

PICK = "{ pick(1..5) }."


class OddOnly:
    """Rejects the candidates with an even number of true atoms."""

    def __init__(self) -> None:
        self.atomNames: dict[str, int] = {}
        self.candidate: list[int] = []
        self.threads: set[threading.Thread] = set()
        self.solver: asp.Solver | None = None

    def checkAnswerSet(self, *values: int) -> bool:
        self.threads.add(threading.current_thread())
        self.candidate = [values[variable] for variable in self.atomNames.values()]
        return sum(literal > 0 for literal in self.candidate) % 2 == 1

    def getReasonForCheckFailure(self) -> Iterator[int]:
        yield from wasp.fromNogood(self.candidate)


def test_an_object_is_called_on_the_calling_thread() -> None:
    propagator = OddOnly()
    sizes = [len(model) for model in asp.ground(PICK).models(propagators=[propagator])]
    assert sorted(sizes) == [1] * 5 + [3] * 10 + [5]
    assert propagator.threads == {threading.current_thread()}


def test_a_module_works_beside_an_object(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.syspath_prepend(ROOT / "examples")
    at_most_two = importlib.import_module("at_most")
    assert asp.ground(PICK).count(propagators=[at_most_two, OddOnly()]) == 5


def test_a_propagator_lasts_through_the_calls_of_a_solver() -> None:
    theory = asp.ground(PICK, "#minimize { X : pick(X) }.")
    solver = theory.solver(propagators=[OddOnly()])
    assert str(solver.optimise({"pick(1)": False})) == "pick(2)"
    assert str(solver.optimise({"pick(4)": True, "pick(5)": True})) == "pick(1) pick(4) pick(5)"


@pytest.mark.parametrize("method", ["setScriptDirectory", "addedVarName", "checkAnswerSet"])
def test_its_exception_reaches_the_caller(method: str) -> None:
    propagator = OddOnly()
    setattr(propagator, method, lambda *_: 1 // 0)
    with pytest.raises(ZeroDivisionError):
        asp.ground(PICK).solve(propagators=[propagator])


def test_a_solver_refuses_to_go_on_after_that() -> None:
    propagator = OddOnly()
    solver = asp.ground(PICK).solver(propagators=[propagator])
    del propagator.atomNames
    with pytest.raises(AttributeError):
        solver.solve()
    with pytest.raises(RuntimeError, match="out of step"):
        solver.solve()


@pytest.mark.parametrize(
    ("method", "result", "complaint"),
    [
        ("checkAnswerSet", "yes", "returned 'yes'"),
        ("getReasonForCheckFailure", [1.5], r"returned \[1.5\]"),
        ("getReasonForCheckFailure", [99], "no variable 99"),
        ("onLiteralTrue", None, "needs getLiterals"),
    ],
)
def test_a_broken_contract_is_named(method: str, result: object, complaint: str) -> None:
    propagator = OddOnly()
    setattr(propagator, method, lambda *_: result)
    with pytest.raises(asp.PropagatorError, match=complaint) as caught:
        asp.ground(PICK).count(propagators=[propagator])
    assert caught.value.file == "OddOnly"
    assert method in caught.value.cause


def test_what_is_no_propagator_is_refused() -> None:
    with pytest.raises(asp.PropagatorError, match="none of the methods"):
        asp.ground(PICK).solve(propagators=["at_most.py"])


def test_a_propagator_may_solve_but_not_with_its_own_solver() -> None:
    class Nested(OddOnly):
        def onAnswerSet(self, *_: int) -> None:
            assert self.solver is not None
            assert len(list(asp.ground("{ a }.").models())) == 2
            self.solver.solve()

    propagator = Nested()
    propagator.solver = asp.ground(PICK).solver(propagators=[propagator])
    with pytest.raises(RuntimeError, match="already running"):
        propagator.solver.solve()


def test_a_propagator_that_holds_its_solver_is_collected() -> None:
    propagator = OddOnly()
    propagator.solver = asp.ground(PICK).solver(propagators=[propagator])
    reference = weakref.ref(propagator)
    del propagator
    gc.collect()
    assert reference() is None
