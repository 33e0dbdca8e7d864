//! Linear expressions over the rationals.
//!
//! Invariant: the terms are sorted by variable, and no coefficient is zero.

use super::Unknown;
use crate::number::Rational;

#[derive(Clone, Debug, PartialEq)]
pub struct Linear {
    terms: Vec<(Unknown, Rational)>,
    pub constant: Rational,
}

impl From<Rational> for Linear {
    fn from(constant: Rational) -> Self {
        Self {
            terms: Vec::new(),
            constant,
        }
    }
}

impl From<Unknown> for Linear {
    fn from(unknown: Unknown) -> Self {
        Self {
            terms: vec![(unknown, Rational::ONE)],
            constant: Rational::ZERO,
        }
    }
}

impl Linear {
    pub fn terms(&self) -> &[(Unknown, Rational)] {
        &self.terms
    }

    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    fn position(&self, unknown: Unknown) -> Result<usize, usize> {
        self.terms.binary_search_by_key(&unknown, |term| term.0)
    }

    pub fn coefficient(&self, unknown: Unknown) -> Option<&Rational> {
        self.position(unknown)
            .ok()
            .map(|position| &self.terms[position].1)
    }

    #[inline]
    pub fn add_term(&mut self, unknown: Unknown, coefficient: Rational) {
        if self.terms.last().is_none_or(|last| last.0 < unknown) && !coefficient.is_zero() {
            return self.terms.push((unknown, coefficient));
        }
        match self.position(unknown) {
            Ok(position) => {
                self.terms[position].1 = &self.terms[position].1 + &coefficient;
                if self.terms[position].1.is_zero() {
                    self.terms.remove(position);
                }
            }
            Err(_) if coefficient.is_zero() => {}
            Err(position) => self.terms.insert(position, (unknown, coefficient)),
        }
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &Rational, other: &Self) {
        if !other.constant.is_zero() {
            self.constant = &self.constant + &(factor * &other.constant);
        }
        for (unknown, coefficient) in &other.terms {
            self.add_term(*unknown, factor * coefficient);
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut product = Self::from(Rational::ZERO);
        product.add(factor, self);
        product
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Rational::Small(-1))
    }

    /// The expression with `value` put for `unknown`, if that occurs in it.
    pub fn substituted(&self, unknown: Unknown, value: &Self) -> Option<Self> {
        let position = self.position(unknown).ok()?;
        let mut terms = Vec::with_capacity(self.terms.len() + value.terms.len() - 1);
        terms.extend_from_slice(&self.terms[..position]);
        terms.extend_from_slice(&self.terms[position + 1..]);
        let mut result = Self {
            terms,
            constant: self.constant.clone(),
        };
        result.add(&self.terms[position].1, value);
        Some(result)
    }

    /// What `unknown`, which must occur, equals when the expression is zero.
    pub fn solved_for(&self, unknown: Unknown) -> Self {
        let coefficient = self.coefficient(unknown).expect("the variable occurs");
        let factor = &Rational::Small(-1) / coefficient;
        let others = self.terms.iter().filter(|term| term.0 != unknown);
        let terms = others
            .map(|(other, weight)| (*other, &factor * weight))
            .collect();
        Self {
            terms,
            constant: &factor * &self.constant,
        }
    }

    /// The same expression over other variables.
    pub fn renamed(&self, mut rename: impl FnMut(Unknown) -> Unknown) -> Self {
        let mut result = Self::from(self.constant.clone());
        for (unknown, coefficient) in &self.terms {
            result.add_term(rename(*unknown), coefficient.clone());
        }
        result
    }
}
