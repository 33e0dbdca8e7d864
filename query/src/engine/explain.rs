//! Completes a proof for output. The search only notes that a determined atom is false, or that a
//! table has an answer; the reasons are found here, once for each answer that is reported.

use super::goal::Goal;
use super::state::Change;
use super::{Kind, Machine, NodeId};
use crate::term::{Tag, Term};

/// The steps that the reasons for one node may take. A node that needs more stays a leaf.
const NODE_BUDGET: u64 = 200_000;
/// The same for a check that holds in every model, whose reasons each answer repeats.
const CHECK_BUDGET: u64 = 2_000;

impl Machine {
    pub(super) fn explain(&mut self, from: u32) -> bool {
        let Some(index) =
            (from..self.nodes.len() as u32).find(|&index| self.lacks_reasons(NodeId(index)))
        else {
            return true;
        };
        let (id, node) = (NodeId(index), self.nodes[index as usize]);
        self.push(Goal::Explain { from: index + 1 });
        let is_check = self.node(node.parent).kind == Kind::Check;
        let choice = self.attempt(
            if is_check { CHECK_BUDGET } else { NODE_BUDGET },
            &[Goal::True],
        );
        self.push(Goal::Commit { choice });
        match node.kind {
            Kind::Absent => self.refute_clauses(id, true),
            Kind::Pending => self.then(&[Goal::Solve {
                literal: node.literal(),
                parent: id,
            }]),
            _ => {
                let answer = self.tables.numbered(node.answer);
                let Some((proof, nodes)) = &answer.proof else {
                    return true;
                };
                let both = self.restore(proof);
                let (head, terms) = self.store.sides(both);
                self.import_proof(nodes, terms, id);
                self.store.unify(head, node.term)
            }
        }
    }

    fn lacks_reasons(&mut self, id: NodeId) -> bool {
        let node = *self.node(id);
        match node.kind {
            Kind::Pending => true,
            Kind::Absent => self.rules.predicate(self.functor_of(node.term)).has_rules,
            Kind::Tabled
                if node.conditions == Term::NIL
                    && !self.store.contains(node.term, Tag::Universal) =>
            {
                let is_new = self
                    .explained
                    .insert((node.answer, self.store.freeze(node.term)));
                if !is_new {
                    self.nodes[id.index()].kind = Kind::Proved;
                    self.changes.push(Change::Repeated(id));
                }
                is_new
            }
            _ => false,
        }
    }
}
