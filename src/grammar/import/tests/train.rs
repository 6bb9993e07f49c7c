//! Markov chains.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::{prop_assert, prop_assert_eq, proptest};

use super::convert::awkward_text;
use super::{config, runs};
use crate::grammar::import::train::{Chaining, MaxLength, train, train_within};
use crate::source::Source;

fn trained(texts: &[&str], order: usize) -> String {
    let texts: Vec<_> = texts
        .iter()
        .map(|&text| Source::new("text", text))
        .collect();
    train(
        &texts,
        NonZeroUsize::new(order).unwrap(),
        Chaining::WordsOfFiles,
    )
    .unwrap()
}

#[test]
fn states_are_lists_and_repeats_are_weights() {
    let program = "-- A Markov chain of order 2, trained on 7 words.\n\n\
        _ :: (_row)\n_row :: row (row_on)\nrow_on :: 2  on (on_row) | on (on_home.)\non_row :: 2  row (row_on)\n\
        on_home. :: home.\n\n(_)\n";
    assert_eq!(trained(&["row on row\n\non  row on home."], 2), program);
}

#[test]
fn each_text_starts_and_ends_by_itself() {
    let printed: BTreeSet<_> = runs("t.inv", &trained(&["a b", "", "c d"], 3), 30)
        .0
        .into_iter()
        .collect();
    assert_eq!(Vec::from_iter(printed), ["a b", "c d"]);
}

#[test]
fn words_that_look_alike_keep_their_own_states() {
    let text = "a_b c a b_c (a) [a] a é e\u{301} _ __ -- :: sign a-2 a.s 3";
    for order in [1, 2, 7, usize::MAX] {
        let text = if order == 1 {
            text.replacen(" a ", " ", 1)
        } else {
            text.into()
        };
        assert_eq!(
            runs("t.inv", &trained(&[&text], order), 3),
            (vec![text; 3], Vec::new())
        );
    }
}

#[test]
fn a_text_without_words_is_refused() {
    assert_eq!(
        train(
            &[Source::new("blank", " \n")],
            NonZeroUsize::MIN,
            Chaining::WordsOfFiles
        )
        .unwrap_err()
        .code(),
        "no-words"
    );
}

#[test]
fn only_a_very_long_text_that_repeats_itself_gains_places_to_stop() {
    let within = |text: &str| {
        train_within(
            &[Source::new("text", text)],
            1,
            Chaining::WordsOfFiles,
            MaxLength {
                words: 20,
                bytes: 999,
            },
        )
        .unwrap()
    };
    assert!(
        within(&("go on. ".repeat(50) + "end"))
            .contains("on. :: 4  on. | 49  on. (go) | on. (end)")
    );
    let count: String = (0..100).map(|number| format!("{number} ")).collect();
    assert_eq!(runs("t.inv", &within(&count), 5).0, [count.trim(); 5]);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_chain_prints_only_its_sources_own_sequences(words in vec(awkward_text(3), 1..30), order in 1..7_usize) {
        let text = format!("a {} {} z", words.join(" "), words[words.len() / 2..].join(" "));
        let padded = |text: &str| -> Vec<String> {
            let words = std::iter::repeat_n("", order).chain(text.split_whitespace()).chain([""]);
            words.map(str::to_owned).collect()
        };
        let own = padded(&text);
        let own: BTreeSet<_> = own.windows(order + 1).collect();
        let (printed, found) = runs("t.inv", &trained(&[&text], order), 6);
        prop_assert_eq!(found, Vec::<String>::new());
        for run in printed {
            prop_assert_eq!(&run, &run.split_whitespace().collect::<Vec<_>>().join(" "));
            prop_assert!(padded(&run).windows(order + 1).all(|window| own.contains(window)), "{}", run);
        }
    }
}
