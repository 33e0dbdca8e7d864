//! An incremental simplex over the rationals, after Dutertre and de Moura, "A Fast
//! Linear-Arithmetic Solver for DPLL(T)" (2006), with Bland's rule.
//!
//! Invariant: equations are substituted away, and the current point satisfies every bound
//! *strictly*, by an infinitesimal. The solutions therefore have full dimension in the non-basic
//! variables, and a variable is fixed exactly when its row is a constant. When no strict point
//! exists but a plain one does, the bounds of the conflicting row are implied equations, and are
//! substituted away in turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use super::{Constraint, Domain, Linear, Relation, Unknown, project};
use crate::number::Rational;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Lower,
    Upper,
}

impl Side {
    fn other(self) -> Self {
        if self == Self::Lower {
            Self::Upper
        } else {
            Self::Lower
        }
    }

    /// This side for a positive coefficient, and the other for a negative one.
    fn times(self, coefficient: &Rational) -> Self {
        if coefficient.sign().is_lt() {
            self.other()
        } else {
            self
        }
    }

    /// Whether `value` is on the wrong side of `limit`.
    fn excludes<T: Ord>(self, limit: &T, value: &T) -> bool {
        if self == Self::Lower {
            value < limit
        } else {
            value > limit
        }
    }
}

/// A number plus a multiple of an infinitesimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Point(Rational, Rational);

#[derive(Clone, Debug)]
struct Bound {
    /// The nearest point strictly within the bound.
    inside: Point,
    strict: bool,
}

#[derive(Debug)]
struct Column {
    /// A basic variable's value, in non-basic ones.
    row: Option<Linear>,
    /// A non-basic variable's value.
    value: Point,
    bounds: [Option<Bound>; 2],
    /// Includes every basic variable whose row mentions this one.
    users: Vec<Unknown>,
    is_slack: bool,
}

#[derive(Debug)]
enum Change {
    Created,
    Row(Unknown, Option<Linear>),
    Value(Unknown, Point),
    Bound(Unknown, Side, Option<Bound>),
    User(Unknown),
}

#[derive(Debug, Default)]
pub struct Simplex {
    columns: Vec<Column>,
    trail: Vec<Change>,
    /// Includes every basic variable that is outside its bounds.
    suspects: BinaryHeap<Reverse<Unknown>>,
    fixed: Vec<(Unknown, Rational)>,
}

impl Simplex {
    fn create(&mut self, is_slack: bool) -> Unknown {
        let value = Point(Rational::ZERO, Rational::ZERO);
        self.columns.push(Column {
            row: None,
            value,
            bounds: [None, None],
            users: Vec::new(),
            is_slack,
        });
        self.trail.push(Change::Created);
        Unknown(self.columns.len() - 1)
    }

    fn bound(&self, unknown: Unknown, side: Side) -> Option<&Bound> {
        self.columns[unknown.0].bounds[side as usize].as_ref()
    }

    fn is_bounded(&self, unknown: Unknown) -> bool {
        self.columns[unknown.0].bounds.iter().any(Option::is_some)
    }

    /// The expression in non-basic variables.
    fn expanded(&self, expression: &Linear) -> Linear {
        let mut result = Linear::from(expression.constant.clone());
        for (unknown, coefficient) in expression.terms() {
            match &self.columns[unknown.0].row {
                Some(row) => result.add(coefficient, row),
                None => result.add_term(*unknown, coefficient.clone()),
            }
        }
        result
    }

    fn evaluate(&self, row: &Linear) -> Point {
        let start = Point(row.constant.clone(), Rational::ZERO);
        row.terms()
            .iter()
            .fold(start, |sum, (unknown, coefficient)| {
                let value = &self.columns[unknown.0].value;
                Point(
                    &sum.0 + &(coefficient * &value.0),
                    &sum.1 + &(coefficient * &value.1),
                )
            })
    }

    /// How far the bounds of its variables let an expression go to one side. This alone settles most
    /// constraints, with no new row.
    fn extreme(&self, expression: &Linear, side: Side) -> Option<Rational> {
        let mut terms = expression.terms().iter();
        terms.try_fold(
            expression.constant.clone(),
            |sum, (unknown, coefficient)| {
                Some(
                    &sum + &(coefficient
                        * &self.bound(*unknown, side.times(coefficient))?.inside.0),
                )
            },
        )
    }

    fn suspect(&mut self, unknown: Unknown) {
        if self.is_bounded(unknown) {
            self.suspects.push(Reverse(unknown));
        }
    }

    /// If `added` is given, no other variables can be new to the row.
    fn set_row(&mut self, basic: Unknown, row: Linear, added: Option<&Linear>) {
        for unknown in added.unwrap_or(&row).unknowns() {
            let old = self.columns[basic.0].row.as_ref();
            let listed = old.is_some_and(|old| old.coefficient(unknown).is_some());
            if !listed {
                self.columns[unknown.0].users.push(basic);
                self.trail.push(Change::User(unknown));
            }
        }
        if row.is_constant() && !self.columns[basic.0].is_slack {
            self.fixed.push((basic, row.constant.clone()));
        }
        let old = self.columns[basic.0].row.replace(row);
        self.trail.push(Change::Row(basic, old));
        self.suspect(basic);
    }

    fn set_value(&mut self, unknown: Unknown, value: Point) {
        let old = replace(&mut self.columns[unknown.0].value, value);
        self.trail.push(Change::Value(unknown, old));
    }

    /// Makes a non-basic variable basic.
    fn define(&mut self, unknown: Unknown, row: Linear) {
        for position in 0..self.columns[unknown.0].users.len() {
            let user = self.columns[unknown.0].users[position];
            let old = self.columns[user.0].row.as_ref();
            if let Some(new) = old.and_then(|old| old.substituted(unknown, &row)) {
                self.set_row(user, new, Some(&row));
            }
        }
        self.set_row(unknown, row, None);
    }

    /// Sets an expression in non-basic variables to zero. False if it is another constant.
    fn equate(&mut self, expression: &Linear) -> bool {
        let cost = |&unknown: &Unknown| {
            (
                self.columns[unknown.0].users.len(),
                self.is_bounded(unknown),
                Reverse(unknown),
            )
        };
        match expression.unknowns().min_by_key(cost) {
            Some(unknown) => self.define(unknown, expression.solved_for(unknown)),
            None => return expression.constant.is_zero(),
        }
        true
    }

    fn pin(&mut self, unknown: Unknown, value: &Rational) -> bool {
        let mut difference = Linear::from(-value);
        difference.add_term(unknown, Rational::ONE);
        self.equate(&self.expanded(&difference))
    }

    /// Bounds a non-basic variable, or a new slack.
    fn tighten(&mut self, unknown: Unknown, side: Side, limit: Rational, strict: bool) -> bool {
        let inside = Point(
            limit,
            Rational::Small(if side == Side::Lower { 1 } else { -1 }),
        );
        if let Some(old) = self.bound(unknown, side)
            && (side.excludes(&old.inside, &inside)
                || (old.inside == inside && (old.strict || !strict)))
        {
            return true;
        }
        if let Some(facing) = self.bound(unknown, side.other())
            && side.excludes(&inside, &facing.inside)
        {
            let touches = facing.inside.0 == inside.0 && !strict && !facing.strict;
            return touches && self.pin(unknown, &inside.0);
        }
        if self.columns[unknown.0].row.is_none()
            && side.excludes(&inside, &self.columns[unknown.0].value)
        {
            self.set_value(unknown, inside.clone());
            for position in 0..self.columns[unknown.0].users.len() {
                self.suspect(self.columns[unknown.0].users[position]);
            }
        }
        let old = self.columns[unknown.0].bounds[side as usize].replace(Bound { inside, strict });
        self.trail.push(Change::Bound(unknown, side, old));
        self.suspect(unknown);
        true
    }

    /// Pivots until the invariant holds again. False if there is no solution.
    fn restore(&mut self) -> bool {
        while let Some(Reverse(basic)) = self.suspects.pop() {
            let Some(row) = &self.columns[basic.0].row else {
                continue;
            };
            let value = self.evaluate(row);
            let violated = [Side::Lower, Side::Upper].into_iter().find_map(|side| {
                let bound = self.bound(basic, side)?;
                let met = row.is_constant() && !bound.strict && bound.inside.0 == value.0;
                (!met && side.excludes(&bound.inside, &value)).then(|| (side, bound.clone()))
            });
            let Some((side, bound)) = violated else {
                continue;
            };
            let row = row.clone();
            let obstacle = |(unknown, coefficient): &(Unknown, Rational)| {
                let bound = self.bound(*unknown, side.other().times(coefficient))?;
                (bound.inside == self.columns[unknown.0].value).then_some(bound)
            };
            if let Some(&(entering, _)) = row.terms().iter().find(|term| obstacle(term).is_none()) {
                self.pivot(basic, row, entering, bound.inside);
                continue;
            }
            let any_strict = row
                .terms()
                .iter()
                .filter_map(obstacle)
                .any(|bound| bound.strict);
            if bound.strict || any_strict || value.0 != bound.inside.0 {
                return false;
            }
            for unknown in row.unknowns() {
                self.pin(unknown, &self.columns[unknown.0].value.0.clone());
            }
        }
        true
    }

    fn pivot(&mut self, leaving: Unknown, mut row: Linear, entering: Unknown, value: Point) {
        let old = self.columns[leaving.0].row.take();
        self.trail.push(Change::Row(leaving, old));
        self.set_value(leaving, value);
        row.add_term(leaving, Rational::Small(-1));
        self.define(entering, row.solved_for(entering));
    }

    /// The rows and bounds that can bear on `kept`, as constraints.
    fn component(&self, kept: &[Unknown]) -> Vec<Constraint> {
        let mut reached: indexmap::IndexSet<Unknown, hashbrown::DefaultHashBuilder> =
            kept.iter().copied().collect();
        let (mut constraints, mut position) = (Vec::new(), 0);
        while let Some(&unknown) = reached.get_index(position) {
            let column = &self.columns[unknown.0];
            let value = column.row.clone().unwrap_or_else(|| unknown.into());
            reached.extend(value.unknowns());
            reached.extend(column.users.iter().filter(|user| {
                let row = self.columns[user.0].row.as_ref();
                self.is_bounded(**user) && row.is_some_and(|row| row.coefficient(unknown).is_some())
            }));
            for side in [Side::Lower, Side::Upper] {
                let Some(bound) = self.bound(unknown, side) else {
                    continue;
                };
                let mut excess = value.clone();
                excess.constant = &excess.constant - &bound.inside.0;
                constraints.push(Constraint {
                    expression: if side == Side::Lower {
                        excess.negated()
                    } else {
                        excess
                    },
                    relation: if bound.strict {
                        Relation::Less
                    } else {
                        Relation::AtMost
                    },
                });
            }
            if column.row.is_some() && position < kept.len() {
                let mut expression = value;
                expression.add_term(unknown, Rational::Small(-1));
                constraints.push(Constraint {
                    expression,
                    relation: Relation::Equal,
                });
            }
            position += 1;
        }
        constraints
    }
}

impl Domain for Simplex {
    fn fresh(&mut self) -> Unknown {
        self.create(false)
    }

    fn post(&mut self, constraint: &Constraint) -> bool {
        let expression = self.expanded(&constraint.expression);
        let strict = constraint.relation == Relation::Less;
        let accepted = match expression.terms() {
            [] => constraint.relation.holds_of(&expression.constant),
            _ if self
                .extreme(&expression, Side::Lower)
                .is_some_and(|least| least.sign().is_gt()) =>
            {
                false
            }
            _ if self
                .extreme(&expression, Side::Upper)
                .is_some_and(|most| most.sign().is_lt()) =>
            {
                constraint.relation != Relation::Equal
            }
            _ if constraint.relation == Relation::Equal => self.equate(&expression),
            [(unknown, coefficient)] => {
                let limit = &-&expression.constant / coefficient;
                self.tighten(*unknown, Side::Upper.times(coefficient), limit, strict)
            }
            _ => {
                let slack = self.create(true);
                self.set_row(slack, expression, None);
                self.tighten(slack, Side::Upper, Rational::ZERO, strict)
            }
        };
        accepted && self.restore()
    }

    fn take_fixed(&mut self) -> Option<(Unknown, Rational)> {
        self.fixed.pop()
    }

    fn project(&self, kept: &[Unknown]) -> Vec<Constraint> {
        project::eliminate(self.component(kept), kept)
    }

    fn mark(&self) -> usize {
        self.trail.len()
    }

    fn undo(&mut self, mark: usize) {
        self.suspects.clear();
        self.fixed.clear();
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Created => _ = self.columns.pop(),
                Change::Row(unknown, old) => self.columns[unknown.0].row = old,
                Change::Value(unknown, old) => self.columns[unknown.0].value = old,
                Change::Bound(unknown, side, old) => {
                    self.columns[unknown.0].bounds[side as usize] = old
                }
                Change::User(unknown) => _ = self.columns[unknown.0].users.pop(),
            }
        }
    }
}
