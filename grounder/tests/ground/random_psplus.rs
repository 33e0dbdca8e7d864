//! Random PS+ theories, against the truth of each clause in each assignment.

use crate::random::{COMPARISONS, Random, compare, joined, seeds};
use crate::run::{model_text, program, solve};

const DOMAIN: [i64; 3] = [1, 2, 3];
/// X and Y belong to the clause, and L to an element.
const VARIABLES: [&str; 3] = ["X", "Y", "L"];
type Values = [i64; 3];

/// A variable, if any, plus a number. It may leave the domain.
#[derive(Clone, Copy)]
struct Term(Option<usize>, i64);

enum Element {
    Atom(char, Term),
    Every(char),
    /// The atoms of the terms with `L`, for each `L` that the edge from the other term reaches.
    Neighbours(char, Term, Term),
}

enum Part {
    Element(Element),
    Edge(Term, Term),
    Compare(Term, &'static str, Term),
    Cardinality(Option<Term>, Vec<Element>, Option<Term>),
}

struct Theory {
    edges: Vec<[i64; 2]>,
    clauses: Vec<[Vec<Part>; 2]>,
}

impl Term {
    fn random(random: &mut Random) -> Self {
        match random.chance(30) {
            true => Self(None, random.below(4) as i64),
            false => Self(Some(random.below(2)), random.pick(&[0, 0, 0, 1, -1])),
        }
    }

    fn text(&self) -> String {
        match *self {
            Self(None, number) => number.to_string(),
            Self(Some(variable), 0) => VARIABLES[variable].to_owned(),
            Self(Some(variable), offset) => format!("{}{offset:+}", VARIABLES[variable]),
        }
    }

    fn value(self, values: Values) -> i64 {
        self.0.map_or(0, |variable| values[variable]) + self.1
    }
}

/// The bit of an atom; none if it is outside its declaration.
fn bit(name: char, argument: i64) -> u32 {
    if DOMAIN.contains(&argument) {
        1 << (argument - 1 + if name == 'p' { 0 } else { 3 })
    } else {
        0
    }
}

impl Element {
    fn random(random: &mut Random) -> Self {
        let name = random.pick(&['p', 'q']);
        match random.below(6) {
            0 => Self::Every(name),
            1 | 2 => Self::Neighbours(
                name,
                Term(Some(2), random.pick(&[0, 0, 1])),
                Term::random(random),
            ),
            _ => Self::Atom(name, Term::random(random)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Atom(name, term) => format!("{name}({})", term.text()),
            Self::Every(name) => format!("{name}(_)"),
            Self::Neighbours(name, term, from) => {
                format!("{name}({})[L] : edge({}, L)", term.text(), from.text())
            }
        }
    }

    fn atoms(&self, [x, y, _]: Values, edges: &[[i64; 2]]) -> u32 {
        let atom = |local: i64| match *self {
            Self::Atom(name, term) => bit(name, term.value([x, y, 0])),
            Self::Every(name) => bit(name, local),
            Self::Neighbours(name, term, from)
                if edges.contains(&[from.value([x, y, 0]), local]) =>
            {
                bit(name, term.value([x, y, local]))
            }
            Self::Neighbours(..) => 0,
        };
        DOMAIN.into_iter().fold(0, |set, local| set | atom(local))
    }
}

impl Part {
    fn random(random: &mut Random) -> Self {
        let bound = |random: &mut Random| random.chance(60).then(|| Term::random(random));
        match random.below(8) {
            0 => Self::Edge(Term::random(random), Term::random(random)),
            1 => Self::Compare(
                Term::random(random),
                random.pick(&COMPARISONS),
                Term::random(random),
            ),
            2 | 3 => Self::Cardinality(
                bound(random),
                random.some(1, 3, Element::random),
                bound(random),
            ),
            _ => Self::Element(Element::random(random)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Element(element) => element.text(),
            Self::Edge(from, to) => format!("edge({}, {})", from.text(), to.text()),
            Self::Compare(left, comparison, right) => {
                format!("{} {comparison} {}", left.text(), right.text())
            }
            Self::Cardinality(lower, elements, upper) => {
                let [lower, upper] =
                    [lower, upper].map(|bound| bound.as_ref().map_or(String::new(), Term::text));
                format!(
                    "{lower}{{{}}}{upper}",
                    joined(elements, ", ", Element::text)
                )
            }
        }
    }

    fn holds(&self, values: Values, edges: &[[i64; 2]], model: u32) -> bool {
        match self {
            Self::Element(element) => element.atoms(values, edges) & model != 0,
            Self::Edge(from, to) => edges.contains(&[from.value(values), to.value(values)]),
            Self::Compare(left, comparison, right) => {
                compare(left.value(values), comparison, right.value(values))
            }
            Self::Cardinality(lower, elements, upper) => {
                let atoms = elements
                    .iter()
                    .fold(0, |set, element| set | element.atoms(values, edges));
                let count = i64::from((atoms & model).count_ones());
                lower.is_none_or(|bound| bound.value(values) <= count)
                    && upper.is_none_or(|bound| count <= bound.value(values))
            }
        }
    }
}

impl Theory {
    fn text(&self) -> String {
        let clause = |[antecedent, consequent]: &[Vec<Part>; 2]| {
            format!(
                "{} -> {}.",
                joined(antecedent, ", ", Part::text),
                joined(consequent, " | ", Part::text)
            )
        };
        let edges = joined(&self.edges, " ", |[from, to]| format!("edge({from},{to})."));
        format!(
            "pred p(d). pred q(d). var d X, Y, L.\n{}\n%data d[1..3]. {edges}",
            joined(&self.clauses, "\n", clause)
        )
    }

    fn holds(&self, model: u32) -> bool {
        let mut instances = DOMAIN.into_iter().flat_map(|x| DOMAIN.map(|y| [x, y, 0]));
        instances.all(|values| {
            let holds = |part: &Part| part.holds(values, &self.edges, model);
            self.clauses.iter().all(|[antecedent, consequent]| {
                !antecedent.iter().all(holds) || consequent.iter().any(holds)
            })
        })
    }
}

#[test]
fn random_theories_have_their_classical_models() {
    for seed in seeds(800) {
        let mut random = Random(seed);
        let theory = Theory {
            edges: random.some(1, 5, |random| {
                [random.pick(&DOMAIN), 1 + random.below(4) as i64]
            }),
            clauses: random.some(1, 3, |random| {
                [
                    random.some(0, 3, Part::random),
                    random.some(0, 2, Part::random),
                ]
            }),
        };
        let atoms = |model: u32| {
            let all = ['p', 'q']
                .into_iter()
                .flat_map(|name| DOMAIN.map(|argument| (name, argument)));
            model_text(
                all.filter(|&(name, argument)| bit(name, argument) & model != 0)
                    .map(|(name, argument)| format!("{name}({argument})")),
            )
        };
        let mut expected: Vec<_> = (0..64)
            .filter(|&model| theory.holds(model))
            .map(atoms)
            .collect();
        expected.sort();
        assert_eq!(
            solve(&program(&theory.text())),
            expected,
            "seed {seed}\n{}",
            theory.text()
        );
    }
}
