//! Names the likely cause of a syntax error.

use crate::Language;
use crate::source::{Message, Span};
use pest::RuleType;
use pest::error::{Error, InputLocation};

const QUERY_HINT: &str = "this looks like an s(CASP) or Prolog program: run it with `query`";

/// Directives of other systems and other times, each with what to do.
const FOREIGN_DIRECTIVES: [(&str, &str, &str); 12] = [
    (
        "#script",
        "scripts (`#script`) are not supported",
        "compute the values beforehand, and give them as facts",
    ),
    (
        "#theory",
        "theory definitions (`#theory`) are not supported",
        "only plain ASP is grounded",
    ),
    (
        "#hide",
        "`#hide` is gringo 3 syntax",
        "delete it: `#show p/1.` hides all other atoms, and `#show.` hides all",
    ),
    (
        "#domain",
        "`#domain` is gringo 3 syntax",
        "put the domain atom in the body of each rule",
    ),
    (
        "#base",
        "`#base` is iclingo syntax",
        "a program is grounded in one step",
    ),
    (
        "#cumulative",
        "`#cumulative` is iclingo syntax",
        "a program is grounded in one step",
    ),
    (
        "#volatile",
        "`#volatile` is iclingo syntax",
        "a program is grounded in one step",
    ),
    (
        "#compute",
        "`#compute` is lparse syntax",
        "write a constraint such as `:- not a.`",
    ),
    (
        "#maxint",
        "`#maxint` is DLV syntax",
        "write an interval such as `int(0..100).`",
    ),
    ("#pred", "`#pred` is an s(CASP) directive", QUERY_HINT),
    (
        "#abducible",
        "`#abducible` is an s(CASP) directive",
        QUERY_HINT,
    ),
    ("?-", "`?-` opens an s(CASP) or Prolog query", QUERY_HINT),
];

/// The refusal of an ASP statement that opens with a foreign directive. These are looked for
/// first, since the text after them need not even scan.
pub fn foreign_directive(text: &str, start: Span) -> Option<Message> {
    let opens = |word: &str| {
        let rest = text.strip_prefix(word);
        rest.is_some_and(|rest| word == "?-" || !rest.starts_with(is_letter))
    };
    let (word, cause, hint) = FOREIGN_DIRECTIVES.iter().find(|entry| opens(entry.0))?;
    let end = start.start + word.len() as u32;
    Some(Message::at(Span { end, ..start }, *cause).hint(*hint))
}

/// A statement that a grammar refused.
pub struct Refused<'a> {
    /// As the grammar saw it.
    pub blanked: &'a str,
    /// As it was written.
    pub written: &'a str,
    pub start: Span,
    pub language: Language,
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

/// The word or the character that a text opens with.
fn first_token(text: &str) -> &str {
    let mut characters = text.char_indices();
    let is_word = characters
        .next()
        .is_some_and(|(_, c)| is_letter(c) || c == '#');
    let end = characters.find(|&(_, c)| !(is_word && is_letter(c)));
    &text[..end.map_or(text.len(), |(end, _)| end)]
}

fn printable(token: &str) -> String {
    match token.contains(char::is_control) {
        true => token.escape_debug().to_string(),
        false => token.to_owned(),
    }
}

/// How many brackets a text leaves open.
fn open_brackets(text: &str) -> isize {
    let (mut depth, mut in_string, mut escaped) = (0, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            b'(' | b'{' | b'[' if !in_string => depth += 1,
            b')' | b'}' | b']' if !in_string => depth -= 1,
            _ => {}
        }
    }
    depth
}

impl Refused<'_> {
    /// The message for the grammar's error.
    pub fn explain<R: RuleType>(&self, error: &Error<R>) -> Message {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let before = self.blanked[..at].trim_end();
        let after = self.blanked[at..].trim_start();
        let at = self.blanked.len() - after.len();
        let token = first_token(after);
        let here = self.span(at, token.len());
        let known = match self.language {
            Language::Asp => asp_mistake(before, after),
            Language::PsPlus => psplus_mistake(before, after),
        };
        if token.starts_with(['“', '”', '„', '‘', '’', '«', '»']) {
            let hint = "a word processor put it there: write a straight double quote, \"";
            return Message::at(here, format!("`{token}` is a curly quote")).hint(hint);
        }
        if let Some((cause, hint)) = known.or_else(|| common_mistake(before, &self.written[at..])) {
            return Message::at(here, cause).hint(hint);
        }
        let depth = open_brackets(before);
        let ends_operand = before.ends_with(|c| is_letter(c) || ")}\"".contains(c));
        let opens_statement = after.starts_with(|c| is_letter(c) || ":#{".contains(c));
        let on_new_line = self.written[before.len()..at].contains('\n');
        if depth == 0 && ends_operand && (after.is_empty() || on_new_line && opens_statement) {
            let message = Message::at(self.span(before.len(), 0), "a full stop is missing here");
            return message.hint("each statement ends with `.`");
        }
        let message = match token {
            "" => Message::at(
                self.span(before.len(), 0),
                "syntax error: the text ends too early",
            ),
            _ => Message::at(
                here,
                format!("syntax error: unexpected `{}`", printable(token)),
            ),
        };
        match token {
            "." | "" if depth > 0 => message.hint("a bracket is still open"),
            ")" | "}" | "]" if depth <= 0 => message.hint("no bracket is open here"),
            _ if ends_operand && opens_statement && !token.starts_with([':', '#']) => {
                message.hint("a comma, an operator or a full stop may be missing before it")
            }
            _ => message,
        }
    }

    fn span(&self, offset: usize, length: usize) -> Span {
        let start = self.start.start + offset as u32;
        Span {
            start,
            end: start + length as u32,
            ..self.start
        }
    }
}

/// The `written` text goes on past the full stop at which the blanked one ends.
fn common_mistake(before: &str, written: &str) -> Option<(&'static str, &'static str)> {
    let is_digit = |character: char| character.is_ascii_digit();
    Some(match first_token(written) {
        "–" | "—" | "−" | "≤" | "≥" | "≠" | "×" | "…" | "←" => (
            "this is a typographic sign",
            "write `-`, `<=`, `>=`, `!=`, `*`, `..` or `:-`",
        ),
        "/" if written.starts_with("//") || written.starts_with("/*") => {
            ("this is no comment", "a comment is `% ...` or `%* ... *%`")
        }
        "." if before.ends_with(is_digit) && written[1..].starts_with(is_digit) => (
            "numbers are integers",
            "scale the values, say from 1.5 to 15",
        ),
        _ => return None,
    })
}

fn asp_mistake(before: &str, after: &str) -> Option<(&'static str, &'static str)> {
    let opens = |prefixes: &[&str]| prefixes.iter().any(|prefix| after.starts_with(prefix));
    let around = |operator: &str| {
        (0..operator.len())
            .any(|cut| before.ends_with(&operator[..cut]) && after.starts_with(&operator[cut..]))
    };
    let follows_set = before.ends_with(['}', ']']) || before.ends_with("imize");
    Some(match first_token(after) {
        "v" if !before.contains(":-") => (
            "`v` is DLV's disjunction",
            "write `|` or `;` between the atoms of a head",
        ),
        "@" => (
            "external functions (`@`) are not supported",
            "compute the values beforehand, and give them as facts",
        ),
        "&" => (
            "theory atoms (`&`) are not supported",
            "only plain ASP is grounded",
        ),
        "$" => (
            "constraint variables (`$`) are not supported",
            "only plain ASP is grounded",
        ),
        "[" if follows_set
            || before.ends_with("#sum")
            || before.ends_with(|c: char| c.is_ascii_digit()) =>
        {
            (
                "weights in square brackets are gringo 3 syntax",
                "write `#sum { W,X : p(X,W) }` or `#minimize { W,X : p(X,W) }`",
            )
        }
        "[" => ("ASP has no lists", QUERY_HINT),
        token
            if before.starts_with(":~")
                && (before.ends_with('.') || token == ":" && before.contains('[')) =>
        {
            (
                "a weak constraint ends with its weight",
                "write `:~ body. [weight@priority, terms]`",
            )
        }
        "," if before.rfind('{') > before.rfind(['}', ':', '(']) => (
            "elements are separated by `;`",
            "gringo 3's `{ a, b }` is now `{ a; b }`",
        ),
        "is" => ("`is` is Prolog's arithmetic", QUERY_HINT),
        "!" if !opens(&["!="]) => ("ASP has no cut", QUERY_HINT),
        "#abs" | "#mod" | "#div" | "#pow" | "mod" => (
            "this operator is gringo 3 or Prolog syntax",
            "write `|X|`, `X \\ Y`, `X / Y` or `X ** Y`",
        ),
        ":" if open_brackets(before) > 0 && !opens(&[":-"]) => (
            "a condition has one colon",
            "gringo 3's `a : b : c` is now `a : b, c`",
        ),
        _ if [
            "\\+", "\\=", "=<", "=:=", "=\\=", "#=", "#<", "#>", ".=.", ".<", ".>",
        ]
        .into_iter()
        .any(around) =>
        {
            ("this operator is s(CASP) or Prolog syntax", QUERY_HINT)
        }
        _ if around("->") => (
            "`->` is PS+ syntax",
            "a PS+ rule file opens with a `pred` or `var` declaration",
        ),
        _ => return None,
    })
}

fn psplus_mistake(before: &str, after: &str) -> Option<(&'static str, &'static str)> {
    let follows_not = before
        .strip_suffix("not")
        .is_some_and(|rest| !rest.ends_with(is_letter));
    Some(match first_token(after) {
        token if follows_not || matches!(token, "~" | "¬") => NO_NEGATION,
        "=" => ("`=` is no comparison in PS+", "write `==`"),
        _ if after.starts_with(":-") || before.ends_with(':') && after.starts_with('-') => (
            "`:-` is ASP syntax",
            "a clause is `A1, A2 -> B1 | B2.`, and a data file holds only facts",
        ),
        _ => return None,
    })
}

/// The cause and the hint for a negation in PS+.
pub const NO_NEGATION: (&str, &str) = (
    "PS+ has no negation",
    "move the atom to the other side of `->`",
);
