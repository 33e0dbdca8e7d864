//! Clauses with occurrence lists, kept free of subsumed ones (Eén and Biere, 2005).

use crate::lists::Lists;
use crate::literal::{Lit, Var};

/// Subsumption skips clauses whose rarest variable occurs more often than this.
const MOST_CANDIDATES: usize = 400;

#[derive(Clone, Copy, Debug)]
struct Header {
    start: u32,
    length: u32,
    /// A bit for each variable, modulo 32; 0 once the clause is removed.
    signature: u32,
}

fn signature(lits: &[Lit]) -> u32 {
    (lits.iter()).fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

pub(super) struct Clauses {
    headers: Vec<Header>,
    lits: Vec<Lit>,
    /// By literal. Removed clauses leave lazily.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<u32>,
    /// Clauses that may subsume or strengthen others.
    fresh: Vec<u32>,
    /// By variable: whether one of its clauses has changed.
    pub touched: Vec<bool>,
    /// By literal; all false between calls.
    pub marks: Vec<bool>,
    pub inconsistent: bool,
    pub steps: u64,
}

impl Clauses {
    pub fn new(clauses: &Lists<Lit>, variables: usize) -> Self {
        let mut counts = vec![0; 2 * variables];
        clauses
            .items()
            .iter()
            .for_each(|lit| counts[lit.index()] += 1);
        let mut all = Self {
            headers: Vec::with_capacity(clauses.len()),
            lits: Vec::with_capacity(clauses.items().len()),
            occurrences: counts.into_iter().map(Vec::with_capacity).collect(),
            counts: vec![0; 2 * variables],
            fresh: Vec::new(),
            touched: vec![true; variables],
            marks: vec![false; 2 * variables],
            inconsistent: false,
            steps: 0,
        };
        clauses.iter().for_each(|clause| all.add(clause));
        all
    }

    pub fn into_lists(self) -> Lists<Lit> {
        let mut lists = Lists::default();
        if self.inconsistent {
            lists.push(&[]);
        }
        let live = (0..self.headers.len() as u32).filter(|&clause| self.is_live(clause));
        live.for_each(|clause| lists.push(self.lits(clause)));
        lists
    }

    #[inline]
    pub fn lits(&self, clause: u32) -> &[Lit] {
        let header = self.headers[clause as usize];
        &self.lits[header.start as usize..][..header.length as usize]
    }

    #[inline]
    fn is_live(&self, clause: u32) -> bool {
        self.headers[clause as usize].signature != 0
    }

    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// The live clauses that hold `lit`.
    pub fn with(&mut self, lit: Lit) -> &[u32] {
        let list = &mut self.occurrences[lit.index()];
        self.steps += list.len() as u64;
        if list.len() > self.counts[lit.index()] as usize {
            list.retain(|&clause| self.headers[clause as usize].signature != 0);
        }
        list
    }

    /// Adds a normalised clause.
    pub fn add(&mut self, lits: &[Lit]) {
        let clause = self.headers.len() as u32;
        self.inconsistent |= lits.is_empty();
        self.headers.push(Header {
            start: self.lits.len() as u32,
            length: lits.len() as u32,
            signature: signature(lits),
        });
        self.lits.extend_from_slice(lits);
        for lit in lits {
            self.occurrences[lit.index()].push(clause);
            self.counts[lit.index()] += 1;
        }
        self.fresh.push(clause);
    }

    pub fn remove(&mut self, clause: u32) {
        let header = &mut self.headers[clause as usize];
        header.signature = 0;
        for lit in &self.lits[header.start as usize..][..header.length as usize] {
            self.counts[lit.index()] -= 1;
            self.touched[lit.var().index()] = true;
        }
    }

    /// Lets each new clause subsume and strengthen others, until `steps` passes `limit`.
    pub fn subsume(&mut self, limit: u64) {
        let mut candidates = Vec::new();
        while let Some(clause) = self.fresh.pop() {
            if self.steps > limit || self.inconsistent {
                return self.fresh.clear();
            }
            if self.is_live(clause) {
                self.subsume_with(clause, &mut candidates);
            }
        }
    }

    fn occurrences_of(&self, var: Var) -> usize {
        self.count(var.positive()) + self.count(!var.positive())
    }

    fn subsume_with(&mut self, clause: u32, candidates: &mut Vec<u32>) {
        let own = self.headers[clause as usize];
        let vars = self.lits(clause).iter().map(|lit| lit.var());
        let Some(rarest) = vars.min_by_key(|&var| self.occurrences_of(var)) else {
            return;
        };
        if own.length > 1 && self.occurrences_of(rarest) > MOST_CANDIDATES {
            return;
        }
        candidates.clear();
        for lit in [rarest.positive(), !rarest.positive()] {
            let list = &self.occurrences[lit.index()];
            self.steps += list.len() as u64;
            candidates.extend(list.iter().filter(|&&other| {
                let header = self.headers[other as usize];
                own.signature & !header.signature == 0
                    && header.length >= own.length
                    && other != clause
            }));
        }
        if candidates.is_empty() {
            return;
        }
        self.set_marks(clause, true);
        for &other in candidates.iter() {
            let lits = self.lits(other);
            let same = lits.iter().filter(|lit| self.marks[lit.index()]).count() as u32;
            let opposite = lits.iter().find(|&&lit| self.marks[(!lit).index()]);
            let length = lits.len() as u64;
            match opposite {
                None if same == own.length => self.remove(other),
                Some(&needless) if same + 1 == own.length => {
                    let shorter: Vec<Lit> =
                        lits.iter().copied().filter(|&l| l != needless).collect();
                    self.remove(other);
                    self.add(&shorter);
                }
                _ => {}
            }
            self.steps += length;
        }
        self.set_marks(clause, false);
    }

    pub fn set_marks(&mut self, clause: u32, value: bool) {
        let header = self.headers[clause as usize];
        for lit in &self.lits[header.start as usize..][..header.length as usize] {
            self.marks[lit.index()] = value;
        }
    }
}
