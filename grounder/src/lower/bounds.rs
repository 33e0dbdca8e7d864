//! Binds variables that only inequalities restrict, as in `p(X) :- 0 < X < 5.`
//!
//! Bounds are propagated through the linear comparisons. A term between two integers is an
//! integer, so a variable with both bounds can run over a range without any change of meaning.

use super::constants::integer;
use crate::rule::Literal;
use crate::source::Span;
use crate::store::Symbols;
use crate::term::{Binary, Comparison, Term, Unary, Variable};
use std::collections::BTreeMap;

/// Contradictory inequalities can narrow each other for ever; any bounds found are sound.
const ROUND_LIMIT: usize = 200;

/// `constant + sum of coefficient * variable`, which an inequality keeps at or below 0.
#[derive(Default)]
struct Linear {
    coefficients: BTreeMap<Variable, i128>,
    constant: i128,
}

impl Linear {
    /// `left - right + slack`, if that is linear.
    fn difference(left: &Term, right: &Term, slack: i128, symbols: &Symbols) -> Option<Self> {
        let mut linear = Self {
            constant: slack,
            ..Self::default()
        };
        linear.add(left, 1, symbols)?;
        linear.add(right, -1, symbols)?;
        linear
            .coefficients
            .retain(|_, coefficient| *coefficient != 0);
        Some(linear)
    }

    fn add(&mut self, term: &Term, factor: i128, symbols: &Symbols) -> Option<()> {
        let scaled = |term: &Term| factor.checked_mul(integer(term, symbols)?.into());
        match term {
            Term::Value(_) => self.constant = self.constant.checked_add(scaled(term)?)?,
            Term::Variable(variable) => {
                let coefficient = self.coefficients.entry(*variable).or_default();
                *coefficient = coefficient.checked_add(factor)?;
            }
            Term::Unary(Unary::Minus, operand, _) => {
                self.add(operand, factor.checked_neg()?, symbols)?
            }
            Term::Binary(binary @ (Binary::Add | Binary::Subtract), operands, _) => {
                let sign = if *binary == Binary::Add { 1 } else { -1 };
                self.add(&operands[0], factor, symbols)?;
                self.add(&operands[1], factor.checked_mul(sign)?, symbols)?;
            }
            Term::Binary(Binary::Multiply, operands, _) => match scaled(&operands[0]) {
                Some(factor) => self.add(&operands[1], factor, symbols)?,
                None => self.add(&operands[0], scaled(&operands[1])?, symbols)?,
            },
            _ => return None,
        }
        Some(())
    }
}

fn inequalities<'a>(literals: impl Iterator<Item = &'a Literal>, symbols: &Symbols) -> Vec<Linear> {
    let mut found = Vec::new();
    let mut at_most =
        |left, right, slack| found.extend(Linear::difference(left, right, slack, symbols));
    for literal in literals {
        match literal {
            Literal::Range([value, low, high], _) => {
                at_most(low, value, 0);
                at_most(value, high, 0);
            }
            Literal::Compare(comparison, [left, right]) => match comparison {
                Comparison::Less => at_most(left, right, 1),
                Comparison::LessOrEqual => at_most(left, right, 0),
                Comparison::Greater => at_most(right, left, 1),
                Comparison::GreaterOrEqual => at_most(right, left, 0),
                Comparison::Equal => {
                    at_most(left, right, 0);
                    at_most(right, left, 0);
                }
                Comparison::NotEqual => {}
            },
            Literal::Atom { .. } => {}
        }
    }
    found
}

/// The greatest known value of `sign * variable`, for each variable and sign.
type Ceilings = BTreeMap<(Variable, i128), i128>;

/// The greatest value of `sign * variable` that one inequality allows.
fn ceiling(inequality: &Linear, variable: Variable, ceilings: &Ceilings) -> Option<i128> {
    let mut room = inequality.constant.checked_neg()?;
    for (&other, &coefficient) in inequality
        .coefficients
        .iter()
        .filter(|(other, _)| **other != variable)
    {
        let opposite = ceilings.get(&(other, -coefficient.signum()))?;
        room = room.checked_add(coefficient.checked_abs()?.checked_mul(*opposite)?)?;
    }
    Some(room.div_euclid(inequality.coefficients[&variable].checked_abs()?))
}

/// A range for each variable that the literals bound on both sides.
pub fn ranges<'a>(
    literals: impl Iterator<Item = &'a Literal>,
    symbols: &mut Symbols,
    span: Span,
) -> Vec<(Variable, Literal)> {
    let inequalities = inequalities(literals, symbols);
    let mut ceilings = Ceilings::new();
    for _ in 0..ROUND_LIMIT {
        let mut changed = false;
        for inequality in &inequalities {
            for (&variable, coefficient) in &inequality.coefficients {
                let key = (variable, coefficient.signum());
                let lower = |new: &i128| ceilings.get(&key).is_none_or(|old| new < old);
                if let Some(new) = ceiling(inequality, variable, &ceilings).filter(lower) {
                    ceilings.insert(key, new);
                    changed = true;
                }
            }
        }
        if !changed {
            break;
        }
    }
    let mut value = |value: i128| {
        Term::Value(symbols.integer(value.clamp(i64::MIN.into(), i64::MAX.into()) as i64))
    };
    let mut range = |(&(variable, sign), &high): (&(Variable, i128), &i128)| {
        let low = ceilings
            .get(&(variable, -1))
            .filter(|_| sign == 1)?
            .saturating_neg();
        let terms = [Term::Variable(variable), value(low), value(high)];
        Some((variable, Literal::Range(terms, span)))
    };
    ceilings.iter().filter_map(&mut range).collect()
}
