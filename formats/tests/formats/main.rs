//! The readers and writers, against each other and against the definition of a model.

mod classical;
mod generate;
mod models;
mod mutation;
mod reading;
mod round_trip;

use cardinal_formats::{Control, Input, OutputFormat, Program, ReadError, ReadSummary, Writer};

fn try_read(bytes: &[u8]) -> Result<(Program, ReadSummary), ReadError> {
    let mut program = Program::default();
    let summary = Input::new("in".into(), bytes, &Control::default())?.read(&mut program)?;
    Ok((program, summary))
}

fn read(text: &str) -> Program {
    try_read(text.as_bytes())
        .unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
        .0
}

fn try_write(program: &Program, format: OutputFormat) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(format, &mut bytes);
    program.replay(&mut writer)?;
    writer.finish(false)?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn write(program: &Program, format: OutputFormat) -> String {
    try_write(program, format).unwrap()
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
