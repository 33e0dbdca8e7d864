//! Any bytes are decoded, read or refused, and what is read can be handed to every writer.
#![no_main]

use cardinal_formats::{Control, Input, InputFormat, OutputFormat, Program, Writer};
use std::io::{Cursor, sink};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let bytes = Cursor::new(bytes.to_vec());
    let Ok(input) = Input::new("input".to_owned(), bytes, &Control::default()) else {
        return;
    };
    let mut program = Program::default();
    if input.format() == InputFormat::Source {
        _ = input.into_text();
    } else if input.read(&mut program).is_ok() {
        use OutputFormat::{Aspif, Aspps, Dimacs, Opb, Readable, Smodels, Text};
        for format in [Aspps, Aspif, Smodels, Text, Readable, Dimacs, Opb] {
            let mut writer = Writer::new(format, sink());
            _ = program.replay(&mut writer).and_then(|()| writer.finish(false));
        }
    }
});
