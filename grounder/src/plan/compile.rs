//! Writes the steps for a body in a given order.

use super::order::Part;
use super::{Condition, NO_STEP, Operation, Plan, Rows, Slot, Step};
use crate::rule::{Atom, Literal, Rule, Sign};
use crate::source::Span;
use crate::store::{Shape, Store, Symbol};
use crate::term::{Binary, Comparison, Term, Unary, Variable};

/// The plan that takes the parts of a rule in this sequence.
pub fn compile(rule: &Rule, parts: &[Part], sequence: &[usize], store: &mut Store) -> Plan {
    let count = rule.variables.len();
    let mut compiler = Compiler {
        store,
        operations: Vec::with_capacity(sequence.len()),
        frame: vec![Symbol::ABSENT; count],
        bound: (0..count).map(|variable| variable < rule.given).collect(),
        occurrences: vec![0; count],
    };
    for term in rule
        .head
        .all_terms()
        .chain(rule.body.iter().flat_map(Literal::terms))
    {
        term.for_each_variable(&mut |variable| compiler.occurrences[variable.index()] += 1);
    }
    let mut rows = vec![0; parts.len()];
    for &position in sequence {
        rows[position] = compiler.literal(&parts[position].literal, position as u32);
    }
    let conditional = parts
        .iter()
        .zip(rows)
        .filter(|(part, _)| part.is_conditional);
    let conditions = conditional.filter_map(|(part, row)| compiler.condition(&part.literal, row));
    let mut plan = Plan {
        conditions: conditions.collect(),
        atoms: rule
            .head
            .atoms
            .iter()
            .map(|atom| compiler.values(&atom.arguments))
            .collect(),
        terms: compiler.values(&rule.head.terms),
        frame: compiler.frame,
        ..Plan::default()
    };
    link(compiler.operations, &mut plan);
    plan
}

struct Compiler<'a> {
    store: &'a mut Store,
    operations: Vec<Operation>,
    frame: Vec<Symbol>,
    bound: Vec<bool>,
    occurrences: Vec<u32>,
}

/// How a generator reads an atom.
#[derive(Default)]
struct Access {
    shape: Vec<Shape>,
    key: Vec<Slot>,
    targets: Vec<Slot>,
    /// A variable that occurs twice is read into two slots, which must be equal.
    repeats: Vec<[Slot; 2]>,
}

impl Compiler<'_> {
    fn slot(&mut self, value: Symbol) -> Slot {
        self.frame.push(value);
        self.frame.len() as Slot - 1
    }

    fn temporary(&mut self) -> Slot {
        self.slot(Symbol::ABSENT)
    }

    fn is_known(&self, term: &Term) -> bool {
        term.is_known(&|variable| self.bound[variable.index()])
    }

    /// The variable that a term is, if it is an unbound one. It counts as bound from now on.
    fn claim(&mut self, term: &Term) -> Option<Slot> {
        match *term {
            Term::Variable(Variable(slot)) if !self.bound[slot as usize] => {
                self.bound[slot as usize] = true;
                Some(slot)
            }
            _ => None,
        }
    }

    /// Compiles a literal, and returns the slot of its row if it has one.
    fn literal(&mut self, literal: &Literal, position: u32) -> Slot {
        match literal {
            Literal::Compare(comparison, [left, right]) => self.compare(*comparison, left, right),
            Literal::Range([value, low, high], span) => {
                let (ends, span) = ([self.value(low), self.value(high)], *span);
                let operation = match self.claim(value) {
                    Some(target) => Operation::Count { target, ends, span },
                    None => Operation::Within {
                        value: self.value(value),
                        ends,
                        span,
                    },
                };
                self.operations.push(operation);
            }
            Literal::Atom {
                sign: Sign::Negative | Sign::Double,
                open: true,
                ..
            } => {}
            Literal::Atom { atom, sign, .. } => return self.atom(atom, *sign, position),
        }
        0
    }

    fn atom(&mut self, atom: &Atom, sign: Sign, literal: u32) -> Slot {
        let (predicate, target) = (atom.predicate, self.temporary());
        let rows = Rows { predicate, literal };
        if atom.arguments.iter().all(|term| self.is_known(term)) {
            let tuple = atom
                .arguments
                .iter()
                .map(|term| self.recall(term))
                .collect();
            self.operations.push(match sign {
                Sign::Negative => Operation::NoFact {
                    predicate,
                    tuple,
                    target,
                },
                Sign::Positive | Sign::Double => Operation::Present {
                    rows,
                    tuple,
                    target,
                },
            });
            return target;
        }
        let is_free = |term: &Term| matches!(term, Term::Variable(_)) && !self.is_known(term);
        let scans = atom.arguments.iter().all(is_free);
        let mut access = Access {
            targets: vec![target],
            ..Access::default()
        };
        self.access(&atom.arguments, scans, &mut access);
        let targets = access.targets.into();
        self.operations.push(match scans {
            true => Operation::Scan { rows, targets },
            false => {
                let view = self.store.relation_mut(predicate).view_with(access.shape);
                Operation::Probe {
                    rows,
                    view,
                    key: access.key.into(),
                    targets,
                }
            }
        });
        for sides in access.repeats {
            self.require_equal(sides);
        }
        target
    }

    fn access(&mut self, terms: &[Term], reads_all: bool, access: &mut Access) {
        for term in terms {
            if let Term::Function(functor, arguments) = term {
                access
                    .shape
                    .push(Shape::Function(*functor, arguments.len() as u32));
                self.access(arguments, reads_all, access);
            } else if let Some(slot) = self.claim(term) {
                let is_read = reads_all || self.occurrences[slot as usize] > 1;
                access.shape.push(if is_read {
                    Shape::Wanted
                } else {
                    Shape::Ignored
                });
                access.targets.extend(is_read.then_some(slot));
            } else {
                let slot = self.value(term);
                if access.targets.contains(&slot) {
                    let second = self.temporary();
                    access.shape.push(Shape::Wanted);
                    access.targets.push(second);
                    access.repeats.push([slot, second]);
                } else {
                    access.shape.push(Shape::Key);
                    access.key.push(slot);
                }
            }
        }
    }

    fn condition(&mut self, literal: &Literal, row: Slot) -> Option<Condition> {
        let &Literal::Atom {
            ref atom,
            sign,
            open,
        } = literal
        else {
            return None;
        };
        let predicate = atom.predicate;
        Some(match (sign, open) {
            (Sign::Positive, _) | (Sign::Double, false) => Condition::Holds {
                predicate,
                row,
                is_recursive: open,
            },
            (Sign::Negative, false) => Condition::Fails { predicate, row },
            (_, true) => Condition::Open {
                predicate,
                tuple: self.values(&atom.arguments),
                is_double: sign == Sign::Double,
            },
        })
    }

    fn require_equal(&mut self, sides: [Slot; 2]) {
        let comparison = Comparison::Equal;
        self.operations
            .push(Operation::Compare { comparison, sides });
    }

    fn compare(&mut self, comparison: Comparison, left: &Term, right: &Term) {
        let (pattern, known) = if self.is_known(right) {
            (left, right)
        } else {
            (right, left)
        };
        if !self.is_known(pattern) {
            return match self.claim(pattern) {
                Some(target) => self.evaluate(known, target),
                None => {
                    let source = self.value(known);
                    self.solve(pattern, source);
                }
            };
        }
        let operation = match (left, right) {
            (Term::Function(f, left), Term::Function(g, right))
                if (f, left.len()) == (g, right.len()) =>
            {
                let pairs = left
                    .iter()
                    .zip(right)
                    .map(|(a, b)| [self.value(a), self.value(b)]);
                Operation::CompareAll {
                    comparison,
                    pairs: pairs.collect(),
                }
            }
            _ => Operation::Compare {
                comparison,
                sides: [self.value(left), self.value(right)],
            },
        };
        self.operations.push(operation);
    }

    /// Binds the variables of a matchable term, so that it equals the value in a slot.
    fn solve(&mut self, pattern: &Term, source: Slot) {
        if self.is_known(pattern) {
            let value = self.value(pattern);
            return self.require_equal([value, source]);
        }
        if let Some(target) = self.claim(pattern) {
            return self.operations.push(Operation::Copy { target, source });
        }
        if let Term::Function(functor, arguments) = pattern {
            let targets: Box<[_]> = arguments.iter().map(|_| self.temporary()).collect();
            self.operations.push(Operation::Unpack {
                source,
                functor: *functor,
                targets: targets.clone(),
            });
            return arguments
                .iter()
                .zip(targets)
                .for_each(|(term, slot)| self.solve(term, slot));
        }
        let (unknown, other) = match pattern.children() {
            [left, right] if self.is_known(left) => (right, Some(left)),
            children => (&children[0], children.get(1)),
        };
        let other = other.map(|term| self.value(term));
        let claimed = self.claim(unknown);
        let target = claimed.unwrap_or_else(|| self.temporary());
        let span = None;
        let undo = |binary, operands| Operation::Binary {
            binary,
            target,
            operands,
            span,
        };
        self.operations.push(match (pattern, other) {
            (Term::Binary(Binary::Add, ..), Some(other)) => undo(Binary::Subtract, [source, other]),
            (Term::Binary(Binary::Multiply, ..), Some(other)) => {
                undo(Binary::DivideExactly, [source, other])
            }
            (Term::Binary(_, terms, _), Some(other)) if std::ptr::eq(unknown, &terms[0]) => {
                undo(Binary::Add, [source, other])
            }
            (_, Some(other)) => undo(Binary::Subtract, [other, source]),
            (_, None) => Operation::Unary {
                unary: Unary::Minus,
                target,
                operand: source,
                span,
            },
        });
        if claimed.is_none() {
            self.solve(unknown, target);
        }
    }

    fn values(&mut self, terms: &[Term]) -> Box<[Slot]> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    /// The slot that holds the value of a known term.
    fn value(&mut self, term: &Term) -> Slot {
        match term {
            Term::Value(value) => self.slot(*value),
            Term::Variable(variable) => variable.0,
            _ => {
                let target = self.temporary();
                self.evaluate(term, target);
                target
            }
        }
    }

    /// As [`Compiler::value`], for a lookup, which need not build a term that no row can hold.
    fn recall(&mut self, term: &Term) -> Slot {
        let Term::Function(functor, arguments) = term else {
            return self.value(term);
        };
        let (target, mut record) = (self.temporary(), vec![self.slot(functor.word())]);
        record.extend(arguments.iter().map(|term| self.recall(term)));
        self.operations.push(Operation::Recall {
            target,
            record: record.into(),
        });
        target
    }

    fn evaluate(&mut self, term: &Term, target: Slot) {
        let located = |span: &Span| Some(*span);
        let operation = match term {
            Term::Value(_) | Term::Variable(_) => Operation::Copy {
                target,
                source: self.value(term),
            },
            Term::Function(functor, arguments) => {
                let mut record = vec![self.slot(functor.word())];
                record.extend(self.values(arguments));
                Operation::Build {
                    target,
                    record: record.into(),
                }
            }
            Term::Unary(unary, operand, span) => Operation::Unary {
                unary: *unary,
                target,
                operand: self.value(operand),
                span: located(span),
            },
            Term::Binary(binary, operands, span) => Operation::Binary {
                binary: *binary,
                target,
                operands: [self.value(&operands[0]), self.value(&operands[1])],
                span: located(span),
            },
            Term::Interval(..) | Term::Pool(_) => {
                unreachable!("lowering removes intervals and pools")
            }
        };
        self.operations.push(operation);
    }
}

impl Operation {
    /// Whether it may succeed many times.
    pub fn is_generator(&self) -> bool {
        matches!(
            self,
            Self::Scan { .. } | Self::Probe { .. } | Self::Count { .. }
        )
    }

    /// How far a generator's cursor moves for each value.
    pub fn stride(&self) -> usize {
        match self {
            Self::Probe { targets, .. } => targets.len(),
            _ => 1,
        }
    }

    /// The slots that it reads, in two lists, and those that it writes.
    fn slots(&self) -> [&[Slot]; 3] {
        use std::slice::from_ref as one;
        match self {
            Self::Scan { targets, .. } => [&[], &[], targets],
            Self::Probe { key, targets, .. } => [key, &[], targets],
            Self::Count {
                target, ends: pair, ..
            }
            | Self::Binary {
                target,
                operands: pair,
                ..
            } => [pair, &[], one(target)],
            Self::Present {
                tuple: list,
                target,
                ..
            }
            | Self::NoFact {
                tuple: list,
                target,
                ..
            }
            | Self::Build {
                record: list,
                target,
            }
            | Self::Recall {
                record: list,
                target,
            } => [list, &[], one(target)],
            Self::Within { value, ends, .. } => [one(value), ends, &[]],
            Self::Compare { sides, .. } => [sides, &[], &[]],
            Self::CompareAll { pairs, .. } => [pairs.as_flattened(), &[], &[]],
            Self::Copy { target, source }
            | Self::Unary {
                target,
                operand: source,
                ..
            } => [one(source), &[], one(target)],
            Self::Unpack {
                source, targets, ..
            } => [one(source), &[], targets],
        }
    }
}

/// Gives each step the last generator before it whose values are still to be read.
fn link(operations: Vec<Operation>, plan: &mut Plan) {
    let mut last_read = vec![0; plan.frame.len()];
    for (position, operation) in operations.iter().enumerate() {
        let [first, second, _] = operation.slots();
        first
            .iter()
            .chain(second)
            .for_each(|&slot| last_read[slot as usize] = position);
    }
    let in_conditions = plan
        .conditions
        .iter()
        .flat_map(|condition| match condition {
            Condition::Holds { row, .. } | Condition::Fails { row, .. } => {
                std::slice::from_ref(row)
            }
            Condition::Open { tuple, .. } => tuple,
        });
    for &slot in plan
        .atoms
        .iter()
        .flatten()
        .chain(&plan.terms)
        .chain(in_conditions)
    {
        last_read[slot as usize] = operations.len();
    }
    // Each generator, with the last step that reads a slot written by it or by the steps after it.
    let mut generators: Vec<(u32, usize)> = Vec::new();
    let back = |generators: &mut Vec<(u32, usize)>, position: usize| {
        while generators
            .pop_if(|(_, read_until)| *read_until < position)
            .is_some()
        {}
        generators
            .last()
            .map_or(NO_STEP, |(generator, _)| *generator)
    };
    for (position, operation) in operations.into_iter().enumerate() {
        let back = back(&mut generators, position);
        if operation.is_generator() {
            generators.push((position as u32, 0));
        }
        if let Some((_, read_until)) = generators.last_mut() {
            let reads = operation.slots()[2]
                .iter()
                .map(|&slot| last_read[slot as usize]);
            *read_until = reads.fold(*read_until, usize::max);
        }
        plan.steps.push(Step { operation, back });
    }
    plan.back = back(&mut generators, plan.steps.len());
}
