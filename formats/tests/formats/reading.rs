//! Each reader's corners, and its messages.

use crate::{models, read, try_read, write};
use cardinal_formats::{
    Atom, Control, Input, OutputFormat, Program, ReadError, StopReason, Writer,
};

const NO_COMPUTE: &str = "B+\n0\nB-\n0\n1\n";

/// The statements of an input, as the lines of a theory file joined by `; `.
fn statements(text: &str) -> String {
    let written = write(&read(text), OutputFormat::Aspps);
    let lines: Vec<&str> = written.lines().collect();
    lines[1..lines.len() - 1].join("; ")
}

#[test]
fn version_1_of_the_theory_format_is_read_and_written() {
    let fixture = include_str!("fixtures/version1.aspps");
    let (program, summary) = try_read(fixture.as_bytes()).unwrap();
    assert!(summary.has_query);
    assert_eq!(models::of(&program).len(), 10);
    let mut bytes = Vec::new();
    let mut writer = Writer::new(OutputFormat::Aspps, &mut bytes);
    program.replay(&mut writer).unwrap();
    writer.finish(true).unwrap();
    assert_eq!(String::from_utf8(bytes).unwrap(), fixture);
}

#[test]
fn smodels_has_all_its_rule_types_and_lists() {
    let text = "90 0\n1 1 2 1 2 3\n2 1 2 1 1 2 3\n3 2 2 3 0 0\n5 1 4 2 1 2 3 5 6\n8 2 1 2 0 0\n\
                6 0 1 0 2 7\n6 0 1 1 3 -8\n91 4 1\n92 4\n0\n1 a b\n0\nB+\n2\n0\nB-\n3\n0\nE\n5\n0\n1";
    let expected = "r 1 : -2 3; R 1 : 1 -2 1 3 1; o 2 3 :; R 1 : 4 -2 5 3 6; r 1 2 :; m 0 2 7; \
                    m 1 -3 -8; x 4 true; x 4 release; c 2; c -3; x 5 free; n 1 : a b";
    assert_eq!(statements(text), expected);
}

#[test]
fn negative_weights_move_to_the_opposite_literal() {
    assert_eq!(
        statements("asp 1 0 0\n1 0 1 1 1 1 2 2 -3 3 4\n0"),
        "R 1 : 4 -2 3 3 4"
    );
}

#[test]
fn sparse_atoms_are_made_dense() {
    let text = format!("3 3 2 2000000000 3 0 0\n0\n2000000000 far\n0\n{NO_COMPUTE}");
    assert_eq!(statements(&text), "o 2 3 4 :; n 3 : far");
    let numbering = try_read(text.as_bytes()).unwrap().1.numbering;
    for (original, atom) in [(2, 2), (2_000_000_000, 3), (3, 4)] {
        assert_eq!(numbering.atom(original), Some(Atom::new(atom)));
        assert_eq!(numbering.original(Atom::new(atom)), Some(original));
    }
    assert_eq!(numbering.atom(4), None);
}

#[test]
fn blanks_of_any_kind_separate_numbers() {
    let text = "\n asp 1 0 0 incremental \n\n10 remark\n1\t1  1\u{a0}1 0 0 \n4 1 a\t1 1\n0";
    assert_eq!(statements(text), "o 1 :; n 1 : a");
}

#[test]
fn aspif_in_windows_1252_counts_characters() {
    let (program, _) = try_read(b"asp 1 0 0\n4 6 \"\xe9\xe9 1\" 0\n0\n").unwrap();
    assert_eq!(program.outputs().get(0).text, "\"éé 1\"");
}

#[test]
fn an_input_of_many_blocks_keeps_its_line_numbers() {
    let text = format!(
        "asp 1 0 0\n{}1 0 x\n",
        "1 0 1 1 0 2 2 -3\r\n".repeat(30_000)
    );
    assert!(
        try_read(text.as_bytes())
            .unwrap_err()
            .to_string()
            .starts_with("in:30002:5:")
    );
}

#[test]
fn cnf_clauses_may_span_and_share_lines() {
    let text = "c start\np cnf 3 2\nc p show 1 0\n1 -2\nc inside\n0 2 0\n%\n0\n";
    assert!(statements(text).starts_with("c 1 -2; c 2; f 1 2 3; p 1; n 1 : 1; t -1 : -1"));
}

#[test]
fn both_wcnf_dialects_give_the_same_costs() {
    let headed = read("p wcnf 2 4 10\n10 1 2 0\n3 -1 0\n4 -1 -2 0\n1 0\n");
    let bare = read("c no header\n3 -1 0\nh 1 2 0\n4 -1 -2 0\n1 0\n");
    assert_eq!(headed, bare);
    let costs: Vec<i64> = models::of(&bare).iter().map(|model| model.1[0]).collect();
    assert_eq!(costs, [1, 4, 8]);
}

#[test]
fn reading_obeys_the_control() {
    let control = Control::default();
    let text = "asp 1 0 0\n".to_owned() + &"1 0 1 1 0 0\n".repeat(50_000);
    let input = Input::new("in".into(), text.as_bytes(), &control).unwrap();
    control.stop(StopReason::TimeLimit);
    let outcome = input.read(&mut Program::default());
    assert!(matches!(
        outcome,
        Err(ReadError::Stopped(StopReason::TimeLimit))
    ));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let cases = [
        ("aspps 2\nend", "in:1:", "version 2"),
        ("aspps 1\nc 1 2", "in:2:", "ends before the line `end`"),
        ("aspps 1\nc 0\nend", "in:2:3", "an atom from 1"),
        ("aspps 1\nend\nc 1", "in:3:", "nothing after"),
        ("aspps 1\nr 1 2\nend", "in:2:", "the line ends"),
        ("asp 2 0 0\n0", "in:1:", "version 2.0"),
        ("asp 1 0 0\n9 0 1 5\n0", "in:2:", "theory atoms"),
        (
            "asp 1 0 0 incremental\n0\n1 0 0 0 0\n0",
            "in:3:",
            "multi-step",
        ),
        (
            "asp 1 0 0\n4 4000000000 a 0\n0",
            "in:2:",
            "4000000000 bytes",
        ),
        ("asp 1 0 0\n1 0 0 0 0 7\n0", "in:2:11", "end of the line"),
        (
            "asp 1 0 0\n1 0 0 1 1 2 1 9223372036854775807 2 1\n0",
            "in:2:",
            "overflow",
        ),
        (
            "asp 1 0 0\n2 0 1 1 9223372036854775808\n0",
            "in:2:9",
            "overflow",
        ),
        ("1 2 0 0\n4 1", "in:2:1", "no rule type 4"),
        ("1 2 4000000000 0 3\n0", "in:1:", "expected an atom"),
        ("1 2 1 2 3\n0", "in:1:7", "negative literals from 0 to 1"),
        ("1 2 0 0\n0\n2\n0", "in:3:", "name"),
        ("p cnf 2 2\n1 2 0\n", "in:2:", "clause 2 of 2"),
        ("p cnf 2 1\n1 3 0\n", "in:2:3", "last variable"),
        ("p cnf 1000000000 0\n", "in:1:", "1000000000 variables"),
    ];
    for (text, place, cause) in cases {
        let message = try_read(text.as_bytes()).map(drop).unwrap_err().to_string();
        assert!(
            message.starts_with(place) && message.contains(cause),
            "{message}"
        );
    }
}
