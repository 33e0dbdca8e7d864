//! The one change to the order of a body: facts that bind the variables of an open negative literal
//! move before it.
//!
//! Programs written for a grounder put `not chosen(X)` and `item(X)` in any order. Ground literals
//! are cheap to keep consistent, and their loops always close. Facts are finite, so moving them
//! forward costs no termination.

use crate::program::{Literal, Rules};
use crate::term::{Functor, Instruction};

pub fn bind_before_negating(rules: &mut Rules) {
    for index in 0..rules.clauses.len() {
        let body = rules.clauses[index].body.range();
        let mut position = body.start;
        while position < body.end {
            match binder(rules, &rules.literals[body.clone()], position - body.start) {
                Some(later) => rules.literals[position..=body.start + later].rotate_right(1),
                None => position += 1,
            }
        }
    }
}

fn slots<'a>(
    rules: &'a Rules,
    literal: &Literal,
) -> impl Iterator<Item = &'a Instruction> + use<'a> {
    rules
        .code(literal.code)
        .iter()
        .filter(|instruction| matches!(instruction, Instruction::Slot(_)))
}

/// The position of a later literal that should come before this one.
fn binder(rules: &Rules, body: &[Literal], position: usize) -> Option<usize> {
    let literal = &body[position];
    if !literal.negated || !rules.predicate(literal.functor).is_open {
        return None;
    }
    let is_atom = |other: &Literal| !other.negated && !other.functor.is_builtin();
    let mentions =
        |other: &Literal, slot| is_atom(other) && slots(rules, other).any(|other| other == slot);
    let free: Vec<_> = slots(rules, literal)
        .filter(|slot| !body[..position].iter().any(|other| mentions(other, *slot)))
        .collect();
    let mut later =
        (position + 1..body.len()).take_while(|&later| body[later].functor != Functor::FINDALL);
    later.find(|&later| {
        !rules.predicate(body[later].functor).has_rules
            && free.iter().any(|slot| mentions(&body[later], *slot))
    })
}
