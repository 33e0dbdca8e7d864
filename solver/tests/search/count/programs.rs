//! Programs to count.

use crate::generate::{Dice, Features};
use cardinal_formats::{Atom, Body, Head, Literal, Program, Sink, Statement, Weighted};
use dashu_int::UBig;

/// A program under construction.
#[derive(Default)]
pub struct Builder {
    pub program: Program,
    pub atoms: u32,
}

impl Builder {
    pub fn add(&mut self, statement: Statement<'_>) {
        self.program.add(statement).unwrap();
    }

    pub fn atoms(&mut self, count: u32) -> Vec<Atom> {
        self.atoms += count;
        (self.atoms - count + 1..=self.atoms)
            .map(Atom::new)
            .collect()
    }

    pub fn choices(&mut self, count: u32) -> Vec<Atom> {
        let atoms = self.atoms(count);
        self.add(Statement::Free(&atoms));
        atoms
    }

    pub fn rule(&mut self, heads: &[Atom], body: &[Literal]) {
        let (head, body) = (Head::Disjunction(heads), Body::All(body));
        self.add(Statement::Rule { head, body });
    }

    pub fn cardinality(&mut self, lower: u32, upper: u32, atoms: &[Atom]) -> Literal {
        let atom = self.atoms(1)[0];
        let literals: Vec<Literal> = atoms.iter().map(|atom| atom.positive()).collect();
        self.add(Statement::Cardinality {
            atom,
            lower,
            upper,
            literals: &literals,
        });
        atom.positive()
    }

    pub fn require(&mut self, lower: u32, upper: u32, atoms: &[Atom]) {
        let holds = self.cardinality(lower, upper, atoms);
        self.rule(&[], &[!holds]);
    }

    /// Chooses edges, and returns for each node whether the first reaches it.
    pub fn reachability(
        &mut self,
        nodes: u32,
        edges: &[(u32, u32)],
        undirected: bool,
    ) -> Vec<Atom> {
        let reached = self.atoms(nodes);
        self.rule(&reached[..1], &[]);
        for &(from, to) in edges {
            let edge = self.choices(1)[0].positive();
            for (from, to) in [(from, to), (to, from)]
                .into_iter()
                .take(1 + usize::from(undirected))
            {
                self.rule(
                    &[reached[to as usize]],
                    &[reached[from as usize].positive(), edge],
                );
            }
        }
        reached
    }
}

pub fn independent_sets_of_path(length: u32) -> Builder {
    let mut builder = Builder::default();
    for pair in builder.choices(length).windows(2) {
        builder.rule(&[], &[pair[0].positive(), pair[1].positive()]);
    }
    builder
}

pub fn fibonacci(position: u32) -> UBig {
    (0..position)
        .fold((UBig::ZERO, UBig::ONE), |(a, b), _| (b.clone(), a + b))
        .0
}

pub fn queens(size: usize) -> Program {
    let mut builder = Builder::default();
    let board = builder.choices((size * size) as u32);
    let line = |on: &dyn Fn(usize, usize) -> bool| -> Vec<Atom> {
        let squares = (0..size * size).filter(|square| on(square / size, square % size));
        squares.map(|square| board[square]).collect()
    };
    for at in 0..2 * size - 1 {
        if at < size {
            builder.require(1, 1, &line(&|row, _| row == at));
            builder.require(1, 1, &line(&|_, column| column == at));
        }
        builder.require(0, 1, &line(&|row, column| row + column == at));
        builder.require(0, 1, &line(&|row, column| row + size - 1 - column == at));
    }
    builder.program
}

/// A program of some thirty atoms whose statements are mostly local, so that it falls apart and
/// its remainders recur. It is too large for the oracle, and small enough to enumerate.
pub fn local_program(seed: u64, features: Features) -> Program {
    let dice = &mut Dice::new(seed);
    let mut builder = Builder::default();
    let size = 10 + dice.below(22);
    let atoms = builder.atoms(size);
    let (spread, recursive, odd) = (2 + dice.below(5), dice.below(100), dice.below(4));
    let mut free = 0;
    for at in 0..size {
        let near = |dice: &mut Dice| {
            atoms[((at + size + dice.below(2 * spread) - spread) % size) as usize]
        };
        let literals = |dice: &mut Dice, count: u32, positive: u32| -> Vec<Literal> {
            let literal = |_| match (near(dice), dice.chance(positive)) {
                (atom, true) => atom.positive(),
                (atom, false) => atom.negative(),
            };
            (0..count).map(literal).collect()
        };
        let own = atoms[at as usize];
        if free < 14 && !dice.chance(recursive * 2 / 3) {
            free += 1;
            builder.add(Statement::Free(&[own]));
        } else {
            for _ in 0..1 + dice.below(3) {
                let count = 1 + dice.below(2);
                let heads = [own, near(dice)];
                let width = 1 + usize::from(odd == 1 && dice.chance(30));
                builder.rule(&heads[..width], &literals(dice, count, 85));
            }
        }
        let terms: Vec<Weighted> = (literals(dice, 4, 75).into_iter())
            .map(|literal| Weighted {
                literal,
                weight: 1 + i64::from(dice.below(3)),
            })
            .collect();
        let members: Vec<Atom> = terms.iter().map(|term| term.literal.atom()).collect();
        match dice.below(24) {
            0..=3 => builder.rule(&[], &literals(dice, 3, 50)),
            4 => builder.rule(&[], &literals(dice, 2, 70)),
            5 => builder.require(dice.below(2), 1 + dice.below(2), &members),
            6 => {
                let holds = builder.cardinality(dice.below(3), 2, &members);
                builder.add(Statement::Clause(&[
                    holds,
                    own.positive(),
                    !terms[0].literal,
                ]));
            }
            7..=10 if odd == 2 => builder.add(Statement::Rule {
                head: Head::Disjunction(&[own]),
                body: Body::Sum {
                    bound: 3,
                    terms: &terms,
                },
            }),
            7..=14 if odd == 3 => builder.add(Statement::Edge {
                from: at / 3,
                to: (at / 3 + dice.below(3)).saturating_sub(1),
                condition: &[own.positive()],
            }),
            15..=17 if features.minimize => builder.add(Statement::Minimize {
                priority: dice.below(2).into(),
                terms: &terms[..2],
            }),
            _ => {}
        }
    }
    if dice.chance(25) {
        builder.require(dice.below(size / 2), size / 2, &atoms);
    }
    let projected: Vec<Atom> = atoms.iter().copied().filter(|_| dice.chance(60)).collect();
    builder.add(Statement::Project(&projected));
    builder.program
}

/// Reachability in a random strip, with some nodes that must, or must not, be reached.
pub fn network(seed: u64) -> Program {
    let dice = &mut Dice::new(seed);
    let nodes = 4 + dice.below(6);
    let edge = |at: u32| match (at % nodes, (at + 1 + dice.below(3)) % nodes) {
        (from, to) if dice.chance(30) => (to, from),
        edge => edge,
    };
    let edges: Vec<_> = (0..13).map(edge).collect();
    let mut builder = Builder::default();
    let reached = builder.reachability(nodes, &edges, dice.chance(60));
    let required = dice.below(120);
    for node in &reached[1..] {
        match () {
            () if dice.chance(required) => builder.rule(&[], &[node.negative()]),
            () if dice.chance(10) => builder.rule(&[], &[node.positive()]),
            () if dice.chance(20) => {
                let mut other = || reached[dice.below(nodes) as usize].positive();
                builder.rule(&[*node], &[other(), other()]);
            }
            () => {}
        }
    }
    builder.program
}

/// The same count under projection, which leaves the search without a tail: one more atom is
/// hidden, and always has a value to take.
pub fn with_hidden_atom(program: &Program) -> Program {
    let mut builder = Builder {
        program: program.clone(),
        atoms: program.max_atom(),
    };
    let all: Vec<Atom> = (1..=builder.atoms).map(Atom::new).collect();
    builder.add(Statement::Project(&all));
    let hidden = builder.choices(1)[0];
    let middle = all.len() / 2;
    builder.require(
        1,
        3,
        &[hidden, all[middle], all[middle + 1], all[middle + 2]],
    );
    builder.program
}
