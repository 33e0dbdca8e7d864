//! The methods of WASP's interface, and which of them need each other.

use super::Script;
use std::fmt;

macro_rules! methods {
    ($($variant:ident = $name:literal,)*) => {
        /// A method that a script may define.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Method {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Method {
            /// Every method, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in a script. `atomNames` is no function but a dictionary: telling it a
            /// number and a text enters the number under that text.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

methods! {
    SetScriptDirectory = "setScriptDirectory",
    AtomNames = "atomNames",
    AddedVarName = "addedVarName",
    GetLiterals = "getLiterals",
    GetVariablesToFreeze = "getVariablesToFreeze",
    SimplifyAtLevelZero = "simplifyAtLevelZero",
    OnStartingSolver = "onStartingSolver",
    OnLiteralTrue = "onLiteralTrue",
    OnLiteralsTrue = "onLiteralsTrue",
    EndPropagation = "endPropagation",
    GetReason = "getReason",
    GetReasonForLiteral = "getReasonForLiteral",
    OnLiteralsUndefined = "onLiteralsUndefined",
    CheckPartialInterpretation = "checkPartialInterpretation",
    CheckAnswerSet = "checkAnswerSet",
    GetReasonForCheckFailure = "getReasonForCheckFailure",
    GetReasonsForCheckFailure = "getReasonsForCheckFailure",
    StoreClauseFromCheckFailure = "storeClauseFromCheckFailure",
    OnAnswerSet = "onAnswerSet",
    OnNewLowerBound = "onNewLowerBound",
    OnNewUpperBound = "onNewUpperBound",
    AddWeakConstraints = "addWeakConstraints",
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Methods that do one job in different ways. Of several, the first that a script defines is used.
#[derive(Clone, Copy)]
pub(super) struct Alternatives(&'static [Method]);

use Method::*;

pub(super) const NOTIFICATIONS: Alternatives = Alternatives(&[OnLiteralsTrue, OnLiteralTrue]);
pub(super) const REASONS: Alternatives = Alternatives(&[GetReason, GetReasonForLiteral]);
const CHECKS: Alternatives = Alternatives(&[CheckAnswerSet, CheckPartialInterpretation]);
pub(super) const CHECK_REASONS: Alternatives =
    Alternatives(&[GetReasonsForCheckFailure, GetReasonForCheckFailure]);

/// A script that has one of the left must have one of the right.
const REQUIREMENTS: [(Alternatives, Alternatives); 6] = [
    (NOTIFICATIONS, Alternatives(&[GetLiterals])),
    (NOTIFICATIONS, REASONS),
    (NOTIFICATIONS, Alternatives(&[OnLiteralsUndefined])),
    (Alternatives(&[EndPropagation]), REASONS),
    (CHECKS, CHECK_REASONS),
    (CHECK_REASONS, CHECKS),
];

impl Alternatives {
    pub fn in_script(self, script: &dyn Script) -> Option<Method> {
        self.0.iter().copied().find(|&one| script.defines(one))
    }
}

/// Says what is wrong with the set of methods that a script defines.
pub(super) fn check_definitions(script: &dyn Script) -> Result<(), String> {
    if script.defines(AddWeakConstraints) {
        return Err(format!(
            "{AddWeakConstraints} is not supported: state the weak constraints in the program"
        ));
    }
    if script.defines(GetReason) && script.defines(GetReasonForLiteral) {
        return Err(format!(
            "the script defines both {GetReason} and {GetReasonForLiteral}: keep one"
        ));
    }
    let unmet = REQUIREMENTS.iter().filter_map(|(methods, needed)| {
        let method = methods.in_script(script)?;
        let names: Vec<_> = needed.0.iter().map(|one| one.name()).collect();
        let complaint = format!("{method} needs {}", names.join(" or "));
        needed.in_script(script).is_none().then_some(complaint)
    });
    match &unmet.collect::<Vec<_>>()[..] {
        [] => Ok(()),
        unmet => Err(format!("a method is missing: {}", unmet.join("; "))),
    }
}
