//! Any text is loaded or refused, and its query gives a first answer, none, or an error.
#![no_main]

use cardinal_query::{Options, Program};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An included file would come from outside the input.
    if !text.contains("include") {
        cardinal_fuzz::briefly(|control| {
            let mut program = Program::with_control(control.clone());
            let mut options = Options::default();
            options.control = control;
            if program.add_text("input", text).is_ok() {
                _ = program.run(&options).map(|mut answers| answers.next());
            }
        });
    }
});
