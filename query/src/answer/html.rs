//! Answers as one self-contained page. It has no script: the tree folds by `<details>`, and a radio
//! button switches between literals and sentences. All of the user's text is escaped.

use std::fmt::Write;

use super::{Answer, Step};

/// Levels up to this one start unfolded.
const OPEN_DEPTH: usize = 3;
/// Browsers flatten elements that nest some hundreds deep, so deeper steps are listed with their depth.
const NESTING_LIMIT: usize = 150;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --soft: #6b7280; --line: #8885; --mark: #b45309; }
@media (prefers-color-scheme: dark) { :root { --soft: #9ca3af; --mark: #fbbf24; } }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h1, code, .formal { font-family: ui-monospace, monospace; }
h1, code, .formal, .words { white-space: pre-wrap; overflow-wrap: anywhere; }
h1 { font-size: 1.2rem; }
h2 { font-size: 1.05rem; margin: 0 0 .4rem; }
section { border-top: 1px solid var(--line); margin-top: 1.2rem; padding-top: 1rem; }
ul { list-style: none; margin: 0; padding: 0; }
details > ul { margin-left: .3rem; padding-left: 1.1rem; border-left: 1px solid var(--line); }
section > details { margin-top: .5rem; }
section > details > summary { font-weight: 600; }
summary { cursor: pointer; }
.leaf { padding-left: 1.06rem; }
.proved, .constraint, .unsatisfiable, footer, small { color: var(--soft); }
.assumed { color: var(--mark); }
summary > .words::after { content: ", because"; color: var(--soft); }
summary > .formal::after { content: " :-"; color: var(--soft); }
#words:checked ~ section .formal, #formal:checked ~ section .words { display: none; }
label { margin-right: 1rem; }
footer { margin-top: 1.5rem; }
</style>
"#;

/// A page that is written as the answers come: [`start`](Self::start), each
/// [`answer`](Self::answer), then [`end`](Self::end).
#[derive(Clone, Debug)]
pub struct HtmlPage {
    goal: String,
    in_words: bool,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\r', "&#13;")
}

impl HtmlPage {
    /// A page about a goal. With `in_words` it shows sentences first, and otherwise literals.
    pub fn new(goal: &str, in_words: bool) -> Self {
        Self {
            goal: escaped(goal),
            in_words,
        }
    }

    /// Everything before the first answer.
    pub fn start(&self) -> String {
        let goal = &self.goal;
        let mut html = format!("{HEAD}<title>{goal}</title>\n</head>\n<body>\n<h1>{goal}</h1>\n");
        for (id, label, is_checked) in [
            ("formal", "Literals", !self.in_words),
            ("words", "Sentences", self.in_words),
        ] {
            let checked = if is_checked { " checked" } else { "" };
            _ = writeln!(
                html,
                r#"<input type="radio" name="view" id="{id}"{checked}><label for="{id}"> {label}</label>"#
            );
        }
        html
    }

    /// The section for one answer.
    pub fn answer(&self, number: usize, answer: &Answer) -> String {
        let mut html = format!("<section>\n<h2>Answer {number}</h2>\n");
        html += &list(answer.findings());
        if !answer.justification.is_empty() {
            html += "<details open><summary>Justification</summary><ul>\n";
            answer
                .steps()
                .for_each(|(step, next)| write_step(&mut html, step, next));
            html += "</ul></details>\n";
        }
        if !answer.model.is_empty() {
            let (count, literals) = (answer.model.len(), list(answer.model.iter().cloned()));
            _ = writeln!(
                html,
                "<details><summary>Partial model ({count})</summary>{literals}</details>"
            );
        }
        html + "</section>\n"
    }

    /// Everything after the last answer, with a closing line such as "2 answers".
    pub fn end(&self, summary: &str) -> String {
        format!("<footer>{}</footer>\n</body>\n</html>\n", escaped(summary))
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    let items: String = items
        .map(|item| format!("<li><code>{}</code></li>\n", escaped(&item)))
        .collect();
    format!("<ul>\n{items}</ul>")
}

fn write_step(html: &mut String, step: &Step, next: usize) {
    let (class, formal, words) = (
        step.reason.name(),
        escaped(&step.formal()),
        escaped(&step.sentence),
    );
    let level = if step.depth > NESTING_LIMIT {
        format!("<small>{}</small> ", step.depth)
    } else {
        String::new()
    };
    let label = format!(
        r#"{level}<span class="formal {class}">{formal}</span><span class="words {class}">{words}</span>"#
    );
    let (depth, next) = (step.depth.min(NESTING_LIMIT), next.min(NESTING_LIMIT));
    if next > depth {
        let open = if depth < OPEN_DEPTH { " open" } else { "" };
        _ = writeln!(html, "<li><details{open}><summary>{label}</summary><ul>");
    } else {
        _ = writeln!(
            html,
            r#"<li class="leaf">{label}</li>{}"#,
            "</ul></details></li>".repeat(depth - next)
        );
    }
}
