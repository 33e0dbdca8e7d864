//! Seeded random ground programs.

use cardinal_formats::{
    Atom, Body, ExternalValue, Head, Literal, Modifier, Output, OutputKind, Program, Sink,
    Statement, Weighted,
};

/// The seeds to try: `count` of them, times `CARDINAL_TEST_SCALE` if that is set.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let scale = std::env::var("CARDINAL_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    0..count * scale
}

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as u32 % bound
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    pub fn atom(&mut self, atoms: u32) -> Atom {
        Atom::new(1 + self.below(atoms))
    }

    pub fn literal(&mut self, atoms: u32, percent_positive: u32) -> Literal {
        let atom = self.atom(atoms);
        match self.chance(percent_positive) {
            true => atom.positive(),
            false => atom.negative(),
        }
    }

    pub fn literals(&mut self, count: u32, atoms: u32, percent_positive: u32) -> Vec<Literal> {
        (0..count)
            .map(|_| self.literal(atoms, percent_positive))
            .collect()
    }

    fn weighted(&mut self, literals: Vec<Literal>, least: i64, choices: u32) -> Vec<Weighted> {
        let term = |literal| Weighted {
            literal,
            weight: least + i64::from(self.below(choices)),
        };
        literals.into_iter().map(term).collect()
    }
}

/// Which statements a random program may hold, besides rules, clauses and cardinality atoms.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub minimize: bool,
    pub project: bool,
}

/// A program over at most 10 atoms. Some are shown, a few under the same text.
pub fn program(seed: u64, features: Features) -> Program {
    let dice = &mut Dice::new(seed);
    let plain = 2 + dice.below(7);
    let atoms = plain + dice.below(3);
    let mut program = Program::default();
    let mut add = |statement: Statement<'_>| program.add(statement).unwrap();
    for number in plain + 1..=atoms {
        let (count, lower) = (dice.below(7), dice.below(3));
        add(Statement::Cardinality {
            atom: Atom::new(number),
            lower,
            upper: lower + dice.below(4),
            literals: &dice.literals(count, number - 1, 80),
        });
    }
    let free: Vec<Atom> = (0..dice.below(4)).map(|_| dice.atom(plain)).collect();
    add(Statement::Free(&free));
    let (positive, disjunctive, weighted) = (50 + dice.below(50), dice.below(60), dice.below(40));
    for _ in 0..1 + dice.below(2 * plain + 2) {
        let width = match () {
            () if dice.chance(6) => 0,
            () if dice.chance(disjunctive) => 2 + dice.below(2),
            () => 1,
        };
        let heads: Vec<Atom> = (0..width).map(|_| dice.atom(plain)).collect();
        let head = match dice.chance(20) {
            true => Head::Choice(&heads),
            false => Head::Disjunction(&heads),
        };
        if dice.chance(weighted) {
            let (count, choices) = (1 + dice.below(5), 1 + dice.below(4));
            let literals = dice.literals(count, atoms, positive);
            let terms = &dice.weighted(literals, 1, choices);
            let bound = i64::from(dice.below(count * choices + 1));
            let body = Body::Sum { bound, terms };
            add(Statement::Rule { head, body });
        } else {
            let count = dice.below(3) + u32::from(width == 0 || dice.chance(40));
            let body = Body::All(&dice.literals(count, atoms, positive));
            add(Statement::Rule { head, body });
        }
    }
    if dice.chance(30) {
        add(Statement::Clause(&dice.literals(3, atoms, 50)));
    }
    if dice.chance(20) {
        use ExternalValue::{False, Free, Release, True};
        let value = [Free, True, False, Release][dice.below(4) as usize];
        let atom = dice.atom(plain);
        add(Statement::External { atom, value });
    }
    for _ in 0..dice.below(8) * u32::from(dice.chance(15)) {
        let count = 1 + dice.below(2);
        add(Statement::Edge {
            from: dice.below(4),
            to: dice.below(4),
            condition: &dice.literals(count, atoms, 70),
        });
    }
    for _ in 0..dice.below(4) {
        use Modifier::{Factor, False, Init, Level, Sign, True};
        let count = dice.below(2);
        add(Statement::Heuristic {
            atom: dice.atom(atoms),
            modifier: [Level, Sign, Factor, Init, True, False][dice.below(6) as usize],
            bias: dice.below(7) as i32 - 3,
            priority: dice.below(3),
            condition: &dice.literals(count, atoms, 50),
        });
    }
    for _ in 0..(1 + dice.below(3)) * u32::from(features.minimize) {
        let (count, choices) = (dice.below(8), 1 + dice.below(12));
        let literals = dice.literals(count, atoms, 50);
        add(Statement::Minimize {
            priority: i64::from(dice.below(3)) - 1,
            terms: &dice.weighted(literals, -3, choices + 3),
        });
    }
    if features.project && dice.chance(50) {
        let projected: Vec<Atom> = (0..dice.below(5)).map(|_| dice.atom(atoms)).collect();
        add(Statement::Project(&projected));
    }
    for _ in 0..dice.below(7) {
        let count = [1, 1, 1, 0, 2][dice.below(5) as usize];
        add(Statement::Output(Output {
            text: &format!("t{}", dice.below(8)),
            condition: &dice.literals(count, atoms, 80),
            kind: OutputKind::ShownTerm,
        }));
    }
    program
}
