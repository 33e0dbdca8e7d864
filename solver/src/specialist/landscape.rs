//! A total assignment that knows what each move would cost.
//!
//! The variables are split into choices: exactly-one rows, and single variables with their two
//! values. A move picks another option of one choice, so those rows always hold. Each other row
//! costs its penalty times the distance to its bounds.
//!
//! Invariant: the score of an option is the change in cost if it alone were picked or dropped.

use super::system::{Row, System};
use crate::lists::Lists;
use crate::literal::{Lit, Var};
use std::ops::Range;

/// What picking an option adds to a row; `other` is whichever of the two the list is not for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub other: u32,
    pub amount: i32,
}

#[derive(Clone, Copy, Debug)]
struct State {
    value: i32,
    lower: i32,
    upper: i32,
    /// The largest amount by which one option changes the value.
    reach: i32,
    penalty: i32,
    /// Where it stands among the violated rows.
    place: Option<u32>,
}

impl State {
    #[inline]
    fn distance(&self, value: i32) -> i32 {
        (self.lower - value).max(value - self.upper).max(0)
    }

    #[inline]
    fn change(&self, by: i32) -> i64 {
        let further = self.distance(self.value + by) - self.distance(self.value);
        i64::from(further) * i64::from(self.penalty)
    }

    /// Whether no single option can make it fail.
    #[inline]
    fn is_safe(&self) -> bool {
        self.value - self.reach >= self.lower && self.value <= self.upper - self.reach
    }
}

/// The bounds of a row that lacks one; far enough from the ends of `i32` for any value.
const UNBOUNDED: i32 = 1 << 30;

pub(super) struct Landscape {
    /// The literal of each option. Those of choice `c` are at `starts[c]..starts[c + 1]`.
    options: Vec<Lit>,
    starts: Vec<usize>,
    owners: Vec<u32>,
    /// By option: -1 if it is picked, so that it can only be dropped, and otherwise 1.
    directions: Vec<i8>,
    scores: Vec<i64>,
    by_option: Lists<Effect>,
    by_row: Lists<Effect>,
    states: Vec<State>,
    violated: Vec<u32>,
    pub ticks: u64,
}

impl Landscape {
    /// With nothing picked yet. `penalty` gives each row's first one.
    pub fn new(system: &System, mut penalty: impl FnMut(Row<'_>) -> i32) -> Self {
        let (options, starts) = options(system);
        let mut owners = Vec::with_capacity(options.len());
        (0..)
            .zip(&starts[1..])
            .for_each(|(choice, &end)| owners.resize(end, choice));
        let mut option_of = vec![0; system.variables];
        for (option, lit) in options.iter().enumerate().rev() {
            option_of[lit.var().index()] = option as u32;
        }
        let mut landscape = Self {
            directions: vec![1; options.len()],
            scores: vec![0; options.len()],
            options,
            starts,
            owners,
            by_option: Lists::default(),
            by_row: Lists::default(),
            states: Vec::new(),
            violated: Vec::new(),
            ticks: 2 * system.size() as u64,
        };
        let (mut effects, mut tallies) = (Vec::new(), vec![0; landscape.choices()]);
        for row in system.rows() {
            effects.clear();
            effects.extend(row.entries.iter().map(|entry| {
                let other = option_of[entry.lit.var().index()];
                let agrees = landscape.options[other as usize] == entry.lit;
                let amount = if agrees { entry.weight } else { -entry.weight };
                Effect { other, amount }
            }));
            if !landscape.always_holds(row, &effects, &mut tallies) {
                landscape.add_row(row, &effects, penalty(row));
            }
        }
        landscape.by_option = transposed(&landscape.by_row, landscape.options.len());
        landscape
    }

    /// Whether a row is a choice, or a clause that holds all of one. `tallies` are zeros.
    fn always_holds(&self, row: Row<'_>, effects: &[Effect], tallies: &mut [usize]) -> bool {
        let holds_a_choice = (effects.iter().filter(|effect| effect.amount > 0)).any(|effect| {
            let choice = self.owner(effect.other as usize);
            tallies[choice] += 1;
            let is_whole = tallies[choice] == self.options(choice).len();
            is_whole
                && (row.is_clause() || (row.is_exclusive() && tallies[choice] == effects.len()))
        });
        (effects.iter()).for_each(|effect| tallies[self.owner(effect.other as usize)] = 0);
        holds_a_choice
    }

    fn add_row(&mut self, Row { range, .. }: Row<'_>, effects: &[Effect], penalty: i32) {
        let state = State {
            value: -effects
                .iter()
                .map(|effect| effect.amount.min(0))
                .sum::<i32>(),
            lower: if range.lower > 0 {
                range.lower
            } else {
                -UNBOUNDED
            },
            upper: if range.upper < range.total {
                range.upper
            } else {
                UNBOUNDED
            },
            reach: effects
                .iter()
                .fold(0, |most, effect| effect.amount.abs().max(most)),
            penalty,
            place: None,
        };
        (effects.iter())
            .for_each(|effect| self.scores[effect.other as usize] += state.change(effect.amount));
        self.by_row.push(effects);
        self.states.push(state);
        self.review(self.states.len() - 1);
    }

    pub fn choices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn options(&self, choice: usize) -> Range<usize> {
        self.starts[choice]..self.starts[choice + 1]
    }

    #[inline]
    pub fn owner(&self, option: usize) -> usize {
        self.owners[option] as usize
    }

    #[inline]
    pub fn scores(&self) -> &[i64] {
        &self.scores
    }

    pub fn violated(&self) -> &[u32] {
        &self.violated
    }

    /// The options that bring a violated row closer to its bounds by being picked or dropped.
    #[inline]
    pub fn remedies(&self, row: usize) -> impl Iterator<Item = usize> {
        let must_rise = self.states[row].value < self.states[row].lower;
        let helps = move |effect: &&Effect| {
            (effect.amount * i32::from(self.directions[effect.other as usize]) > 0) == must_rise
        };
        self.by_row[row]
            .iter()
            .filter(helps)
            .map(|effect| effect.other as usize)
    }

    pub fn length(&self, row: usize) -> usize {
        self.by_row[row].len()
    }

    pub fn penalty(&self, row: usize) -> i32 {
        self.states[row].penalty
    }

    pub fn set_penalty(&mut self, row: usize, penalty: i32) {
        let old = self.states[row];
        self.states[row].penalty = penalty;
        self.rescore(row, old);
    }

    /// Picks an option, or drops it.
    pub fn toggle(&mut self, option: usize) {
        let (direction, score) = (self.directions[option], self.scores[option]);
        for at in 0..self.by_option[option].len() {
            let Effect { other: row, amount } = self.by_option[option][at];
            let old = self.states[row as usize];
            self.states[row as usize].value += amount * i32::from(direction);
            self.rescore(row as usize, old);
            self.review(row as usize);
        }
        (self.directions[option], self.scores[option]) = (-direction, -score);
    }

    #[inline]
    fn rescore(&mut self, row: usize, old: State) {
        let new = self.states[row];
        self.ticks += 2;
        if old.is_safe() && new.is_safe() {
            return;
        }
        let effects = &self.by_row[row];
        self.ticks += effects.len() as u64 / 4;
        if new.reach == 1 {
            let [down, up] = [-1, 1].map(|by| new.change(by) - old.change(by));
            for &Effect { other, amount } in effects {
                let rises = amount * i32::from(self.directions[other as usize]) > 0;
                self.scores[other as usize] += if rises { up } else { down };
            }
        } else {
            for &Effect { other, amount } in effects {
                let by = amount * i32::from(self.directions[other as usize]);
                self.scores[other as usize] += new.change(by) - old.change(by);
            }
        }
    }

    /// Keeps a row in `violated` exactly if it is.
    #[inline]
    fn review(&mut self, row: usize) {
        let state = &mut self.states[row];
        match (state.distance(state.value) > 0, state.place) {
            (true, None) => {
                state.place = Some(self.violated.len() as u32);
                self.violated.push(row as u32);
            }
            (false, Some(place)) => {
                state.place = None;
                self.violated.swap_remove(place as usize);
                if let Some(&moved) = self.violated.get(place as usize) {
                    self.states[moved as usize].place = Some(place);
                }
            }
            _ => {}
        }
    }

    pub fn solution(&self, variables: usize) -> Vec<bool> {
        let mut values = vec![false; variables];
        for (lit, &direction) in self.options.iter().zip(&self.directions) {
            values[lit.var().index()] = (direction < 0) == lit.is_positive();
        }
        values
    }
}

/// The literals of all options, and where each choice begins among them.
fn options(system: &System) -> (Vec<Lit>, Vec<usize>) {
    let (mut options, mut starts) = (Vec::with_capacity(system.variables), vec![0]);
    for index in system.choices() {
        options.extend(system.row(index).lits());
        starts.push(options.len());
    }
    let mut is_free = vec![true; system.variables];
    (options.iter()).for_each(|lit| is_free[lit.var().index()] = false);
    for var in (0..system.variables).filter(|&var| is_free[var]) {
        options.extend([true, false].map(|value| Var::new(var).with_value(value)));
        starts.push(options.len());
    }
    (options, starts)
}

fn transposed(by_row: &Lists<Effect>, options: usize) -> Lists<Effect> {
    let pairs = (0..).zip(by_row.iter()).flat_map(|(row, effects)| {
        effects
            .iter()
            .map(move |&Effect { other, amount }| (other as usize, Effect { other: row, amount }))
    });
    Lists::grouped(options, pairs)
}
