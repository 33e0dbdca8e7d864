//! C-forall: proving that, at every point of a region, one of some open literals is true.
//!
//! One literal is proved for new variables in the region. The constraints that the proof ends with
//! describe a part of the region, and the literals that it assumed are assumed for that whole part.
//! The pieces of the region outside that part are covered in turn, and on failure the next proof is
//! tried (Arias et al., 2018, with backtracking over covers).
//!
//! Covers wait until everything else is proved, so that they can steer around the literals that the
//! model needs at single points.

use super::denial::{Condition, Denial};
use super::gather::Bag;
use super::goal::Goal;
use super::state::NONE;
use super::{Kind, Machine, NodeId};
use crate::program::Signed;
use crate::term::{Tag, Term};

/// How many covers may be searched for within one another.
const DEPTH_LIMIT: u8 = 6;

#[derive(Clone, Copy, Debug)]
pub struct Deferred {
    denial: Denial,
    parent: NodeId,
}

impl Machine {
    pub(super) fn defer(&mut self, denial: Denial, parent: NodeId) -> bool {
        let atoms = self
            .conditions_of(denial)
            .iter()
            .filter(|condition| !self.is_constraint(condition))
            .count();
        let list = usize::from(atoms > 1);
        self.context.deferred[list] =
            self.link(self.deferred.len() as u32, self.context.deferred[list]);
        self.deferred.push(Deferred { denial, parent });
        self.context.assumptions += 1;
        true
    }

    /// Starts on a deferred denial. Those that leave no choice of literal come first.
    pub(super) fn discharge(&mut self) -> bool {
        let Some(list) = self.context.deferred.iter().position(|&list| list != NONE) else {
            return true;
        };
        let link = self.links[self.context.deferred[list] as usize];
        self.context.deferred[list] = link.next;
        self.push(Goal::Discharge);
        let Deferred { denial, parent } = self.deferred[link.value as usize];
        if !denial.is_piece {
            let begun: Vec<u32> = self.linked(self.context.covering, NONE).collect();
            if begun
                .into_iter()
                .any(|index| self.same_denial(denial, self.deferred[index as usize].denial))
            {
                return true;
            }
            self.context.covering = self.link(link.value, self.context.covering);
        }
        self.cover(denial, 0, parent)
    }

    fn same_denial(&mut self, one: Denial, other: Denial) -> bool {
        let outline = |denial| {
            self.conditions_of(denial).iter().map(|condition| {
                (
                    self.functor_of(condition.literal.term),
                    condition.literal.negated,
                )
            })
        };
        outline(one).eq(outline(other))
            && self.tentatively(|machine| {
                let [one, other] = [one, other].map(|denial| {
                    let terms: Vec<Term> = machine
                        .conditions_of(denial)
                        .iter()
                        .map(|condition| condition.literal.term)
                        .collect();
                    machine.store.list(&terms)
                });
                machine.store.variants(one, other, Tag::Universal)
            })
    }

    /// The list of the ordinary variables that a proof may constrain, paired with the list of the
    /// denial's universals; and the same with new variables for the universals.
    fn coordinates(&mut self, denial: Denial, renamed: &mut Vec<(Term, Term)>) -> (Term, Term) {
        let mut terms: Vec<Term> = self
            .conditions_of(denial)
            .iter()
            .map(|condition| condition.literal.term)
            .collect();
        let universals = self.store.leaves(&terms, Tag::Universal);
        terms.extend(
            self.general_entries()
                .flat_map(|entry| [entry.term, entry.conditions]),
        );
        let parameters = self.store.leaves(&terms, Tag::Variable);
        let (parameters, universals) = (self.store.list(&parameters), self.store.list(&universals));
        let original = self.store.pair(parameters, universals);
        (
            original,
            self.store
                .refresh(original, Tag::Universal, Tag::Variable, renamed),
        )
    }

    pub(super) fn cover(&mut self, denial: Denial, skip: u32, parent: NodeId) -> bool {
        self.context.clause = self.conditions_of(denial)[0].clause;
        if self.context.cover_depth == DEPTH_LIMIT {
            return self.give_up();
        }
        let mut renamed = Vec::new();
        let (original, template) = self.coordinates(denial, &mut renamed);
        let copy = self.copy_conditions(denial, Tag::Variable, &mut renamed);
        let mut literals: Vec<Signed> = copy
            .iter()
            .filter(|condition| !self.is_constraint(condition))
            .map(|condition| condition.literal.flipped())
            .collect();
        // Assume that an abducible is false before assuming anything else.
        literals.sort_by_key(|literal| {
            !self
                .rules
                .predicate(self.functor_of(literal.term))
                .is_partner
        });
        let options: Vec<Condition> = literals
            .into_iter()
            .map(|literal| Condition::new(literal, self.context.clause))
            .collect();
        let options = self.denial(&options);
        let is_movable = |machine: &mut Self, condition: &Condition| {
            machine.is_constraint(condition)
                && machine
                    .store
                    .contains(condition.literal.term, Tag::Variable)
        };
        let is_fixed = !self
            .conditions_of(denial)
            .to_vec()
            .iter()
            .any(|condition| is_movable(self, condition));
        let copies = if is_fixed {
            self.store.argument(template, 1)
        } else {
            Term::NIL
        };

        let bag = self.open_bag(template, original, |bag| Goal::Covered {
            denial,
            bag,
            parent,
        });
        self.bags[bag as usize].limit = skip as usize + 1;
        self.context.cover_depth += 1;
        self.push(Goal::Witness {
            options,
            copies,
            bag,
        });
        self.post_region(denial, &mut renamed);
        true
    }

    /// A region that no ordinary variable can shrink is never covered by points alone, so its first
    /// proof must leave `copies` unbound. That spares trying the points in every order.
    pub(super) fn witness(&mut self, options: Denial, copies: Term, bag: u32) -> bool {
        let free = self.store.leaves(&[copies], Tag::Variable);
        let free = self.store.list(&free);
        let parent = self.add_node(Kind::Root, Signed::positive(Term::NIL), NodeId::ROOT);
        self.bags[bag as usize].root = Some(parent);
        self.then(&[Goal::Either { options, parent }, Goal::Generic(free)])
    }

    pub(super) fn either(&mut self, mut options: Denial, parent: NodeId) -> bool {
        let Some(&Condition { literal, .. }) =
            self.conditions_of(options).get(options.selected as usize)
        else {
            return false;
        };
        options.selected += 1;
        self.otherwise(&[Goal::Either { options, parent }]);
        self.then(&[Goal::Solve { literal, parent }])
    }

    pub(super) fn is_generic(&mut self, variables: Term) -> bool {
        let items = self.store.items(variables);
        items.iter().all(|item| item.is_variable())
            && self.store.leaves(&items, Tag::Variable).len() == items.len()
    }

    pub(super) fn covered(&mut self, denial: Denial, bag: u32, parent: NodeId) -> bool {
        let Bag {
            original,
            mut solutions,
            limit,
            ..
        } = self.close_bag(bag);
        let Some((solution, nodes)) = solutions.pop().filter(|_| solutions.len() + 1 == limit)
        else {
            // With no proof left, the region has to be empty.
            let mut region = self.conditions_of(denial).to_vec();
            region.retain(|condition| self.is_constraint(condition));
            let may_be_empty = limit == 1 || !self.parameters(denial).is_empty();
            let denial = self.denial(&region);
            return may_be_empty && self.then(&[Goal::Refute { denial, parent }]);
        };
        if nodes.iter().any(|node| node.is_entry) {
            self.otherwise(&[Goal::Cover {
                denial,
                skip: limit as u32,
                parent,
            }]);
        }
        let (loaded, constraints) = self.load(&solution, Tag::Universal);
        let (coordinates, terms) = self.store.sides(loaded);
        let ((parameters, point), mut equations) = (self.store.sides(coordinates), Vec::new());
        if !self.store.unify_universals(
            self.store.argument(self.store.resolve(original), 0),
            parameters,
            &mut equations,
        ) {
            return false;
        }
        let part: Vec<Term> = self
            .conditions_for(&equations, &constraints)
            .iter()
            .map(|condition| condition.literal.term)
            .collect();
        let first = self.nodes.len();
        self.import_proof(&nodes, terms, parent);
        self.generalise(first, &part);
        self.subtract(denial, point, &part, parent)
    }

    /// Makes the nodes from `first` on hold throughout a part.
    fn generalise(&mut self, first: usize, part: &[Term]) {
        let mut entries: Vec<NodeId> = Vec::new();
        let has_parameters = !self.store.leaves(part, Tag::Variable).is_empty();
        for id in (first..self.nodes.len()).map(|index| NodeId(index as u32)) {
            let node = *self.node(id);
            if has_parameters || self.store.contains(node.term, Tag::Universal) {
                self.nodes[id.index()].conditions = self.store.list_onto(part, node.conditions);
            }
            if node.is_entry {
                self.add_entry(id, false);
                entries.push(id);
            }
        }
        // The proof kept its literals apart at one point; they must stay apart between points.
        for (position, &one) in entries.iter().enumerate() {
            for &other in &entries[..position] {
                let (left, right) = (self.node(one), self.node(other));
                if left.negated != right.negated
                    && self.functor_of(left.term) == self.functor_of(right.term)
                    && let Some(denial) = self.clash(one, other)
                {
                    self.push(Goal::Insist(denial));
                }
            }
        }
        self.context.assumptions += 1;
    }

    /// Refutes a clash between two points of one part. If that fails, a smaller part might have done.
    pub(super) fn insist(&mut self, denial: Denial) -> bool {
        let choice = self.otherwise(&[Goal::GiveUp]);
        let end = if self.parameters(denial).is_empty() {
            Goal::Commit { choice }
        } else {
            Goal::True
        };
        self.then(&[
            Goal::Refute {
                denial,
                parent: NodeId::SILENT,
            },
            end,
        ])
    }

    /// Refutes the denial in each piece of its region where its universals are not `point` in `part`.
    fn subtract(&mut self, denial: Denial, point: Term, part: &[Term], parent: NodeId) -> bool {
        let mut renamed = Vec::new();
        let (original, template) = self.coordinates(denial, &mut renamed);
        let inside = self.conditions_for(&[(self.store.argument(template, 1), point)], part);
        let inside = self.denial(&inside);
        let mut piece = denial;
        piece.is_piece = true;
        self.open_bag(template, original, |bag| Goal::Pieces {
            denial: piece,
            bag,
            parent,
        });
        self.push(Goal::Refute {
            denial: inside,
            parent: NodeId::SILENT,
        });
        self.post_region(denial, &mut renamed);
        true
    }
}
