//! Which outputs a model prints, and in what order.
//!
//! The first model sorts only what it shows, since most runs print no other. The second sorts all
//! the selected outputs, and later ones sort nothing.

use cardinal_formats::{InputFormat, Literal, Output, OutputKind, Outputs, signature};
use std::cmp::Ordering;

/// Which outputs are wanted.
#[derive(Clone, Debug)]
pub(crate) enum Selection {
    /// Those that `#show` selects.
    Shown,
    /// Every named atom.
    Atoms,
    /// The atoms of these predicates: a name, and perhaps an arity.
    Predicates(Vec<(String, Option<usize>)>),
}

impl Selection {
    pub fn includes(&self, output: Output<'_>) -> bool {
        match self {
            Self::Shown => output.kind != OutputKind::HiddenAtom,
            _ if output.kind == OutputKind::ShownTerm => false,
            Self::Atoms => true,
            Self::Predicates(wanted) => signature(output.text).is_some_and(|(name, arity)| {
                (wanted.iter()).any(|one| one.0 == name && one.1.is_none_or(|n| n == arity))
            }),
        }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    position: u32,
    /// The condition, if it is one literal.
    literal: Option<Literal>,
    /// Entries with the same text have the same rank.
    rank: u32,
}

/// Lists the positions of the outputs to print: in natural order, and one for each text.
pub(crate) struct Shown {
    selection: Selection,
    /// A formula's literals arrive in the order of their variables, and are not repeated.
    keeps_order: bool,
    sorted: Option<Vec<Entry>>,
    is_first: bool,
    positions: Vec<u32>,
}

impl Shown {
    pub fn new(selection: Selection, format: InputFormat) -> Self {
        Self {
            selection,
            keeps_order: format == InputFormat::Dimacs,
            sorted: None,
            is_first: true,
            positions: Vec::new(),
        }
    }

    /// The outputs whose conditions hold.
    pub fn of_model(&mut self, outputs: &Outputs, is_true: impl Fn(Literal) -> bool) -> &[u32] {
        let holds = |position: u32| {
            let condition = outputs.get(position as usize).condition;
            condition.iter().all(|&literal| is_true(literal))
        };
        let all = 0..outputs.len() as u32;
        if std::mem::take(&mut self.is_first) {
            return self.among(outputs, &all.filter(|&one| holds(one)).collect::<Vec<_>>());
        }
        let sorted = self
            .sorted
            .take()
            .unwrap_or_else(|| self.sort(outputs, all));
        let held = |entry: &Entry| {
            entry
                .literal
                .map_or_else(|| holds(entry.position), &is_true)
        };
        self.list(sorted.iter().copied().filter(held));
        self.sorted = Some(sorted);
        &self.positions
    }

    /// The outputs at these positions.
    pub fn among(&mut self, outputs: &Outputs, positions: &[u32]) -> &[u32] {
        let sorted = self.sort(outputs, positions.iter().copied());
        self.list(sorted.into_iter());
        &self.positions
    }

    fn list(&mut self, entries: impl Iterator<Item = Entry>) {
        self.positions.clear();
        let mut last_rank = None;
        let distinct = entries.filter(|entry| last_rank.replace(entry.rank) != Some(entry.rank));
        self.positions.extend(distinct.map(|entry| entry.position));
    }

    fn sort(&self, outputs: &Outputs, positions: impl Iterator<Item = u32>) -> Vec<Entry> {
        let mut texts: Vec<(&str, u32)> = positions
            .map(|position| (outputs.get(position as usize), position))
            .filter(|&(output, _)| self.selection.includes(output))
            .map(|(output, position)| (output.text, position))
            .collect();
        match self.keeps_order {
            true => texts.sort_by_key(|&(_, position)| position),
            // A stable sort gains from the long runs in which grounders emit atoms.
            false => texts.sort_by(|left, right| natural_order(left.0, right.0)),
        }
        let same_texts = texts.chunk_by(|left, right| left.0 == right.0);
        let ranked = (0..).zip(same_texts).flat_map(|(rank, same)| {
            same.iter().map(move |&(_, position)| Entry {
                position,
                literal: match outputs.get(position as usize).condition {
                    &[literal] => Some(literal),
                    _ => None,
                },
                rank,
            })
        });
        ranked.collect()
    }
}

/// Compares texts by their bytes, except that integers compare by value.
fn natural_order(left: &str, right: &str) -> Ordering {
    let (left, right) = (left.as_bytes(), right.as_bytes());
    let common = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    let digits = |bytes: &[u8]| {
        bytes
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let by_bytes = left.get(common).cmp(&right.get(common));
    let before = left[..common]
        .iter()
        .rposition(|byte| !byte.is_ascii_digit());
    let start = before.map_or(0, |position| position + 1);
    let rest = (digits(&left[common..]), digits(&right[common..]));
    let in_two_numbers = start < common || (rest.0 > 0 && rest.1 > 0);
    if !in_two_numbers || rest == (0, 0) {
        return by_bytes;
    }
    let by_magnitude = rest.0.cmp(&rest.1).then(by_bytes);
    match left[..start] {
        [b'-'] | [.., b'(' | b',', b'-'] => by_magnitude.reverse(),
        _ => by_magnitude,
    }
}

#[cfg(test)]
mod tests {
    use super::natural_order;

    #[test]
    fn integers_compare_by_value() {
        let ascending = [
            "-10", "-9", "-p", "9", "10", "p", "p(-12)", "p(-3)", "p(-3,1)", "p(-2)", "p(0)",
            "p(2)", "p(2,9)", "p(2,10)", "p(10)", "p(19)", "p(100)", "p(a)", "p2", "p10", "pa",
        ];
        for (i, left) in ascending.iter().enumerate() {
            for (j, right) in ascending.iter().enumerate() {
                assert_eq!(natural_order(left, right), i.cmp(&j), "{left} {right}");
            }
        }
    }
}
