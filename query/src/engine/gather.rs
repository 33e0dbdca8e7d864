//! Sub-searches whose solutions are collected: `findall`, and the elimination of universals.

use super::denial::Denial;
use super::goal::Goal;
use super::snapshot::Snapshot;
use super::state::{Mode, NONE};
use super::{Kind, Machine, Node, NodeId, Outcome};
use crate::program::Signed;
use crate::term::{Functor, Tag, Term};

pub struct Bag {
    /// What is kept of each solution.
    pub template: Term,
    /// What the template is a copy of, in the denial that the solutions are for.
    pub original: Term,
    /// The search stops at this many solutions.
    pub limit: usize,
    /// The node whose proof is kept with each solution, if one is.
    pub root: Option<NodeId>,
    /// Whether a solution must be stated in the template's variables alone.
    is_exact: bool,
    choice: u32,
    unsettled: u32,
    pub solutions: Vec<(Snapshot, Vec<Node>)>,
}

impl Machine {
    /// Opens a bag. The goals pushed next fill it, and then `finish(bag)` runs in their place.
    pub(super) fn open_bag(
        &mut self,
        template: Term,
        original: Term,
        finish: impl FnOnce(u32) -> Goal,
    ) -> u32 {
        let bag = self.bags.len() as u32;
        let choice = self.otherwise(&[finish(bag)]);
        let unsettled = self.context.unsettled;
        self.bags.push(Bag {
            template,
            original,
            limit: usize::MAX,
            root: None,
            is_exact: true,
            choice,
            unsettled,
            solutions: Vec::new(),
        });
        self.context.deferred = [NONE; 2];
        self.then(&[Goal::Discharge, Goal::Collect { bag }]);
        bag
    }

    /// Takes a bag, and drops those that abandoned attempts have left above it.
    pub(super) fn close_bag(&mut self, bag: u32) -> Bag {
        self.bags.truncate(bag as usize + 1);
        self.bags.swap_remove(bag as usize)
    }

    pub(super) fn collect(&mut self, bag: u32) -> Outcome {
        let Bag {
            mut template,
            root,
            is_exact,
            unsettled,
            ..
        } = self.bags[bag as usize];
        let mut nodes = Vec::new();
        if let Some(root) = root {
            let terms;
            (nodes, terms) = self.export_proof(root);
            template = self.store.pair(template, terms);
        }
        let Some(solution) = self.capture(template, unsettled) else {
            return Ok(false);
        };
        for waiting in self
            .waiting_since(unsettled)
            .into_iter()
            .filter(|_| is_exact)
        {
            if self
                .store
                .leaves(&[template, waiting.term], Tag::Variable)
                .len()
                > self.store.leaves(&[template], Tag::Variable).len()
            {
                return Err(waiting.fault());
            }
        }
        let bag = &mut self.bags[bag as usize];
        bag.solutions.push((solution, nodes));
        if bag.solutions.len() == bag.limit {
            self.choices.truncate(bag.choice as usize + 1);
        }
        Ok(false)
    }

    /// Each solution is found in the present model, and what it assumes is then dropped.
    pub(super) fn findall(&mut self, term: Term, parent: NodeId) -> bool {
        let ((template, goal), list) = (self.store.sides(term), self.store.argument(term, 2));
        self.note_constraint(Signed::positive(term), parent);
        let bag = self.open_bag(template, Term::NIL, |bag| Goal::Found { bag, list });
        self.bags[bag as usize].is_exact = false;
        self.context.is_collecting = true;
        if self.context.mode != Mode::Exact {
            self.context.mode = Mode::Closed;
        }
        let literal = Signed::positive(self.store.make(Functor::CALL, &[goal]));
        let parent = self.add_node(Kind::Root, literal, parent);
        self.then(&[Goal::Solve { literal, parent }])
    }

    pub(super) fn found(&mut self, bag: u32, list: Term) -> bool {
        let solutions = self.close_bag(bag).solutions;
        let items: Vec<Term> = solutions
            .iter()
            .map(|(solution, _)| self.restore(solution))
            .collect();
        let items = self.store.list(&items);
        self.store.unify(list, items)
    }

    /// The ordinary variables of a denial.
    pub(super) fn parameters(&mut self, denial: Denial) -> Vec<Term> {
        let terms: Vec<Term> = self
            .conditions_of(denial)
            .iter()
            .map(|condition| condition.literal.term)
            .collect();
        self.store.leaves(&terms, Tag::Variable)
    }

    /// Refutes a denial of constraints alone, by refuting what they say of its ordinary variables.
    pub(super) fn eliminate(&mut self, denial: Denial, parent: NodeId) -> bool {
        let parameters = self.parameters(denial);
        let template = self.store.list(&parameters);
        let bag = self.open_bag(template, template, |bag| Goal::Pieces {
            denial,
            bag,
            parent,
        });
        if parameters.is_empty() {
            self.bags[bag as usize].limit = 1;
        }
        self.post_region(denial, &mut Vec::new());
        true
    }

    /// Queues the constraints of a denial, over new variables.
    pub(super) fn post_region(&mut self, denial: Denial, renamed: &mut Vec<(Term, Term)>) {
        for condition in self
            .copy_conditions(denial, Tag::Variable, renamed)
            .iter()
            .rev()
        {
            if self.is_constraint(condition) {
                self.push(Goal::Solve {
                    literal: condition.literal,
                    parent: NodeId::SILENT,
                });
            }
        }
    }

    /// Refutes the denial once for each solution, which takes the place of its constraints.
    pub(super) fn pieces(&mut self, denial: Denial, bag: u32, parent: NodeId) -> bool {
        let Bag {
            original,
            solutions,
            ..
        } = self.close_bag(bag);
        if solutions.is_empty() && !denial.is_piece {
            self.note_impossible(denial, parent);
        }
        for (solution, _) in solutions.iter().rev() {
            let mut renamed = Vec::new();
            let mut rest = self.copy_conditions(denial, Tag::Universal, &mut renamed);
            rest.retain(|condition| !self.is_constraint(condition));
            let original =
                self.store
                    .refresh(original, Tag::Universal, Tag::Universal, &mut renamed);
            let ((instance, constraints), mut equations) =
                (self.load(solution, Tag::Universal), Vec::new());
            if self
                .store
                .unify_universals(original, instance, &mut equations)
            {
                let body = [self.conditions_for(&equations, &constraints), rest].concat();
                let denial = self.derive(denial, &body);
                self.push(Goal::Refute { denial, parent });
            }
        }
        true
    }
}
