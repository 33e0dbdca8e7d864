//! Arithmetic expressions as linear forms. A variable's [`Unknown`] here is its heap cell.

use crate::domain::{Constraint, Linear, Relation, Unknown};
use crate::number::Rational;
use crate::term::{Flavour, Functor, Instruction, Store, Tag, Term};

/// Why an expression has no linear form.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// This subterm is no number and no operation.
    NotNumeric(Term),
    /// An operation has no result on its operands.
    Undefined(&'static str),
    /// The result exists, but is not computed.
    Unsupported(&'static str),
    /// It may become linear once more variables are bound.
    NonLinear,
}

const UNARY: [&str; 9] = [
    "-", "+", "abs", "sign", "floor", "ceiling", "truncate", "round", "integer",
];
const BINARY: [&str; 12] = [
    "+", "-", "*", "/", "//", "mod", "rem", "div", "**", "^", "min", "max",
];
const BY_ZERO: Obstacle = Obstacle::Undefined("division by zero");

/// The variable that an [`Unknown`] of a linear form stands for.
pub fn variable_of(unknown: Unknown) -> Term {
    Term::new(Tag::Variable, unknown.0)
}

/// The linear form of an expression.
pub fn linearize(store: &Store, term: Term) -> Result<Linear, Obstacle> {
    if let Some(leaf) = leaf(store, store.resolve(term)) {
        return Ok(leaf);
    }
    // A value that is not linear is `None`: an error elsewhere in the term still counts.
    let mut values: Vec<Option<Linear>> = Vec::new();
    let mut pending = vec![(term, false)];
    while let Some((term, entered)) = pending.pop() {
        let term = store.resolve(term);
        let Some(functor) = store.functor(term) else {
            values.push(Some(leaf(store, term).ok_or(Obstacle::NotNumeric(term))?));
            continue;
        };
        let (name, arguments) = (store.symbols.name(functor), store.arguments(term));
        if !entered {
            let names: &[&str] = match arguments.len() {
                1 => &UNARY,
                2 => &BINARY,
                _ => &[],
            };
            if !names.contains(&name) || store.symbols.flavour(functor) != Flavour::Plain {
                return Err(Obstacle::NotNumeric(term));
            }
            pending.push((term, true));
            pending.extend(arguments.iter().rev().map(|&argument| (argument, false)));
            continue;
        }
        let last = values.pop().flatten();
        let result = match arguments.len() {
            1 => last.and_then(|operand| unary(name, operand)),
            _ => match values.pop().flatten().zip(last) {
                Some((left, right)) => binary(name, left, &right)?,
                None => None,
            },
        };
        values.push(result);
    }
    values.pop().flatten().ok_or(Obstacle::NonLinear)
}

fn leaf(store: &Store, term: Term) -> Option<Linear> {
    match term.is_variable() {
        true => Some(Unknown(term.index()).into()),
        false => store.value(term).map(Linear::from),
    }
}

fn unary(name: &str, operand: Linear) -> Option<Linear> {
    let value = &operand.constant;
    Some(match name {
        "+" => operand,
        "-" => operand.negated(),
        _ if !operand.is_constant() => return None,
        "abs" => value.abs().into(),
        "sign" => Rational::Small(value.sign() as i64).into(),
        "floor" => value.floor().into(),
        "ceiling" => value.ceiling().into(),
        "truncate" => value.truncate().into(),
        _ => value.round().into(),
    })
}

fn binary(name: &str, mut left: Linear, right: &Linear) -> Result<Option<Linear>, Obstacle> {
    Ok(Some(match name {
        "+" | "-" => {
            left.add(&Rational::Small(if name == "+" { 1 } else { -1 }), right);
            left
        }
        "*" if left.is_constant() => right.scaled(&left.constant),
        _ if !right.is_constant() => return Ok(None),
        "*" => left.scaled(&right.constant),
        "/" if right.constant.is_zero() => return Err(BY_ZERO),
        "/" => left.scaled(&(&Rational::ONE / &right.constant)),
        _ if !left.is_constant() => return Ok(None),
        "min" => left.constant.min(right.constant.clone()).into(),
        "max" => left.constant.max(right.constant.clone()).into(),
        "**" | "^" => power(&left.constant, &right.constant)?.into(),
        _ => divide_integers(name, &left.constant, &right.constant)?.into(),
    }))
}

fn power(base: &Rational, exponent: &Rational) -> Result<Rational, Obstacle> {
    const TOO_LARGE: Obstacle = Obstacle::Unsupported("this power has more than 16 million bits");
    match exponent {
        _ if base.is_zero() && exponent.sign().is_lt() => Err(BY_ZERO),
        Rational::Small(exponent) => base.power(*exponent).ok_or(TOO_LARGE),
        _ if exponent.is_integer() => Err(TOO_LARGE),
        _ => Err(Obstacle::Unsupported(
            "arithmetic is exact, so an exponent must be an integer",
        )),
    }
}

fn divide_integers(name: &str, left: &Rational, right: &Rational) -> Result<Rational, Obstacle> {
    if !left.is_integer() || !right.is_integer() {
        return Err(Obstacle::Undefined(
            "`//`, `div`, `mod` and `rem` need integers",
        ));
    }
    if right.is_zero() {
        return Err(BY_ZERO);
    }
    let exact = left / right;
    let quotient = if matches!(name, "//" | "rem") {
        exact.truncate()
    } else {
        exact.floor()
    };
    Ok(if matches!(name, "//" | "div") {
        quotient
    } else {
        left - &(&quotient * right)
    })
}

/// The left side of a resolved comparison minus its right side.
pub fn difference(store: &Store, comparison: Term) -> Result<Linear, Obstacle> {
    let (left, right) = store.sides(comparison);
    match (linearize(store, left), linearize(store, right)) {
        (Ok(mut left), Ok(right)) => {
            left.add(&Rational::Small(-1), &right);
            Ok(left)
        }
        (Err(Obstacle::NonLinear), Err(obstacle)) | (Err(obstacle), _) | (_, Err(obstacle)) => {
            Err(obstacle)
        }
    }
}

/// A comparison of sides that differ by `difference`, as a constraint. A disequality is none.
pub fn constraint(comparison: Functor, difference: Linear) -> Option<Constraint> {
    let (expression, relation) = match comparison {
        Functor::IS | Functor::SAME_VALUE | Functor::EQUAL => (difference, Relation::Equal),
        Functor::BELOW | Functor::LESS => (difference, Relation::Less),
        Functor::NOT_ABOVE | Functor::AT_MOST => (difference, Relation::AtMost),
        Functor::ABOVE | Functor::GREATER => (difference.negated(), Relation::Less),
        Functor::NOT_BELOW | Functor::AT_LEAST => (difference.negated(), Relation::AtMost),
        _ => return None,
    };
    Some(Constraint {
        expression,
        relation,
    })
}

/// Whether a comparison holds of sides that are ordered so.
pub fn holds(comparison: Functor, order: std::cmp::Ordering) -> bool {
    match comparison {
        Functor::IS | Functor::SAME_VALUE | Functor::EQUAL => order.is_eq(),
        Functor::BELOW | Functor::LESS => order.is_lt(),
        Functor::NOT_ABOVE | Functor::AT_MOST => order.is_le(),
        Functor::ABOVE | Functor::GREATER => order.is_gt(),
        Functor::NOT_BELOW | Functor::AT_LEAST => order.is_ge(),
        _ => order.is_ne(),
    }
}

/// The value of a short compiled expression over small integers, without building it.
pub fn quick_value(store: &Store, code: &[Instruction], environment: usize) -> Option<i64> {
    match code[0] {
        Instruction::Constant(term) => term.as_integer(),
        Instruction::Slot(slot) => store.slot(environment, slot).as_integer(),
        Instruction::Structure { functor, length } => {
            if length > 32 || !(Functor::PLUS..=Functor::MODULO).contains(&functor) {
                return None;
            }
            let left = quick_value(store, &code[1..], environment)?;
            let rest = &code[1 + crate::term::subterm_length(&code[1..])..];
            let right = quick_value(store, rest, environment)?;
            match functor {
                Functor::PLUS => left.checked_add(right),
                Functor::MINUS => left.checked_sub(right),
                Functor::TIMES => left.checked_mul(right),
                Functor::QUOTIENT => left.checked_div(right),
                Functor::MODULO if right > 0 => Some(left.rem_euclid(right)),
                _ => None,
            }
        }
    }
}

/// A constraint over heap variables as a term, solved for its first variable: `X #< Y+1`.
pub fn constraint_term(store: &mut Store, constraint: &Constraint) -> Term {
    let (first, weight) = &constraint.expression.terms()[0];
    let functor = match (constraint.relation, weight.sign().is_lt()) {
        (Relation::Equal, _) => Functor::EQUAL,
        (Relation::Less, false) => Functor::LESS,
        (Relation::Less, true) => Functor::GREATER,
        (Relation::AtMost, false) => Functor::AT_MOST,
        (Relation::AtMost, true) => Functor::AT_LEAST,
    };
    let value = constraint.expression.solved_for(*first);
    let mut parts: Vec<_> = value
        .terms()
        .iter()
        .map(|(unknown, weight)| (Some(variable_of(*unknown)), weight))
        .collect();
    if !value.constant.is_zero() {
        parts.push((None, &value.constant));
    }
    parts.sort_by_key(|(_, weight)| weight.sign().is_lt());
    let mut sum = None;
    for (variable, weight) in parts {
        let factor = if sum.is_some() {
            weight.abs()
        } else {
            weight.clone()
        };
        let (is_one, factor) = (factor == Rational::ONE, store.number(factor));
        let part = match variable {
            Some(variable) if is_one => variable,
            Some(variable) => store.make(Functor::TIMES, &[factor, variable]),
            None => factor,
        };
        let sign = if weight.sign().is_lt() {
            Functor::MINUS
        } else {
            Functor::PLUS
        };
        sum = Some(sum.map_or(part, |sum| store.make(sign, &[sum, part])));
    }
    let zero = store.number(Rational::ZERO);
    store.make(functor, &[variable_of(*first), sum.unwrap_or(zero)])
}
