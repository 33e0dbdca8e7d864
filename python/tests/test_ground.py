"""Sources, facts, symbols and errors."""

import pickle
from collections.abc import Iterable
from pathlib import Path

import pytest
from programs import DATA

import cardinal_asp as asp
from cardinal_asp import Symbol, Term

TERMS: list[Term] = [
    -(2**63),
    2**63 - 1,
    'x"). bad. p("\\\n',
    "Köln",
    "",
    (),
    (1,),
    (1, ("a", Symbol("b"))),
    Symbol("-f", Symbol("g", 1)),
    Symbol("#inf"),
    Symbol("#sup"),
]


def only_model(theory: asp.Theory) -> asp.Model:
    [model] = theory.models()
    return model


@pytest.mark.parametrize("term", TERMS, ids=repr)
def test_a_term_comes_back_as_it_went_in(term: Term) -> None:
    model = only_model(asp.ground("q(X) :- p(X). #show q/1.", facts=[Symbol("p", term)]))
    assert list(model) == [Symbol("q", term)]
    assert model.atoms == (str(Symbol("q", term)),)
    assert Symbol("q", term) in model


def test_a_constant_is_data_too() -> None:
    text = 'x"). bad. p("'
    theory = asp.ground("p(a, b, c).", constants={"a": text, "b": -3, "c": Symbol("f", (1,))})
    assert only_model(theory).arguments("p") == [(text, -3, Symbol("f", (1,)))]


def test_rows_are_tuples_lists_or_lone_terms() -> None:
    facts: dict[str, Iterable[Term | list[Term]]] = {
        "e": [(1, 2), [2, 3]],
        "ee": range(2),
        "go": [()],
    }
    model = only_model(asp.ground(facts=facts))
    assert str(model) == "e(1,2) e(2,3) ee(0) ee(1) go"
    assert model.arguments("e") == [(1, 2), (2, 3)]
    assert "e(1, 2)" in model
    assert "e(1,3)" not in model


def test_symbols_sort_as_the_grounder_compares_them() -> None:
    terms = [*TERMS, Symbol("a"), Symbol("-a"), Symbol("z", 1), Symbol("b", 1, 2)]
    model = only_model(asp.ground("less(X, Y) :- p(X), p(Y), X < Y.", facts={"p": zip(terms)}))
    less = {(x, y) for x in terms for y in terms if Symbol("p", x) < Symbol("p", y)}
    assert set(model.arguments("less")) == less


def test_symbols_match_and_parse() -> None:
    match Symbol.parse('edge(1,"a")'):
        case Symbol("edge", (start, end)):
            assert (start, end) == (1, "a")
        case _:
            pytest.fail("no match")
    with pytest.raises(ValueError, match="no atom"):
        Symbol.parse("p(X)")


def test_shown_terms_are_symbols_that_print_alike() -> None:
    model = only_model(asp.ground('#show 3. #show "s". #show (1,2).'))
    assert sorted(map(str, model)) == ['"s"', "(1,2)", "3"]


def test_psplus_takes_files_or_facts() -> None:
    rules = DATA / "coloring/coloring.rl"
    assert asp.ground(rules, DATA / "coloring/petersen.dt").count() == 120
    facts: dict[str, list[Term]] = {"vtx": [1, 2], "clr": ["red", "green", "blue"]}
    assert asp.ground(rules, "edge(1, 2).", facts=facts, language="psplus").count() == 6


def test_theories_and_models_pickle() -> None:
    theory = pickle.loads(pickle.dumps(asp.ground("{ a; b }. c. #show a/0.")))
    assert theory.count({"b": True, "c": True}) == 2
    model = theory.solve({"a": True})
    assert list(pickle.loads(pickle.dumps(model))) == [Symbol("a")]


def test_an_error_has_its_location(tmp_path: Path) -> None:
    file = tmp_path / "unsafe.lp"
    file.write_text("q(1).\np(X) :- not q(X).\n")
    with pytest.raises(asp.InputError) as caught:
        asp.ground(file)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.file, error.line, error.column) == (str(file), 2, 3)
        assert "unsafe" in error.cause
        assert "p(X) :- not q(X)." in str(error)


def test_a_warning_has_its_location() -> None:
    with pytest.warns(asp.ProgramWarning) as caught:
        asp.ground("a.", "\nb :- c.")
    warning = caught[0].message
    assert isinstance(warning, asp.ProgramWarning)
    assert (warning.file, warning.line, caught[0].filename) == ("<text 2>", 2, __file__)


def test_files_are_paths() -> None:
    with pytest.raises(asp.InputError, match="missing"):
        asp.ground(Path("missing.lp"))
    with pytest.raises(asp.InputError, match="give Path"):
        asp.ground(str(DATA / "queens/queens.lp"))


def nested(depth: int) -> Term:
    term: Term = 1
    for _ in range(depth):
        term = (term,)
    return term


@pytest.mark.parametrize(
    ("facts", "error"),
    [
        ({"p": [1.5]}, TypeError),
        ({"p": [True]}, TypeError),
        ({"p": [None]}, TypeError),
        ({"p": "text"}, TypeError),
        (["p(1)."], TypeError),
        ({"p": [2**63]}, OverflowError),
        ({"p": [nested(5000)]}, ValueError),
        ({"p. q": [1]}, asp.InputError),
        ({"p": [Symbol("X")]}, asp.InputError),
    ],
    ids=range(9),
)
def test_what_is_no_fact_is_refused(facts: dict[str, list[Term]], error: type[Exception]) -> None:
    with pytest.raises(error):
        asp.ground(facts=facts)
