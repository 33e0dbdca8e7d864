//! Chooses the order of decisions: along the cheapest of a few tree decompositions.

use super::elimination_tree::{EliminationTree, as_written, breadth_first, least_fill};
use super::problem::Problem;
use super::shape::Shape;
use super::tangle::tangles;
use crate::engine::knob;
use crate::literal::Var;

/// Dissection stops at pieces of this many nodes.
const SMALLEST_PIECE: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Order {
    /// Every variable but the constant. Those of a group are adjacent.
    pub variables: Vec<Var>,
    /// Whether the decomposition is narrow enough to be worth following strictly.
    pub narrow: bool,
}

pub(super) fn order(problem: &Problem) -> Order {
    let shape = Shape::of(problem, &tangles(&problem.theory));
    let Some(tree) = best_tree(&shape) else {
        return Order {
            variables: shape.variables.concat(),
            narrow: false,
        };
    };
    let mut nodes = Vec::new();
    if shape.separable && dissection_pays(&shape, &tree) {
        nodes = tree.dissection(SMALLEST_PIECE);
    }
    nodes.extend(tree.depth_first());
    let all_bits: f32 = shape.bits.iter().sum();
    let width = tree.width + shape.global_bits;
    if knob("TRACE", 0.0) > 0.0 {
        eprintln!(
            "nodes {} width {width} of {all_bits}, cost {}",
            shape.len(),
            tree.cost
        );
    }
    let mut left = shape.variables;
    let variables = (nodes.into_iter()).flat_map(|node| std::mem::take(&mut left[node as usize]));
    Order {
        variables: variables.collect(),
        narrow: width <= (0.45 * all_bits).clamp(10.0, 64.0),
    }
}

/// Width overrates a dense but regular problem, in which many assignments leave the same rest if
/// it is taken as written. So another order must be clearly better than the program's own.
fn best_tree(shape: &Shape) -> Option<EliminationTree> {
    let written = EliminationTree::along(shape, as_written(shape));
    let to_beat = (written.as_ref()).map_or(f64::MAX, |tree| tree.cost * knob("BIAS", 0.85) - 1.0);
    if to_beat < 6.0 {
        return written;
    }
    let others = least_fill(shape).into_iter().chain([breadth_first(shape)]);
    let others = others.filter_map(|order| EliminationTree::along(shape, order));
    let best = others.min_by(|left, right| left.cost.total_cmp(&right.cost));
    best.filter(|tree| tree.cost < to_beat).or(written)
}

/// Each step of a sweep looks at all that is left. Dissection looks at little, but has up to three
/// separators open at once.
fn dissection_pays(shape: &Shape, tree: &EliminationTree) -> bool {
    let size = shape.len() as f32;
    size > 4.0 * size.log2() * (2.0 * tree.width).exp2()
}
