//! Replaces a literal of a denial by each of the ways in which it can hold.
//!
//! The ways are its clauses, or the answers of a table. A table ends recursion, and is computed
//! once for all models: for an open predicate it lists the instances that could be true, each of which
//! then stays in the denial as a literal of its own.

use super::denial::{Condition, Denial, Stage};
use super::goal::Goal;
use super::index::Cursor;
use super::table::TableId;
use super::{Kind, Machine, NodeId, Outcome};
use crate::program::Signed;
use crate::term::{Functor, Tag, Term};

/// The steps that a table may take before the clauses are used instead: it may be infinite.
const TABLE_BUDGET: u64 = 200_000;

impl Machine {
    fn selected(&self, denial: Denial) -> Condition {
        self.conditions_of(denial)[denial.selected as usize]
    }

    /// Proves the negative literal of a node, by refuting every clause of its atom.
    pub(super) fn refute_clauses(&mut self, node: NodeId, is_known: bool) -> bool {
        let atom = self.store.resolve(self.node(node).term);
        let Some(cursor) = self.first_clause(atom) else {
            return true;
        };
        let mut denial =
            self.denial(&[Condition::new(Signed::positive(atom), self.context.clause)]);
        denial.is_known = is_known;
        self.cases(denial, cursor, node)
    }

    /// Starts on the selected literal, which has universals.
    pub(super) fn unfold(&mut self, denial: Denial, parent: NodeId) -> Outcome {
        let Condition {
            literal,
            ancestors,
            stage,
            ..
        } = self.selected(denial);
        let is_instance = stage == Stage::Instance;
        let functor = self.functor_of(literal.term);
        if functor == Functor::CALL && !literal.negated {
            return Err(self.undecided("under `not`, the goal of `call` is an unbound variable"));
        }
        let predicate = self.rules.predicate(functor);
        let budget = if predicate.is_deep {
            TABLE_BUDGET
        } else {
            u64::MAX
        };
        if !literal.negated && !predicate.is_open && !predicate.is_recursive {
            return Ok(self.start_cases(denial, parent));
        }
        let mut repeats = false;
        for ancestor in self.store.items(ancestors) {
            // The shortest proof of an atom never needs that same atom.
            if !literal.negated && self.store.identical(ancestor, literal.term) {
                return Ok(true);
            }
            repeats = repeats || self.store.variants(ancestor, literal.term, Tag::Universal);
        }
        if is_instance && repeats {
            let mut body = self.conditions_of(denial).to_vec();
            body[denial.selected as usize].stage = Stage::Repeated;
            let denial = self.derive(denial, &body);
            return Ok(self.then(&[Goal::Refute { denial, parent }]));
        }
        let needs_table = literal.negated || repeats;
        let wants_table = needs_table || !(is_instance || self.tables.has_overflowed(functor));
        let Some(table) = self.within_region(denial, |machine, copy| {
            wants_table.then(|| machine.root_table(copy))
        }) else {
            self.note_impossible(denial, parent);
            return Ok(true);
        };
        let Some(table) = table else {
            return Ok(self.start_cases(denial, parent));
        };
        let instances = Goal::Instances {
            denial,
            table,
            index: 0,
            parent,
        };
        if needs_table || self.tables.is_complete(table) {
            return Ok(self.then(&[instances]));
        }
        let choice = self.attempt(budget, &[Goal::Overflow { denial, parent }]);
        Ok(self.then(&[
            Goal::Drive {
                table,
                wanted: u32::MAX,
            },
            Goal::Commit { choice },
            instances,
        ]))
    }

    /// Runs `work` on a copy of the selected literal, under the denial's linear constraints. `None`
    /// if those have no solution.
    fn within_region<T>(
        &mut self,
        denial: Denial,
        work: impl FnOnce(&mut Self, Signed) -> T,
    ) -> Option<T> {
        self.tentatively(|machine| {
            let copy = machine.copy_conditions(denial, Tag::Variable, &mut Vec::new());
            for condition in copy.iter().filter(|condition| !condition.literal.negated) {
                if let Some(constraint) = machine.as_linear(condition.literal.term)
                    && !(machine.post_linear(constraint) && machine.wake())
                {
                    return None;
                }
            }
            Some(work(machine, copy[denial.selected as usize].literal))
        })
    }

    /// The constraints of a denial, as a list.
    fn region(&mut self, denial: Denial) -> Term {
        let constraints = self
            .conditions_of(denial)
            .iter()
            .filter(|condition| self.is_constraint(condition) && !condition.literal.negated);
        let terms: Vec<Term> = constraints
            .map(|condition| condition.literal.term)
            .collect();
        self.store.list(&terms)
    }

    pub(super) fn note_impossible(&mut self, denial: Denial, parent: NodeId) {
        if self.notes_constraints && parent != NodeId::SILENT {
            let node = self.add_node(Kind::Impossible, Signed::positive(Term::NIL), parent);
            self.nodes[node.index()].conditions = self.region(denial);
        }
    }

    pub(super) fn overflow(&mut self, denial: Denial, parent: NodeId) -> bool {
        self.tables
            .note_overflow(self.functor_of(self.selected(denial).literal.term));
        self.start_cases(denial, parent)
    }

    fn start_cases(&mut self, denial: Denial, parent: NodeId) -> bool {
        let literal = self.selected(denial).literal;
        let Some(cursor) = self.first_clause(self.store.resolve(literal.term)) else {
            self.add_node(Kind::Call, literal.flipped(), parent);
            return true;
        };
        let node = self.add_node(Kind::Cases, literal, parent);
        self.cases(denial, cursor, node)
    }

    pub(super) fn cases(&mut self, denial: Denial, cursor: Cursor, parent: NodeId) -> bool {
        let position = denial.selected as usize;
        let (id, later) = self.take_clause(
            self.store.resolve(self.selected(denial).literal.term),
            cursor,
        );
        if let Some(cursor) = later {
            self.push(Goal::Cases {
                denial,
                cursor,
                parent,
            });
        }
        let (mark, clause) = (self.store.mark(), self.rules.clause(id));
        let mut body = self.copy_conditions(denial, Tag::Universal, &mut Vec::new());
        let Condition {
            literal: Signed { term: atom, .. },
            mut ancestors,
            ..
        } = body[position];
        let environment = self.store.universal_environment(clause.slots);
        let (head, mut equations) = (
            self.store.build(self.rules.code(clause.head), environment),
            Vec::new(),
        );
        if !self.store.unify_universals(atom, head, &mut equations) {
            self.store.undo(mark);
            return true;
        }
        let mut parent = parent;
        if clause.body.is_empty()
            && equations.is_empty()
            && !self.store.contains(atom, Tag::Universal)
        {
            parent = self.note_case(Kind::Call, Signed::positive(atom), parent).1;
        }
        if self.rules.predicate(clause.functor).is_recursive
            && self.node(parent).kind == Kind::Cases
        {
            ancestors = self.store.list_onto(&[atom], ancestors);
        }
        self.context.clause = id;
        let mut unfolded = self.conditions_for(&equations, &[]);
        let literals = self.rules.build_body(&mut self.store, id, environment);
        unfolded.extend(literals.into_iter().map(|literal| Condition {
            ancestors,
            ..Condition::new(literal, id)
        }));
        body.splice(position..=position, unfolded);
        let denial = self.derive(denial, &body);
        self.then(&[Goal::Refute { denial, parent }])
    }

    /// Adds the literal that one case starts from. Gives its node, and the parent of the case's reasons.
    fn note_case(&mut self, kind: Kind, literal: Signed, parent: NodeId) -> (NodeId, NodeId) {
        let group = self.add_node(Kind::Root, literal, parent);
        (self.add_node(kind, literal, group), group)
    }

    pub(super) fn instances(
        &mut self,
        denial: Denial,
        table: TableId,
        index: u32,
        mut parent: NodeId,
    ) -> bool {
        let literal = self.selected(denial).literal;
        let Some((id, answer)) = self.tables.answer(table, index) else {
            if !self.tables.is_complete(table) {
                return self.then(&[
                    Goal::Drive {
                        table,
                        wanted: index + 1,
                    },
                    Goal::Instances {
                        denial,
                        table,
                        index,
                        parent,
                    },
                ]);
            }
            if index == 0 && !self.functor_of(literal.term).is_builtin() {
                let node = self.add_node(Kind::Call, literal.flipped(), parent);
                self.nodes[node.index()].conditions = self.region(denial);
            }
            return true;
        };
        if index == 0 {
            parent = self.add_node(Kind::Cases, literal, parent);
        }
        self.push(Goal::Instances {
            denial,
            table,
            index: index + 1,
            parent,
        });
        let position = denial.selected as usize;
        let mut body = self.copy_conditions(denial, Tag::Universal, &mut Vec::new());
        let (atom, mut equations) = (body[position].literal.term, Vec::new());
        let (instance, constraints) = self.load(&answer.instance, Tag::Universal);
        if !self.store.unify_universals(atom, instance, &mut equations) {
            return true;
        }
        let mut unfolded = self.conditions_for(&equations, &constraints);
        let (atom, functor) = (self.store.freeze(atom), self.functor_of(atom));
        if self.rules.predicate(functor).is_open {
            unfolded.push(Condition {
                stage: Stage::Instance,
                ..body[position]
            });
        } else if unfolded.is_empty() && atom.is_interned() && !functor.is_builtin() {
            let kind = if literal.negated {
                Kind::Absent
            } else {
                Kind::Tabled
            };
            let (node, group) = self.note_case(
                kind,
                Signed {
                    term: atom,
                    ..literal
                },
                parent,
            );
            (self.nodes[node.index()].answer, parent) = (id, group);
        }
        body.splice(position..=position, unfolded);
        let denial = self.derive(denial, &body);
        self.then(&[Goal::Refute { denial, parent }])
    }
}
