//! Terms with variables, and the meaning of their operators.

use crate::source::{Message, Span};
use crate::store::{Functor, Symbol};
use std::cmp::Ordering;

/// A variable, numbered within its statement or its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

impl Variable {
    /// Its position in a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// Negates an integer, or flips the sign of a function.
    Minus,
    Complement,
    Absolute,
}

/// An operator of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    Max,
    Min,
    /// Undefined if there is a remainder. It undoes a multiplication.
    DivideExactly,
}

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoValue {
    Undefined,
    Overflow,
}

/// The error for a result beyond 64 bits.
pub fn overflow(span: Span) -> Message {
    Message::at(span, "integer overflow").hint("integers have 64 bits")
}

/// The warning for a term that has no value on some instance.
pub fn undefined(span: Span) -> Message {
    Message::at(span, "this term is undefined for some values, and those instances are dropped")
        .hint("it divides by zero, or needs an integer and has none; a constant is set with `-c name=value`")
}

impl Unary {
    /// The value on an integer.
    #[inline]
    pub fn apply(self, value: i64) -> Result<i64, NoValue> {
        match self {
            Self::Minus => value.checked_neg(),
            Self::Complement => Some(!value),
            Self::Absolute => value.checked_abs(),
        }
        .ok_or(NoValue::Overflow)
    }
}

impl Binary {
    /// The value on two integers. Division truncates toward zero.
    #[inline(always)]
    pub fn apply(self, left: i64, right: i64) -> Result<i64, NoValue> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide | Self::Remainder | Self::DivideExactly if right == 0 => {
                return Err(NoValue::Undefined);
            }
            Self::DivideExactly if left.wrapping_rem(right) != 0 => return Err(NoValue::Undefined),
            Self::Divide | Self::DivideExactly => left.checked_div(right),
            Self::Remainder => Some(left.wrapping_rem(right)),
            Self::Power => return power(left, right),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::Max => Some(left.max(right)),
            Self::Min => Some(left.min(right)),
        }
        .ok_or(NoValue::Overflow)
    }
}

/// As in gringo, a negative exponent gives 0, whatever the base other than 0.
fn power(base: i64, exponent: i64) -> Result<i64, NoValue> {
    match exponent {
        ..0 if base == 0 => Err(NoValue::Undefined),
        ..0 => Ok(0),
        // Past 64 only the parity matters: any base but -1, 0 and 1 overflows.
        _ => (base.checked_pow(exponent.min(64 + exponent % 2) as u32)).ok_or(NoValue::Overflow),
    }
}

/// A relation between two terms. Its value has a bit for each of less, equal and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less = 0b001,
    Equal = 0b010,
    LessOrEqual = 0b011,
    Greater = 0b100,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
}

impl Comparison {
    /// Whether it holds of two terms in this order.
    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        (self as u8 >> (ordering as i8 + 1)) & 1 == 1
    }

    /// The one that holds exactly when this does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::Equal => Self::NotEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::NotEqual => Self::Equal,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The one that says the same with the sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }
}

/// A term. Lowering removes every interval and pool, and folds what is ground into a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Value(Symbol),
    Variable(Variable),
    Function(Functor, Vec<Term>),
    Unary(Unary, Box<Term>, Span),
    Binary(Binary, Box<[Term; 2]>, Span),
    Interval(Box<[Term; 2]>, Span),
    Pool(Vec<Term>),
}

impl Term {
    /// The term of a count or a position.
    pub fn small(value: u32) -> Self {
        Self::Value(Symbol::small(value))
    }

    /// A term with the same value if that is an integer, and undefined otherwise.
    pub fn required_integer(self, span: Span) -> Self {
        Self::Binary(Binary::Add, Box::new([self, Self::small(0)]), span)
    }

    /// Its direct subterms.
    pub fn children(&self) -> &[Term] {
        match self {
            Self::Value(_) | Self::Variable(_) => &[],
            Self::Function(_, terms) | Self::Pool(terms) => terms,
            Self::Unary(_, term, _) => std::slice::from_ref(term),
            Self::Binary(_, terms, _) | Self::Interval(terms, _) => &terms[..],
        }
    }

    /// Its direct subterms, to change them.
    pub fn children_mut(&mut self) -> &mut [Term] {
        match self {
            Self::Value(_) | Self::Variable(_) => &mut [],
            Self::Function(_, terms) | Self::Pool(terms) => terms,
            Self::Unary(_, term, _) => std::slice::from_mut(term),
            Self::Binary(_, terms, _) | Self::Interval(terms, _) => &mut terms[..],
        }
    }

    /// Whether it, or any term within it, passes a test.
    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// Calls `visit` on each occurrence of a variable.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(Variable)) {
        match self {
            Self::Variable(variable) => visit(*variable),
            _ => (self.children().iter()).for_each(|child| child.for_each_variable(visit)),
        }
    }

    /// Replaces each variable.
    pub fn rename(&mut self, rename: &mut impl FnMut(Variable) -> Variable) {
        match self {
            Self::Variable(variable) => *variable = rename(*variable),
            _ => (self.children_mut().iter_mut()).for_each(|child| child.rename(rename)),
        }
    }

    /// Whether all its variables are bound.
    pub fn is_known(&self, is_bound: &impl Fn(Variable) -> bool) -> bool {
        !self.any(&|term| matches!(term, Self::Variable(variable) if !is_bound(*variable)))
    }

    /// Whether its value determines its unbound variables. The language only promises that for
    /// arithmetic with constants; plans also undo sums with bound variables, if `liberal`.
    pub fn is_matchable(&self, is_bound: &impl Fn(Variable) -> bool, liberal: bool) -> bool {
        let inner = |term: &Self| term.is_matchable(is_bound, liberal);
        let is_offset = |term: &Self| term.is_known(&|variable| liberal && is_bound(variable));
        let is_factor = |term: &Self| matches!(term, Self::Value(v) if *v != Symbol::small(0));
        match self {
            Self::Value(_) | Self::Variable(_) => true,
            Self::Function(_, arguments) => arguments.iter().all(inner),
            Self::Unary(Unary::Minus, operand, _) => inner(operand),
            Self::Binary(Binary::Add | Binary::Subtract, terms, _) if is_offset(&terms[1]) => {
                inner(&terms[0])
            }
            Self::Binary(Binary::Add | Binary::Subtract, terms, _) if is_offset(&terms[0]) => {
                inner(&terms[1])
            }
            Self::Binary(Binary::Multiply, terms, _) if is_factor(&terms[1]) => inner(&terms[0]),
            Self::Binary(Binary::Multiply, terms, _) if is_factor(&terms[0]) => inner(&terms[1]),
            _ => self.is_known(is_bound),
        }
    }
}

/// The distinct variables of some terms, in ascending order.
pub fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Variable> {
    let mut variables = Vec::new();
    for term in terms {
        term.for_each_variable(&mut |variable| variables.push(variable));
    }
    variables.sort_unstable();
    variables.dedup();
    variables
}
