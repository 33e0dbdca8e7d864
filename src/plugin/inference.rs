//! Checks what a script infers or rejects, asks for its reasons, and hands both to the search.

use super::method::{CHECK_REASONS, REASONS};
use super::variables::{Meaning, Variables};
use super::{Method, Reply, Script, fault, inferred};
use crate::{Context, Error, Literal};
use std::fmt::Display;

/// A script, and the numbers in which it speaks.
pub struct Speaker {
    pub script: Box<dyn Script>,
    pub variables: Variables,
}

fn value(meaning: Meaning, context: &Context<'_>) -> Option<bool> {
    match meaning {
        Meaning::Constant(value) => Some(value),
        Meaning::Literal(literal) => context.value(literal),
    }
}

/// The literals that are not constant.
pub fn literals(meanings: &[Meaning]) -> Vec<Literal> {
    let literal = |meaning: &Meaning| match *meaning {
        Meaning::Literal(literal) => Some(literal),
        Meaning::Constant(_) => None,
    };
    meanings.iter().filter_map(literal).collect()
}

/// Literals that follow from one reason.
struct Implication {
    conclusions: Vec<Meaning>,
    reason: Vec<i64>,
}

impl Speaker {
    pub fn fault(&self, method: Method, cause: impl Display) -> Error {
        fault(self.script.name(), method, cause)
    }

    /// What the numbers that `method` returned stand for.
    pub fn meanings(&self, method: Method, numbers: &[i64]) -> Result<Vec<Meaning>, Error> {
        let meanings = numbers.iter().map(|&one| self.variables.meaning(one));
        let meanings: Result<_, _> = meanings.collect();
        meanings.map_err(|cause| self.fault(method, cause))
    }

    /// Makes true what `method` inferred. Returns whether any of it was news.
    pub fn infer(
        &mut self,
        method: Method,
        reply: &Reply,
        context: &mut Context<'_>,
    ) -> Result<bool, Error> {
        let numbers = inferred(reply);
        let meanings = self.meanings(method, numbers)?;
        let with_value = |wanted: Option<bool>| {
            let pairs = numbers.iter().copied().zip(meanings.iter().copied());
            let pairs = pairs.filter(|&(_, meaning)| value(meaning, context) == wanted);
            pairs.collect::<Vec<_>>()
        };
        let (refuted, open) = (with_value(Some(false)), with_value(None));
        let is_news = !(refuted.is_empty() && open.is_empty());
        let Some(source) = REASONS.in_script(&*self.script).filter(|_| is_news) else {
            return Ok(false);
        };
        if source == Method::GetReason {
            let whole = self.implication(source, &[], meanings, context)?;
            return self.apply_all(source, vec![whole], context).map(|()| true);
        }
        // A conflict makes the other reasons needless, so it goes first.
        let mut waiting = Vec::new();
        for (number, meaning) in refuted.into_iter().chain(open) {
            let one = self.implication(source, &[number], vec![meaning], context)?;
            if self.apply(source, &one, context)?.is_err() {
                waiting.push(one);
            } else if context.has_conflict() {
                return Ok(true);
            }
        }
        self.apply_all(source, waiting, context).map(|()| true)
    }

    fn implication(
        &mut self,
        source: Method,
        arguments: &[i64],
        conclusions: Vec<Meaning>,
        context: &Context<'_>,
    ) -> Result<Implication, Error> {
        let reason = match self.script.ask(source, arguments)? {
            Some(reason) => reason,
            None if context.level() == 0 => Vec::new(),
            // To take a forgotten `return` for the empty reason would lose models in silence.
            None => return Err(self.fault(source, "it returned no list of literals")),
        };
        Ok(Implication {
            conclusions,
            reason,
        })
    }

    /// Applies implications in whatever order works, since one may be part of another's reason.
    fn apply_all(
        &self,
        source: Method,
        mut waiting: Vec<Implication>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        while !waiting.is_empty() {
            let (before, mut obstacle) = (waiting.len(), 0);
            for one in std::mem::take(&mut waiting).into_iter().rev() {
                if let Err(number) = self.apply(source, &one, context)? {
                    obstacle = number;
                    waiting.push(one);
                } else if context.has_conflict() {
                    return Ok(());
                }
            }
            if waiting.len() == before {
                let state = match value(self.meanings(source, &[obstacle])?[0], context) {
                    Some(_) => "true",
                    None => "undefined",
                };
                let rule = "all literals of a reason must be false";
                let cause = format!("literal {obstacle} is {state}, but {rule}");
                return Err(self.fault(source, cause));
            }
        }
        Ok(())
    }

    /// The inner error is a literal of the reason that is not false; nothing is done then.
    fn apply(
        &self,
        source: Method,
        implication: &Implication,
        context: &mut Context<'_>,
    ) -> Result<Result<(), i64>, Error> {
        let reason = self.meanings(source, &implication.reason)?;
        let is_not_false = |&meaning: &Meaning| value(meaning, context) != Some(false);
        if let Some(position) = reason.iter().position(is_not_false) {
            return Ok(Err(implication.reason[position]));
        }
        let (conclusions, reason) = (&implication.conclusions, literals(&reason));
        let outcome = match conclusions.contains(&Meaning::Constant(false)) {
            true => context.add_clause(&reason),
            false => context.imply(&literals(conclusions), &reason),
        };
        outcome.map(Ok).map_err(|cause| self.fault(source, cause))
    }

    /// Adds a clause that `method` gave.
    fn add_clause(
        &self,
        method: Method,
        numbers: &[i64],
        stores: bool,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        let clause = self.meanings(method, numbers)?;
        let outcome = match stores {
            _ if clause.contains(&Meaning::Constant(true)) => Ok(()),
            true => context.store_clause(&literals(&clause)),
            false => context.add_clause(&literals(&clause)),
        };
        outcome.map_err(|cause| self.fault(method, cause))
    }

    /// Calls a check, and adds the clauses that explain its failure. Where the assignment is total
    /// one of them must be false, or the search would come back to it for ever.
    pub fn check(
        &mut self,
        method: Method,
        arguments: &[i64],
        is_total: bool,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        let Some(&[verdict]) = self.script.ask(method, arguments)?.as_deref() else {
            let cause = "it must return one number: 0 to reject, or 1 to accept";
            return Err(self.fault(method, cause));
        };
        let failed = verdict == 0;
        let Some(source) = CHECK_REASONS.in_script(&*self.script).filter(|_| failed) else {
            return Ok(());
        };
        let reply = self.script.ask(source, &[])?;
        let stores = self.script.defines(Method::StoreClauseFromCheckFailure);
        for clause in clauses(source, &reply).map_err(|cause| self.fault(source, cause))? {
            self.add_clause(source, clause, stores, context)?;
        }
        if is_total && !context.has_conflict() {
            let cause = format!("no clause is false in the candidate that {method} rejected");
            return Err(self.fault(source, cause));
        }
        Ok(())
    }
}

fn clauses(source: Method, reply: &Reply) -> Result<Vec<&[i64]>, &'static str> {
    match reply.as_deref() {
        None => Err("it returned no list of literals"),
        Some([0, 0]) => Err("it returned no clause; the one that rejects every candidate is [1]"),
        Some([0, inner @ .., 0]) => Ok(inner.split(|&number| number == 0).collect()),
        Some(clause) if source == Method::GetReasonForCheckFailure => Ok(vec![clause]),
        Some(_) => Err("the clauses must be separated and enclosed by zeros"),
    }
}
