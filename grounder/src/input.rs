//! What a caller hands to the grounder.

use cardinal_formats::Control;

/// A source language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The language of gringo 5, under the stable model semantics.
    #[default]
    Asp,
    /// PS+, under the classical semantics.
    PsPlus,
}

/// What the caller knows of a source. ASP treats all alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule file.
    Rules,
    /// A data file.
    Data,
    /// Either: in PS+, it holds rules if it opens with a declaration.
    Plain,
}

/// One decoded source text.
#[derive(Clone, Debug)]
pub struct Source {
    /// The name that messages show. `#include` looks beside it, when it is a path.
    pub name: String,
    /// The text, with `\n` line ends.
    pub text: String,
    /// What it holds.
    pub role: Role,
}

impl Source {
    /// A source of this name, text and role.
    pub fn new(name: impl Into<String>, text: impl Into<String>, role: Role) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            role,
        }
    }
}

/// A ground term, as data.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Integer(i64),
    /// A string, without quotes or escapes.
    String(String),
    /// A name with no arguments, a function term, or a tuple if the name is empty.
    Function {
        /// A valid name, with a leading `-` for classical negation.
        name: String,
        /// Its arguments.
        arguments: Vec<Value>,
    },
    /// `#inf`, the least term.
    Infimum,
    /// `#sup`, the greatest term.
    Supremum,
}

/// A fact, as data. Constants are not replaced in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    /// A valid name, with a leading `-` for classical negation.
    pub predicate: String,
    /// Its arguments.
    pub arguments: Vec<Value>,
}

/// How to ground.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The language; by default PS+ if a rule file opens with a declaration, and ASP otherwise.
    pub language: Option<Language>,
    /// Names and the source text of their values, as `-c name=value` gives them.
    pub constants: Vec<(String, String)>,
    /// Facts to add to those of the sources.
    pub facts: Vec<Fact>,
    /// How many threads may work at once; 0 for one a core. The output does not depend on it.
    pub threads: usize,
    /// Whether to name the atoms that `#show` hides.
    pub hidden_names: bool,
    /// Whether to fill [`Report::profile`](crate::Report::profile).
    pub profile: bool,
    /// Whether to enforce no constraint, and to list their instances in
    /// [`Report::labels`](crate::Report::labels) instead.
    pub label: bool,
    /// Stops the work, and is told which rule is being grounded.
    pub control: Control,
}
