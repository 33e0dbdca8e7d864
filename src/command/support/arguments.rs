//! Parses command lines, with the habits of aspps and clingo that clap cannot describe.

use super::{Failure, status, terminal};
use clap::{Arg, ArgAction, Parser};
use clap_complete::Shell;
use std::ffi::OsString;
use std::io::Write;

/// Parses a command line, adding `--version` and `--completions`.
///
/// The error is the exit status, once a message, the help or the completions have been printed.
pub fn parse<Arguments: Parser>(words: Vec<OsString>) -> Result<Arguments, u8> {
    let version = Arg::new("version").short('v').long("version");
    let completions = Arg::new("completions")
        .long("completions")
        .value_name("SHELL");
    let mut command = Arguments::command()
        .version(env!("CARGO_PKG_VERSION"))
        .disable_version_flag(true)
        .args_override_self(true)
        .next_help_heading(None::<&str>)
        .arg(version.action(ArgAction::Version).help("Print the version"))
        .arg(
            completions
                .value_parser(clap::value_parser!(Shell))
                .help("Print a completion script for this shell"),
        );
    let refuse = |error: clap::Error| {
        _ = error.print();
        if error.use_stderr() {
            status::USAGE
        } else {
            status::ANSWERED
        }
    };
    let matches = command.try_get_matches_from_mut(words).map_err(refuse)?;
    if let Some(&shell) = matches.get_one::<Shell>("completions") {
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(shell, &mut command, name, &mut script);
        let written = terminal::Stdout::new().write_all(&script);
        return Err(
            written.map_or_else(|error| Failure::from(error).report(), |()| status::ANSWERED)
        );
    }
    Arguments::from_arg_matches(&matches).map_err(refuse)
}

/// Whether a word is a number of decimal digits.
pub fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Attaches values to their flags, so that no flag takes a file's name for a value.
///
/// `-c a=1 b=2` gives two constants. `-C 5` and `-L 5` take the number, but `-C file` does not.
/// `-C5`, `-L5`, `-q1`, `-s2` and `-V0` have a value too.
pub fn attach_values(words: Vec<OsString>) -> Vec<OsString> {
    let mut attached = Vec::new();
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        let mut next_if = |is_value: fn(&str) -> bool| {
            let value = words.next_if(|next| next.to_str().is_some_and(is_value))?;
            value.into_string().ok()
        };
        match word.to_str().unwrap_or_default() {
            "--" => {
                attached.push(word);
                attached.extend(words);
                break;
            }
            "-c" | "--const" => {
                attached.push(word);
                attached.extend(next_if(|_| true).map(OsString::from));
                while let Some(constant) = next_if(is_constant) {
                    attached.push(format!("--const={constant}").into());
                }
            }
            flag @ ("-C" | "--count" | "-L" | "--lookahead") => match next_if(is_number) {
                Some(number) => attached.push(format!("{flag}={number}").into()),
                None => attached.push(word),
            },
            text => match text.split_at_checked(2) {
                Some((flag @ ("-C" | "-L" | "-q" | "-s" | "-V"), value))
                    if value.starts_with(|first: char| first.is_ascii_digit()) =>
                {
                    attached.push(format!("{flag}={value}").into());
                }
                _ => attached.push(word),
            },
        }
    }
    attached
}

fn is_constant(word: &str) -> bool {
    let is_in_name = |letter: char| letter.is_alphanumeric() || "_'".contains(letter);
    word.split_once('=')
        .is_some_and(|(name, _)| name.chars().all(is_in_name))
}
