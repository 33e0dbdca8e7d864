//! clingo's JSON layout, written a witness at a time.

use super::{Layout, Printer, SOLVER, Witness, joined, put};
use crate::command::solve::summary::{Consequences, Summary, big_number, seconds};
use serde_json::{Value, json};
use std::time::Duration;

pub struct Json {
    pub layout: Layout,
    /// A formula's literals are numbers.
    pub is_formula: bool,
}

impl Printer for Json {
    fn begin(&self, inputs: &[String], out: &mut Vec<u8>) {
        put!(
            out,
            "{{\n  \"Solver\": \"{SOLVER}\",\n  \"Input\": {},\n",
            json!(inputs)
        );
        put!(out, "  \"Call\": [\n    {{\n      \"Start\": 0.000,\n");
    }

    fn separate(&self, is_first: bool, out: &mut Vec<u8>) {
        out.extend_from_slice(if is_first {
            b"      \"Witnesses\": [\n"
        } else {
            b",\n"
        });
    }

    fn witness(&self, witness: &Witness<'_>, out: &mut Vec<u8>) {
        open_item(witness.time, out);
        if witness.has_atoms {
            out.extend_from_slice(b",\n          \"Value\": [");
            for (position, atom) in witness.atoms().enumerate() {
                if position > 0 {
                    out.extend_from_slice(b", ");
                }
                match self.is_formula {
                    true => out.extend_from_slice(atom.as_bytes()),
                    false => _ = serde_json::to_writer(&mut *out, atom),
                }
            }
            out.push(b']');
            if let Some(bounds) = witness.answer.consequences {
                put!(
                    out,
                    ",\n          \"Consequences\": {}",
                    consequences(bounds)
                );
            }
        }
        if let Some(costs) = witness.costs() {
            put!(out, ",\n          \"Costs\": [{}]", joined(costs, ", "));
        }
        out.extend_from_slice(b"\n        }");
    }

    fn lower_bound(&self, summary: &Summary, time: Duration, out: &mut Vec<u8>) {
        let bounds = summary
            .optimisation
            .as_ref()
            .map_or(&[][..], |one| &one.lower_bounds);
        open_item(time, out);
        put!(
            out,
            ",\n          \"Lower\": [{}]\n        }}",
            joined(bounds, ", ")
        );
    }

    fn end(&self, summary: &Summary, has_items: bool, out: &mut Vec<u8>) {
        let spans = summary.spans();
        let close_items = if has_items { "\n      ],\n" } else { "" };
        put!(
            out,
            "{close_items}      \"Stop\": {:.3}\n    }}\n  ],",
            spans.total
        );
        let mut rest = json!({ "Result": summary.verdict() });
        if let Some(label) = summary.stop_label() {
            rest[label] = 1.into();
        }
        rest["Models"] = models(summary);
        let open = summary
            .optimisation
            .as_ref()
            .filter(|one| !one.is_proven && !summary.is_complete);
        if let Some(open) = open.filter(|open| !open.lower_bounds.is_empty()) {
            rest["Bounds"] = json!({ "Lower": open.lower_bounds, "Upper": open.costs });
        }
        if let Some(explanation) = &summary.explanation {
            rest["Explanation"] = crate::command::solve::explain::to_json(explanation);
        }
        rest["Calls"] = 1.into();
        rest["Time"] = json!({
            "Total": seconds(spans.total),
            "Solve": seconds(spans.solving),
            "Model": seconds(spans.to_first_model),
            "Unsat": seconds(spans.after_last_model),
            "CPU": spans.cpu.map(seconds),
        });
        if self.layout.has_statistics {
            rest["Stats"] = summary.statistics_object();
        }
        // These members continue the object that `begin` opened.
        put!(out, "{}\n", &format!("{rest:#}")[1..]);
    }
}

fn open_item(time: Duration, out: &mut Vec<u8>) {
    put!(
        out,
        "        {{\n          \"Time\": {}.{:03}",
        time.as_secs(),
        time.subsec_millis()
    );
}

fn consequences(Consequences { least, most, .. }: Consequences) -> Value {
    json!({ "True": least, "Open": most - least })
}

fn models(summary: &Summary) -> Value {
    let known = |is_known| Value::from(if is_known { "yes" } else { "unknown" });
    let more = if summary.is_complete { "no" } else { "yes" };
    let mut models = json!({ "Number": big_number(&summary.models()), "More": more });
    if let Some(bounds) = summary.consequences {
        models[if bounds.is_brave { "Brave" } else { "Cautious" }] = known(summary.is_complete);
        models["Consequences"] = consequences(bounds);
    }
    if let Some((optimisation, costs)) = summary.best() {
        models["Optimum"] = known(optimisation.is_proven);
        models["Optimal"] = match optimisation.is_counted {
            true => big_number(&summary.models()),
            false => optimisation
                .listed_optima
                .max(optimisation.is_proven.into())
                .into(),
        };
        models["Costs"] = costs.into();
    }
    models
}
