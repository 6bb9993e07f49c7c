//! Trees, re-rolls and stepping.

use super::{Loaded, generator, limits, words};
use crate::rules::{Choices, Trace};

fn trace(loaded: &Loaded, run: u64) -> Trace {
    loaded.jobs[0]
        .trace(&Choices::default(), &mut generator(run), &limits())
        .unwrap()
}

fn say_with(loaded: &Loaded, given: &Choices, run: u64) -> String {
    words(
        loaded.jobs[0]
            .run_with(given, &loaded.program, &mut generator(run), &limits())
            .unwrap(),
    )
}

#[test]
fn the_tree_is_in_reading_order() {
    let loaded = Loaded::saying("R [S] [B (A) end]\nR [A] [(a)]\nR [B] [b C]\nR [C] [c]");
    let branches = trace(&loaded, 0).branches(&[0, 1, 2, 3, 4]);
    let shown: Vec<_> = branches
        .iter()
        .map(|b| format!("{} {} = {} @{}", b.depth, b.label, b.text, b.place.line()))
        .collect();
    assert_eq!(
        shown,
        [
            "0 S = b c a end @2",
            "1 B = b c @4",
            "2 C = c @5",
            "1 (A) = a @2",
            "2 A = a @3"
        ]
    );
}

#[test]
fn rerolling_one_choice_changes_it_alone() {
    let loaded =
        Loaded::saying("R [S] [N N N]\nR [N] [([a D] [b D D] [b D D])]\nR [D] [(1 2 3 4 5 6)]");
    for run in 0..30 {
        let before = loaded.say(run);
        let trace = trace(&loaded, run);
        let after = say_with(
            &loaded,
            &trace.rerolled(&[trace.rewrites_of("n")[1]], &mut generator(99)),
            98,
        );
        let parts = |text: &str| {
            text.replace(" a", "/a")
                .replace(" b", "/b")
                .split('/')
                .map(String::from)
                .collect::<Vec<_>>()
        };
        let before = parts(&before);
        let after = parts(&after);
        assert_eq!((&before[0], &before[2]), (&after[0], &after[2]));
        assert_ne!(before[1][..1], after[1][..1]);
    }
}

#[test]
fn a_choice_among_nothings_is_rolled_whether_or_not_the_run_is_traced() {
    let loaded = Loaded::saying("R [S] [E E E N N N N]\nR [E] [([] [])]\nR [N] [(a b c d e f)]");
    assert_eq!(trace(&loaded, 0).branches(&[0])[0].text, loaded.say(0));
}

#[test]
fn picking_for_one_match_of_once_picks_for_all() {
    let loaded = Loaded::saying("R [S] [X X]\nR.ONCE [X] [(a b c)]");
    for item in 0..3 {
        assert_eq!(
            say_with(&loaded, &trace(&loaded, 0).picked(2, item), 1),
            ["a a", "b b", "c c"][item]
        );
    }
}

#[test]
fn stepping_shows_each_turn_and_takes_choices_by_hand() {
    let loaded = Loaded::saying("10 R [S] [N N]\n20 R [never] []\n30 R [N] [(a [b c])]");
    let mut stepper = loaded.jobs[0].stepper(generator(0)).unwrap();
    let (start, stages) = stepper.look(9, &limits()).unwrap();
    assert_eq!(
        (&*start, &*stages[0].words, &stages[1].words, stages.len()),
        ("S", "N N", &loaded.say(0), 2)
    );
    stepper.advance();
    for (item, regret) in [(0, true), (1, false), (0, false)] {
        let (now, stages) = stepper.look(1, &limits()).unwrap();
        assert_eq!(
            (&*now, &*stages[0].rule, stages[0].items.join("|")),
            ("N N", "30 R [N] [(a [b c])]", "a|[b c]".into())
        );
        stepper.take(&stages[0], item, &limits()).unwrap();
        if regret {
            stepper.back();
        }
    }
    let (end, stages) = stepper.look(1, &limits()).unwrap();
    assert_eq!(
        (
            &*end,
            stages.len(),
            &*say_with(&loaded, stepper.choices(), 0)
        ),
        ("b c a", 0, "b c a")
    );
}

#[test]
fn each_word_knows_the_branch_that_put_it_in() {
    let loaded = Loaded::saying("R [S] [B (A) end]\nR [A] [(é)]\nR [B] [b C]\nR [C] [c]");
    let text = loaded.say(0);
    let spans = trace(&loaded, 0).word_spans();
    let words: Vec<_> = spans
        .into_iter()
        .map(|span| (&text[span.range], span.branch))
        .collect();
    assert_eq!(words, [("b", 1), ("c", 2), ("é", 4), ("end", 0)]);
    assert_eq!(trace(&Loaded::saying("R [A] [a]"), 0).word_spans(), []);
}
