//! The command line of `query`.

use crate::command::support::Limits;
use cardinal_formats::Control;
use cardinal_query::{Detail, Options, Undefined};
use clap::{Parser, ValueEnum, ValueHint};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  query yale.pl -n 0                             all answers to the file's last query
  query birds.pl --query 'flies(X)' --human      an answer, and why, in words
  query birds.pl --html why.html                 a page with a tree that folds
  query birds.pl -i                              a prompt for goals

Exit status: 0 answered (yes or no), 1 stopped by a limit or Ctrl-C, 2 wrong call, 65 bad input,
74 cannot write.";

/// Answers a goal against a logic program with constraints, without grounding it
#[derive(Clone, Parser)]
#[command(name = "query", after_help = EXAMPLES)]
pub struct Arguments {
    /// The files of the program; `-`, or none, is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Answer this goal instead of the program's last query
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Option<String>,

    /// How many answers; 0 for all [default: 1, or what #compute says]
    #[arg(short = 'n', short_alias = 's', long, value_name = "N")]
    pub answers: Option<usize>,

    /// Read goals at a prompt
    #[arg(short, long, conflicts_with_all = ["query", "json", "html", "code"])]
    pub interactive: bool,

    /// Print the program with its dual rules and checks, and exit
    #[arg(long, conflicts_with_all = ["query", "answers", "json", "html", "tree", "human"])]
    pub code: bool,

    /// What a predicate without clauses causes
    #[arg(long, value_enum, default_value = "warning")]
    unknown: Unknown,

    /// Print the justification of each answer
    #[arg(long, help_heading = "Output")]
    pub tree: bool,

    /// Print the justification in words, using #pred
    #[arg(long, help_heading = "Output")]
    pub human: bool,

    /// Justify with the literals that #pred or #show names, and no others
    #[arg(long, group = "detail", help_heading = "Output")]
    short: bool,

    /// Justify with literals, and no constraints
    #[arg(long, group = "detail", help_heading = "Output")]
    mid: bool,

    /// Justify with literals and constraints, as --tree does by default
    #[arg(long, group = "detail", help_heading = "Output")]
    long: bool,

    /// Leave `not` literals out of models and justifications
    #[arg(long, help_heading = "Output")]
    pos: bool,

    /// Print no models, and each binding once
    #[arg(long, help_heading = "Output")]
    pub no_model: bool,

    /// Print fractions with this many decimals
    #[arg(short = 'r', long, value_name = "N", help_heading = "Output")]
    decimals: Option<u8>,

    /// Print JSON; with --json=FILE, write it to a file
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "-", help_heading = "Output")]
    pub json: Option<PathBuf>,

    /// Write a page with the answers and their justifications; `-` is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub html: Option<PathBuf>,

    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unknown {
    Fail,
    Warning,
    Error,
}

impl Arguments {
    /// Whether the text output has justifications.
    pub fn prints_tree(&self) -> bool {
        self.tree || self.human || self.short || self.mid || self.long
    }

    pub fn options(&self, control: &Control) -> Options {
        let detail = match (self.short, self.mid) {
            (true, _) => Detail::Named,
            (_, true) => Detail::Literals,
            _ => Detail::Full,
        };
        let mut options = Options::default();
        options.model = !self.no_model;
        options.justification = (self.prints_tree() || self.html.is_some()).then_some(detail);
        options.positive_only = self.pos;
        options.decimals = self.decimals;
        options.undefined = match self.unknown {
            Unknown::Fail => Undefined::Fail,
            Unknown::Warning => Undefined::Warn,
            Unknown::Error => Undefined::Refuse,
        };
        options.control = control.clone();
        options
    }
}
