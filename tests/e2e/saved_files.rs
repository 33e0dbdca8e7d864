//! Files give the same result however an editor or a shell saved them.

use crate::sandbox::Sandbox;
use flate2::{Compression, write::GzEncoder};
use std::io::Write;

/// Programs whose models are the empty one and `p("é")`.
const INPUTS: &[&str] = &[
    "% é\n{ p(\"é\") }.\n",
    "aspps 1\nf 1\nn 1 : p(\"é\")\nend\n",
    "asp 1 0 0\n1 1 1 1 0 0\n4 7 p(\"é\") 1 1\n0\n",
    "3 1 2 0 0\n0\n2 p(\"é\")\n0\nB+\n0\nB-\n1\n0\n1\n",
];

fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(windows.as_bytes()).unwrap();
    vec![
        packed.finish().unwrap(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.trim_end().into(),
        windows.into(),
    ]
}

#[test]
fn every_kind_of_input_may_be_saved_in_any_way() {
    let sandbox = Sandbox::with(&[]);
    for bytes in INPUTS.iter().flat_map(|text| savings(text)) {
        assert_eq!(
            sandbox.pipe(&bytes, "solve 0").models(),
            ["", "p(\"é\")"],
            "{bytes:?}"
        );
    }
}

#[test]
fn so_may_the_files_of_a_theory() {
    let sandbox = Sandbox::with(&[]);
    let rules = savings("% é\npred p(n).\n1 { p(_) } 1.\n");
    for (rules, data) in rules.into_iter().zip(savings("n(\"é\").\nn(2).\n")) {
        sandbox.write("a.rl", rules);
        sandbox.write("a.dt", data);
        assert_eq!(
            sandbox.run("solve -r a.rl -d a.dt 0").models(),
            ["p(\"é\")", "p(2)"]
        );
    }
}

#[test]
fn a_path_may_have_spaces_and_any_letters() {
    let sandbox = Sandbox::with(&[("mein übung.lp", "a.")]);
    let output = sandbox
        .command("psgrnd")
        .arg("mein übung.lp")
        .output()
        .unwrap();
    assert_eq!(output.stdout, "mein übung.aspps\n".as_bytes());
}

#[test]
fn a_binary_file_is_refused() {
    Sandbox::with(&[])
        .pipe(b"PK\x03\x04\0\0", "solve")
        .expect(65, &["stdin", "not text"]);
}
