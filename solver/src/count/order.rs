//! Chooses the order of decisions: along the cheapest of a few tree decompositions.

use super::elimination_tree::{EliminationTree, as_written, breadth_first, least_fill};
use super::parts::Part;
use super::problem::Problem;
use super::shape::Shape;
use super::tangle::tangles;
use crate::literal::Var;
use crate::{Config, Technique};

/// Dissection stops at pieces of this many nodes.
const SMALLEST_PIECE: usize = 16;

/// A part with no more variables than this is counted in any order.
const MOST_UNORDERED_VARIABLES: usize = 8;
/// The highest cost of a tree that is not worth improving, and of a thin one.
const TRIVIAL_COST: f64 = 7.0;
const THIN_COST: f64 = 23.0;
/// A problem with more nodes than this is long.
const LONG: usize = 100;
/// The most bits in a separator of a narrow tree.
const NARROW_BITS: f32 = 64.0;

/// How well a part's variables, in their order, follow a tree decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    /// Following it is sure to be fast.
    Thin,
    /// It is worth following strictly.
    Narrow,
    Wide,
}

/// Numbers the variables in the order of decisions. Those of a group become adjacent.
pub(super) fn arrange(part: Part, config: &Config) -> (Part, Width) {
    if !config.uses(Technique::TreeDecomposition) || config.control.stopped().is_some() {
        return (part, Width::Wide);
    }
    if part.origins.len() <= MOST_UNORDERED_VARIABLES {
        return (part, Width::Thin);
    }
    let (variables, width) = order(&part.problem);
    (part.reordered(variables), width)
}

fn order(problem: &Problem) -> (Vec<Var>, Width) {
    let shape = Shape::of(problem, &tangles(&problem.theory));
    let Some(tree) = best_tree(&shape) else {
        return (shape.variables.concat(), Width::Wide);
    };
    let mut nodes = Vec::new();
    if shape.separable && dissection_pays(&shape, &tree) {
        nodes = tree.dissection(SMALLEST_PIECE);
    }
    nodes.extend(tree.depth_first());
    let all_bits: f32 = shape.bits.iter().sum();
    let cost = tree.cost + f64::from(shape.global_bits);
    let width = match tree.width + shape.global_bits {
        bits if bits > (0.45 * all_bits).clamp(10.0, NARROW_BITS) => Width::Wide,
        // Hidden variables cannot be decided in their turn.
        _ if cost > THIN_COST || problem.is_projected() => Width::Narrow,
        _ => Width::Thin,
    };
    let mut left = shape.variables;
    let variables = (nodes.into_iter()).flat_map(|node| std::mem::take(&mut left[node as usize]));
    (variables.collect(), width)
}

/// The program's own order wins a tie: many a dense but regular problem is best taken as written.
/// In a long problem, so does the breadth-first one, whose constraints are all near its frontier.
fn best_tree(shape: &Shape) -> Option<EliminationTree> {
    let written = EliminationTree::along(shape, as_written(shape));
    if (written.as_ref()).is_some_and(|tree| tree.cost < TRIVIAL_COST) {
        return written;
    }
    let candidates = [
        (written, 1.0),
        (
            EliminationTree::along(shape, breadth_first(shape)),
            if shape.len() > LONG { 1.5 } else { 0.0 },
        ),
        (
            least_fill(shape).and_then(|order| EliminationTree::along(shape, order)),
            0.0,
        ),
    ];
    let trees = candidates
        .into_iter()
        .filter_map(|(tree, bonus)| Some((tree?, bonus)));
    let best =
        trees.min_by(|left, right| (left.0.cost - left.1).total_cmp(&(right.0.cost - right.1)));
    best.map(|(tree, _)| tree)
}

/// A sweep handles numbers as long as the problem at each step. Dissection mostly handles short
/// ones, but has up to three separators open at once.
fn dissection_pays(shape: &Shape, tree: &EliminationTree) -> bool {
    shape.len() as f32 > 1000.0 * (2.0 * tree.width).exp2()
}
