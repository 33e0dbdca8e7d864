//! Exact rational numbers, with a machine word for those that fit one.
//!
//! Invariant: a value has the first form that can hold it, so derived equality is numeric.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The largest power that is computed, in bits.
const POWER_BITS: usize = 1 << 24;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rational {
    Small(i64),
    /// In lowest terms, with a denominator above one.
    Fraction(i32, i32),
    Big(Box<RBig>),
}

use Rational::{Big, Fraction, Small};

/// A numerator and a denominator.
type Parts = (i64, i64);

impl Rational {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    /// Reads `12`, `31/10`, `2.5` or `1.5e-3`. `None` for a zero denominator or a vast exponent.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(value) = text.parse() {
            return Some(Small(value));
        }
        if let Some((above, below)) = text.split_once('/') {
            let (above, below) = (Self::parse(above)?, Self::parse(below)?);
            return (!below.is_zero()).then(|| &above / &below);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: IBig = [whole, fraction].concat().parse().ok()?;
        let shift = i64::from(exponent.parse::<i16>().ok()?) - fraction.len() as i64;
        Some(&Self::from(RBig::from(digits)) * &Small(10).power(shift)?)
    }

    fn big(&self) -> RBig {
        match self {
            Small(value) => RBig::from(*value),
            Fraction(above, below) => RBig::from_parts_signed((*above).into(), (*below).into()),
            Big(value) => (**value).clone(),
        }
    }

    /// The numerator and denominator, if products of two such cannot overflow.
    #[inline]
    fn parts(&self) -> Option<Parts> {
        match *self {
            Small(value) => i32::try_from(value).is_ok().then_some((value, 1)),
            Fraction(above, below) => Some((above.into(), below.into())),
            Big(_) => None,
        }
    }

    /// A quotient whose divisor is not zero, and whose parts are not `i64::MIN`.
    fn quotient((above, below): Parts) -> Self {
        let (mut above, mut below) = (above * below.signum(), below.abs());
        let divisor = greatest_common_divisor(below, above.abs());
        if divisor > 1 {
            (above, below) = (above / divisor, below / divisor);
        }
        match (i32::try_from(above), i32::try_from(below)) {
            _ if below == 1 => Small(above),
            (Ok(above), Ok(below)) => Fraction(above, below),
            _ => Big(Box::new(RBig::from_parts_signed(
                above.into(),
                below.into(),
            ))),
        }
    }

    /// The slow path of an operation, given for numerators with denominators and for big numbers.
    #[inline(never)]
    fn combine(
        &self,
        other: &Self,
        on_parts: impl Fn(Parts, Parts) -> Parts,
        on_big: impl Fn(RBig, RBig) -> RBig,
    ) -> Self {
        match self.parts().zip(other.parts()) {
            Some((left, right)) => Self::quotient(on_parts(left, right)),
            None => on_big(self.big(), other.big()).into(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Small(_) => true,
            Fraction(..) => false,
            Big(value) => value.denominator().is_one(),
        }
    }

    pub fn sign(&self) -> Ordering {
        match self {
            Small(value) => value.cmp(&0),
            Fraction(above, _) => above.cmp(&0),
            Big(value) => value.numerator().cmp(&IBig::ZERO),
        }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_lt() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> Self {
        match self {
            Small(_) => self.clone(),
            _ => RBig::from(self.big().floor()).into(),
        }
    }

    pub fn ceiling(&self) -> Self {
        -&(-self).floor()
    }

    pub fn truncate(&self) -> Self {
        if self.sign().is_lt() {
            self.ceiling()
        } else {
            self.floor()
        }
    }

    /// The nearest integer, with halves going away from zero.
    pub fn round(&self) -> Self {
        let half = &Small(self.sign() as i64) / &Small(2);
        (self + &half).truncate()
    }

    /// `None` if the result is undefined, or too large to hold.
    pub fn power(&self, exponent: i64) -> Option<Self> {
        let base = self.big();
        let count = usize::try_from(exponent.unsigned_abs()).ok()?;
        let bits = base.numerator().bit_len().max(base.denominator().bit_len());
        if bits.saturating_sub(1).checked_mul(count)? > POWER_BITS {
            return None;
        }
        let raised = Self::from(base.pow(count));
        match exponent < 0 {
            true => (!raised.is_zero()).then(|| &Self::ONE / &raised),
            false => Some(raised),
        }
    }

    /// The value rounded to this many decimal places.
    pub fn decimal(&self, places: usize) -> String {
        let scale = Self::from(RBig::from(UBig::from(10u8).pow(places)));
        let digits = (&self.abs() * &scale).round().to_string();
        let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
        if self.sign().is_lt() {
            text.insert(0, '-');
        }
        text
    }
}

impl From<RBig> for Rational {
    fn from(value: RBig) -> Self {
        let above = i64::try_from(value.numerator());
        match (
            above,
            above.map(i32::try_from),
            i32::try_from(value.denominator()),
        ) {
            (Ok(small), _, Ok(1)) => Small(small),
            (_, Ok(Ok(above)), Ok(below)) => Fraction(above, below),
            _ => Big(Box::new(value)),
        }
    }
}

/// Stein's algorithm, which needs no division. The first number must be positive.
fn greatest_common_divisor(one: i64, mut other: i64) -> i64 {
    let (twos, mut odd) = ((one | other).trailing_zeros(), one >> one.trailing_zeros());
    while other != 0 && odd != 1 {
        other >>= other.trailing_zeros();
        (odd, other) = (odd.min(other), (odd - other).abs());
    }
    odd << twos
}

fn exact_quotient(left: i64, right: i64) -> Option<i64> {
    (left.checked_rem(right)? == 0).then(|| left / right)
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:expr, $on_parts:expr) => {
        impl $name for &Rational {
            type Output = Rational;

            #[inline]
            fn $method(self, other: Self) -> Rational {
                if let (Small(left), Small(right)) = (self, other)
                    && let Some(result) = $checked(*left, *right)
                {
                    return Small(result);
                }
                self.combine(other, $on_parts, RBig::$method)
            }
        }
    };
}

fn sum((a, b): Parts, (c, d): Parts) -> Parts {
    (a * d + c * b, b * d)
}

fn product((a, b): Parts, (c, d): Parts) -> Parts {
    (a * c, b * d)
}

operator!(Add, add, i64::checked_add, sum);
operator!(Sub, sub, i64::checked_sub, |left, (c, d): Parts| sum(
    left,
    (c.wrapping_neg(), d)
));
operator!(Mul, mul, i64::checked_mul, product);
// The divisor must not be zero.
operator!(Div, div, exact_quotient, |left, (c, d)| product(
    left,
    (d, c)
));

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        &Rational::ZERO - self
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(right),
            _ => match self.parts().zip(other.parts()) {
                Some(((a, b), (c, d))) => (a * d).cmp(&(c * b)),
                None => self.big().cmp(&other.big()),
            },
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(value) => value.fmt(formatter),
            Fraction(above, below) => write!(formatter, "{above}/{below}"),
            Big(value) => value.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Rational {
        Rational::parse(text).unwrap()
    }

    #[test]
    fn every_spelling_of_a_value_is_equal() {
        assert_eq!(number("6/4"), number("1.5"));
        assert_eq!(number("150e-2"), number("3/2"));
        assert_eq!(number("8/2"), Small(4));
        assert_eq!(Rational::parse("1/0"), None);
    }

    #[test]
    fn overflow_moves_to_big_numbers_and_back() {
        let beyond = &Small(i64::MIN) / &Small(-1);
        assert_eq!(beyond.to_string(), "9223372036854775808");
        assert_eq!(&beyond - &Rational::ONE, Small(i64::MAX));
    }

    #[test]
    fn words_and_big_numbers_agree() {
        let edges = [
            1,
            -1,
            2,
            -3,
            6,
            i32::MAX.into(),
            i32::MIN.into(),
            1 << 31,
            i64::MAX,
            i64::MIN,
        ];
        let values = || {
            edges
                .iter()
                .flat_map(|&above| edges.map(|below| &Small(above) / &Small(below)))
        };
        for (left, right) in
            values().flat_map(|left| values().map(move |right| (left.clone(), right)))
        {
            assert_eq!(&left + &right, (left.big() + right.big()).into());
            assert_eq!(&left - &right, (left.big() - right.big()).into());
            assert_eq!(&left * &right, (left.big() * right.big()).into());
            assert_eq!(&left / &right, (left.big() / right.big()).into());
            assert_eq!(left.cmp(&right), left.big().cmp(&right.big()));
        }
    }

    #[test]
    fn decimals_are_rounded() {
        assert_eq!(number("2/3").decimal(2), "0.67");
        assert_eq!((-&number("1/20")).decimal(3), "-0.050");
    }
}
