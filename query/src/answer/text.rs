//! An answer as plain text and as JSON.

use std::fmt::{self, Write};

use super::{Answer, Reason, Step};

/// Deeper steps are indented no further, and show their depth instead.
const INDENT_LIMIT: usize = 60;

impl Step {
    /// The literal, with a wrapper such as `chs(...)` that names the reason.
    pub(super) fn formal(&self) -> String {
        let wrapper = match self.reason {
            Reason::Rule | Reason::Constraint => return self.literal.clone(),
            Reason::Proved => "proved",
            Reason::Assumed => "chs",
            Reason::Cases => "each",
            Reason::Unsatisfiable => "unsatisfiable",
            Reason::Check => "check",
        };
        format!("{wrapper}({})", self.literal)
    }
}

impl Reason {
    /// The name that JSON output uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::Proved => "proved",
            Self::Assumed => "assumed",
            Self::Constraint => "constraint",
            Self::Cases => "cases",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Check => "check",
        }
    }
}

impl Answer {
    /// Each step with the depth of the next one, which is zero after the last.
    pub(super) fn steps(&self) -> impl Iterator<Item = (&Step, usize)> {
        let next_depths = self
            .justification
            .iter()
            .skip(1)
            .map(|step| step.depth)
            .chain([0]);
        self.justification.iter().zip(next_depths)
    }

    /// The justification as indented lines: literals, or with `in_words` sentences.
    pub fn tree(&self, in_words: bool) -> String {
        let mut text = String::new();
        for (step, next) in self.steps() {
            text.extend(std::iter::repeat_n("    ", step.depth.min(INDENT_LIMIT)));
            if step.depth > INDENT_LIMIT {
                _ = write!(text, "[{}] ", step.depth);
            }
            let ending = match (next > step.depth, next > 0, in_words) {
                (true, _, false) => " :-",
                (true, _, true) => ", because",
                (false, true, false) => ",",
                (false, true, true) => ", and",
                (false, false, _) => ".",
            };
            _ = writeln!(
                text,
                "{}{ending}",
                if in_words {
                    step.sentence.clone()
                } else {
                    step.formal()
                }
            );
        }
        text
    }

    /// One JSON object with the keys `bindings`, `constraints`, `model` and `justification`.
    pub fn to_json(&self) -> String {
        let mut json = String::from("{\"bindings\": {");
        for (position, (name, value)) in self.bindings.iter().enumerate() {
            quote(&mut json, if position == 0 { "" } else { ", " }, name);
            quote(&mut json, ": ", value);
        }
        json.push('}');
        for (key, items) in [("constraints", &self.constraints), ("model", &self.model)] {
            json.extend([", \"", key, "\": ["]);
            for (position, item) in items.iter().enumerate() {
                quote(&mut json, if position == 0 { "" } else { ", " }, item);
            }
            json.push(']');
        }
        json.push_str(", \"justification\": [");
        for (step, next) in self.steps() {
            quote(&mut json, "{\"literal\": ", &step.literal);
            quote(&mut json, ", \"reason\": ", step.reason.name());
            quote(&mut json, ", \"text\": ", &step.sentence);
            json.push_str(", \"children\": [");
            if next <= step.depth {
                json.extend(std::iter::repeat_n("]}", step.depth + 1 - next));
                json.push_str(", ");
            }
        }
        json.truncate(json.strip_suffix(", ").map_or(json.len(), str::len));
        json + "]}"
    }

    /// The bindings that say something, then the constraints.
    pub(super) fn findings(&self) -> impl Iterator<Item = String> {
        let bound = self.bindings.iter().filter(|(name, value)| name != value);
        bound
            .map(|(name, value)| format!("{name} = {value}"))
            .chain(self.constraints.iter().cloned())
    }
}

/// Appends `before`, and then a JSON string.
fn quote(json: &mut String, before: &str, text: &str) {
    json.push_str(before);
    if text.bytes().fold(true, |plain, byte| {
        plain & (byte >= b' ') & (byte != b'"') & (byte != b'\\')
    }) {
        json.extend(["\"", text, "\""]);
    } else {
        _ = write!(json, "{}", serde_json::Value::from(text));
    }
}

/// The bindings and constraints on one line, or `true` if there are none.
impl fmt::Display for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let findings: Vec<String> = self.findings().collect();
        formatter.write_str(&if findings.is_empty() {
            "true".to_owned()
        } else {
            findings.join(", ")
        })
    }
}
