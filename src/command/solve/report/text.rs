//! clingo's text layout; for DIMACS input, that of the SAT and MaxSAT competitions.

use super::{Layout, Printer, SOLVER, Witness, joined, put};
use crate::command::solve::summary::{Consequences, Summary};
use serde_json::Value;
use std::time::Duration;

const LABEL_WIDTH: usize = 12;

pub struct Text {
    pub layout: Layout,
    pub is_formula: bool,
}

impl Text {
    /// `mark` for a formula, and nothing for a program.
    fn mark(&self, mark: &'static str) -> &'static str {
        if self.is_formula { mark } else { "" }
    }

    fn rows(&self, rows: &[(&str, String)], out: &mut Vec<u8>) {
        let comment = self.mark("c ");
        let width = rows
            .iter()
            .map(|row| row.0.len())
            .fold(LABEL_WIDTH, usize::max);
        put!(out, "{}\n", comment.trim_end());
        for (label, value) in rows {
            put!(out, "{comment}{label:width$} : {value}\n");
        }
    }
}

impl Printer for Text {
    fn begin(&self, inputs: &[String], out: &mut Vec<u8>) {
        if !self.layout.is_bare {
            let (c, more) = (self.mark("c "), if inputs.len() > 1 { " ..." } else { "" });
            put!(
                out,
                "{c}{SOLVER}\n{c}Reading from {}{more}\n{c}Solving...\n",
                inputs[0]
            );
        }
    }

    fn witness(&self, witness: &Witness<'_>, out: &mut Vec<u8>) {
        let comment = self.mark("c ");
        if witness.has_atoms {
            if !self.layout.is_bare {
                put!(out, "{comment}Answer: {}\n", witness.number);
            }
            out.extend_from_slice(self.mark("v ").as_bytes());
            let start = out.len();
            for atom in witness.atoms() {
                out.extend_from_slice(atom.as_bytes());
                out.push(b' ');
            }
            match self.is_formula {
                true => out.push(b'0'),
                false => out.truncate(start.max(out.len().saturating_sub(1))),
            }
            out.push(b'\n');
            if let Some(Consequences { least, most, .. }) = witness.answer.consequences {
                put!(out, "{comment}Consequences: [{least};{most}]\n");
            }
        }
        if let Some(costs) = witness.costs() {
            let label = if self.is_formula {
                "o"
            } else {
                "Optimization:"
            };
            put!(out, "{label} {}\n", joined(costs, " "));
        }
    }

    fn lower_bound(&self, summary: &Summary, time: Duration, out: &mut Vec<u8>) {
        if !self.layout.is_bare {
            let (comment, seconds) = (self.mark("c "), time.as_secs_f64());
            put!(
                out,
                "{comment}Progression : {} (Time: {seconds:.3}s)\n",
                bounds(summary)
            );
        }
    }

    fn end(&self, summary: &Summary, _has_items: bool, out: &mut Vec<u8>) {
        put!(out, "{}{}\n", self.mark("s "), summary.verdict());
        if let Some(explanation) = &summary.explanation {
            put!(out, "\n{explanation}");
        }
        if !self.layout.is_bare || self.layout.has_statistics {
            self.rows(&summary_rows(summary), out);
        } else if self.layout.counts {
            put!(out, "{}{}\n", self.mark("c "), models(summary));
        }
        if self.layout.has_statistics {
            let rows = summary.statistics.iter().flat_map(|statistic| {
                let values = statistic.value.as_array().map(Vec::as_slice);
                let values = values.unwrap_or(std::slice::from_ref(&statistic.value));
                values
                    .iter()
                    .map(|value| (statistic.label.as_str(), plain(value)))
            });
            self.rows(&rows.collect::<Vec<_>>(), out);
        }
    }
}

fn plain(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

fn models(summary: &Summary) -> String {
    format!(
        "{}{}",
        summary.models(),
        if summary.is_complete { "" } else { "+" }
    )
}

/// The optimum's bounds, level by level: a number where they meet, else `[lower;upper]`.
fn bounds(summary: &Summary) -> String {
    let lower = summary
        .optimisation
        .iter()
        .flat_map(|one| &one.lower_bounds);
    let levels = lower.enumerate().map(|(level, lower)| {
        match summary.best().and_then(|(_, costs)| costs.get(level)) {
            Some(upper) if upper == lower => upper.to_string(),
            Some(upper) => format!("[{lower};{upper}]"),
            None => format!("[{lower};inf]"),
        }
    });
    levels.collect::<Vec<_>>().join(" ")
}

fn summary_rows(summary: &Summary) -> Vec<(&'static str, String)> {
    let known = |is_known| if is_known { "yes" } else { "unknown" }.to_owned();
    let mut rows = Vec::from_iter(summary.stop_label().map(|label| (label, "1".to_owned())));
    rows.push(("Models", models(summary)));
    if let Some(consequences) = summary.consequences {
        let label = if consequences.is_brave {
            "  Brave"
        } else {
            "  Cautious"
        };
        rows.push((label, known(summary.is_complete)));
    }
    if let Some((optimisation, costs)) = summary.best() {
        rows.push(("  Optimum", known(optimisation.is_proven)));
        if optimisation.is_counted {
            rows.push(("  Counted", "optimal models".to_owned()));
        } else if optimisation.listed_optima > 1 {
            rows.push(("  Optimal", optimisation.listed_optima.to_string()));
        }
        rows.push(("Optimization", joined(costs, " ")));
    }
    if (summary.optimisation.as_ref())
        .is_some_and(|one| !one.is_proven && !one.lower_bounds.is_empty())
        && !summary.is_complete
    {
        rows.push(("Bounds", bounds(summary)));
    }
    match summary.consequences {
        Some(Consequences { least, most, .. }) if least < most => {
            rows.push(("Consequences", format!("[{least};{most}]")));
        }
        Some(exact) => rows.push(("Consequences", exact.least.to_string())),
        None => {}
    }
    let spans = summary.spans();
    let time = format!(
        "{:.3}s (Solving: {:.2}s 1st Model: {:.2}s Unsat: {:.2}s)",
        spans.total, spans.solving, spans.to_first_model, spans.after_last_model
    );
    rows.extend([("Calls", "1".to_owned()), ("Time", time)]);
    rows.extend(spans.cpu.map(|cpu| ("CPU Time", format!("{cpu:.3}s"))));
    rows
}
