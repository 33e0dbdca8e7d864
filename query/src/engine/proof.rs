//! The proof so far: a log of nodes, each after its parent.

use super::Machine;
use super::state::NONE;
use crate::program::Signed;
use crate::term::{Functor, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const ROOT: Self = Self(0);
    /// No node. Constraints with this parent are left out of the proof.
    pub const SILENT: Self = Self(NONE);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Holds no literal of its own, and only groups its children.
    Root,
    /// A literal that its children prove.
    Call,
    /// A literal that another node proves.
    Proved,
    /// A literal whose proof is still under way: it closes a loop.
    Assumed,
    /// A false ground atom, whose reasons are added only for output.
    Absent,
    /// An answer of a table, whose proof is added only for output.
    Tabled,
    /// Stands for a ground literal that is proved again only for output.
    Pending,
    Constraint,
    /// The children refute a denial for each way in which this atom can hold.
    Cases,
    /// No values satisfy the node's conditions.
    Impossible,
    /// The consistency check that the atom names.
    Check,
}

impl Kind {
    /// Whether a node of this kind puts its literal into the model.
    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Self::Call | Self::Proved | Self::Assumed | Self::Absent | Self::Tabled
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub term: Term,
    /// A list of constraints. The literal holds for all values of its universals that satisfy them.
    pub conditions: Term,
    pub parent: NodeId,
    pub kind: Kind,
    pub negated: bool,
    pub(super) is_done: bool,
    /// Whether later literals must be kept consistent with it.
    pub(super) is_entry: bool,
    /// The nearest node at or above it that is not a positive call.
    pub(super) scope: NodeId,
    /// Its shape if it may recur with variables, else zero; the call of that shape before it; and
    /// how many there are.
    pub(super) shape: u32,
    pub(super) previous: NodeId,
    pub(super) repeats: u16,
    /// The positive calls that rest on it without being its parent.
    pub(super) users: u32,
    /// The table answer that it is an instance of.
    pub(super) answer: u32,
}

impl Node {
    pub fn literal(&self) -> Signed {
        Signed {
            term: self.term,
            negated: self.negated,
        }
    }

    pub(super) fn is_positive_call(&self) -> bool {
        self.kind == Kind::Call && !self.negated
    }
}

impl Machine {
    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The functor of a literal.
    #[inline]
    pub fn functor_of(&self, term: Term) -> Functor {
        self.store
            .functor(self.store.resolve(term))
            .expect("a literal has a functor")
    }

    #[inline]
    pub(super) fn add_node(&mut self, kind: Kind, literal: Signed, parent: NodeId) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        let inherits = kind == Kind::Call && !literal.negated;
        self.nodes.push(Node {
            term: literal.term,
            conditions: Term::NIL,
            parent,
            kind,
            negated: literal.negated,
            is_done: false,
            is_entry: false,
            scope: if inherits {
                self.node(parent).scope
            } else {
                id
            },
            shape: 0,
            previous: NodeId::SILENT,
            repeats: 0,
            users: NONE,
            answer: NONE,
        });
        id
    }

    /// Adds a constraint to the proof, if the justification will show it.
    pub(super) fn note_constraint(&mut self, literal: Signed, parent: NodeId) {
        if self.notes_constraints && parent != NodeId::SILENT {
            self.add_node(Kind::Constraint, literal, parent);
        }
    }

    /// The nodes below `root`, which are all the later ones, in a form that outlives backtracking:
    /// with parents counted from `root`, and a list of their terms and conditions. The proof of a
    /// ground literal that is determined is left to be found again.
    pub(super) fn export_proof(&mut self, root: NodeId) -> (Vec<Node>, Term) {
        let (mut nodes, mut terms) = (Vec::new(), Vec::new());
        let mut positions = vec![NodeId::ROOT];
        for index in root.index() + 1..self.nodes.len() {
            let mut node = self.nodes[index];
            node.parent = positions[node.parent.index() - root.index()];
            let mut position = NodeId::SILENT;
            if node.parent != NodeId::SILENT {
                node.term = self.store.freeze(node.term);
                let predicate = self.rules.predicate(self.functor_of(node.term));
                let is_known = node.term.is_interned() && predicate.has_rules && !predicate.is_open;
                if is_known
                    && node.conditions == Term::NIL
                    && node.kind.is_literal()
                    && node.kind != Kind::Tabled
                {
                    node.kind = Kind::Pending;
                } else {
                    position = NodeId(nodes.len() as u32 + 1);
                }
                terms.extend([node.term, node.conditions]);
                nodes.push(node);
            }
            positions.push(position);
        }
        (nodes, self.store.list(&terms))
    }

    /// Adds exported nodes below `root`.
    pub(super) fn import_proof(&mut self, nodes: &[Node], terms: Term, root: NodeId) {
        let before = self.nodes.len() as u32 - 1;
        for (old, terms) in nodes.iter().zip(self.store.items(terms).chunks(2)) {
            let parent = if old.parent == NodeId::ROOT {
                root
            } else {
                NodeId(before + old.parent.0)
            };
            let id = self.add_node(
                old.kind,
                Signed {
                    term: terms[0],
                    negated: old.negated,
                },
                parent,
            );
            let node = &mut self.nodes[id.index()];
            (node.conditions, node.answer) = (terms[1], old.answer);
            (node.is_entry, node.is_done) = (old.is_entry, true);
        }
    }
}
