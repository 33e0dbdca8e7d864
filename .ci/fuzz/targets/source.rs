//! Any text is grounded or refused, as PS+ or as ASP. A form feed starts a data file.
#![no_main]

use cardinal_formats::Program;
use cardinal_grounder::{Options, Role, Source, ground};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An included file would come from outside the input.
    if !text.contains("include") {
        cardinal_fuzz::briefly(|control| {
            let mut options = Options::default();
            (options.control, options.threads) = (control, 1);
            let source = |part| Source::new("input", part, Role::Plain);
            let sources = text.split('\x0c').map(source).collect();
            _ = ground(sources, &options, &mut Program::default());
        });
    }
});
