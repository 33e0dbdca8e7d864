//! `--split` and `--assume`: one problem as many independent jobs.

use super::arguments::Arguments;
use crate::command::support::Failure;
use crate::command::support::terminal::{self, Stdout};
use crate::theory::Ground;
use cardinal_formats::{Control, Diagnostic};
use cardinal_solver::Config;
use std::io::{BufWriter, Write};

const MOST_CUBES: i64 = 1 << 20;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Cubes")]
pub struct Cubes {
    /// Print at most N cubes for --assume, one a line, and exit. Each model is in exactly one
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_CUBES),
          conflicts_with_all = ["models", "count", "sample", "enum_mode", "explain", "print_theory",
                                "json", "outf", "stats", "trace", "plugin", "plugins_files"])]
    pub split: Option<u32>,

    /// Only the models in which these hold: atoms, `not` atoms or a cube, with commas between
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, conflicts_with = "explain",
          action = clap::ArgAction::Append, value_parser = assumptions)]
    assume: Vec<Assumptions>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Assumptions {
    named: Vec<(String, bool)>,
    numbers: Vec<i64>,
}

/// Cuts at the commas outside brackets and strings, and drops the spaces within brackets.
fn items(list: &str) -> Option<Vec<String>> {
    let mut items = vec![String::new()];
    let (mut depth, mut is_quoted, mut is_escaped) = (0u32, false, false);
    for character in list.chars() {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if is_quoted => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' => depth += 1,
            ')' => depth = depth.checked_sub(1)?,
            ' ' if depth > 0 => continue,
            ',' if depth == 0 => {
                items.push(String::new());
                continue;
            }
            _ => {}
        }
        items.last_mut()?.push(character);
    }
    (depth == 0 && !is_quoted).then_some(items)
}

fn assumptions(list: &str) -> Result<Assumptions, String> {
    let mut assumptions = Assumptions::default();
    for item in items(list).ok_or("a bracket or a quote is unmatched")? {
        let item = item.trim();
        let atom = item.strip_prefix("not ").map_or(item, str::trim_start);
        match item.parse() {
            Ok(0) => {}
            Ok(number) => assumptions.numbers.push(number),
            _ if cardinal_formats::signature(atom).is_some() => {
                (assumptions.named).push((atom.to_owned(), atom == item));
            }
            _ => return Err(format!("{item:?} is no atom and no number")),
        }
    }
    Ok(assumptions)
}

impl Cubes {
    /// Whether atoms go by their numbers. Those are the same in each run only if every run grounds
    /// in the same way: in full, and with all names.
    pub fn uses_numbers(&self) -> bool {
        self.split.is_some() || self.assume.iter().any(|one| !one.numbers.is_empty())
    }

    pub fn needs_hidden_names(&self) -> bool {
        self.split.is_some() || !self.assume.is_empty()
    }
}

/// Writes the assumptions into the program, so that every way to an answer obeys them.
pub fn assume(arguments: &Arguments, ground: &mut Ground) -> Result<(), Failure> {
    for Assumptions { named, numbers } in &arguments.cubes.assume {
        for (name, _) in named
            .iter()
            .filter(|one| ground.condition_of(&one.0).is_none())
        {
            let cause = format!("--assume: the program has no atom {name}, so it is false");
            arguments.inputs.warn(&Diagnostic::warning(cause));
        }
        let literal = |&number: &i64| {
            ground.numbered(number).ok_or_else(|| {
                let atom = number.unsigned_abs();
                Failure::usage(format!("--assume: the input has no atom number {atom}"))
            })
        };
        let literals = numbers.iter().map(literal).collect::<Result<_, _>>()?;
        ground.assume(named, literals)?;
    }
    Ok(())
}

/// Prints the cubes. The one without literals is `0`, since `xargs` would skip an empty line.
pub fn print(
    arguments: &Arguments,
    ground: &Ground,
    wanted: u32,
    control: &Control,
) -> Result<(), Failure> {
    let config = Config {
        project: arguments.task.project,
        control: control.clone(),
        ..Config::default()
    };
    let cubes = ground.cubes(wanted as usize, &config)?;
    control.set_status(String::new());
    if cubes.is_empty() {
        terminal::remark("There is no model, and so no cube.");
    }
    // A further split of a cube prints whole cubes, which need no other flag beside them.
    let given = arguments.cubes.assume.iter().flat_map(Assumptions::words);
    let given: Vec<String> = given.collect();
    let mut out = BufWriter::new(Stdout::new());
    for cube in cubes {
        let words = given.iter().cloned().chain(cube.iter().map(i64::to_string));
        let line = words.collect::<Vec<_>>().join(",");
        writeln!(out, "{}", if line.is_empty() { "0" } else { &line })?;
    }
    Ok(out.flush()?)
}

impl Assumptions {
    fn words(&self) -> impl Iterator<Item = String> {
        let spell = |(atom, value): &(String, bool)| match value {
            true => atom.clone(),
            false => format!("not {atom}"),
        };
        (self.named.iter().map(spell)).chain(self.numbers.iter().map(i64::to_string))
    }
}
