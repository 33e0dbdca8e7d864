//! Tells the formats apart by their first lines. No valid source text is taken for a ground format.

use super::InputFormat;

/// How many lines must look like weighted clauses before a headerless input counts as WCNF.
const SAMPLE_LINES: usize = 32;

/// The format of an input that starts with these whole lines, unless they are only comments.
pub fn format_of(text: &str) -> Option<InputFormat> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let mut content = lines.clone().filter(|line| !is_dimacs_comment(line));
    let first = content.next()?;
    let mut words = first.split_whitespace();
    let format = match (words.next()?, words.next()) {
        ("aspps", Some(version)) if is_integer(version) => InputFormat::Aspps,
        ("asp", Some(version)) if is_integer(version) => InputFormat::Aspif,
        ("p", Some("cnf" | "wcnf")) => InputFormat::Dimacs,
        ("h", _) if is_weighted_clause(first) => InputFormat::Dimacs,
        _ if is_weighted_clause(first) && content.take(SAMPLE_LINES).all(is_weighted_clause) => {
            InputFormat::Dimacs
        }
        ("0", None) if has_no_rules(lines) => InputFormat::Smodels,
        (kind, Some(_)) if is_integer(kind) && is_numeric_rule(first) => InputFormat::Smodels,
        _ => InputFormat::Source,
    };
    Some(format)
}

fn is_dimacs_comment(line: &str) -> bool {
    let rest = line.strip_prefix('c');
    rest.is_some_and(|rest| !rest.starts_with(['(', '.']) && !rest.contains(":-"))
        && line.split_whitespace().next().is_some_and(|word| {
            // Rulers such as `c-----` are common; a name such as `cell` starts source text.
            !word[1..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
        })
}

fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Two numbers side by side are never source text, but `1 -2` is a term.
fn is_numeric_rule(line: &str) -> bool {
    let second = line.split_whitespace().nth(1);
    second.is_some_and(|word| is_integer(word) && !word.starts_with('-'))
}

/// A weight or `h`, then literals, then the only zero.
fn is_weighted_clause(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words
        .next()
        .is_some_and(|word| word == "h" || is_integer(word))
        && words.next_back() == Some("0")
        && words.all(|word| is_integer(word) && word != "0")
}

/// Whether the lone 0 that opens these lines is followed by a symbol table.
fn has_no_rules<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let second = lines.nth(1).and_then(|line| line.split_whitespace().next());
    second.is_some_and(is_integer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use InputFormat::*;

    #[test]
    fn each_format_is_known_by_its_start() {
        let cases = [
            ("aspps 1\nend", Aspps),
            ("\n asp 1 0 0\n0", Aspif),
            ("1 2 0 0\n0", Smodels),
            ("91 2 0\n0\n0\nB+", Smodels),
            ("0\n0\nB+\n", Smodels),
            ("0\n2 a\n0\nB+\n", Smodels),
            ("c made by hand.\nc----\nc\np cnf 1 1\n", Dimacs),
            ("h 1 2 0\n", Dimacs),
            ("c weights\n3 1 -2 0\n91 2 0\n", Dimacs),
            ("0\n{ a } 1.", Source),
            ("1 { a } 1.", Source),
            ("1 -2 < 0 :- a.", Source),
            ("asp :- h.", Source),
            ("c :- a.", Source),
            ("c(1).", Source),
            ("cell.", Source),
            ("pred p.", Source),
        ];
        for (text, format) in cases {
            assert_eq!(format_of(text), Some(format), "{text}");
        }
        assert_eq!(format_of("c only a comment\n\n"), None);
    }
}
