//! The public Rust interface.

use crate::sandbox::ROOT;
use cardinal::{Control, Error, Loader, Search, SearchOptions, StopReason, Symbol};

fn search(text: &str) -> Search {
    let theory = Loader::new().text("test.lp", text).load().unwrap();
    theory.search(SearchOptions::default()).unwrap()
}

fn models(search: &mut Search) -> Vec<String> {
    let mut models: Vec<_> = search.map(|model| model.unwrap().to_string()).collect();
    models.sort();
    models
}

#[test]
fn files_are_loaded_in_either_language() {
    for rules in ["coloring.rl", "coloring.lp"] {
        let folder = std::path::Path::new(ROOT).join("data/coloring");
        let loader = Loader::new()
            .file(folder.join("petersen.dt"))
            .file(folder.join(rules));
        assert_eq!(
            loader
                .load()
                .unwrap()
                .search(SearchOptions::default())
                .unwrap()
                .count(),
            120
        );
    }
}

#[test]
fn a_fact_stays_data() {
    let text = "\"). injected. p(\"\\\n";
    let theory = Loader::new().fact("p", [text.into()]).load().unwrap();
    let model = theory
        .search(SearchOptions::default())
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(
        model.symbols().collect::<Vec<_>>(),
        [Symbol::function("p", [text.into()])]
    );
}

#[test]
fn assumptions_replace_each_other() {
    let mut search = search("{a; b}. hidden :- a. #show a/0. #show b/0.");
    search.assume([("hidden", true)]).unwrap();
    assert_eq!(models(&mut search), ["a", "a b"]);
    search.assume([("a", false)]).unwrap();
    assert_eq!(models(&mut search), ["", "b"]);
}

#[test]
fn what_grounding_decided_can_be_assumed() {
    let mut search = search("fact. {a}.");
    search
        .assume([("fact", true), ("absent", false), ("a", true)])
        .unwrap();
    assert_eq!(models(&mut search), ["a fact"]);
    for refuted in [("fact", false), ("absent", true)] {
        search.assume([("a", true), refuted]).unwrap();
        assert!(search.next().is_none());
        assert_eq!(search.core(), [refuted]);
    }
}

#[test]
fn the_last_model_is_optimal() {
    let last = search("2 {p(1..4)}. #minimize {X : p(X)}.")
        .last()
        .unwrap()
        .unwrap();
    assert_eq!(
        (last.to_string().as_str(), last.costs()),
        ("p(1) p(2)", &[3][..])
    );
}

#[test]
fn errors_and_warnings_have_a_place() {
    let Err(Error::Input(error)) = Loader::new().text("a.lp", "a.\np(X).").load() else {
        panic!("an unsafe rule was accepted");
    };
    assert_eq!((error.file(), error.line()), (Some("a.lp"), Some(2)));
    let theory = Loader::new().text("a.lp", "a :- absent.").load().unwrap();
    assert_eq!(theory.warnings()[0].column(), Some(6));
}

#[test]
fn a_stopped_search_goes_on_when_resumed() {
    let control = Control::default();
    let mut options = SearchOptions::default();
    options.control = control.clone();
    let theory = Loader::new().text("a.lp", "{p(1..12)}.").load().unwrap();
    let mut search = theory.search(options).unwrap();
    control.stop(StopReason::Interrupt);
    let before: Vec<_> = search.by_ref().collect();
    assert!(matches!(
        before.last(),
        Some(Err(Error::Stopped(StopReason::Interrupt, _)))
    ));
    control.resume();
    assert_eq!(before.len() - 1 + search.count(), 1 << 12);
}

#[test]
fn a_theory_file_that_defines_an_atom_twice_is_solved_or_refused() {
    let lines = [
        "f 1 2 3",
        "k 1 1 1 2 3",
        "k 1 0 1 1 2",
        "k 2 1 2 -1 3",
        "r 1 : 2",
        "r 2 3 : 1",
        "x 1 true",
    ];
    for subset in 0..1 << lines.len() {
        let chosen = (0..).zip(lines).filter(|(bit, _)| subset >> bit & 1 == 1);
        let text: String = chosen.map(|(_, line)| format!("{line}\n")).collect();
        let loaded = Loader::new()
            .text("t", format!("aspps 1\n{text}end"))
            .load();
        let search = loaded.and_then(|theory| theory.search(SearchOptions::default()));
        assert!(search.map_or(0, Iterator::count) <= 8, "{text}");
    }
}
