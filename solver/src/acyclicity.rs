//! Keeps the true `#edge`s acyclic (Gebser, Janhunen and Rintanen, 2014).
//!
//! When an edge becomes true, a search from its end along true edges finds each edge back to its
//! start, which would close a cycle and so is false.

use crate::kernel::{Conflict, Kernel, Trail};
use crate::lists::Lists;
use crate::theory::Edge;

#[derive(Clone, Debug)]
pub(crate) struct Acyclicity {
    by_literal: Lists<Edge>,
    leaving: Lists<Edge>,
    /// By node: the edge through which the current search reached it.
    reached_by: Vec<Option<Edge>>,
    reached: Vec<u32>,
    head: usize,
}

impl Acyclicity {
    /// `None` without edges.
    pub fn new(edges: &[Edge], variables: usize) -> Option<Self> {
        let nodes = edges.iter().map(|edge| edge.from.max(edge.to)).max()? as usize + 1;
        Some(Self {
            by_literal: Lists::grouped(2 * variables, edges.iter().map(|&e| (e.lit.index(), e))),
            leaving: Lists::grouped(nodes, edges.iter().map(|&e| (e.from as usize, e))),
            reached_by: vec![None; nodes],
            reached: Vec::new(),
            head: 0,
        })
    }

    pub fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
    }

    pub fn propagate(&mut self, kernel: &mut Kernel) -> Result<(), Conflict> {
        while let Some(&lit) = kernel.trail.lits().get(self.head) {
            if lit.index() < self.by_literal.len() {
                for at in 0..self.by_literal[lit.index()].len() {
                    let result = self.forbid_cycles(self.by_literal[lit.index()][at], kernel);
                    for node in self.reached.drain(..) {
                        self.reached_by[node as usize] = None;
                    }
                    result?;
                }
            }
            self.head += 1;
        }
        Ok(())
    }

    fn forbid_cycles(&mut self, added: Edge, kernel: &mut Kernel) -> Result<(), Conflict> {
        if added.from == added.to {
            return Err(kernel.fail([!added.lit]));
        }
        self.reached_by[added.to as usize] = Some(added);
        self.reached.push(added.to);
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            kernel.ticks += 1 + self.leaving[node as usize].len() as u64 / 4;
            for &edge in &self.leaving[node as usize] {
                if edge.to == added.from && !kernel.trail.is_false(edge.lit) {
                    let back = |edge: &Edge| self.reached_by[edge.from as usize];
                    let path = std::iter::successors(self.reached_by[node as usize], back);
                    let reason: Vec<_> = path.map(|edge| !edge.lit).collect();
                    let stored = kernel.store_reason(&reason);
                    kernel.imply(!edge.lit, stored, &reason)?;
                } else if kernel.trail.is_true(edge.lit)
                    && self.reached_by[edge.to as usize].is_none()
                {
                    self.reached_by[edge.to as usize] = Some(edge);
                    self.reached.push(edge.to);
                }
            }
        }
        Ok(())
    }
}
