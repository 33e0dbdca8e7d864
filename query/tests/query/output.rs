//! Models, justifications, JSON and HTML.

use crate::answers_with;
use cardinal_query::{Answer, Detail, HtmlPage, Options};
use serde_json::Value;

const LOANS: &str = "
    #pred approved(P) :: 'the loan of @(P:client) is approved'.
    #pred -solvent('Who') :: '@(Who) cannot pay'.
    #abducible vouched(P).
    income('Ann Lee', 900). debt('Ann Lee', 100).
    -solvent(P) :- debt(P, D), D #> 500.
    approved(P) :- income(P, I), I #>= 800, not -solvent(P), vouched(P).";

fn justified(program: &str, goal: &str, detail: Detail) -> Answer {
    let mut options = Options::default();
    options.justification = Some(detail);
    answers_with(program, goal, &options).remove(0)
}

#[test]
fn a_tree_shows_constraints_assumptions_and_why_a_rule_fails() {
    let expected = "\
approved('Ann Lee') :-
    income('Ann Lee',900),
    900 #>= 800,
    not -solvent('Ann Lee') :-
        each(debt('Ann Lee',_A)) :-
            debt('Ann Lee',100),
            100 #=< 500,
    chs(vouched('Ann Lee')).
";
    assert_eq!(
        justified(LOANS, "approved(P)", Detail::Full).tree(false),
        expected
    );
}

#[test]
fn sentences_use_the_wording_of_the_program() {
    let expected = "the loan of the client Ann Lee is approved, because\n    there is no evidence that Ann Lee cannot pay.\n";
    assert_eq!(
        justified(LOANS, "approved(P)", Detail::Named).tree(true),
        expected
    );
    let stock = justified(
        "-a. b(1, 2) :- -a, not -c, not d.",
        "b(1, 2)",
        Detail::Literals,
    )
    .tree(true);
    for phrase in [
        "b holds for 1 and 2",
        "not the case that a holds",
        "not ruled out that c",
        "no evidence that d",
    ] {
        assert!(stock.contains(phrase), "{stock}");
    }
}

#[test]
fn an_answer_from_a_table_has_its_whole_proof() {
    let program = "up(A, C) :- up(A, B), step(B, C). up(A, B) :- step(A, B). step(1, 2). step(2, 3). step(3, 4).";
    let answer = justified(program, "up(1, 4)", Detail::Full);
    assert_eq!(
        answer.tree(false).replace([' ', '\n'], ""),
        "up(1,4):-up(1,3):-up(1,2):-step(1,2),step(2,3),step(3,4)."
    );
    assert_eq!(answer.model.len(), 6);
}

#[test]
fn a_model_carries_the_constraints_of_its_variables() {
    let answer = justified("warm(T) :- T #> 7/12.", "warm(T)", Detail::Full);
    assert_eq!(answer.model, ["warm(T) | {T #> 7/12}"]);
    let mut options = Options::default();
    options.decimals = Some(3);
    assert_eq!(
        answers_with("", "X is 2/3", &options)[0].to_string(),
        "X = 0.667"
    );
}

#[test]
fn text_survives_json_and_html() {
    let program = r#"#pred said(X) :: '<b>@(X)</b>'. said('a "b" \\ </script> & é\n')."#;
    let answer = justified(program, "said(X), 1 #< 2", Detail::Full);
    let json: Value = serde_json::from_str(&answer.to_json()).unwrap();
    assert_eq!(json["bindings"]["X"], r#"'a "b" \\ </script> & é\n'"#);
    assert_eq!(
        json["justification"][0]["text"],
        "<b>a \"b\" \\ </script> & é\n</b>"
    );
    assert_eq!(json["justification"][1]["reason"], "constraint");
    let page = HtmlPage::new("?- <i>.", true);
    let html = page.start() + &page.answer(1, &answer) + &page.end("<u>");
    assert!(
        ["<b>", "<i>", "<u>", "</script>"]
            .iter()
            .all(|tag| !html.contains(tag))
    );
    assert!(html.contains("&lt;b&gt;a &quot;b&quot; \\ &lt;/script&gt; &amp; é\n&lt;/b&gt;"));
}

#[test]
fn a_deep_tree_is_written_whole() {
    let answer = justified(
        "down(0). down(N) :- N > 0, M is N - 1, down(M).",
        "down(20000)",
        Detail::Literals,
    );
    assert_eq!(answer.tree(false).lines().count(), 20_001);
    let json = answer.to_json();
    assert_eq!(json.matches('[').count(), json.matches(']').count());
    let html = HtmlPage::new("", false).answer(1, &answer);
    assert_eq!(
        html.matches("<details").count(),
        html.matches("</details>").count()
    );
}
