//! The predicate of an atom, read from its text.

/// The name, with any classical negation, and the arity of an atom; none for any other term.
pub fn signature(text: &str) -> Option<(&str, usize)> {
    let (name, arguments) = text.split_at(text.find('(').unwrap_or(text.len()));
    let bare = name.strip_prefix('-').unwrap_or(name);
    let mut letters = bare.trim_start_matches(['_', '\'']).chars();
    let is_name = letters
        .next()
        .is_some_and(|first| first.is_alphabetic() && !first.is_uppercase())
        && letters.all(|next| next.is_alphanumeric() || "_'".contains(next) || !next.is_ascii());
    is_name.then(|| (name, arity(arguments)))
}

fn arity(arguments: &str) -> usize {
    let (mut depth, mut commas, mut in_string) = (0usize, 0, false);
    let mut bytes = arguments.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            _ if in_string => {}
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            b',' if depth == 1 => commas += 1,
            _ => {}
        }
    }
    commas + usize::from(arguments.len() > 2)
}

#[cfg(test)]
mod tests {
    use super::signature;

    #[test]
    fn only_the_outer_commas_separate_arguments() {
        assert_eq!(signature("done"), Some(("done", 0)));
        assert_eq!(signature(r#"-p(f(1,2),"a,\",(",(3,))"#), Some(("-p", 3)));
        for term in ["", "12", "-3", "\"p(1)\"", "(a,b)", "#sup"] {
            assert_eq!(signature(term), None);
        }
    }
}
