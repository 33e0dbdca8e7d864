//! Calls to the program's predicates: resolution, negation, and the detection of loops.
//!
//! A ground literal of a determined predicate has one truth value, so its first proof is its only
//! one, and its negation is plain failure. A positive loop goes to a table. A loop through negation
//! ends at a literal that the model already has.

use super::denial::Condition;
use super::goal::Goal;
use super::state::{Change, Mode};
use super::{Kind, Machine, NodeId, Outcome};
use crate::arithmetic;
use crate::program::{ClauseId, Literal, Signed, as_atom, conjuncts};
use crate::term::{Functor, Instruction, SHAPE_SIZE, Tag, Term, subterm_length};

/// How often a call may recur while it builds its caller's result, before it goes to a table.
const GROWTH_LIMIT: u16 = 256;
/// How many variants of a negative call, with variables of their own, may be under way.
const VARIANT_LIMIT: usize = 2;

impl Machine {
    #[inline]
    pub(super) fn body(
        &mut self,
        clause: ClauseId,
        mut position: u32,
        environment: usize,
        parent: NodeId,
    ) -> Outcome {
        self.context.clause = clause;
        let end = self.rules.clause(clause).body.end;
        while position < end {
            let literal = self.rules.literals[position as usize];
            position += 1;
            match self.quick_comparison(literal, environment) {
                Some(true) => continue,
                Some(false) => return Ok(false),
                None if position < end => self.push(Goal::Body {
                    clause,
                    position,
                    environment,
                    parent,
                }),
                None => {}
            }
            let term = self.store.build(self.rules.code(literal.code), environment);
            return self.solve(
                Signed {
                    term,
                    negated: literal.negated,
                },
                parent,
            );
        }
        Ok(true)
    }

    /// Decides a comparison of small integers, or assigns one, straight from the code.
    #[inline]
    fn quick_comparison(&mut self, literal: Literal, environment: usize) -> Option<bool> {
        if !literal.functor.is_comparison() || literal.negated || self.notes_constraints {
            return None;
        }
        let sides = self
            .rules
            .code(literal.code)
            .get(1..)
            .filter(|sides| !sides.is_empty())?;
        let right =
            arithmetic::quick_value(&self.store, &sides[subterm_length(sides)..], environment)?;
        if let (true, Instruction::Slot(slot)) = (literal.functor.is_equation(), sides[0])
            && let target = self.store.slot(environment, slot)
            && target.is_variable()
            && self.store.attribute(target).is_none()
        {
            self.store.bind(target, Term::integer(right)?);
            return Some(true);
        }
        let left = arithmetic::quick_value(&self.store, sides, environment)?;
        Some(arithmetic::holds(literal.functor, left.cmp(&right)))
    }

    #[inline]
    pub(super) fn solve(&mut self, literal: Signed, parent: NodeId) -> Outcome {
        let functor = self.functor_of(literal.term);
        if functor.is_constraint() {
            return self.constrain(literal, parent);
        }
        let literal = Signed {
            term: self.store.freeze(literal.term),
            ..literal
        };
        match functor {
            Functor::TRUE => Ok(!literal.negated),
            Functor::FAIL | Functor::FALSE => Ok(literal.negated),
            Functor::CALL if self.store.argument(literal.term, 0).is_variable() => {
                Err(self.undecided("the goal of `call` is an unbound variable"))
            }
            Functor::CALL | Functor::FINDALL if literal.negated => {
                Ok(self.deny(literal.term, parent))
            }
            Functor::CALL => {
                let literals = self.called_literals(literal.term)?;
                literals
                    .into_iter()
                    .rev()
                    .for_each(|literal| self.push(Goal::Solve { literal, parent }));
                Ok(true)
            }
            Functor::FINDALL => Ok(self.findall(literal.term, parent)),
            _ if self.context.mode != Mode::Exact && self.rules.predicate(functor).is_open => {
                self.speculate(literal, parent)
            }
            _ if literal.negated => Ok(self.call_negated(literal.term, parent)),
            _ => Ok(self.call(literal.term, parent)),
        }
    }

    /// Proves `not term` for a builtin that calls goals.
    fn deny(&mut self, term: Term, parent: NodeId) -> bool {
        let is_open = self.rules.predicate(Functor::CALL).is_open;
        match self.context.mode {
            Mode::Optimistic if is_open => true,
            Mode::Probe if is_open => false,
            _ => {
                let denial =
                    self.denial(&[Condition::new(Signed::positive(term), self.context.clause)]);
                let parent = self.add_node(Kind::Root, Signed::positive(term), parent);
                self.then(&[Goal::Refute { denial, parent }])
            }
        }
    }

    /// The literals of the goal, which is bound, in a resolved `call(Goal)`.
    pub(super) fn called_literals(&mut self, call: Term) -> Result<Vec<Signed>, super::Fault> {
        let mut literals = Vec::new();
        for part in conjuncts(&self.store, self.store.argument(call, 0)) {
            literals.push(match self.store.functor(part) {
                None if part.is_variable() => {
                    Signed::positive(self.store.make(Functor::CALL, &[part]))
                }
                Some(Functor::NOT) => Signed::negative(self.store.rename(part, Functor::CALL)),
                Some(Functor::FORALL) => return Err(self.undecided(
                    "`forall` must be written in a rule or a query, and cannot be passed to `call`",
                )),
                _ => Signed::positive(
                    as_atom(&mut self.store, part)
                        .ok_or_else(|| self.undecided("the goal of `call` is not a literal"))?,
                ),
            });
        }
        self.rules.cover(self.store.symbols.count());
        Ok(literals)
    }

    /// A literal of an open predicate, in a search that must not extend the model.
    fn speculate(&mut self, literal: Signed, parent: NodeId) -> Outcome {
        let predicate = self.rules.predicate(self.functor_of(literal.term));
        Ok(match self.context.mode {
            Mode::Probe => self.recall(literal, 0),
            Mode::Optimistic if literal.negated => true,
            Mode::Optimistic if predicate.component == self.context.tabling => {
                self.suspend(literal.term)
            }
            Mode::Optimistic if predicate.is_recursive => self.call_table(literal.term, parent),
            Mode::Optimistic => {
                let node = self.add_node(Kind::Call, literal, parent);
                self.start_clauses(node)
            }
            _ => {
                return Err(self.undecided(
                    "a `findall` within a recursive rule depends on the choice of model",
                ));
            }
        })
    }

    fn call(&mut self, atom: Term, parent: NodeId) -> bool {
        let functor = self.functor_of(atom);
        let predicate = self.rules.predicate(functor);
        let (is_open, is_recursive, has_rules) = (
            predicate.is_open,
            predicate.is_recursive,
            predicate.has_rules,
        );
        if is_recursive && predicate.component == self.context.tabling {
            return self.suspend(atom);
        }
        if has_rules && let Some(known) = self.known(atom) {
            let node = self.node(known);
            return match (node.negated, is_open || node.is_done) {
                (true, _) => false,
                (false, true) => self.reuse(known, parent),
                (false, false) => self.call_looping(atom, parent),
            };
        }
        if is_recursive && !is_open && self.prefers_table(atom, parent) {
            return self.call_table(atom, parent);
        }
        if (is_recursive || is_open) && !atom.is_interned() {
            return self.call_recursive(atom, parent);
        }
        let node = self.add_node(Kind::Call, Signed::positive(atom), parent);
        if atom.is_interned() && has_rules {
            return self.assume(node);
        }
        if atom.is_interned() {
            self.expand(node)
        } else {
            self.start_clauses(node)
        }
    }

    /// A positive call with variables, which may repeat an ancestor.
    fn call_recursive(&mut self, atom: Term, parent: NodeId) -> bool {
        if let Some(entry) = self.identical_entry(atom) {
            return !self.node(entry).negated && self.reuse(entry, parent);
        }
        let (shape, size) = self.shape(Signed::positive(atom));
        if let Some(&ancestor) = self.calls.get(&shape) {
            let earlier = *self.node(ancestor);
            let is_open = self.rules.predicate(self.functor_of(atom)).is_open;
            if is_open && self.store.identical(earlier.term, atom) {
                return self.reuse(ancestor, parent);
            }
            if !is_open || earlier.scope == self.node(parent).scope {
                let is_loop = match size {
                    SHAPE_SIZE => self.store.variants(earlier.term, atom, Tag::Variable),
                    _ => self.store.shape(earlier.term).1 <= size,
                };
                if is_loop {
                    return self.call_looping(atom, parent);
                }
                if earlier.repeats >= GROWTH_LIMIT && size < SHAPE_SIZE {
                    return self.call_table(atom, parent);
                }
            }
        }
        let node = self.add_node(Kind::Call, Signed::positive(atom), parent);
        self.enter(node, shape);
        self.expand(node)
    }

    /// A key that is never zero, and that variants of a literal share; and the literal's size.
    pub(super) fn shape(&mut self, literal: Signed) -> (u32, usize) {
        let (hash, size) = self.store.shape(literal.term);
        (
            ((hash >> 32) as u32 & !3) | 2 | u32::from(literal.negated),
            size,
        )
    }

    /// Makes a node the latest call of its shape.
    pub(super) fn enter(&mut self, node: NodeId, shape: u32) {
        let previous = self.calls.insert(shape, node).unwrap_or(NodeId::SILENT);
        self.changes.push(Change::Call(shape, previous));
        let repeats = self
            .nodes
            .get(previous.index())
            .map_or(0, |previous| previous.repeats.saturating_add(1));
        let node = &mut self.nodes[node.index()];
        (node.shape, node.previous, node.repeats) = (shape, previous, repeats);
    }

    fn call_negated(&mut self, atom: Term, parent: NodeId) -> bool {
        let predicate = self.rules.predicate(self.functor_of(atom));
        let (is_open, is_deep, literal) =
            (predicate.is_open, predicate.is_deep, Signed::negative(atom));
        if let Some(known) = self.known(atom) {
            return self.node(known).negated && self.reuse(known, parent);
        }
        if atom.is_interned() && !is_open {
            return self.decide(atom, parent, Goal::Fail, Goal::True);
        }
        if atom.is_interned() {
            let node = self.add_node(Kind::Call, literal, parent);
            return self.assume(node);
        }
        if let Some(entry) = self.identical_entry(atom) {
            return self.node(entry).negated && self.reuse(entry, parent);
        }
        let (shape, _) = self.shape(literal);
        // The shape of the positive call differs in the last bit.
        if let Some(&positive) = self.calls.get(&(shape ^ 1))
            && self.store.identical(self.node(positive).term, atom)
        {
            return false;
        }
        if let Some(outcome) = self.negative_loop(atom, shape, parent) {
            return outcome;
        }
        let node = self.add_node(Kind::Call, literal, parent);
        if is_deep {
            self.enter(node, shape);
        }
        self.push(Goal::Expand(node));
        self.record(node)
    }

    /// Ends a negative call with variables at an earlier one, if it can or must.
    fn negative_loop(&mut self, atom: Term, shape: u32, parent: NodeId) -> Option<bool> {
        let is_open = self.rules.predicate(self.functor_of(atom)).is_open;
        let (mut id, mut variants) = (*self.calls.get(&shape)?, Vec::new());
        while let Some(&earlier) = self.nodes.get(id.index()) {
            if self.store.identical(earlier.term, atom) {
                return Some(self.reuse(id, parent));
            }
            if is_open
                && !earlier.is_done
                && variants.len() < VARIANT_LIMIT
                && self.store.variants(earlier.term, atom, Tag::Variable)
                && self
                    .store
                    .leaves(&[earlier.term, atom], Tag::Variable)
                    .len()
                    > self.store.leaves(&[atom], Tag::Variable).len()
            {
                variants.push(id);
            }
            id = earlier.previous;
        }
        let nearest = *variants
            .first()
            .filter(|_| variants.len() == VARIANT_LIMIT)?;
        let earlier = self.node(nearest).term;
        if !self.tentatively(|machine| machine.store.unify(earlier, atom) && machine.wake()) {
            return None;
        }
        self.otherwise(&[Goal::GiveUp]);
        Some(self.store.unify(earlier, atom) && self.reuse(nearest, parent))
    }

    /// Tests a ground atom of a determined predicate, and goes on with one of two goals.
    pub(super) fn decide(
        &mut self,
        atom: Term,
        parent: NodeId,
        if_true: Goal,
        if_false: Goal,
    ) -> bool {
        let choice = self.otherwise(&[Goal::Absent { atom, parent }, if_false]);
        self.then(&[
            Goal::Solve {
                literal: Signed::positive(atom),
                parent,
            },
            Goal::Commit { choice },
            if_true,
        ])
    }

    pub(super) fn absent(&mut self, atom: Term, parent: NodeId) -> bool {
        if let Some(known) = self.known(atom) {
            return self.reuse(known, parent);
        }
        let node = self.add_node(Kind::Absent, Signed::negative(atom), parent);
        self.nodes[node.index()].is_done = true;
        self.note(atom, node);
        true
    }

    pub(super) fn push_exit(&mut self, node: NodeId) {
        self.push(Goal::Exit {
            node,
            choices: self.choices.len() as u32,
            unsettled: self.context.unsettled,
            assumptions: self.context.assumptions,
            is_ground: self.node(node).term.is_interned(),
        });
    }

    #[inline]
    pub(super) fn expand(&mut self, node: NodeId) -> bool {
        self.push_exit(node);
        match self.node(node).negated {
            true => self.refute_clauses(node, false),
            false => self.start_clauses(node),
        }
    }

    #[inline]
    pub(super) fn start_clauses(&mut self, node: NodeId) -> bool {
        let cursor = self.first_clause(self.store.resolve(self.node(node).term));
        cursor.is_some_and(|cursor| self.resolve(node, cursor))
    }

    #[inline]
    pub(super) fn resolve(&mut self, node: NodeId, cursor: super::index::Cursor) -> bool {
        let call = self.store.resolve(self.node(node).term);
        let (id, later) = self.take_clause(call, cursor);
        if let Some(cursor) = later {
            self.otherwise(&[Goal::Clauses { node, cursor }]);
        }
        let clause = self.rules.clause(id);
        let environment = self.store.environment(clause.slots);
        if !clause.body.is_empty() {
            self.push(Goal::Body {
                clause: id,
                position: clause.body.start,
                environment,
                parent: node,
            });
        }
        self.store
            .unify_code(self.rules.code(clause.head), environment, call)
    }

    /// Drops the other proofs of a ground literal, if this one assumed nothing.
    #[inline]
    pub(super) fn conclude(&mut self, choices: u32, unsettled: u32, assumptions: u32) -> Outcome {
        if self.context.assumptions != assumptions {
            return Ok(true);
        }
        if self.context.unsettled != unsettled {
            let waiting = self.waiting_since(unsettled);
            if waiting
                .iter()
                .any(|suspension| self.functor_of(suspension.term) == Functor::NON_NUMBER)
            {
                return Ok(false);
            }
            if let Some(delayed) = waiting.first() {
                return Err(delayed.fault());
            }
            self.context.unsettled = unsettled;
        }
        self.choices.truncate(choices as usize);
        Ok(true)
    }

    #[inline]
    pub(super) fn exit(&mut self, id: NodeId, was_ground: bool) -> bool {
        let node = &mut self.nodes[id.index()];
        node.is_done = true;
        let node = *node;
        self.changes.push(Change::Done(id));
        if node.negated || was_ground {
            return true;
        }
        if node.shape != 0 {
            self.changes.push(Change::Call(node.shape, id));
            match node.previous {
                NodeId::SILENT => self.calls.remove(&node.shape),
                previous => self.calls.insert(node.shape, previous),
            };
        }
        self.record_proved(id)
    }
}
