//! Compiled terms: flat prefix code that outlives backtracking.
//!
//! Clauses, table entries and collected answers are all kept this way. Code runs against an
//! environment, a run of heap cells with one slot for each of its variables. Variables are numbered
//! by first occurrence, so the code of two variants is equal.

use hashbrown::HashMap;

use super::{Functor, Store, Tag, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// A number, a wildcard or a permanent ground term.
    Constant(Term),
    Slot(u32),
    /// The arguments follow. `length` counts their instructions and this one.
    Structure {
        functor: Functor,
        length: u32,
    },
}

/// The slot of each variable met so far.
pub type Numbering = HashMap<Term, u32>;

/// How many instructions the first term of `code` takes.
#[inline]
pub fn subterm_length(code: &[Instruction]) -> usize {
    match code[0] {
        Instruction::Structure { length, .. } => length as usize,
        _ => 1,
    }
}

impl Store {
    /// Appends the code of a term.
    pub fn compile(&mut self, term: Term, numbering: &mut Numbering, code: &mut Vec<Instruction>) {
        let mut pending = vec![term];
        while let Some(next) = pending.pop() {
            if next.tag() == Tag::Raw {
                self.close_structure(next.index(), code);
                continue;
            }
            let next = self.resolve(next);
            if next.is_variable() {
                let slot = numbering.len() as u32;
                code.push(Instruction::Slot(*numbering.entry(next).or_insert(slot)));
            } else if let Some(functor) = self.functor(next).filter(|_| !self.is_permanent(next)) {
                pending.push(Term::new(Tag::Raw, code.len()));
                pending.extend(self.arguments(next).iter().rev());
                code.push(Instruction::Structure { functor, length: 0 });
            } else {
                code.push(Instruction::Constant(next));
            }
        }
    }

    /// Fills in the length of the structure at `start`, or folds it if it is a permanent term that
    /// bindings have made ground.
    fn close_structure(&self, start: usize, code: &mut Vec<Instruction>) {
        let Instruction::Structure { functor, .. } = code[start] else {
            return;
        };
        let length = (code.len() - start) as u32;
        code[start] = Instruction::Structure { functor, length };
        let constant = |instruction: &Instruction| match instruction {
            Instruction::Constant(term) => Some(*term),
            _ => None,
        };
        if length as usize == self.symbols.arity(functor) + 1
            && let Some(arguments) = code[start + 1..]
                .iter()
                .map(constant)
                .collect::<Option<Vec<_>>>()
            && let Some(index) = self
                .ground
                .find(functor, &arguments)
                .filter(|&index| index < self.permanent)
        {
            code.truncate(start);
            code.push(Instruction::Constant(Term::new(Tag::Ground, index)));
        }
    }

    /// A new environment whose slots are unbound variables.
    #[inline]
    pub fn environment(&mut self, slots: u32) -> usize {
        let start = self.heap.len();
        self.heap.resize(start + slots as usize, Term::UNSET);
        start
    }

    /// A new environment whose slots are universals.
    pub fn universal_environment(&mut self, slots: u32) -> usize {
        let (start, slots) = (self.heap.len(), slots as usize);
        let cells = start + slots..start + 2 * slots;
        self.heap
            .extend(cells.map(|cell| Term::new(Tag::Universal, cell)));
        self.heap.resize(start + 2 * slots, Term::UNSET);
        start
    }

    #[inline]
    pub fn slot(&self, environment: usize, slot: u32) -> Term {
        self.resolve(Term::new(Tag::Variable, environment + slot as usize))
    }

    /// Builds the one term that `code` holds.
    pub fn build(&mut self, code: &[Instruction], environment: usize) -> Term {
        for instruction in code.iter().rev() {
            let term = match *instruction {
                Instruction::Constant(term) => term,
                Instruction::Slot(slot) => self.slot(environment, slot),
                Instruction::Structure { functor, .. } => {
                    let start = self.operands.len() - self.symbols.arity(functor);
                    self.operands[start..].reverse();
                    self.reduce(functor, start)
                }
            };
            self.operands.push(term);
        }
        self.operands.pop().unwrap_or(Term::NIL)
    }

    /// Unifies a term with the one that `code` holds, building only what variables are bound to.
    /// The environment must be new, and the code must number its slots from zero.
    pub fn unify_code(&mut self, code: &[Instruction], environment: usize, term: Term) -> bool {
        let base = self.operands.len();
        self.operands.push(term);
        let (mut position, mut seen) = (0, 0);
        while self.operands.len() > base
            && let Some(term) = self.operands.pop()
        {
            let term = self.resolve(term);
            let mut length = 1;
            let matched = match code[position] {
                Instruction::Constant(constant) if term.is_interned() => term == constant,
                Instruction::Constant(constant) => self.unify(constant, term),
                Instruction::Slot(slot) if slot >= seen => {
                    seen = slot + 1;
                    self.heap[environment + slot as usize] = term;
                    true
                }
                Instruction::Slot(slot) => self.unify(self.slot(environment, slot), term),
                Instruction::Structure { length: whole, .. } if term.is_variable() => {
                    length = whole as usize;
                    let part = &code[position..position + length];
                    for instruction in part {
                        if let Instruction::Slot(slot) = instruction {
                            seen = seen.max(slot + 1);
                        }
                    }
                    let built = self.build(part, environment);
                    self.bind_checked(term, built)
                }
                Instruction::Structure { functor, .. } => self.push_arguments(term, functor),
            };
            if !matched {
                self.operands.truncate(base);
                return false;
            }
            position += length;
        }
        true
    }

    #[inline]
    fn push_arguments(&mut self, term: Term, functor: Functor) -> bool {
        if self.functor(term) != Some(functor) {
            return false;
        }
        let mut operands = std::mem::take(&mut self.operands);
        operands.extend(self.arguments(term).iter().rev());
        self.operands = operands;
        true
    }
}
