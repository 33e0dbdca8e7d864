//! Disequality, linear constraints, arithmetic, and `forall` over them.

use crate::random_program::{Random, seeds};
use crate::{ask, holds, refusal, sorted, warnings};

#[test]
fn a_disequality_waits_for_its_variables() {
    let program = "side(l). side(r).";
    assert_eq!(
        ask(program, "A \\= B, side(A), side(B)"),
        ["A = l, B = r", "A = r, B = l"]
    );
    assert!(!holds(program, "A \\= B, B = C, A = C"));
    assert!(!holds(program, "A \\= g(B), B = 1, A = g(1)"));
    assert!(holds(program, "A \\= g(B), B = 1, A = g(2)"));
    assert_eq!(
        ask(program, "h(A, B) \\= h(1, 2), A = 1"),
        ["A = 1, B \\= 2"]
    );
}

#[test]
fn negation_gives_constraints() {
    assert_eq!(
        ask("red(rose). red(box(_)).", "not red(X)"),
        ["X \\= box(_0), X \\= rose"]
    );
    assert_eq!(
        ask("mild(T) :- T #>= 10, T #< 25.", "not mild(T)"),
        ["T #< 10", "T #>= 25"]
    );
    assert_eq!(ask("twice(X, X).", "not twice(A, B)"), ["B \\= A"]);
}

#[test]
fn a_negated_comparison_lets_a_variable_become_a_constant() {
    let program = "small(X) :- X #< 3. item(pen). item(1). item(7).";
    assert_eq!(
        sorted(program, "not small(X), item(X)"),
        ["X = 7", "X = pen"]
    );
    assert_eq!(
        sorted(program, "item(X), not small(X)"),
        ["X = 7", "X = pen"]
    );
}

#[test]
fn the_store_binds_what_it_pins() {
    assert_eq!(ask("", "A + B #= 5, A - B #= 2"), ["A = 7/2, B = 3/2"]);
    assert_eq!(
        ask("", "A #=< B, B #=< C, C #=< A, A + C #= 8"),
        ["A = 4, B = 4, C = 4"]
    );
    assert_eq!(ask("", "A #>= 0, B #>= 0, A + B #=< 0"), ["A = 0, B = 0"]);
    assert!(!holds("", "A #=< B, B #=< A, A \\= B"));
    assert!(!holds("", "A \\= B, A #=< B, B #=< A"));
}

#[test]
fn an_answer_is_projected_onto_the_goal() {
    let program = "gap(A, C) :- B #> A + 1, C #>= B + 2.";
    assert_eq!(ask(program, "gap(A, C)"), ["A #< C-3"]);
    assert_eq!(
        ask("", "X #> 1, X #> 2, X #=< 9, X #<> 4"),
        ["X #> 2, X #< 4", "X #> 4, X #=< 9"]
    );
}

#[test]
fn a_product_waits_until_it_is_linear() {
    assert_eq!(
        ask("", "Area #= W * H, Area = 12, W = 8"),
        ["Area = 12, W = 8, H = 3/2"]
    );
    assert_eq!(ask("", "R is N mod 3, N = 11"), ["R = 2, N = 11"]);
    assert!(refusal("odd :- X * X #< 0. ?- odd.").contains("not linear"));
}

#[test]
fn arithmetic_is_exact() {
    let goal = "A is -7 // 2, B is 7 mod -2, C is -7 rem 2, D is 7 / 2, E is 3 ^ 50, F is 2 ** -2, G is max(0.1 + 0.2, abs(-1/4))";
    assert_eq!(
        ask("", goal),
        ["A = -3, B = -1, C = -1, D = 7/2, E = 717897987691852588770249, F = 1/4, G = 3/10"]
    );
    assert_eq!(
        ask(
            "",
            "X is 1152921504606846975 + 1, Y is X * 16, Y - 1 =\\= Y, 4 =:= 2 * 2"
        ),
        ["X = 1152921504606846976, Y = 18446744073709551616"]
    );
}

#[test]
fn arithmetic_without_a_value_is_reported() {
    assert!(
        warnings("inverse(X, Y) :- Y is 1 / X.", "inverse(0, Y)")
            .contains("test.pl:1:1: warning: division by zero")
    );
    assert!(warnings("big(X) :- X > 3.", "big(pen)").contains("`pen` is not a number"));
    assert!(refusal("?- X is 9 ** 99999999999.").contains("16 million bits"));
    assert!(refusal("?- X is 2 ** (1/2).").contains("must be an integer"));
}

#[test]
fn negating_arithmetic_rules_ends() {
    let program = "die(1). die(2). total(S) :- die(A), die(B), S is A + B.";
    assert_eq!(ask(program, "not total(S)"), ["S \\= 2, S \\= 3, S \\= 4"]);
    let program = "fact(0, 1). fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.";
    assert_eq!(ask(program, "not fact(5, F)"), ["F \\= 120"]);
    let program = "down(0). down(N) :- N #> 0, M #= N - 2, down(M).";
    assert_eq!(ask(program, "N #> 0, N #< 5, not down(N)").len(), 3);
}

#[test]
fn forall_constrains_the_other_variables() {
    let program = "outbid(Offer) :- Rival #>= 10, Rival #=< 20, Rival #> Offer.";
    assert_eq!(ask(program, "not outbid(Offer)"), ["Offer #>= 20"]);
}

#[test]
fn forall_sees_every_pair() {
    let program = "lives(ann, rome). lives(bo, oslo). same(P, P). other(P) :- lives(P, _), lives(Q, _), not same(P, Q).";
    assert!(holds(program, "other(ann)") && !holds(program, "not other(ann)"));
}

#[test]
fn an_assumption_can_hold_on_an_interval() {
    let program = "#abducible on(T). dark :- T #>= 0, T #=< 10, not on(T).";
    assert!(holds(program, "not dark, not on(11)"));
    assert!(!holds(program, "not dark, not on(10)"));
    assert_eq!(ask(program, "T #> 5, not on(T), not dark"), ["T #> 10"]);
    let either = "#abducible on(T). #abducible spare(T). :- T #>= 0, T #=< 9, not on(T), not spare(T). :- on(T), T #> 4.";
    assert!(holds(either, "not spare(4), not on(3)") && !holds(either, "not spare(5)"));
}

/// Random unions of intervals with whole end points, so that the halves decide whether they cover.
#[test]
fn forall_over_intervals_agrees_with_sampling() {
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let (mut program, mut covered) = (String::from("#abducible maybe(X).\n"), [false; 9]);
        for _ in 0..2 + random.below(5) {
            let (low, open) = (random.below(4), [random.below(2), random.below(2)]);
            let high = (low + random.below(4)).min(4);
            let (above, below) = (["#>=", "#>"][open[0]], ["#=<", "#<"][open[1]]);
            let guess = if seed % 2 == 0 {
                random.pick(&["", ", maybe(X)"])
            } else {
                ""
            };
            program += &format!("in(X) :- X {above} {low}, X {below} {high}{guess}.\n");
            (2 * low + open[0]..2 * high + 1 - open[1]).for_each(|half| covered[half] = true);
        }
        program += "gap :- X #>= 1, X #=< 3, not in(X).";
        assert_eq!(
            holds(&program, "not gap"),
            covered[2..=6].iter().all(|&half| half),
            "{program}"
        );
    }
}
