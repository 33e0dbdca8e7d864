//! The partial model: which literals the proof has committed to.
//!
//! A ground atom carries a note of the node that decides it, so looking one up costs nothing.
//!
//! Invariants: no atom of a choice predicate can be both true and false, whatever values its
//! variables take; that keeps the other predicates consistent too. And no true atom rests on itself
//! through positive calls alone.

use hashbrown::HashSet;

use super::denial::Denial;
use super::goal::Goal;
use super::state::{Change, NONE};
use super::{Kind, Machine, Node, NodeId};
use crate::term::{Functor, Tag, Term};

/// The literals of one predicate and sign.
#[derive(Clone, Debug, Default)]
pub struct Entries {
    pub ground: Vec<NodeId>,
    /// Those that had variables or conditions when they were added.
    pub general: Vec<NodeId>,
}

impl Entries {
    pub fn list(&mut self, is_ground: bool) -> &mut Vec<NodeId> {
        if is_ground {
            &mut self.ground
        } else {
            &mut self.general
        }
    }
}

impl Machine {
    pub(super) fn entries_mut(&mut self, functor: Functor, negated: bool) -> &mut Entries {
        if self.entries.len() <= functor.index() {
            self.entries
                .resize_with(functor.index() + 1, Default::default);
        }
        &mut self.entries[functor.index()][usize::from(negated)]
    }

    /// The node that decides a resolved atom, if that is ground and decided.
    #[inline]
    pub(super) fn known(&self, atom: Term) -> Option<NodeId> {
        let note = (atom.tag() == Tag::Ground).then(|| self.store.ground.note(atom.index()))?;
        note.checked_sub(1).map(NodeId)
    }

    #[inline]
    pub(super) fn note(&mut self, atom: Term, node: NodeId) {
        self.store.ground.set_note(atom.index(), node.0 + 1);
        self.changes.push(Change::Noted(atom.index()));
    }

    /// The node that decides an atom with variables, if the model lists that very atom.
    pub(super) fn identical_entry(&mut self, atom: Term) -> Option<NodeId> {
        let both = self.entries.get(self.functor_of(atom).index())?;
        let mut listed = both.iter().flat_map(|entries| &entries.general).copied();
        listed.find(|id| {
            let node = &self.nodes[id.index()];
            node.conditions == Term::NIL && self.store.identical(node.term, atom)
        })
    }

    /// Takes the ground literal of a new node to hold, and starts on its proof.
    #[inline]
    pub(super) fn assume(&mut self, node: NodeId) -> bool {
        let atom = self.node(node).term;
        self.note(atom, node);
        if !self.rules.predicate(self.functor_of(atom)).is_open {
            return self.expand(node);
        }
        self.push(Goal::Expand(node));
        self.record(node)
    }

    /// Adds a positive literal that had variables when it was called, and is now proved.
    pub(super) fn record_proved(&mut self, node: NodeId) -> bool {
        let term = self.node(node).term;
        if !self.rules.predicate(self.functor_of(term)).is_open {
            return true;
        }
        let atom = self.store.freeze(term);
        if let Some(known) = self.known(atom) {
            return !self.node(known).negated;
        }
        if atom.is_interned() {
            self.note(atom, node);
        }
        self.record(node)
    }

    /// Lists the literal of a node, and queues the goals that keep the model consistent with it.
    pub(super) fn record(&mut self, id: NodeId) -> bool {
        let Node { term, negated, .. } = *self.node(id);
        let (functor, is_ground) = (
            self.functor_of(term),
            self.store.resolve(term).is_interned(),
        );
        let predicate = self.rules.predicate(functor);
        let is_watched = is_ground && !predicate.triggers[usize::from(negated)].is_empty();
        let is_choice = predicate.is_choice;
        if is_watched || is_choice {
            self.add_entry(id, is_ground);
        }
        if is_watched {
            self.push(Goal::Probe { node: id, index: 0 });
        }
        if is_choice {
            self.context.assumptions += 1;
            self.nodes[id.index()].is_entry = true;
            let opposite = self.entries_mut(functor, !negated);
            let others = [
                &opposite.general[..],
                if is_ground { &[][..] } else { &opposite.ground },
            ]
            .concat();
            for other in others {
                if let Some(denial) = self.clash(id, other) {
                    self.push(Goal::Refute {
                        denial,
                        parent: NodeId::SILENT,
                    });
                }
            }
        }
        true
    }

    pub(super) fn add_entry(&mut self, id: NodeId, is_ground: bool) {
        let (functor, negated) = (self.functor_of(self.node(id).term), self.node(id).negated);
        self.entries_mut(functor, negated).list(is_ground).push(id);
        self.changes.push(Change::Entry {
            functor,
            negated,
            is_ground,
        });
    }

    /// The denial that the atoms of two nodes have an instance in common, if they may have one.
    pub(super) fn clash(&mut self, one: NodeId, other: NodeId) -> Option<Denial> {
        if !self
            .store
            .unifiable(self.node(one).term, self.node(other).term)
            && !self.store.contains(self.node(one).term, Tag::Universal)
        {
            return None;
        }
        let [(left, before), (right, after)] = [one, other].map(|id| {
            let (
                Node {
                    term, conditions, ..
                },
                mut renamed,
            ) = (*self.node(id), Vec::new());
            let [term, conditions] = [term, conditions].map(|part| {
                self.store
                    .refresh(part, Tag::Universal, Tag::Universal, &mut renamed)
            });
            (term, self.store.items(conditions))
        });
        if !self.store.unifiable(left, right) {
            return None;
        }
        let conditions = self.conditions_for(&[(left, right)], &[before, after].concat());
        Some(self.denial(&conditions))
    }

    /// Lets `parent` rest on the literal of an earlier node. False if that closes a positive loop.
    pub(super) fn reuse(&mut self, known: NodeId, parent: NodeId) -> bool {
        let node = *self.node(known);
        let predicate = self.rules.predicate(self.functor_of(node.term));
        if !node.negated
            && predicate.is_open
            && predicate.is_recursive
            && self.is_in(parent, predicate.component)
        {
            if self.rests_on(known, parent, predicate.component) {
                return false;
            }
            self.changes.push(Change::Users(known, node.users));
            self.nodes[known.index()].users = self.link(parent.0, node.users);
            self.context.assumptions += 1;
        }
        self.add_node(
            if node.is_done {
                Kind::Proved
            } else {
                Kind::Assumed
            },
            node.literal(),
            parent,
        );
        true
    }

    /// Whether a node is a positive call within a component.
    pub(super) fn is_in(&self, id: NodeId, component: u32) -> bool {
        let node = self.node(id);
        node.is_positive_call()
            && self.rules.predicate(self.functor_of(node.term)).component == component
    }

    /// Whether the support of `upper` includes `lower`, through positive calls alone.
    fn rests_on(&self, upper: NodeId, lower: NodeId, component: u32) -> bool {
        let (mut pending, mut seen) = (vec![lower], HashSet::new());
        while let Some(mut id) = pending.pop() {
            while self.is_in(id, component) {
                if id == upper {
                    return true;
                }
                let node = self.node(id);
                if node.users != NONE && !seen.insert(id) {
                    break;
                }
                pending.extend(self.linked(node.users, NONE).map(NodeId));
                id = node.parent;
            }
        }
        false
    }

    /// The literals with variables that later ones must be kept apart from.
    pub(super) fn general_entries(&self) -> impl Iterator<Item = &Node> {
        self.entries
            .iter()
            .flatten()
            .flat_map(|entries| &entries.general)
            .map(|&id| self.node(id))
    }

    /// The literals that tell this model from others.
    pub fn chosen(&self) -> impl Iterator<Item = &Node> {
        let listed = self
            .entries
            .iter()
            .flatten()
            .flat_map(|entries| entries.ground.iter().chain(&entries.general));
        listed.map(|&id| self.node(id)).filter(|node| node.is_entry)
    }
}
