//! The statements of a ground program, and the sink that receives them.

use crate::{Atom, Literal, Weighted};
use std::io;

/// What a rule derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    /// At least one of these, minimally. With none, the rule is an integrity constraint.
    Disjunction(&'a [Atom]),
    /// Any subset of these.
    Choice(&'a [Atom]),
}

impl<'a> Head<'a> {
    /// The atoms of either kind of head.
    pub fn atoms(self) -> &'a [Atom] {
        match self {
            Self::Disjunction(atoms) | Self::Choice(atoms) => atoms,
        }
    }
}

/// When a rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// All of these hold.
    All(&'a [Literal]),
    /// The weights of the literals that hold add up to `bound` or more.
    Sum {
        /// The least sum.
        bound: i64,
        /// No weight is negative; a repeated literal counts each time.
        terms: &'a [Weighted],
    },
}

/// The value of an external atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExternalValue {
    /// Either value.
    Free,
    /// True unless assumed otherwise.
    True,
    /// False unless assumed otherwise.
    False,
    /// No longer external.
    Release,
}

/// What a `#heuristic` statement changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// Atoms of a higher level are decided first.
    Level,
    /// The value tried first.
    Sign,
    /// A multiplier on the atom's activity gains.
    Factor,
    /// The atom's first activity.
    Init,
    /// A level, and a positive sign.
    True,
    /// A level, and a negative sign.
    False,
}

/// What the text of an [`Output`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    /// The name of an atom that models show.
    ShownAtom,
    /// The name of an atom that `#show` hides.
    HiddenAtom,
    /// A term of `#show term : condition.`
    ShownTerm,
}

/// A text that belongs to every model in which its condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output<'a> {
    /// The atom or term, as the user would write it.
    pub text: &'a str,
    /// A conjunction. For an atom: its positive literal, or nothing if it is a fact.
    pub condition: &'a [Literal],
    /// Whether the text names an atom, and whether models show it.
    pub kind: OutputKind,
}

/// One statement of a ground program. Their order carries no meaning, except that the last
/// `External` of an atom wins. An atom that nothing derives, frees or defines is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement<'a> {
    /// A rule under the stable model semantics.
    Rule {
        /// What it derives.
        head: Head<'a>,
        /// When.
        body: Body<'a>,
    },
    /// Atoms that may take either value, with no need of support.
    Free(&'a [Atom]),
    /// A classical clause: one of these literals holds. It supports nothing.
    Clause(&'a [Literal]),
    /// Defines `atom` as true exactly when `lower..=upper` of `literals` hold.
    ///
    /// The definition is classical: no positive dependency runs through it, as if each literal
    /// stood under double negation. `atom` has no other definition and is in no head.
    Cardinality {
        /// The atom that stands for the whole constraint.
        atom: Atom,
        /// The least count; 0 for no bound.
        lower: u32,
        /// The greatest count; the number of literals, or more, for no bound.
        upper: u32,
        /// A repeated literal counts each time.
        literals: &'a [Literal],
    },
    /// Adds to the sum that is minimised at this priority; higher priorities come first.
    Minimize {
        /// The priority level.
        priority: i64,
        /// Weights of either sign; a repeated literal counts each time.
        terms: &'a [Weighted],
    },
    /// A name or a shown term.
    Output(Output<'a>),
    /// An atom whose value comes from outside, unless a rule can derive it.
    External {
        /// The atom.
        atom: Atom,
        /// Its value.
        value: ExternalValue,
    },
    /// Literals that every search assumes.
    Assume(&'a [Literal]),
    /// Atoms to project models on. An empty list still says that the program projects.
    Project(&'a [Atom]),
    /// Advice to the decision heuristic.
    Heuristic {
        /// The atom that it is about.
        atom: Atom,
        /// What it changes.
        modifier: Modifier,
        /// By how much.
        bias: i32,
        /// Among statements on one atom and modifier, the highest priority wins.
        priority: u32,
        /// The conjunction under which it applies.
        condition: &'a [Literal],
    },
    /// An edge of a graph that must stay acyclic.
    Edge {
        /// The node it leaves.
        from: u32,
        /// The node it enters.
        to: u32,
        /// The conjunction under which the edge exists.
        condition: &'a [Literal],
    },
}

/// Receives a ground program, a statement at a time.
pub trait Sink {
    /// Takes one statement. Fails if it cannot be written, or the format cannot express it.
    fn add(&mut self, statement: Statement<'_>) -> io::Result<()>;
}
