//! What one round of matching has found, as parts of clauses.

use super::code::{Code, Truth, Values};
use crate::store::{SliceTable, Symbol};
use cardinal_formats::Literal;

/// A round ends at this many violated instances. Any others are found when they are violated again.
const VIOLATION_LIMIT: u32 = 1 << 16;

/// Where the reason of some implied literals starts, and where those start.
#[derive(Clone, Copy, Debug)]
struct Group {
    reason: usize,
    implied: usize,
}

/// Implications, and violated instances. Both may rest on the implications before them.
#[derive(Debug, Default)]
pub struct Findings {
    literals: Vec<Literal>,
    groups: Vec<Group>,
    violated: SliceTable,
    lasting: SliceTable,
    clause: Vec<Literal>,
    words: Vec<Symbol>,
}

impl Findings {
    /// Whether there is nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.violated.len() == 0 && self.lasting.len() == 0
    }

    /// Literals that must be true, each time with the false literals that are their reason.
    pub fn implications(&self) -> impl Iterator<Item = (&[Literal], &[Literal])> {
        let ends = self.groups.iter().skip(1).map(|group| group.reason);
        let groups = self.groups.iter().zip(ends.chain([self.literals.len()]));
        groups.map(|(&Group { reason, implied }, end)| {
            (
                &self.literals[implied..end],
                &self.literals[reason..implied],
            )
        })
    }

    /// The clause of each violated instance.
    pub fn violations(&self) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
        clauses(&self.violated)
    }

    /// The clauses of constraints that the matcher no longer follows. They must be kept for good.
    pub fn lasting(&self) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
        clauses(&self.lasting)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.is_empty() {
            self.literals.clear();
            self.groups.clear();
            self.violated.clear();
            self.lasting = SliceTable::default();
        }
    }

    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.violated.len() < VIOLATION_LIMIT
    }

    /// The least truth that makes a target matter: after a violation, nothing need be implied.
    #[inline]
    pub(super) fn least(&self) -> Truth {
        match self.violated.len() {
            0 => Truth::Open,
            _ => Truth::True,
        }
    }

    /// Takes an instance whose `causes` are true. An open target is made false in `values`.
    #[inline]
    pub(super) fn add(
        &mut self,
        target: Code,
        causes: impl Iterator<Item = Code>,
        values: &mut Values,
    ) {
        match (values.of(target), target.literal()) {
            (Truth::True, _) => {
                add_clause(&mut self.violated, causes.chain([target]), &mut self.words)
            }
            (Truth::Open, Some(literal)) if self.violated.len() == 0 => {
                values.make_true(target.negated());
                self.add_implication(!literal, causes);
            }
            _ => {}
        }
    }

    fn add_implication(&mut self, implied: Literal, causes: impl Iterator<Item = Code>) {
        self.clause.clear();
        (self.clause).extend(causes.filter_map(|cause| cause.negated().literal()));
        let is_same = |last: &Group| {
            self.literals[last.reason..last.implied]
                .iter()
                .eq(&self.clause)
        };
        if !self.groups.last().is_some_and(is_same) {
            let reason = self.literals.len();
            self.literals.extend_from_slice(&self.clause);
            let implied = self.literals.len();
            self.groups.push(Group { reason, implied });
        }
        self.literals.push(implied);
    }

    /// Takes an instance of a constraint that is being grounded.
    pub(super) fn add_lasting(&mut self, body: impl Iterator<Item = Code>) {
        add_clause(&mut self.lasting, body, &mut self.words);
    }

    /// Takes the implied literals out of `values` again. The search will tell of those it keeps.
    #[inline]
    pub(super) fn retract(&self, values: &mut Values) {
        for (implied, _) in self.implications() {
            (implied.iter()).for_each(|&literal| values.make_open(Code::of(literal)));
        }
    }
}

/// Adds the clause that forbids a body, unless a symmetric instance has given it already.
fn add_clause(table: &mut SliceTable, body: impl Iterator<Item = Code>, words: &mut Vec<Symbol>) {
    words.clear();
    words.extend(body.map(|code| code.negated().word()));
    words.sort_unstable_by_key(|word| word.0);
    words.dedup();
    table.intern(words.iter().copied());
}

fn clauses(table: &SliceTable) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
    let clauses = (0..table.len()).map(|clause| table.get(clause));
    clauses.map(|words| words.iter().filter_map(|word| Code(word.0).literal()))
}
