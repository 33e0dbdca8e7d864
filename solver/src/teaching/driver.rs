//! The graph that joins two layers: the left rules, the right rules, and those that cross.

use super::Strategy;
use super::inference::Theory;
use super::layer::{Layer, Move};
use super::rules::{Names, Rule};
use super::translate::translate;
use crate::{Event, SolveError, Statistics};
use cardinal_formats::{Control, Literal, Program};
use std::fmt;

enum State {
    /// `(L, ∅)_L`: a candidate is being built.
    Left,
    /// `(L, R)_R`: a witness against it is being built.
    Right(Layer),
    /// `Ok(L)`: it is an answer set.
    Ok,
    /// `UNSAT`: there is no answer set, or no further one.
    Unsat,
}

/// A transition rule that was applied. It displays as its name, such as `Decide_L` or `Cross_LR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    rule: &'static str,
    side: &'static str,
}

impl fmt::Display for Transition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}_{}", self.rule, self.side)
    }
}

/// Lists the answer sets of a program by generating and testing, one transition at a time.
pub struct TwoLayerSolver {
    strategy: Strategy,
    program: Vec<Rule>,
    names: Names,
    /// The atoms up to this are the given program's own.
    own_atoms: u32,
    left: Layer,
    state: State,
    control: Control,
    statistics: Statistics,
}

impl TwoLayerSolver {
    /// Prepares the left layer. Minimize statements are ignored; `#edge` statements and weight
    /// rules whose translation would be huge are refused.
    pub fn new(
        program: &Program,
        strategy: Strategy,
        control: &Control,
    ) -> Result<Self, SolveError> {
        let mut names = Names::of(program);
        let rules = translate(program, &mut names)?;
        let (generate, calculus) = strategy.generator();
        let generated = generate(&rules, &mut names);
        control.set_status("solving".to_owned());
        Ok(Self {
            strategy,
            program: rules,
            own_atoms: program.max_atom(),
            left: Layer::new(Theory::new(calculus, generated, names.atoms())),
            names,
            state: State::Left,
            control: control.clone(),
            statistics: Statistics::default(),
        })
    }

    /// Applies one transition rule, unless the search is over or stopped. Returns it, and what
    /// there is to report in the new state.
    pub fn advance(&mut self) -> (Option<Transition>, Option<Event>) {
        if let Some(reason) = self.control.stopped() {
            return (None, Some(Event::Stopped(reason)));
        }
        let (rule, side) = match &mut self.state {
            State::Left => match self.left.advance() {
                Some(step) => (self.follow(step, State::Unsat), "L"),
                None => (self.cross(), "LR"),
            },
            State::Right(right) => match right.advance() {
                Some(step) => (self.follow(step, State::Ok), "R"),
                None => (self.leave_candidate(), "RL"),
            },
            State::Ok => (self.leave_candidate(), "Ok"),
            State::Unsat => return (None, Some(Event::Exhausted)),
        };
        let event = match self.state {
            State::Ok => Some(Event::Model),
            State::Unsat => Some(Event::Exhausted),
            State::Left | State::Right(_) => None,
        };
        (Some(Transition { rule, side }), event)
    }

    /// Counts and names a layer's move. If the layer has no model, `conclusion` follows.
    fn follow(&mut self, step: Move, conclusion: State) -> &'static str {
        let statistics = &mut self.statistics;
        let (counter, name) = match step {
            Move::Propagate(name) => (&mut statistics.propagations, name),
            Move::Decide => (&mut statistics.choices, "Decide"),
            Move::Backtrack => (&mut statistics.conflicts, "Backtrack"),
            Move::Conclude => {
                self.state = conclusion;
                (&mut statistics.conflicts, "Conclude")
            }
        };
        *counter += 1;
        name
    }

    fn cross(&mut self) -> &'static str {
        let (witness, calculus) = self.strategy.tester();
        let rules = witness(&self.program, self.left.record(), &mut self.names);
        self.state = State::Right(Layer::new(Theory::new(calculus, rules, std::iter::empty())));
        self.statistics.minimality_checks += 1;
        "Cross"
    }

    /// Goes on after a witness, or after an answer set.
    fn leave_candidate(&mut self) -> &'static str {
        let (state, name) = match self.left.backtrack() {
            true => (State::Left, "Backtrack"),
            false => (State::Unsat, "Conclude"),
        };
        self.state = state;
        name
    }

    /// Whether a literal is true in the answer set that was just reported.
    pub fn is_true(&self, literal: Literal) -> bool {
        match literal.atom().number() <= self.own_atoms {
            true => self.left.record().contains(literal),
            false => !literal.is_positive(),
        }
    }

    /// Whether it is already known that no further answer set will come.
    pub fn is_exhausted(&self) -> bool {
        match self.state {
            State::Ok => self.left.record().last_decision().is_none(),
            State::Unsat => true,
            State::Left | State::Right(_) => false,
        }
    }

    /// The work of both layers so far.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// The current state, such as `(a^Δ ¬b, ∅)_L`.
    pub fn state(&self) -> String {
        let left = self.left.record().text(&self.names);
        match &self.state {
            State::Left => format!("({left}, ∅)_L"),
            State::Right(right) => format!("({left}, {})_R", right.record().text(&self.names)),
            State::Ok => format!("Ok({left})"),
            State::Unsat => "UNSAT".to_owned(),
        }
    }
}
