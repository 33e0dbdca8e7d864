//! The numbers by which a script knows the program's atoms.
//!
//! Invariant: variable 1 stands for no atom and is false. An input in the numeric format keeps its
//! own numbers, and the gaps between them are false too. All other atoms follow, in order.

use crate::theory::Ground;
use cardinal_formats::{Atom, InputFormat, Literal};
use hashbrown::HashMap;

/// The most gaps that are spelled out in an answer set.
const MOST_GAPS: i64 = 1 << 25;

/// What a literal of the script stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Constant(bool),
    Literal(Literal),
}

pub struct Variables {
    /// The variables of the first atoms, which came with a number. 1 hides an atom.
    own: Vec<i64>,
    /// The atoms among those whose variable is not their number.
    moved: HashMap<i64, Atom>,
    highest_own: i64,
    atoms: u32,
}

impl Variables {
    pub fn of(ground: &Ground) -> Self {
        let mut own: Vec<i64> = Vec::new();
        if ground.format == InputFormat::Smodels {
            let atoms = (1..=ground.program.max_atom()).map(Atom::new);
            let numbers = atoms.map_while(|atom| ground.summary.numbering.original(atom));
            own.extend(numbers.map(i64::from));
        }
        let mut highest_own = own.iter().copied().max().unwrap_or(1);
        // Grounders reserve atom 1 for falsity. An input that names it has another use for it.
        let mut outputs = ground.program.outputs().iter();
        if own.first() == Some(&1) && outputs.any(|one| one.condition == [Atom::new(1).positive()])
        {
            highest_own += 1;
            own[0] = highest_own;
        }
        let pairs = own.iter().copied().zip((1..).map(Atom::new));
        let moved = pairs.filter(|&(variable, atom)| variable != i64::from(atom.number()));
        Self {
            moved: moved.collect(),
            own,
            highest_own,
            atoms: ground.program.max_atom(),
        }
    }

    /// Takes in the atoms that the solver has given to named facts.
    pub fn set_atoms(&mut self, atoms: u32) {
        self.atoms = atoms;
    }

    /// Variables are numbered from 1 up to this.
    pub fn count(&self) -> i64 {
        self.highest_own + i64::from(self.atoms) - self.own.len() as i64
    }

    pub fn of_atom(&self, atom: Atom) -> i64 {
        match self.own.get(atom.index() - 1) {
            Some(&variable) => variable,
            None => self.highest_own + (atom.index() - self.own.len()) as i64,
        }
    }

    pub fn of_literal(&self, literal: Literal) -> i64 {
        self.of_atom(literal.atom()) * i64::from(literal.signed().signum())
    }

    pub fn meaning(&self, number: i64) -> Result<Meaning, String> {
        let (variable, count) = (number.saturating_abs(), self.count());
        if !(1..=count).contains(&variable) {
            return Err(format!(
                "there is no variable {variable}: they are numbered from 1 to {count}"
            ));
        }
        Ok(match self.atom(variable) {
            None => Meaning::Constant(number < 0),
            Some(atom) if number < 0 => Meaning::Literal(atom.negative()),
            Some(atom) => Meaning::Literal(atom.positive()),
        })
    }

    fn atom(&self, variable: i64) -> Option<Atom> {
        if variable == 1 {
            None
        } else if variable > self.highest_own {
            let number = variable - self.highest_own + self.own.len() as i64;
            Some(Atom::new(number as u32))
        } else if self.own.get(variable as usize - 1) == Some(&variable) {
            Some(Atom::new(variable as u32))
        } else {
            self.moved.get(&variable).copied()
        }
    }

    /// `first`, and then what is true, in the order of the variables.
    pub fn listing(&self, first: i64, literals: impl Iterator<Item = Literal>) -> Vec<i64> {
        let mut numbers = vec![first, -1];
        let literals = literals.map(|literal| self.of_literal(literal));
        numbers.extend(literals.filter(|number| number.abs() > 1));
        numbers[1..].sort_unstable_by_key(|number| number.abs());
        numbers
    }

    /// The literals that `value` makes true.
    pub fn true_literals(
        &self,
        value: impl Fn(Literal) -> Option<bool>,
    ) -> impl Iterator<Item = Literal> {
        let atoms = (1..=self.atoms).map(|number| Atom::new(number).positive());
        atoms.filter_map(move |atom| Some(if value(atom)? { atom } else { !atom }))
    }

    /// The list that holds `v` or `-v` at each position `v`.
    pub fn answer_set(&self, value: impl Fn(Literal) -> Option<bool>) -> Result<Vec<i64>, String> {
        let count = self.count();
        if count - i64::from(self.atoms) > MOST_GAPS {
            return Err(format!(
                "an answer set would take {count} arguments: number the input's atoms more densely"
            ));
        }
        let mut numbers: Vec<i64> = (0..=count).map(|variable| -variable).collect();
        for number in self.true_literals(value).map(|one| self.of_literal(one)) {
            if number > 1 {
                numbers[number as usize] = number;
            }
        }
        Ok(numbers)
    }
}
