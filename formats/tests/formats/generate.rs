//! Small random programs.

use cardinal_formats::{
    Atom, Body, ExternalValue, Head, Literal, Modifier, Output, OutputKind, Program, Sink,
    Statement, Weighted,
};
use proptest::collection::vec;
use proptest::prelude::*;

/// Atoms up to this one may be derived; the next two are cardinality atoms.
const PLAIN: u32 = 4;

/// Which statements a program may have. Each level adds to the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Classical,
    Rules,
    Directives,
}

/// The raw material of one statement.
type Draw = (u8, Vec<u32>, Vec<(u32, bool, i64)>, u32, u32);

pub fn program(level: Level) -> impl Strategy<Value = Program> {
    let kinds = match level {
        Level::Classical => 0..3u8,
        Level::Rules => 0..10,
        Level::Directives => 0..15,
    };
    let terms = || vec((1..=PLAIN + 2, any::<bool>(), 0..4i64), 0..4);
    let draw = (kinds, vec(1..=PLAIN, 0..3), terms(), 0..5u32, 0..5u32);
    let counted = vec((1..=PLAIN, any::<bool>()), 0..6);
    (vec(draw, 0..7), vec((counted, 0..4u32, 0..6u32), 2)).prop_map(|(draws, cardinalities)| {
        let mut program = Program::default();
        for (number, (counted, lower, upper)) in (PLAIN + 1..).zip(cardinalities) {
            let literals: Vec<_> = counted.iter().map(|one| literal(one.0, one.1)).collect();
            let (atom, literals) = (Atom::new(number), &literals[..]);
            program
                .add(Statement::Cardinality {
                    atom,
                    lower,
                    upper,
                    literals,
                })
                .unwrap();
        }
        draws.into_iter().for_each(|draw| add(draw, &mut program));
        let names = ["a", "b(1,\"x é: \")", "-c", "hidden"];
        for (number, text) in (1..).zip(names) {
            let kind = if text == "hidden" {
                OutputKind::HiddenAtom
            } else {
                OutputKind::ShownAtom
            };
            let condition = &[literal(number, true)];
            program
                .add(Statement::Output(Output {
                    text,
                    condition,
                    kind,
                }))
                .unwrap();
        }
        program
    })
}

fn literal(number: u32, positive: bool) -> Literal {
    let atom = Atom::new(number);
    if positive {
        atom.positive()
    } else {
        atom.negative()
    }
}

fn add((kind, atoms, terms, first, second): Draw, program: &mut Program) {
    let atoms: &[Atom] = &atoms.into_iter().map(Atom::new).collect::<Vec<_>>();
    let weigh = |(number, sign, weight)| Weighted {
        literal: literal(number, sign),
        weight,
    };
    let terms: &[Weighted] = &terms.into_iter().map(weigh).collect::<Vec<_>>();
    let condition: &[Literal] = &terms.iter().map(|term| term.literal).collect::<Vec<_>>();
    let head = if second < 2 {
        Head::Choice(atoms)
    } else {
        Head::Disjunction(atoms)
    };
    let (atom, number) = (Atom::new(first % PLAIN + 1), i64::from(first) - 1);
    let statement = match kind {
        0 | 1 => Statement::Free(atoms),
        2 if condition.is_empty() && first > 0 => return,
        2 => Statement::Clause(condition),
        3..=5 => Statement::Rule {
            head,
            body: Body::All(condition),
        },
        6 => Statement::Rule {
            head,
            body: Body::Sum {
                bound: number,
                terms,
            },
        },
        7 => Statement::Minimize {
            priority: number,
            terms,
        },
        8 => Statement::Output(Output {
            text: "(t,)",
            condition,
            kind: OutputKind::ShownTerm,
        }),
        9 => Statement::Assume(&condition[..condition.len().min(1)]),
        10 => Statement::Project(atoms),
        11 => Statement::Edge {
            from: first,
            to: second,
            condition,
        },
        12 => {
            use ExternalValue::{False, Free, Release, True};
            Statement::External {
                atom,
                value: [Free, True, False, Release][second as usize % 4],
            }
        }
        _ => {
            use Modifier::{Factor, False, Init, Level, Sign, True};
            let modifier = [Level, Sign, Factor, Init, True, False][(first + second) as usize % 6];
            Statement::Heuristic {
                atom,
                modifier,
                bias: number as i32,
                priority: second,
                condition,
            }
        }
    };
    program.add(statement).unwrap();
}
