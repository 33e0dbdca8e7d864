//! Damaged input is refused with a place, or read as some program; it never causes a panic.

use crate::generate::{Level, program};
use crate::{seeded, try_read, try_write, write};
use cardinal_formats::{OutputFormat, ReadError};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const INSERTIONS: &[&[u8]] = &[
    b"",
    b" ",
    b"\n",
    b"\r",
    b"\t",
    b"0",
    b"1",
    b"9",
    b"-",
    b":",
    b"h",
    b"c",
    b"E",
    b"\0",
    b"\xff",
    b"\xc2\xa0",
    b"\xc3\xa9",
    b" 4294967295",
    b" 2000000000",
    b" 9223372036854775807",
    b" -9223372036854775808",
    b"99999999999999999999",
];

fn sample() -> impl Strategy<Value = String> {
    let written = |level, format| program(level).prop_map(move |program| write(&program, format));
    prop_oneof![
        written(Level::Directives, OutputFormat::Aspps),
        written(Level::Directives, OutputFormat::Aspif),
        written(Level::Rules, OutputFormat::Smodels),
        written(Level::Classical, OutputFormat::Dimacs),
        Just("p wcnf 3 3 9\n9 1 -2 0\n2 3 0\nc p show 1 0\n4 -1 2\n3 0\n".to_owned()),
        Just("h 1 -2 0\n2 3 0\n4 -1 2 3 0\n".to_owned()),
    ]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn mutated_input_never_panics(
        text in sample(),
        edits in vec((any::<Index>(), 0..3usize, select(INSERTIONS)), 1..4),
    ) {
        let mut bytes = text.into_bytes();
        for (index, removed, inserted) in edits {
            let start = index.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), inserted.iter().copied());
        }
        match try_read(&bytes) {
            Ok((program, _)) => {
                prop_assert!(program.max_atom() < 1 << 21);
                for format in [OutputFormat::Aspif, OutputFormat::Smodels, OutputFormat::Text] {
                    prop_assert!(try_write(&program, format).is_ok() || format == OutputFormat::Smodels);
                }
            }
            Err(ReadError::Invalid(error)) => prop_assert_eq!(error.file(), Some("in")),
            Err(error) => prop_assert!(false, "{error}"),
        }
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_cut_off_program_is_refused(program in program(Level::Rules)) {
        for format in [OutputFormat::Aspps, OutputFormat::Aspif, OutputFormat::Smodels] {
            let text = write(&program, format);
            // Part of a first line, such as `1 2 0`, can be a whole WCNF formula.
            for length in text.find('\n').unwrap()..text.len() - 1 {
                prop_assert!(try_read(&text.as_bytes()[..length]).is_err(), "{length} of\n{text}");
            }
        }
    }
}
