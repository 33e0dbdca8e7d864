//! The operator table.

/// The highest priority of an argument or a list item.
pub const ARGUMENT_PRIORITY: u32 = 999;

/// An operator's priority, and the highest that each of its operands may have.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub priority: u32,
    pub left: u32,
    pub right: u32,
}

pub fn infix(name: &str) -> Option<Operator> {
    let (priority, left, right) = match name {
        ":-" => (1200, 1199, 1199),
        "," => (1000, 999, 1000),
        "::" => (950, 949, 949),
        "=" | "\\=" | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => (700, 699, 699),
        "#=" | "#<>" | "#<" | "#>" | "#=<" | "#>=" => (700, 699, 699),
        "+" | "-" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | "rem" => (400, 400, 399),
        "**" => (200, 199, 200),
        "^" => (200, 199, 200),
        _ => return None,
    };
    Some(Operator {
        priority,
        left,
        right,
    })
}

pub fn prefix(name: &str) -> Option<Operator> {
    let priority = match name {
        "not" => 900,
        "-" | "+" => 200,
        _ => return None,
    };
    Some(Operator {
        priority,
        left: 0,
        right: priority,
    })
}

pub fn is_operator(name: &str) -> bool {
    infix(name).or(prefix(name)).is_some()
}

/// Maps the dotted constraints of Ciao, and other spellings, to the usual ones.
pub fn usual_spelling(symbol: &str) -> &str {
    match symbol {
        ".=." => "#=",
        ".<>." | ".\\=." | "#\\=" => "#<>",
        ".<." => "#<",
        ".>." => "#>",
        ".=<." => "#=<",
        ".>=." => "#>=",
        _ => symbol,
    }
}

/// What to write instead of something that Prolog or clingo has, and this language has not.
pub fn advice(text: &str) -> Option<&'static str> {
    Some(match text {
        ";" | "|" => "there is no disjunction: write one rule for each alternative",
        "->" => "there is no if-then-else: write one rule for each case",
        "!" => "there is no cut: make the rules exclude each other with `not`",
        "\\+" => "write `not`",
        "!=" | "\\==" => "write `\\=` for terms, or `#<>` for numbers",
        "==" => "write `=` for terms, or `#=` for numbers",
        "<=" => "write `=<`",
        ".." => "there are no ranges: list the facts, or bound a variable with `#>=` and `#=<`",
        "{" | "}" => {
            "there are no choice rules or aggregates: use `#abducible` or `findall`, or run the program with `solve`"
        }
        "." => "a full stop must be followed by a space or a line end",
        _ => return None,
    })
}
