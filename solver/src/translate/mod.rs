//! From a ground program to a [`Theory`]: Clark's completion with shared bodies.
//!
//! An atom whose only rule has one body literal takes that literal; one whose only rule has a
//! longer body shares the body's variable. Disjunctions are shifted for support, which holds for
//! every disjunctive program (Lee and Lifschitz, 2003); `loops` keeps what minimality needs.

mod builder;
mod dependency;
mod directives;
mod rules;
mod survey;

pub(crate) use dependency::body_literals;

use crate::SolveError;
use crate::literal::Lit;
use crate::theory::Theory;
use builder::Builder;
use cardinal_formats::{Control, Literal, Program, Statement};
use directives::Directives;
use rules::Rules;
use survey::Survey;

const SIZE_LIMIT: usize = 1 << 29;

/// What to keep open in a translation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    /// Leave external atoms free, with their values in [`Translation::defaults`].
    pub open_externals: bool,
    /// Translate `#heuristic` statements.
    pub advice: bool,
    /// Fill [`Translation::projection`].
    pub projection: bool,
    /// Fill [`Translation::shown`].
    pub shown: bool,
}

/// A theory, and how the program's atoms and statements appear in it.
#[derive(Clone, Debug)]
pub(crate) struct Translation {
    pub theory: Theory,
    /// The literal of each atom, by its number.
    pub atoms: Vec<Lit>,
    /// The values of open external atoms, where a search assumes nothing else.
    pub defaults: Vec<Literal>,
    /// One literal for each variable that models are projected on: those of the `#project`
    /// statements or, without any, those that decide what is shown.
    pub projection: Vec<Lit>,
    /// Each distinct shown text: a position in the outputs, and the literal that shows it.
    pub shown: Vec<(u32, Lit)>,
}

/// Translates a program. `None` if `control` stopped the work.
pub(crate) fn translate(
    program: &Program,
    needs: Needs,
    control: &Control,
) -> Result<Option<Translation>, SolveError> {
    let survey = Survey::of(program, needs.open_externals);
    let mut builder = Builder::new(&survey);
    let mut rules = Rules::new(program, &survey, &mut builder);
    let mut directives = Directives::default();
    for (position, statement) in program.statements().enumerate() {
        if position % 4096 == 0 {
            if control.stopped().is_some() {
                return Ok(None);
            }
            check_size(&builder.theory)?;
        }
        match statement {
            Statement::Rule { head, body } => rules.add(head, body, &mut builder)?,
            other => directives.add(other, needs, &mut builder)?,
        }
    }
    rules.finish(&mut builder);
    let (projection, shown) = directives.finish(program.outputs(), needs, &mut builder)?;
    check_size(&builder.theory)?;
    Ok(Some(Translation {
        theory: builder.theory,
        atoms: builder.atoms,
        defaults: survey.defaults,
        projection,
        shown,
    }))
}

fn check_size(theory: &Theory) -> Result<(), SolveError> {
    match theory.variables().max(theory.clauses.items().len()) < SIZE_LIMIT {
        true => Ok(()),
        false => Err(SolveError::TooLarge),
    }
}
