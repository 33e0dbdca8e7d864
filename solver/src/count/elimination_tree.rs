//! Tree decompositions, from orders in which to eliminate the nodes of a graph.
//!
//! Invariant: a node's separator holds only ancestors of it, and parts its subtree from the rest.

use super::shape::Shape;
use crate::lists::Lists;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Fill-in is worked out only for nodes with at most this many neighbours.
const MOST_NEIGHBOURS_FOR_FILL: usize = 24;

#[derive(Clone, Debug)]
pub(super) struct EliminationTree {
    /// Ancestors before their descendants.
    pub order: Vec<u32>,
    /// By node.
    pub separators: Vec<Vec<u32>>,
    pub parents: Vec<Option<u32>>,
    /// The most bits in a separator.
    pub width: f32,
    /// The logarithm of the number of states that a search along the tree can meet.
    pub cost: f64,
}

/// How much work an attempt at a tree may take: enough for any that is narrow.
fn allowance(shape: &Shape) -> usize {
    let edges: usize = shape.neighbours.iter().map(Vec::len).sum();
    2_000_000 + 40 * (shape.len() + edges.min(20 * shape.len()))
}

impl EliminationTree {
    /// The tree of a search that decides nodes in this order. `None` if it is very wide.
    pub fn along(shape: &Shape, order: Vec<u32>) -> Option<Self> {
        let mut ranks = vec![0; shape.len()];
        (order.iter().enumerate()).for_each(|(rank, &node)| ranks[node as usize] = rank);
        let mut separators = vec![Vec::new(); shape.len()];
        let mut parents = vec![None; shape.len()];
        let (mut width, mut states) = (0f32, 0f64);
        let mut allowance = allowance(shape);
        for node in order.iter().rev().map(|&node| node as usize) {
            let mut separator = std::mem::take(&mut separators[node]);
            separator.extend(&shape.neighbours[node]);
            allowance = allowance.checked_sub(separator.len())?;
            separator.retain(|&other| ranks[other as usize] < ranks[node]);
            separator.sort();
            separator.dedup();
            parents[node] = (separator.iter().copied()).max_by_key(|&other| ranks[other as usize]);
            if let Some(parent) = parents[node] {
                separators[parent as usize].extend(&separator);
            }
            let bits: f32 = separator.iter().map(|&o| shape.bits[o as usize]).sum();
            width = width.max(bits);
            states += f64::from((bits + shape.bits[node]).min(1000.0)).exp2();
            separators[node] = separator;
        }
        Some(Self {
            order,
            separators,
            parents,
            width,
            cost: states.log2(),
        })
    }

    fn children(&self) -> Lists<u32> {
        let pairs = self.order.iter();
        let pairs = pairs.filter_map(|&node| Some((self.parents[node as usize]? as usize, node)));
        Lists::grouped(self.order.len(), pairs)
    }

    /// Each subtree in one stretch, small ones first. Then few choices are open at a time, even
    /// if a sum over everything keeps the subtrees from falling apart.
    pub fn depth_first(&self) -> Vec<u32> {
        let mut sizes = vec![1u32; self.order.len()];
        for node in self.order.iter().rev().map(|&node| node as usize) {
            if let Some(parent) = self.parents[node] {
                sizes[parent as usize] += sizes[node];
            }
        }
        let children = self.children();
        let mut stack: Vec<u32> = self.roots().rev().collect();
        let mut order = Vec::with_capacity(sizes.len());
        while let Some(node) = stack.pop() {
            order.push(node);
            let start = stack.len();
            stack.extend(children[node as usize].iter().rev());
            stack[start..].sort_by_key(|&child| Reverse(sizes[child as usize]));
        }
        order
    }

    fn roots(&self) -> impl DoubleEndedIterator<Item = u32> {
        (self.order.iter().copied()).filter(|&node| self.parents[node as usize].is_none())
    }

    /// Separators that halve the tree, then its halves, and so on down to pieces of `smallest`
    /// nodes (nested dissection; George, 1973). Nodes may repeat.
    pub fn dissection(&self, smallest: usize) -> Vec<u32> {
        let children = self.children();
        let mut cut = vec![false; self.order.len()];
        let mut sizes = vec![0; self.order.len()];
        let mut tops: Vec<u32> = self.roots().collect();
        let (mut order, mut piece) = (Vec::new(), Vec::new());
        while let Some(top) = tops.pop() {
            let below = |node: u32| {
                children[node as usize]
                    .iter()
                    .filter(|&&c| !cut[c as usize])
            };
            piece.clear();
            piece.push(top);
            let mut next = 0;
            while let Some(&node) = piece.get(next) {
                piece.extend(below(node));
                next += 1;
            }
            if piece.len() <= smallest {
                continue;
            }
            let centre = piece.iter().rev().copied().find(|&node| {
                let size = 1 + below(node).map(|&c| sizes[c as usize]).sum::<usize>();
                sizes[node as usize] = size;
                2 * size > piece.len()
            });
            let centre = centre.unwrap_or(top);
            order.extend(self.separators[centre as usize].iter().chain([&centre]));
            tops.extend(below(centre).chain((centre != top).then_some(&top)));
            cut[centre as usize] = true;
        }
        order
    }
}

/// The program's own order. A node without variables comes just before its first neighbour.
pub(super) fn as_written(shape: &Shape) -> Vec<u32> {
    let mut order: Vec<u32> = (0..shape.len() as u32).collect();
    order.sort_by_key(|&node| match shape.neighbours[node as usize].first() {
        Some(&first) if shape.variables[node as usize].is_empty() => (first.min(node), false),
        _ => (node, true),
    });
    order
}

/// Breadth first from a far end (Cuthill and McKee, 1969): good for strips and grids.
pub(super) fn breadth_first(shape: &Shape) -> Vec<u32> {
    let mut rounds = vec![0u8; shape.len()];
    let mut order = Vec::with_capacity(shape.len());
    for first in 0..shape.len() as u32 {
        let (start, mut source) = (order.len(), first);
        for round in rounds[first as usize] + 1..=2 {
            order.truncate(start);
            order.push(source);
            rounds[source as usize] = round;
            let mut next = start;
            while let Some(&node) = order.get(next) {
                for &other in &shape.neighbours[node as usize] {
                    if std::mem::replace(&mut rounds[other as usize], round) != round {
                        order.push(other);
                    }
                }
                (source, next) = (node, next + 1);
            }
        }
    }
    order
}

/// Eliminates first, and so decides last, the node whose neighbours lack the fewest edges.
pub(super) fn least_fill(shape: &Shape) -> Option<Vec<u32>> {
    let mut graph = Shrinking {
        neighbours: shape.neighbours.clone(),
        eliminated: vec![false; shape.len()],
        work: 0,
    };
    let allowance = allowance(shape);
    let mut scores: Vec<u64> = (0..shape.len()).map(|node| graph.score(node)).collect();
    let mut heap: BinaryHeap<_> = (scores.iter().map(|&s| Reverse(s)).zip(0u32..)).collect();
    let mut order = Vec::with_capacity(shape.len());
    while let Some((Reverse(score), node)) = heap.pop() {
        if graph.eliminated[node as usize] || score != scores[node as usize] {
            continue;
        }
        order.push(node);
        for other in graph.eliminate(node) {
            let score = graph.score(other as usize);
            if std::mem::replace(&mut scores[other as usize], score) != score {
                heap.push((Reverse(score), other));
            }
        }
        if graph.work > allowance {
            return None;
        }
    }
    order.reverse();
    Some(order)
}

struct Shrinking {
    /// Ascending, and without eliminated nodes.
    neighbours: Vec<Vec<u32>>,
    eliminated: Vec<bool>,
    work: usize,
}

impl Shrinking {
    fn adjacent(&self, node: u32, other: u32) -> bool {
        self.neighbours[node as usize].binary_search(&other).is_ok()
    }

    fn score(&mut self, node: usize) -> u64 {
        let around = &self.neighbours[node];
        let mut fill = around.len() * around.len().saturating_sub(1) / 2;
        if around.len() <= MOST_NEIGHBOURS_FOR_FILL {
            self.work += fill / 4;
            for (at, &first) in around.iter().enumerate() {
                fill -= around[..at]
                    .iter()
                    .filter(|&&o| self.adjacent(first, o))
                    .count();
            }
        }
        (fill as u64) << 16 | around.len().min(0xffff) as u64
    }

    /// Joins the node's neighbours pairwise, and returns them.
    fn eliminate(&mut self, node: u32) -> Vec<u32> {
        self.eliminated[node as usize] = true;
        let around = std::mem::take(&mut self.neighbours[node as usize]);
        for &other in &around {
            let list = &mut self.neighbours[other as usize];
            if let Ok(position) = list.binary_search(&node) {
                list.remove(position);
            }
            let known = list.len();
            for &new in around.iter().filter(|&&new| new != other) {
                if list[..known].binary_search(&new).is_err() {
                    list.push(new);
                }
            }
            self.work += around.len();
            if list.len() > known {
                self.work += list.len() / 4;
                list.sort();
            }
        }
        around
    }
}
