//! Grounding for an explanation: constraints name their instances instead of forbidding them.
//!
//! `:- body.` becomes `violated(Variables) :- body.` over a predicate of its own, and each row of
//! that predicate is reported with its literal. The rest of the engine sees only ordinary rules.

use crate::rule::{Atom, Effect, Origin, Program, Rule};
use crate::source::Texts;
use crate::store::{Predicate, Printer, Signature, Status, Store};
use crate::term::Variable;
use cardinal_formats::Literal;
use hashbrown::HashMap;

/// A statement of the source.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Place {
    /// The name of its source; empty for a constraint that classical negation implies.
    pub file: String,
    /// Its first line, counted from 1; 0 for an implied constraint.
    pub line: usize,
    /// Its text on one line, clipped if long.
    pub text: String,
}

/// One ground instance of a constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The literal that holds when the instance is violated; `None` if it always is.
    pub violated: Option<Literal>,
    /// The text of each variable's value.
    pub values: Box<[Box<str>]>,
}

/// An integrity constraint, the bounds of a choice, or a PS+ clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelledConstraint {
    /// Where it stands.
    pub place: Place,
    /// The names of its global variables.
    pub variables: Vec<String>,
    /// The instances that can be violated.
    pub instances: Vec<Instance>,
}

/// A rule that derives a named predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// Where it stands.
    pub place: Place,
    /// The predicates of its head, as `p/2`.
    pub heads: Vec<String>,
    /// Those of its body; `None` for one that stands for an aggregate or a condition.
    pub body: Vec<Option<String>>,
}

/// What ties a ground program to its source, if [`Options::label`](crate::Options::label) is set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// In source order. None of their instances is enforced by the ground program.
    pub constraints: Vec<LabelledConstraint>,
    /// The normal and disjunctive rules.
    pub derivations: Vec<Derivation>,
}

/// Labels that wait for the rows of their predicates.
#[derive(Default)]
pub struct Pending {
    labels: Labels,
    predicates: Vec<Predicate>,
}

impl Pending {
    /// Rewrites the constraints of a lowered program.
    pub fn new(program: &mut Program, store: &mut Store, texts: &Texts) -> Self {
        let mut pending = Self::default();
        let named: HashMap<_, _> = store
            .named
            .iter()
            .map(|(&name, &key)| (key, name))
            .collect();
        let deriving = |rule: &&mut Rule| rule.head.effect == Effect::Derive;
        for rule in program.rules.iter_mut().filter(deriving) {
            let origin = &program.origins[rule.origin.0 as usize];
            let place = origin.span.map(|span| Place {
                file: texts.name(span.file).to_owned(),
                line: texts.line(span),
                text: texts.excerpt(span),
            });
            if rule.head.atoms.is_empty() {
                let (place, variables) = match place {
                    Some(place) => (place, named_variables(rule, origin)),
                    None => contradiction(rule, &named, store),
                };
                pending.label(rule, place, variables, store);
            } else if let Some(place) = place {
                let name = |atom: &Atom| Some(store.describe(*named.get(&atom.predicate)?));
                let body = rule.body.iter().filter_map(|literal| match literal {
                    crate::rule::Literal::Atom { atom, .. } => Some(name(atom)),
                    _ => None,
                });
                pending.labels.derivations.push(Derivation {
                    place,
                    heads: rule.head.atoms.iter().filter_map(name).collect(),
                    body: body.collect(),
                });
            }
        }
        pending
    }

    /// The rules that pools made of one constraint share a predicate, where their variables agree.
    fn label(&mut self, rule: &mut Rule, place: Place, variables: Named, store: &mut Store) {
        let (names, variables): (Vec<_>, Vec<_>) = variables.into_iter().unzip();
        let last = self.labels.constraints.last();
        if !last.is_some_and(|last| last.place == place && last.variables == names) {
            self.predicates.push(store.auxiliary(variables.len()));
            self.labels.constraints.push(LabelledConstraint {
                place,
                variables: names,
                instances: Vec::new(),
            });
        }
        let predicate = self.predicates[self.predicates.len() - 1];
        rule.head.atoms.push(Atom::over(predicate, &variables));
    }

    /// Reads the instances off the grounded store.
    pub fn finish(mut self, store: &Store) -> Labels {
        let mut printer = Printer::default();
        for (constraint, predicate) in self.labels.constraints.iter_mut().zip(self.predicates) {
            let relation = store.relation(predicate);
            let mut rows: Vec<u32> = (0..relation.len()).collect();
            let values = |row: u32| relation.row(row)[..constraint.variables.len()].iter();
            rows.sort_by(|&left, &right| {
                let pairs = values(left).zip(values(right));
                let mut orders = pairs.map(|(&left, &right)| store.symbols.compare(left, right));
                orders
                    .find(|order| order.is_ne())
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            for row in rows {
                let text = |&value| printer.term(&store.symbols, value).unwrap_or("...").into();
                constraint.instances.push(Instance {
                    violated: match relation.status(row) {
                        Status::Literal(literal) => Some(literal),
                        _ => None,
                    },
                    values: values(row).map(text).collect(),
                });
            }
        }
        self.labels
    }
}

type Named = Vec<(String, Variable)>;

/// The rule's variables that the user named, in the order of the source.
fn named_variables(rule: &Rule, origin: &Origin) -> Named {
    let mut variables: Vec<_> = rule.variables.iter().zip(0..).collect();
    variables.sort_unstable();
    let named = |(source, own): (&Variable, u32)| {
        let name = origin
            .names
            .get(source.index())
            .filter(|name| *name != "_")?;
        Some((name.clone(), Variable(own)))
    };
    variables.into_iter().filter_map(named).collect()
}

/// Spells out `:- p(X1), -p(X1).`, which has no source.
fn contradiction(
    rule: &Rule,
    named: &HashMap<Predicate, Signature>,
    store: &Store,
) -> (Place, Named) {
    let count = rule.variables.len() as u32;
    let variables: Named = (0..count)
        .map(|at| (format!("X{}", at + 1), Variable(at)))
        .collect();
    let atom = rule.body.iter().find_map(|literal| literal.positive_atom());
    let signature = atom.and_then(|atom| named.get(&atom.predicate));
    let mut atom = signature
        .map_or("", |one| store.symbols.name(one.functor))
        .to_owned();
    if count > 0 {
        let names: Vec<&str> = variables.iter().map(|(name, _)| name.as_str()).collect();
        atom = format!("{atom}({})", names.join(","));
    }
    let text = format!(":- {atom}, -{atom}.");
    (
        Place {
            text,
            ..Place::default()
        },
        variables,
    )
}
