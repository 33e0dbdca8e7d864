//! The fast paths of the join engine, each against a slow way to the same answer.

use crate::random::{COMPARISONS, Random, compare, joined, seeds};
use crate::run::{expect, ground_with, model_text, program, solve, try_ground};
use cardinal_formats::Statement;
use cardinal_grounder::Options;
use std::collections::BTreeSet;

const NAMES: [&str; 4] = ["e", "f", "p", "q"];
type Facts = [BTreeSet<[i64; 2]>; 4];

/// A predicate, and its two variables.
type Atom = (usize, [usize; 2]);

struct Rule {
    head: Atom,
    body: Vec<Atom>,
    test: Option<(usize, &'static str, usize)>,
}

impl Rule {
    /// Mostly a chain, which is what decomposes. The head reads few of its variables.
    fn random(random: &mut Random) -> Self {
        let length = 2 + random.below(3);
        let link = |link: usize| {
            let start = if random.chance(80) {
                link
            } else {
                random.below(link + 1)
            };
            (
                random.pick(&[0, 0, 0, 1, 1, 2, 3]),
                random.pick(&[[start, link + 1], [link + 1, start]]),
            )
        };
        let body: Vec<_> = (0..length).map(link).collect();
        let mut variable = || body[random.below(length)].1[random.below(2)];
        let (ends, sides) = ([variable(), variable()], [variable(), variable()]);
        let test = random
            .chance(50)
            .then(|| (sides[0], random.pick(&COMPARISONS), sides[1]));
        Self {
            head: (2 + random.below(2), ends),
            body,
            test,
        }
    }

    fn text(&self) -> String {
        let atom = |&(name, [a, b]): &Atom| format!("{}(V{a},V{b})", NAMES[name]);
        let test = self.test.map_or(String::new(), |(a, comparison, b)| {
            format!(", V{a} {comparison} V{b}")
        });
        format!(
            "{} :- {}{test}.",
            atom(&self.head),
            joined(&self.body, ", ", atom)
        )
    }

    /// Nested loops in the written order, on the distinct values of the variables still needed.
    fn consequences(&self, facts: &Facts) -> Vec<[i64; 2]> {
        let mut rows = BTreeSet::from([[None; 5]]);
        for (position, &(name, [a, b])) in self.body.iter().enumerate() {
            let is_needed = |variable: usize| {
                self.body[position + 1..]
                    .iter()
                    .chain([&self.head])
                    .any(|atom| atom.1.contains(&variable))
                    || self
                        .test
                        .is_some_and(|(a, _, b)| variable == a || variable == b)
            };
            let needed = [0, 1, 2, 3, 4].map(is_needed);
            let mut next = BTreeSet::new();
            for (row, &[x, y]) in rows
                .iter()
                .flat_map(|row| facts[name].iter().map(move |fact| (row, fact)))
            {
                if row[a].is_none_or(|known| known == x) && row[b].is_none_or(|known| known == y) {
                    let mut row = *row;
                    (row[a], row[b]) = (Some(x), Some(y));
                    next.insert(
                        [0, 1, 2, 3, 4].map(|variable| row[variable].filter(|_| needed[variable])),
                    );
                }
            }
            rows = next;
        }
        let passes = |row: &&[Option<i64>; 5]| {
            self.test.is_none_or(|(a, comparison, b)| {
                compare(row[a].unwrap(), comparison, row[b].unwrap())
            })
        };
        rows.iter()
            .filter(passes)
            .map(|row| self.head.1.map(|variable| row[variable].unwrap()))
            .collect()
    }
}

fn least_model(rules: &[Rule], mut facts: Facts) -> String {
    loop {
        let before = facts.clone();
        for rule in rules {
            let consequences = rule.consequences(&facts);
            facts[rule.head.0].extend(consequences);
        }
        if facts == before {
            return model_text([2, 3].into_iter().flat_map(|name| {
                facts[name]
                    .iter()
                    .map(move |[a, b]| format!("{}({a},{b})", NAMES[name]))
            }));
        }
    }
}

fn fact_text(name: usize, [a, b]: [i64; 2]) -> String {
    format!("{}({a},{b})", NAMES[name])
}

/// The graphs are dense enough for rules to be split, with and without atoms that are no facts.
#[test]
fn random_recursive_joins_reach_their_least_model() {
    for seed in seeds(40) {
        let mut random = Random(seed);
        let edge = |random: &mut Random| [random.below(12) as i64, random.below(12) as i64];
        let mut facts: Facts =
            [120, 40, 3, 3].map(|count| random.some(count, count, edge).into_iter().collect());
        let rules = random.some(2, 3, Rule::random);
        let optional = edge(&mut random);
        facts[1].remove(&optional);
        let mut text = format!(
            "#show p/2. #show q/2.\n{}\n",
            joined(&rules, "\n", Rule::text)
        );
        for (name, tuples) in facts.iter().enumerate() {
            text.extend(tuples.iter().map(|&tuple| fact_text(name, tuple) + "."));
        }
        let mut expected = vec![least_model(&rules, facts.clone())];
        if seed % 2 == 0 {
            text += &format!("{{{}}}.", fact_text(1, optional));
            facts[1].insert(optional);
            expected.push(least_model(&rules, facts));
            expected.sort();
        }
        assert_eq!(solve(&program(&text)), expected, "seed {seed}\n{text}");
    }
}

fn instances(text: &str) -> u64 {
    let mut options = Options::default();
    options.profile = true;
    try_ground(text, &options)
        .unwrap()
        .1
        .profile
        .iter()
        .map(|rule| rule.instances)
        .sum()
}

#[test]
fn a_long_chain_is_not_joined_whole() {
    let text = "e(1..20,1..20). far(A,F) :- e(A,B), e(B,C), e(C,D), e(D,E), e(E,F).";
    assert!(instances(text) < 50_000, "the whole join has 64,000,000");
    assert_eq!(program(text).outputs().len(), 800);
}

#[test]
fn an_aggregate_over_a_product_costs_its_elements() {
    let text = "c(1..1000). owns(X,X+1,60) :- c(X), X\\10 < 2. #show controls/2.
        controls(X,Y) :- c(X), c(Y), #sum+ { S : owns(X,Y,S); S,Z : controls(X,Z), owns(Z,Y,S) } > 50.";
    assert!(instances(text) < 20_000, "there are 1,000,000 pairs");
    assert_eq!(program(text).outputs().len(), 298);
}

#[test]
fn a_conditional_literal_stops_at_its_first_failure() {
    let text =
        "n(1..100). next(X,Y) :- n(X), n(Y), X < Y, not n(Z) : n(Z), X < Z < Y. #show next/2.";
    assert!(instances(text) < 20_000, "there are 161,700 triples");
    assert_eq!(program(text).outputs().len(), 99);
}

#[test]
fn a_large_recursive_group_is_not_evaluated_in_every_round() {
    let text =
        "n(1..500). {ok(1)}. ok(X+1) :- n(X), 1 { ok(X) }. ok(1) :- 499 #count { X : ok(X) }.";
    assert!(
        instances(text) < 20_000,
        "each round would add 125,000 in all"
    );
}

#[test]
fn a_variable_that_nothing_reads_is_projected_away() {
    let text = "d(1..30). {a(1..2)}. h(X) :- a(X), d(Y), X < Y.";
    assert_eq!(program(text).statements().count(), 3);
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    // The products leave the word, so some chunks need new symbols; 1/0 gives a warning.
    let text = "n(1..700). s(X*X*Y*4, (X+Y)\\7) :- n(X), n(Y), (X*Y)\\97 = 3, 1/(X-Y) < 2.
        e(X,(X*K)\\130) :- X=0..129, K=2..5. t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z).
        t(X,(X+Y)\\50+200) :- n(X), n(Y). #show s/2. #show t/2.";
    let run = |threads| {
        let mut options = Options::default();
        options.threads = threads;
        try_ground(text, &options).unwrap()
    };
    let alone = run(1);
    assert!(alone.0.outputs().len() > 30_000);
    assert!(alone == run(3));
}

#[test]
fn plain_facts_read_as_the_grammar_reads_them() {
    fn term(random: &mut Random, depth: usize) -> String {
        let leaves = [
            "0",
            "-7",
            "- 7",
            "1073741824",
            "-1073741825",
            "123456789012345678",
            "9223372036854775807",
            "a",
            "k",
            "nota",
            "b_2X",
            "\"\"",
            "\"é %\"",
            "\"\\\"\"",
            "0x1f",
            "-a",
            "()",
            "f()",
        ];
        if depth == 0 || random.chance(60) {
            return random.pick(&leaves).to_owned();
        }
        let arguments = random.some(1, 3, |random| term(random, depth - 1));
        format!(
            "{}({})",
            random.pick(&["", "f", "k"]),
            arguments.join(random.pick(&[",", " ,\n"]))
        )
    }
    for seed in seeds(60) {
        let atoms = Random(seed).some(10, 10, |random| format!("p({})", term(random, 3)));
        let [plain, ruled] = [".", " :- ."].map(|end| {
            solve(&program(
                &(joined(&atoms, " ", |atom| atom.clone() + end) + "#const k = g(1)."),
            ))
        });
        assert_eq!(plain, ruled, "{atoms:?}");
    }
}

#[test]
fn a_pairwise_exclusion_becomes_a_count_with_the_same_models() {
    let base = "d(1..3). {a(X,T) : d(X), T=1..2}. {b}. #show a/2. #show b/0.";
    for (body, is_counted) in [
        ("a(X,T), a(Y,T), X != Y", true),
        (
            "a(X,T), b, not a(X,3-T), a(Y,T), not a(Y,3-T), Y > X",
            false,
        ),
        ("a(X,T), b, not a(X,1), a(Y,T), not a(Y,1), Y > X", true),
        ("a(X,T), a(Y,U), (X,T) != (Y,U), not b", true),
        ("a(X,T), a(Y,T), X < Y, X > 1", false),
        ("a(X,T), a(Y,U), X < Y", false),
        ("a(X,T), a(Y,T), X < Y, X+Y < 5", false),
    ] {
        let constraint = program(&format!("{base} :- {body}."));
        let has_count = constraint
            .statements()
            .any(|statement| matches!(statement, Statement::Cardinality { .. }));
        assert_eq!(has_count, is_counted, "{body}");
        assert_eq!(
            solve(&constraint),
            solve(&program(&format!("{base} bad :- {body}. :- bad."))),
            "{body}"
        );
    }
}

#[test]
fn atoms_of_one_predicate_are_ordered_by_their_arguments() {
    let text = "h(f(1)). h(g(X)) :- h(f(X)), not h(k(X)). h(m(X)) :- h(f(X)), not h(g(X)).";
    assert_eq!(
        ground_with(text, &Options::default()).statements().count(),
        0
    );
    expect(text, "h(f(1)) h(g(1))");
}

#[test]
fn many_patterns_of_one_predicate_still_find_each_other() {
    let rules: String = (0..520)
        .map(|step| format!("p({},X) :- p({step},X).", step + 1))
        .collect();
    expect(
        &format!("{rules} p(0,a). done(X) :- p(520,X). #show done/1."),
        "done(a)",
    );
}
