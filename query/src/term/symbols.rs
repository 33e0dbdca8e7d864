//! Functors: a name with an arity. A predicate is known by its functor.

use indexmap::{Equivalent, IndexSet};

use crate::syntax;

/// Keeps apart functors that have the same name and arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flavour {
    Plain,
    /// The classical negation of a plain predicate.
    Classical,
    /// A constant in double quotes.
    Text,
    /// Made by the engine: no program can name it, and no model shows it.
    Hidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Functor(pub u32);

macro_rules! reserved {
    ($($constant:ident = $name:literal / $arity:literal $flavour:ident,)*) => {
        mod position {
            #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
            pub enum Of { $($constant),* }
        }

        impl Functor {
            $(pub const $constant: Self = Self(position::Of::$constant as u32);)*
        }

        const RESERVED: &[(&str, usize, Flavour)] = &[$(($name, $arity, Flavour::$flavour)),*];
    };
}

// The predicates below rely on this order.
reserved! {
    IS = "is"/2 Plain,
    SAME_VALUE = "=:="/2 Plain,
    OTHER_VALUE = "=\\="/2 Plain,
    BELOW = "<"/2 Plain,
    ABOVE = ">"/2 Plain,
    NOT_ABOVE = "=<"/2 Plain,
    NOT_BELOW = ">="/2 Plain,
    EQUAL = "#="/2 Plain,
    UNEQUAL = "#<>"/2 Plain,
    LESS = "#<"/2 Plain,
    GREATER = "#>"/2 Plain,
    AT_MOST = "#=<"/2 Plain,
    AT_LEAST = "#>="/2 Plain,
    UNIFY = "="/2 Plain,
    DIFFER = "\\="/2 Plain,
    NUMBER = "number"/1 Hidden,
    NON_NUMBER = "non_number"/1 Hidden,
    TRUE = "true"/0 Plain,
    FAIL = "fail"/0 Plain,
    FALSE = "false"/0 Plain,
    NOT = "not"/1 Plain,
    COMMA = ","/2 Plain,
    CALL = "call"/1 Plain,
    FINDALL = "findall"/3 Plain,
    FORALL = "forall"/2 Plain,
    NIL = "[]"/0 Plain,
    CONS = "[|]"/2 Plain,
    PAIR = "pair"/2 Hidden,
    RULE = ":-"/2 Plain,
    WORDING = "::"/2 Plain,
    NEGATIVE = "-"/1 Plain,
    PLUS = "+"/2 Plain,
    MINUS = "-"/2 Plain,
    TIMES = "*"/2 Plain,
    DIVIDE = "/"/2 Plain,
    QUOTIENT = "//"/2 Plain,
    MODULO = "mod"/2 Plain,
}

impl Functor {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether it compares the values of two arithmetic expressions.
    pub fn is_comparison(self) -> bool {
        self <= Self::AT_LEAST
    }

    /// Whether it says that two arithmetic expressions are equal.
    pub fn is_equation(self) -> bool {
        matches!(self, Self::IS | Self::SAME_VALUE | Self::EQUAL)
    }

    /// Whether it restricts its arguments and calls nothing.
    pub fn is_constraint(self) -> bool {
        self <= Self::NON_NUMBER
    }

    pub fn is_builtin(self) -> bool {
        self <= Self::FORALL
    }

    /// The constraint that holds when this one does not; for a comparison, among numbers.
    pub fn opposite(self) -> Self {
        const PAIRS: [(Functor, Functor); 9] = [
            (Functor::SAME_VALUE, Functor::OTHER_VALUE),
            (Functor::IS, Functor::OTHER_VALUE),
            (Functor::BELOW, Functor::NOT_BELOW),
            (Functor::ABOVE, Functor::NOT_ABOVE),
            (Functor::EQUAL, Functor::UNEQUAL),
            (Functor::LESS, Functor::AT_LEAST),
            (Functor::GREATER, Functor::AT_MOST),
            (Functor::UNIFY, Functor::DIFFER),
            (Functor::NUMBER, Functor::NON_NUMBER),
        ];
        match PAIRS.iter().find(|pair| pair.0 == self || pair.1 == self) {
            Some(&(one, other)) if one == self => other,
            Some(&(one, _)) => one,
            None => unreachable!("only constraints have opposites"),
        }
    }
}

type Signature = (Box<str>, usize, Flavour);

#[derive(Hash)]
struct Wanted<'a>(&'a str, usize, Flavour);

impl Equivalent<Signature> for Wanted<'_> {
    fn equivalent(&self, (name, arity, flavour): &Signature) -> bool {
        (self.0, self.1, self.2) == (name, *arity, *flavour)
    }
}

#[derive(Clone, Debug)]
pub struct Symbols {
    signatures: IndexSet<Signature, hashbrown::DefaultHashBuilder>,
    /// Each arity again, close together for the engine's inner loops.
    arities: Vec<u32>,
    /// Whether each name is written as it is.
    is_bare: Vec<bool>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            signatures: IndexSet::default(),
            arities: Vec::new(),
            is_bare: Vec::new(),
        };
        for &(name, arity, flavour) in RESERVED {
            symbols.intern(name, arity, flavour);
        }
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str, arity: usize, flavour: Flavour) -> Functor {
        self.find(name, arity, flavour).unwrap_or_else(|| {
            let underscored = name.starts_with('_') && name.len() > 1 && arity > 0;
            let is_word = (underscored || name.starts_with(syntax::starts_name))
                && name.chars().all(syntax::continues_name);
            self.is_bare.push(is_word || (name, arity) == ("[]", 0));
            self.arities.push(arity as u32);
            Functor(self.signatures.insert_full((name.into(), arity, flavour)).0 as u32)
        })
    }

    pub fn is_bare(&self, functor: Functor) -> bool {
        self.is_bare[functor.index()]
    }

    pub fn find(&self, name: &str, arity: usize, flavour: Flavour) -> Option<Functor> {
        let index = self
            .signatures
            .get_index_of(&Wanted(name, arity, flavour))?;
        Some(Functor(index as u32))
    }

    /// A hidden functor that differs from every other.
    pub fn generate(&mut self, stem: &str, arity: usize) -> Functor {
        let mut numbers = 1..;
        loop {
            let number = numbers.next().filter(|&n| n < 32).unwrap_or(self.count());
            let name = format!("{stem}_{number}");
            if self.find(&name, arity, Flavour::Hidden).is_none() {
                return self.intern(&name, arity, Flavour::Hidden);
            }
        }
    }

    /// `-p` for `p`, and `p` for `-p`.
    pub fn complement(&mut self, functor: Functor) -> Functor {
        let (name, arity, flavour) = self.signatures[functor.index()].clone();
        match flavour {
            Flavour::Classical => self.intern(&name, arity, Flavour::Plain),
            _ => self.intern(&name, arity, Flavour::Classical),
        }
    }

    pub fn count(&self) -> usize {
        self.signatures.len()
    }

    pub fn name(&self, functor: Functor) -> &str {
        &self.signatures[functor.index()].0
    }

    #[inline]
    pub fn arity(&self, functor: Functor) -> usize {
        self.arities[functor.index()] as usize
    }

    pub fn flavour(&self, functor: Functor) -> Flavour {
        self.signatures[functor.index()].2
    }

    /// As in `-p/2`.
    pub fn indicator(&self, functor: Functor) -> String {
        format!(
            "{}/{}",
            super::spelled_name(self, functor),
            self.arity(functor)
        )
    }
}
