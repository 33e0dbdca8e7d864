//! Turns the events of the search into the calls that WASP would make.
//!
//! Invariant: the watched literals that are true are those that the script was told of, and then
//! those in `untold`. A script hears nothing after a conflict, and is never asked to undo what it
//! has not heard.

use super::inference::{Speaker, literals};
use super::method::{NOTIFICATIONS, check_definitions};
use super::variables::{Meaning, Variables};
use super::{Method, Script, inferred};
use crate::{Assignment, Atom, Context, Diagnostic, Error, Literal, Propagator, PropagatorError};
use std::collections::VecDeque;

/// How many literals are offered to `onLiteralTrue` at once. Those after an inference are offered
/// again, so a longer run would be sent many times over.
const LONGEST_RUN: usize = 64;

type Outcome<T = ()> = Result<T, PropagatorError>;

pub struct Adapter {
    speaker: Speaker,
    /// Oldest first, each with its decision level.
    untold: VecDeque<(i64, i64)>,
    lower: Vec<i64>,
    upper: Vec<i64>,
}

impl Adapter {
    pub fn new(
        script: Box<dyn Script>,
        variables: Variables,
        directory: &str,
    ) -> Result<Self, Error> {
        check_definitions(&*script)
            .map_err(|cause| Diagnostic::error(cause).in_file(script.name()))?;
        let mut adapter = Self {
            speaker: Speaker { script, variables },
            untold: VecDeque::new(),
            lower: Vec::new(),
            upper: Vec::new(),
        };
        adapter.tell(Method::SetScriptDirectory, &[0], Some(directory))?;
        Ok(adapter)
    }

    fn defines(&self, method: Method) -> bool {
        self.speaker.script.defines(method)
    }

    fn tell(&mut self, method: Method, numbers: &[i64], text: Option<&str>) -> Result<(), Error> {
        match self.defines(method) {
            true => self.speaker.script.tell(method, numbers, text),
            false => Ok(()),
        }
    }

    /// The list that an optional method returns.
    fn ask(&mut self, method: Method, numbers: &[i64]) -> Result<Vec<i64>, Error> {
        match self.defines(method) {
            true => Ok(inferred(&self.speaker.script.ask(method, numbers)?).to_vec()),
            false => Ok(Vec::new()),
        }
    }

    fn ask_literals(&mut self, method: Method, numbers: &[i64]) -> Result<Vec<Literal>, Error> {
        let numbers = self.ask(method, numbers)?;
        Ok(literals(&self.speaker.meanings(method, &numbers)?))
    }

    fn answer_set(&self, method: Method, model: &Assignment<'_>) -> Result<Vec<i64>, Error> {
        let numbers = self.speaker.variables.answer_set(|one| model.value(one));
        numbers.map_err(|cause| self.speaker.fault(method, cause))
    }

    /// Tells the untold literals, a level at a time. Returns whether the script inferred anything.
    fn catch_up(&mut self, context: &mut Context<'_>) -> Result<bool, Error> {
        let mut has_news = false;
        while let Some(&(_, level)) = self.untold.front().filter(|_| !context.has_conflict()) {
            let run = self.untold.iter().take_while(|entry| entry.1 == level);
            let run = run.map(|entry| entry.0);
            let script = &mut self.speaker.script;
            let (method, (told, reply)) = if script.defines(Method::OnLiteralsTrue) {
                let numbers: Vec<i64> = std::iter::once(level).chain(run).collect();
                let reply = script.ask(Method::OnLiteralsTrue, &numbers)?;
                (Method::OnLiteralsTrue, (numbers.len() - 1, reply))
            } else {
                let numbers: Vec<i64> = run.take(LONGEST_RUN).collect();
                (Method::OnLiteralTrue, script.notify(&numbers, level)?)
            };
            self.untold.drain(..told);
            has_news |= self.speaker.infer(method, &reply, context)?;
        }
        Ok(has_news)
    }

    /// Tells the bound of the highest priority that is still open, since a script takes one number.
    fn tell_bound(&mut self, method: Method, costs: &[i64]) -> Result<(), Error> {
        let settled = self.lower.iter().zip(&self.upper);
        let settled = settled.take_while(|(lower, upper)| lower == upper).count();
        match costs.get(settled).or(costs.last()) {
            Some(&bound) => self.tell(method, &[bound], None),
            None => Ok(()),
        }
    }
}

impl Propagator for Adapter {
    fn name(&mut self, atom: Atom, name: &str) -> Outcome {
        let variable = [self.speaker.variables.of_atom(atom)];
        self.tell(Method::AtomNames, &variable, Some(name))?;
        Ok(self.tell(Method::AddedVarName, &variable, Some(name))?)
    }

    fn watches(&mut self, atoms: u32, fixed: &[Literal]) -> Outcome<Vec<Literal>> {
        let variables = &mut self.speaker.variables;
        variables.set_atoms(atoms);
        let numbers = variables.listing(variables.count(), fixed.iter().copied());
        let watched = self.ask_literals(Method::GetLiterals, &numbers)?;
        let listens = NOTIFICATIONS.in_script(&*self.speaker.script).is_some();
        Ok(if listens { watched } else { Vec::new() })
    }

    /// Keeps every atom. A script freezes what WASP would otherwise remove, which need not cover
    /// what we would, and its calls cost far more than elimination could save.
    fn frozen(&mut self) -> Outcome<Option<Vec<Atom>>> {
        self.ask_literals(Method::GetVariablesToFreeze, &[])?;
        Ok(None)
    }

    fn simplify(&mut self, context: &mut Context<'_>) -> Outcome {
        let method = Method::SimplifyAtLevelZero;
        let numbers = self.ask(method, &[])?;
        let meanings = self.speaker.meanings(method, &numbers)?;
        match meanings.contains(&Meaning::Constant(false)) {
            true => context.store_clause(&[]),
            false => context.imply(&literals(&meanings), &[]),
        }
    }

    fn start(&mut self) -> Outcome {
        Ok(self.tell(Method::OnStartingSolver, &[], None)?)
    }

    fn literals_true(&mut self, literals: &[Literal], context: &mut Context<'_>) -> Outcome {
        self.untold.extend(literals.iter().map(|&literal| {
            let level = context.level_of(literal).unwrap_or(context.level());
            (self.speaker.variables.of_literal(literal), level.into())
        }));
        self.catch_up(context)?;
        Ok(())
    }

    fn fixpoint(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.catch_up(context)? {
            return Ok(());
        }
        let level = context.level().into();
        if self.defines(Method::EndPropagation) {
            let reply = self.speaker.script.ask(Method::EndPropagation, &[level])?;
            if (self.speaker).infer(Method::EndPropagation, &reply, context)? {
                return Ok(());
            }
        }
        let method = Method::CheckPartialInterpretation;
        if self.defines(method) {
            let (variables, assignment) = (&self.speaker.variables, context.assignment());
            let numbers = variables.listing(level, variables.true_literals(|l| context.value(l)));
            let assigned = variables.true_literals(|one| assignment.value(one)).count();
            let is_total = assigned == assignment.atoms() as usize;
            self.speaker.check(method, &numbers, is_total, context)?;
        }
        Ok(())
    }

    fn undo(&mut self, level: u32, literals: &[Literal]) -> Outcome {
        let unheard = literals.len().min(self.untold.len());
        self.untold.truncate(self.untold.len() - unheard);
        let heard = literals[unheard..].iter();
        let heard = heard.map(|&literal| self.speaker.variables.of_literal(literal));
        let numbers: Vec<i64> = std::iter::once(level.into()).chain(heard).collect();
        if numbers.len() > 1 {
            self.tell(Method::OnLiteralsUndefined, &numbers, None)?;
        }
        Ok(())
    }

    fn check(&mut self, context: &mut Context<'_>) -> Outcome {
        let method = Method::CheckAnswerSet;
        if self.defines(method) {
            let numbers = self.answer_set(method, &context.assignment())?;
            self.speaker.check(method, &numbers, true, context)?;
        }
        Ok(())
    }

    fn model(&mut self, model: &Assignment<'_>) -> Outcome {
        if self.defines(Method::OnAnswerSet) {
            let numbers = self.answer_set(Method::OnAnswerSet, model)?;
            self.tell(Method::OnAnswerSet, &numbers, None)?;
        }
        Ok(())
    }

    fn lower_bound(&mut self, costs: &[i64]) -> Outcome {
        self.tell_bound(Method::OnNewLowerBound, costs)?;
        self.lower = costs.to_vec();
        Ok(())
    }

    fn upper_bound(&mut self, costs: &[i64]) -> Outcome {
        self.upper = costs.to_vec();
        Ok(self.tell_bound(Method::OnNewUpperBound, costs)?)
    }
}
