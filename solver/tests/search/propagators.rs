//! Clauses that a propagator enforces must act like clauses of the program.

use crate::generate::{Dice, Features, program, seeds};
use crate::oracle;
use crate::run::{remaining_models, varied};
use cardinal_formats::{Atom, Literal};
use cardinal_solver::{
    Config, Context, Notification, OptMode, Propagator, PropagatorError, Reuse, Solver,
};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    ImplySingly,
    ImplyInBatches,
    /// Implies only on a later level than it could, and each implication once while it lasts.
    ImplyLate,
    AddOnCheck,
    /// Stores each clause once, and trusts the solver from then on.
    StoreOnCheck,
}

struct Clauses {
    clauses: Vec<Vec<Literal>>,
    style: Style,
    /// What it has been told is true.
    told: Vec<Literal>,
    /// The level of each notified literal.
    levels: Vec<u32>,
}

impl Clauses {
    fn imply(&self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        for clause in &self.clauses {
            let (reason, open): (Vec<_>, Vec<_>) = clause
                .iter()
                .partition(|&&literal| self.told.contains(&!literal));
            match open[..] {
                [] => context.imply(&reason[..1], &reason[1..])?,
                [last] => context.imply(&[last], &reason)?,
                _ => {}
            }
        }
        Ok(())
    }
}

impl Propagator for Clauses {
    fn watches(&mut self, _: u32, fixed: &[Literal]) -> Result<Vec<Literal>, PropagatorError> {
        self.told = fixed.to_vec();
        Ok(self
            .clauses
            .iter()
            .flatten()
            .map(|&literal| !literal)
            .collect())
    }

    fn frozen(&mut self) -> Result<Option<Vec<Atom>>, PropagatorError> {
        Ok(Some(Vec::new()))
    }

    fn notification(&self) -> Notification {
        match self.style {
            Style::ImplySingly => Notification::Single,
            _ => Notification::Batched,
        }
    }

    fn simplify(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        self.imply(context)
    }

    fn literal_true(
        &mut self,
        literal: Literal,
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        self.literals_true(&[literal], context)
    }

    fn literals_true(
        &mut self,
        literals: &[Literal],
        context: &mut Context<'_>,
    ) -> Result<(), PropagatorError> {
        for &literal in literals {
            assert_eq!(context.value(literal), Some(true));
            assert!(!self.told.contains(&literal), "told twice");
            self.told.push(literal);
            self.levels.extend(context.level_of(literal));
        }
        match self.style {
            Style::ImplySingly | Style::ImplyInBatches => self.imply(context),
            _ => Ok(()),
        }
    }

    fn fixpoint(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        assert!(
            self.told
                .iter()
                .all(|&literal| context.value(literal) == Some(true))
        );
        match self.style == Style::ImplyLate && context.level().is_multiple_of(2) {
            true => self.imply(context),
            false => Ok(()),
        }
    }

    fn undo(&mut self, level: u32, literals: &[Literal]) -> Result<(), PropagatorError> {
        let undone = self.levels.extract_if(.., |later| *later > level);
        assert_eq!(undone.count(), literals.len());
        literals
            .iter()
            .for_each(|&literal| assert_eq!(self.told.pop(), Some(literal)));
        Ok(())
    }

    fn check(&mut self, context: &mut Context<'_>) -> Result<(), PropagatorError> {
        let violated = |clause: &Vec<Literal>| clause.iter().all(|l| self.told.contains(&!*l));
        let (failed, rest): (Vec<_>, Vec<_>) = self.clauses.iter().cloned().partition(violated);
        match self.style {
            Style::ImplySingly | Style::ImplyInBatches => assert!(failed.is_empty()),
            Style::StoreOnCheck => {
                failed
                    .iter()
                    .try_for_each(|clause| context.store_clause(clause))?;
                self.clauses = rest;
            }
            _ => failed
                .iter()
                .try_for_each(|clause| context.add_clause(clause))?,
        }
        Ok(())
    }
}

#[test]
fn propagated_clauses_remove_exactly_the_models_that_violate_them() {
    use Style::{AddOnCheck, ImplyInBatches, ImplyLate, ImplySingly, StoreOnCheck};
    for seed in seeds(2500) {
        let features = Features {
            minimize: seed % 3 == 1,
            project: false,
        };
        let program = program(seed, features);
        let (atoms, mut dice) = (program.max_atom(), Dice::new(seed + 1));
        let mut expected = oracle::models(&program);
        let mut propagators: Vec<Box<dyn Propagator>> = Vec::new();
        for _ in 0..(1 + dice.below(2)) * u32::from(atoms > 0) {
            let clause = |_| {
                let count = 1 + dice.below(4);
                let mut clause = dice.literals(count, atoms, 50);
                clause.sort_unstable();
                clause.dedup();
                clause
            };
            let clauses: Vec<_> = (0..2).map(clause).collect();
            for clause in &clauses {
                expected.retain(|&model| clause.iter().any(|&l| oracle::holds(l, model)));
            }
            let styles = [
                ImplySingly,
                ImplyInBatches,
                ImplyLate,
                AddOnCheck,
                StoreOnCheck,
            ];
            let (style, told) = (styles[dice.below(5) as usize], Vec::new());
            propagators.push(Box::new(Clauses {
                clauses,
                style,
                told,
                levels: Vec::new(),
            }));
        }
        let expected = oracle::optimal(&program, expected);
        let repeats = dice.chance(30);
        let config = Config {
            opt_mode: OptMode::AllOptima,
            reuse: if repeats {
                Reuse::Incremental
            } else {
                Reuse::Enumerate
            },
            ..varied(seed)
        };
        let mut solver = Solver::new(&program, config, propagators).unwrap();
        assert_eq!(
            remaining_models(&mut solver, atoms),
            expected,
            "seed {seed}"
        );
        if repeats {
            solver.restart(&[]).unwrap();
            assert_eq!(
                remaining_models(&mut solver, atoms),
                expected,
                "seed {seed}"
            );
        }
    }
}
