"""The questions that a theory answers."""

import math
import re
from collections import Counter
from itertools import islice

import pytest
from programs import DATA, QUEENS, ROOT

import cardinal_asp as asp
from cardinal_asp import Symbol

COVER = "{ in(1..4) }. :- not in(X), not in(X + 1), X = 1..3. #minimize { 1, X : in(X) }."


def test_models_are_found_as_they_are_asked_for() -> None:
    assert len(set(islice(asp.ground("{ a(1..200) }.").models(), 100))) == 100


@pytest.mark.parametrize("threads", [1, 2])
def test_all_models_are_listed(threads: int) -> None:
    theory = asp.ground(QUEENS, constants={"n": 6})
    assert len(set(theory.models(threads=threads))) == theory.count() == 4


def test_an_empty_model_is_not_taken_for_none() -> None:
    assert asp.ground("").solve()
    impossible = asp.ground("a :- not a.")
    assert impossible.solve() is impossible.optimise() is impossible.consequences("brave") is None
    assert (impossible.count(), impossible.sample(2), list(impossible.models())) == (0, [], [])


def test_counts_are_unbounded() -> None:
    assert asp.ground("{ a(1..200) } = 100.").count() == math.comb(200, 100)


def test_projection() -> None:
    theory = asp.ground("{ a; b; c }. #show a/0.")
    assert theory.count(project=True) == len(list(theory.models(project=True))) == 2


def test_samples_are_uniform_and_seeded() -> None:
    theory = asp.ground("{ a }. { b(1..3) } :- a.")
    samples = theory.sample(900, seed=1)
    assert len(Counter(samples)) == 9
    assert all(60 < times < 140 for times in Counter(samples).values())
    assert samples == theory.sample(900, seed=1) != theory.sample(900, seed=2)


def test_only_optimal_models_count() -> None:
    theory = asp.ground(COVER)
    assert [model.costs for model in theory.models()] == [(2,)] * theory.count() == [(2,)] * 3
    assert theory.count(ignore_costs=True) == len(list(theory.models(ignore_costs=True))) == 8


def test_optimising_reports_each_better_model() -> None:
    theory = asp.ground(QUEENS, ":~ queen(R, C). [R * C, R]", constants={"n": 7})
    least = min(
        sum(math.prod(map(int, re.findall(r"\d+", atom))) for atom in model.atoms)
        for model in theory.models(ignore_costs=True)
    )
    for optimise in theory.optimise, theory.solver().optimise:
        seen: list[asp.Model] = []
        best = optimise(on_model=seen.append)
        assert best is not None
        assert (best.costs, best.optimal) == ((least,), True)
        costs = [model.costs for model in seen]
        assert costs == sorted(set(costs), reverse=True)
        assert costs[-1] == best.costs


def test_consequences() -> None:
    theory = asp.ground("a | b. c :- a. c :- b.")
    assert str(theory.consequences("brave")) == "a b c"
    assert str(theory.consequences("cautious")) == "c"
    assert str(theory.consequences("cautious", {"a": False})) == "b c"


@pytest.mark.parametrize(
    ("assume", "count"),
    [
        ({}, 4),
        ({"p(1, 2)": True}, 2),
        ({"fact": True, "absent": False}, 4),
        ({"fact": False}, 0),
        ({"absent": True}, 0),
        ({"switch": True}, 8),
        ({"q": True}, 0),
    ],
)
def test_assumptions_mean_the_same_everywhere(assume: dict[str, bool], count: int) -> None:
    theory = asp.ground("{ p(1, 2); r }. fact. #external switch. { q } :- switch.")
    assert theory.count(assume) == count
    assert len(list(theory.models(assume))) == len(list(theory.solver().models(assume))) == count
    assert (theory.solve(assume) is not None) == bool(theory.sample(1, assume)) == bool(count)


def test_a_solver_is_called_again_and_names_a_core() -> None:
    solver = asp.ground("{ a; b; c }. :- a, b.").solver()
    assert solver.solve({"a": True, "b": True, "c": True}) is None
    assert solver.core == {Symbol("a"): True, Symbol("b"): True}
    earlier = solver.models()
    next(earlier)
    assert str(solver.solve({Symbol("a"): True, Symbol("c"): False})) == "a"
    with pytest.raises(RuntimeError, match="later call"):
        next(earlier)


def test_wrong_arguments_are_refused() -> None:
    theory = asp.ground("a.")
    with pytest.raises(TypeError, match="thread"):
        theory.solve(thread=2)  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="mapping"):
        theory.solve(["a"])  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="threads"):
        theory.solve(threads=0)
    with pytest.raises(ValueError, match="time_limit"):
        theory.count(time_limit=-1)


def test_explanations() -> None:
    source = "{ on(X) } :- lamp(X).\n:- lamp(X), not on(X).\n:- on(2)."
    why = asp.explain(source, facts={"lamp": [1, 2]})
    assert why is not None
    assert [(one.statement.line, one.values) for one in why.constraints] == [(2, {"X": 2}), (3, {})]
    assert why.minimal
    assert "where X=2" in str(why)
    assert asp.explain("a.") is None
    loop = asp.explain("a :- not a.")
    assert loop is not None
    assert loop.odd_loops[0].cycle == [("a", True)]


def test_queries_are_lazy() -> None:
    answers = asp.query("n(0). n(s(X)) :- n(X).", goal="n(N)")
    assert [answer.bindings["N"] for answer in islice(answers, 3)] == ["0", "s(0)", "s(s(0))"]


def test_queries_have_constraints_justifications_and_errors() -> None:
    [answer] = asp.query("big(X) :- X #> 3. ?- big(Y).", justify=True)
    assert answer.constraints == ["Y #> 3"]
    assert "big(" in answer.tree
    assert next(asp.query(DATA / "birds/birds.pl")).model
    with pytest.raises(asp.InputError) as caught:
        asp.query("p.\nq(.", goal="p")
    assert caught.value.line == 2


@pytest.mark.parametrize("page", ["docs/python.md", "python/README.md"])
def test_the_manual_runs(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    exec(compile("\n".join(blocks), page, "exec"), {"__name__": "manual"})  # noqa: S102
