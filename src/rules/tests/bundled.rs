//! The bundled programs do what their comments say.

use super::{Loaded, lines, words};
use crate::rules::{Output, check};

fn load(name: &str) -> Loaded {
    let path = format!("{}/grammars/{name}.rules", env!("CARGO_MANIFEST_DIR"));
    Loaded::sound(&std::fs::read_to_string(path).unwrap())
}

#[test]
fn each_runs_and_has_no_finding() {
    for name in
        "postcard sentences verse melody passacaglia robot snowflake hydrocarbon hills numbers tree"
            .split(' ')
    {
        let loaded = load(name);
        assert_eq!(
            lines(check(&loaded.program, &loaded.jobs)),
            [""; 0],
            "{name}"
        );
        assert!((0..10).all(|run| loaded.run(0, run).is_ok()), "{name}");
    }
}

#[test]
fn the_snowflake_closes_and_the_hills_come_back_to_the_plain() {
    for run in 0..10 {
        let end = |name| {
            *load(name)
                .draw(run)
                .strokes()
                .last()
                .unwrap()
                .last()
                .unwrap()
        };
        assert!(end("snowflake").x.hypot(end("snowflake").y) < 1e-6);
        assert!(end("hills").y.abs() < 1e-6);
    }
}

#[test]
fn a_hydrocarbon_has_an_even_number_of_hydrogens_and_no_more_than_it_can_hold() {
    let loaded = load("hydrocarbon");
    for run in 0..30 {
        let atoms = |letter: &str| {
            loaded
                .draw(run)
                .marks
                .iter()
                .filter(|mark| *mark.text == *letter)
                .count()
        };
        assert!(atoms("H") % 2 == 0 && atoms("H") <= 2 * atoms("C") + 2);
    }
}

#[test]
fn the_number_series_are_what_they_are_called() {
    let loaded = load("numbers");
    let fibonacci: Vec<usize> = std::iter::successors(Some((1, 2)), |&(a, b)| Some((b, a + b)))
        .map(|pair| pair.0)
        .take(30)
        .collect();
    for run in 0..40 {
        let marks = |job| words(loaded.run(job, run).unwrap()).matches('o').count();
        assert!(fibonacci.contains(&marks(0)));
        assert_eq!((8 * marks(1) + 1).isqrt().pow(2), 8 * marks(1) + 1);
        assert!(marks(2).is_power_of_two());
    }
}

#[test]
fn sentences_are_finished_and_melodies_fill_eight_bars() {
    let sentences = load("sentences");
    let melody = load("melody");
    for run in 0..100 {
        let sentence = sentences.say(run);
        assert_eq!(sentence.rfind(char::is_uppercase), Some(0), "{sentence}");
        assert!(
            sentence.ends_with('.') && !sentence.contains(" ;"),
            "{sentence}"
        );
        let sentence = format!(" {}", sentence.to_lowercase());
        assert!(
            [" a a", " a e", " a i", " a o"]
                .iter()
                .all(|slip| !sentence.contains(slip)),
            "{sentence}"
        );
        let Ok(Output::Tune(tune)) = melody.run(0, run) else {
            panic!("no tune")
        };
        let bars = tune.bars().unwrap();
        assert!(
            bars.matches('|').count() == 10 && !bars.contains('~'),
            "{bars}"
        );
    }
}
