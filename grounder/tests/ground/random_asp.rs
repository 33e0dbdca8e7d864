//! Random programs with variables, against a grounder that tries every value of every variable,
//! and stable models taken from the logic of here-and-there (Ferraris's semantics for aggregates).

use crate::random::{COMPARISONS, Random, compare, joined, seeds};
use crate::run::{model_text, program, solve};

const ATOMS: [&str; 6] = ["p(1)", "p(2)", "q(1)", "q(2)", "r(1)", "r(2)"];
/// X and Y are global, and L is local to each element. All range over 1 and 2.
const VARIABLES: [&str; 3] = ["X", "Y", "L"];
type Values = [i64; 3];

#[derive(Clone, Copy)]
enum Term {
    Number(i64),
    Variable(usize),
    /// The other of 1 and 2.
    Other(usize),
}

#[derive(Clone)]
enum Literal {
    /// With this many negations.
    Atom(usize, usize, Term),
    Compare(Term, &'static str, Term),
}

struct Element {
    tuple: [Term; 2],
    literal: Literal,
    condition: Vec<Literal>,
}

struct Aggregate {
    function: &'static str,
    elements: Vec<Element>,
    guard: (&'static str, Term),
}

enum Item {
    Literal(Literal),
    Conditional(Element),
    Aggregate(usize, Aggregate),
}

enum Head {
    Disjunction(Vec<Literal>),
    Conditional(Vec<Element>),
    Choice(Aggregate),
}

struct Rule(Head, Vec<Item>);

/// A pair of sets of atoms, the first within the second.
#[derive(Clone, Copy)]
struct World {
    here: u32,
    there: u32,
}

impl World {
    fn total(self) -> Self {
        Self {
            here: self.there,
            ..self
        }
    }

    /// A formula whose truth is a function of its parts must hold both here and there.
    fn both(self, holds: impl Fn(Self) -> bool) -> bool {
        holds(self) && holds(self.total())
    }

    fn signed(self, negations: usize, holds: impl Fn(Self) -> bool) -> bool {
        match negations {
            0 => holds(self),
            _ => holds(self.total()) == (negations == 2),
        }
    }
}

impl Term {
    fn random(random: &mut Random, variables: usize) -> Self {
        match random.below(5) {
            0 => Self::Number(random.pick(&[1, 2])),
            1 => Self::Other(random.below(variables)),
            _ => Self::Variable(random.below(variables)),
        }
    }

    fn text(&self) -> String {
        match *self {
            Self::Number(number) => number.to_string(),
            Self::Variable(variable) => VARIABLES[variable].to_owned(),
            Self::Other(variable) => format!("3-{}", VARIABLES[variable]),
        }
    }

    fn value(self, values: Values) -> i64 {
        match self {
            Self::Number(number) => number,
            Self::Variable(variable) => values[variable],
            Self::Other(variable) => 3 - values[variable],
        }
    }
}

impl Literal {
    fn atom(random: &mut Random, variables: usize) -> Self {
        Self::Atom(0, random.below(3), Term::random(random, variables))
    }

    fn random(random: &mut Random, variables: usize) -> Self {
        let term = Term::random(random, variables);
        match random.chance(15) {
            true => Self::Compare(
                term,
                random.pick(&COMPARISONS),
                Term::random(random, variables),
            ),
            false => Self::Atom(random.pick(&[0, 0, 0, 0, 1, 1, 2]), random.below(3), term),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Atom(negations, name, term) => format!(
                "{}{}({})",
                "not ".repeat(*negations),
                ["p", "q", "r"][*name],
                term.text()
            ),
            Self::Compare(left, comparison, right) => {
                format!("{}{comparison}{}", left.text(), right.text())
            }
        }
    }

    fn holds(&self, values: Values, world: World) -> bool {
        match *self {
            Self::Atom(negations, name, term) => world.signed(negations, |world| {
                world.here >> (2 * name as i64 + term.value(values) - 1) & 1 == 1
            }),
            Self::Compare(left, comparison, right) => {
                compare(left.value(values), comparison, right.value(values))
            }
        }
    }
}

fn locals([x, y, _]: Values) -> [Values; 2] {
    [[x, y, 1], [x, y, 2]]
}

impl Element {
    fn random(random: &mut Random, literal: fn(&mut Random, usize) -> Literal) -> Self {
        let weight = if random.chance(60) {
            Term::Number(random.pick(&[-2, -1, 1, 2]))
        } else {
            Term::random(random, 3)
        };
        Self {
            tuple: [weight, Term::random(random, 3)],
            literal: literal(random, 3),
            condition: random.some(0, 1, |random| Literal::random(random, 3)),
        }
    }

    fn text(&self, after_literal: &str) -> String {
        let condition = joined(&self.condition, "", |literal| {
            format!(",{}", literal.text())
        });
        format!("{}{after_literal}d(L){condition}", self.literal.text())
    }

    fn applies(&self, values: Values, world: World) -> bool {
        self.condition
            .iter()
            .all(|literal| literal.holds(values, world))
    }

    /// As a part of a head. Instances with one head atom count as one, with either condition.
    fn is_chosen(&self, values: Values, world: World) -> bool {
        let is_local = matches!(
            self.literal,
            Literal::Atom(_, _, Term::Variable(2) | Term::Other(2))
        );
        locals(values)
            .chunks(if is_local { 1 } else { 2 })
            .any(|instances| {
                let applies = |world| instances.iter().any(|&values| self.applies(values, world));
                applies(world.total())
                    && world
                        .both(|world| !applies(world) || self.literal.holds(instances[0], world))
            })
    }
}

impl Aggregate {
    fn random(random: &mut Random, literal: fn(&mut Random, usize) -> Literal) -> Self {
        let bound = if random.chance(70) {
            Term::Number(random.below(5) as i64 - 1)
        } else {
            Term::random(random, 2)
        };
        Self {
            function: random.pick(&["#count", "#sum", "#sum", "#sum+", "#min", "#max"]),
            elements: random.some(1, 3, |random| Element::random(random, literal)),
            guard: (random.pick(&COMPARISONS), bound),
        }
    }

    fn text(&self, after_literal: &str) -> String {
        let element = |element: &Element| {
            format!(
                "{}:{}",
                joined(&element.tuple, ",", Term::text),
                element.text(after_literal)
            )
        };
        format!(
            "{}{{{}}}{}{}",
            self.function,
            joined(&self.elements, ";", element),
            self.guard.0,
            self.guard.1.text()
        )
    }

    fn holds(&self, values: Values, world: World) -> bool {
        world.both(|world| {
            let mut tuples = Vec::new();
            for (element, values) in self
                .elements
                .iter()
                .flat_map(|element| locals(values).map(|values| (element, values)))
            {
                if element.literal.holds(values, world) && element.applies(values, world) {
                    tuples.push(element.tuple.map(|term| term.value(values)));
                }
            }
            tuples.sort_unstable();
            tuples.dedup();
            let weights = tuples.iter().map(|tuple| tuple[0]);
            let value = match self.function {
                "#count" => tuples.len() as i64,
                "#sum" => weights.sum(),
                "#sum+" => weights.map(|weight| weight.max(0)).sum(),
                "#min" => weights.min().unwrap_or(i64::MAX),
                _ => weights.max().unwrap_or(i64::MIN),
            };
            compare(value, self.guard.0, self.guard.1.value(values))
        })
    }
}

impl Rule {
    fn random(random: &mut Random) -> Self {
        let head = match random.below(10) {
            0..5 => Head::Disjunction(vec![Literal::atom(random, 2)]),
            5 | 6 => Head::Disjunction(random.some(0, 2, |random| Literal::random(random, 2))),
            7 => Head::Conditional(
                random.some(1, 2, |random| Element::random(random, Literal::atom)),
            ),
            _ => Head::Choice(Aggregate::random(random, Literal::atom)),
        };
        let item = |random: &mut Random| match random.below(10) {
            0..6 => Item::Literal(Literal::random(random, 2)),
            6 => Item::Conditional(Element::random(random, Literal::random)),
            _ => Item::Aggregate(
                random.pick(&[0, 0, 0, 1, 2]),
                Aggregate::random(random, Literal::random),
            ),
        };
        Self(head, random.some(1, 3, item))
    }

    fn text(&self) -> String {
        let head = match &self.0 {
            Head::Disjunction(literals) => joined(literals, "|", Literal::text),
            Head::Conditional(elements) => joined(elements, ";", |element| element.text(":")),
            Head::Choice(aggregate) => aggregate.text(":"),
        };
        let item = |item: &Item| match item {
            Item::Literal(literal) => literal.text(),
            Item::Conditional(element) => element.text(":"),
            Item::Aggregate(negations, aggregate) => {
                "not ".repeat(*negations) + &aggregate.text(",")
            }
        };
        format!("{head} :- {}; d(X); Y=1..2.", joined(&self.1, "; ", item))
    }

    fn body_holds(&self, values: Values, world: World) -> bool {
        self.1.iter().all(|item| match item {
            Item::Literal(literal) => literal.holds(values, world),
            Item::Aggregate(negations, aggregate) => {
                world.signed(*negations, |world| aggregate.holds(values, world))
            }
            Item::Conditional(element) => locals(values).into_iter().all(|values| {
                world.both(|world| {
                    !element.applies(values, world) || element.literal.holds(values, world)
                })
            }),
        })
    }

    fn head_holds(&self, values: Values, world: World) -> bool {
        match &self.0 {
            Head::Disjunction(literals) => {
                literals.iter().any(|literal| literal.holds(values, world))
            }
            Head::Conditional(elements) => elements
                .iter()
                .any(|element| element.is_chosen(values, world)),
            Head::Choice(aggregate) => {
                let is_kept = |element: &Element, values| {
                    !element.applies(values, world)
                        || element.literal.holds(values, world)
                            == element.literal.holds(values, world.total())
                };
                let are_kept = |element| {
                    locals(values)
                        .into_iter()
                        .all(|values| is_kept(element, values))
                };
                aggregate.holds(values, world.total()) && aggregate.elements.iter().all(are_kept)
            }
        }
    }

    fn holds(&self, world: World) -> bool {
        let instances = [[1, 1, 0], [1, 2, 0], [2, 1, 0], [2, 2, 0]];
        instances
            .into_iter()
            .all(|values| !self.body_holds(values, world) || self.head_holds(values, world))
    }
}

/// The stable models of the rules and a free choice of some atoms.
fn stable_models(rules: &[Rule], free: u32) -> Vec<String> {
    let holds = |here: u32, there: u32| {
        (here ^ there) & free == 0 && rules.iter().all(|rule| rule.holds(World { here, there }))
    };
    let is_stable = |&there: &u32| {
        holds(there, there) && !(0..there).any(|here| here & !there == 0 && holds(here, there))
    };
    let text = |model: u32| {
        model_text(
            (0..ATOMS.len())
                .filter(|atom| model >> atom & 1 == 1)
                .map(|atom| ATOMS[atom]),
        )
    };
    let mut models: Vec<_> = (0..1 << ATOMS.len()).filter(is_stable).map(text).collect();
    models.sort();
    models
}

#[test]
fn random_programs_have_their_stable_models() {
    let mut satisfiable = 0;
    for seed in seeds(1200) {
        let mut random = Random(seed);
        let rules = random.some(1, 4, Rule::random);
        let free = random.some(0, 2, |random| random.below(ATOMS.len()));
        let choice = joined(&free, ";", |&atom| ATOMS[atom].to_owned());
        let text = format!(
            "d(1..2). {{{choice}}}. #show p/1. #show q/1. #show r/1.\n{}",
            joined(&rules, "\n", Rule::text)
        );
        let expected = stable_models(&rules, free.iter().fold(0, |set, atom| set | 1 << atom));
        assert_eq!(solve(&program(&text)), expected, "seed {seed}\n{text}");
        satisfiable += usize::from(!expected.is_empty());
    }
    assert!(satisfiable > 500);
}
