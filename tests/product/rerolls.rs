//! `:tree`, `:reroll`, `:pick`, `:step` and `:undo`.

use invocat::Session;

use crate::deadline::Watchdog;
use crate::harness::grammar;

const LISTS: &str =
    "n :: a | b | c | d | e | f | g | h\nc :: 1 | 2 | 3\nrare :: 1000000000  common | rare";

/// Runs a check under many seeds.
fn always(setup: &str, check: impl Fn(&mut dyn FnMut(&str) -> String)) {
    let _watchdog = Watchdog::start();
    for seed in 0..25 {
        let mut session = Session::new(&seed.to_string());
        session.enter(&format!("{LISTS}\n{setup}"));
        check(&mut |line| {
            let reply = session.enter(line);
            let error = reply
                .diagnostics()
                .find(|diagnostic| diagnostic.severity() == invocat::Severity::Error);
            match error {
                Some(error) => error.message().to_owned(),
                None => reply.output().trim_end().to_owned(),
            }
        });
    }
}

#[test]
fn a_reroll_gives_another_item_however_rare() {
    always("", |enter| {
        let first = enter("(rare) (n)");
        assert_eq!(enter(":reroll 1"), first.replace("common", "rare"));
    });
    always("k <! (rare)", |enter| {
        enter("(k)");
        assert_eq!(enter(":reroll k"), "rare");
    });
}

#[test]
fn a_rerolled_draw_takes_nothing_that_a_later_choice_holds() {
    always("", |enter| {
        let first = enter("{c}{c}{c}");
        assert_eq!(enter(":reroll 1"), first);
        assert!(enter(&format!(":pick 1 {}", &first[2..])).contains("taken by choice 3"));
        assert!(enter(&format!(":pick 3 {}", &first[..1])).contains("drawn already"));
        assert_eq!(enter("{c}"), "{c}");
    });
    always("", |enter| {
        let first = enter("{c}(c)");
        let second = enter(":reroll 1");
        assert!(first[..1] != second[..1] && first[1..] == second[1..]);
    });
}

#[test]
fn choices_keep_their_places_when_a_count_or_a_name_changes() {
    always("", |enter| {
        let first = enter("(n * [[d4]] joined)/(n)[[d1000]]");
        let longest = enter(":pick 1 4");
        let shortest = enter(":pick 1 1");
        let (start, end) = first.split_once('/').unwrap();
        assert!(longest.starts_with(start) && longest[5..] == *end);
        assert_eq!(shortest, format!("{}/{end}", &start[..1]));
    });
    always("kind :: n | c", |enter| {
        let first = enter("((kind))(n)");
        let second = enter(":reroll 1");
        assert!(
            first.starts_with(char::is_numeric) != second.starts_with(char::is_numeric)
                && first[1..] == second[1..]
        );
    });
}

#[test]
fn what_depends_on_a_rerolled_choice_follows_it() {
    always("hail :: (who)(who.upper)", |enter| {
        let first = enter("(hail: who = (n))");
        let second = enter(":reroll n");
        assert!(first != second && second[..1].to_uppercase() == second[1..]);
    });
    always("", |enter| {
        let first = enter("(k <! {c})(k)(n)(k)");
        let second = enter(":reroll k");
        assert!(
            first[..1] != second[..1] && first[1..2] == second[1..2] && second[..1] == second[2..]
        );
        assert!(enter(":pools").contains("2 of 3"));
    });
}

#[test]
fn a_selection_made_anew_gives_back_its_own_card_only() {
    always("k <! {c}", |enter| {
        let first = enter("(k){c}");
        let second = enter(":reroll k");
        assert!(first[..1] != second[..1] && first[1..] == second[1..]);
        assert_eq!(enter("{c}{c}"), format!("{}{{c}}", &first[..1]));
    });
}

#[test]
fn a_roll_cannot_give_back_a_card_that_another_has_drawn_since() {
    always("one :: x", |enter| {
        enter("{one}\n:reset\nk <! {one}");
        assert_eq!(enter(":reroll"), "{one}");
    });
}

#[test]
fn dice_are_choices() {
    always("", |enter| {
        let first = enter("[[d2]](n)");
        assert_eq!(
            enter(":reroll 1"),
            format!(
                "{}{}",
                if first.starts_with('1') { 2 } else { 1 },
                &first[1..]
            )
        );
        assert_eq!(enter(":pick 1 3"), "those dice give 1 to 2");
    });
}

#[test]
fn wrong_numbers_and_names_are_told_the_right_ones() {
    let outcome = grammar(LISTS).prompt(
        &["main.inv"],
        ":tree\n(n)(c)\n:reroll 3\n:reroll rare\n:pick 2 4\n:step (c)\n7\nx\nq",
    );
    outcome
        .says("nothing has been rolled")
        .says("numbered 1 to 2")
        .says("`n` and `c`")
        .says("pick from 1 to 3")
        .says("choose from 1 to 3");
}

#[test]
fn the_files_own_text_is_the_first_roll() {
    let outcome = grammar(&format!("{LISTS}\n{{c}}\n(n)(n)"))
        .prompt(&["main.inv"], ":reroll 2\n:pools\n:again\n:pools");
    let lines = outcome.lines();
    assert!(
        lines[0] == lines[2] && lines[1][..1] != lines[3][..1] && lines[1][1..] == lines[3][1..]
    );
    assert!(lines[4].contains("2 of 3") && lines[7].contains("1 of 3"));
}

#[test]
fn huge_and_deep_trees_are_folded() {
    let chain: String = (0..5000)
        .map(|n| format!("l{n} :: x(l{})\n", n + 1))
        .collect();
    let folder = grammar(&format!("{LISTS}\n{chain}l5000 :: end"));
    let deep = folder
        .prompt(&["main.inv"], "(l0)\n:tree\n:tree 4000")
        .shows("4,989 more")
        .shows("4000 (l3999)");
    let wide = folder
        .prompt(&["main.inv"], "(n * 5000)\n:tree")
        .shows("4,880 more")
        .shows(":tree 121");
    assert!(deep.lines().len() < 40 && wide.lines().len() < 130);
}

#[test]
fn stepping_shows_the_text_so_far_through_every_addition() {
    let folder = grammar(&format!("{LISTS}\nf :: <(p)>"));
    let outcome = folder.prompt(
        &["main.inv"],
        ":step {c * 2 and} (x | y) [[d6]] (f: p = (n))!\n3\n1\n2\n6\n8\n\n\n",
    );
    outcome
        .shows("3 and {c} (x | y)")
        .shows("3 and 1 y [[d6]]")
        .shows("y 6 (f: p = (n))!")
        .shows("6 <(p)>!")
        .shows("3 and 1 y 6 <h>!");
}

#[test]
fn a_new_change_ends_redo() {
    always("", |enter| {
        let first = enter("{c}");
        enter(":undo\n:redo");
        assert!(!enter("{c}{c}").contains(&first));
        enter(":undo 2\nx :: y\n:redo");
        assert_eq!(enter(":pools"), "");
    });
}

#[test]
fn a_selection_is_made_anew_from_what_its_name_held_before() {
    always("hp <! 20\nhp <! [[(hp)-d2]]\nc <! (c)", |enter| {
        let mut last = enter("(hp)(c)");
        for name in ["hp", "c", "hp", "c", "hp"] {
            let next = enter(&format!(":reroll {name}"));
            assert!(next != last && ["18", "19"].contains(&&next[..2]), "{next}");
            last = next;
        }
    });
    let outcome = grammar("hp <! 20\nhp <! [[(hp)-d2]]\n(hp)")
        .prompt(&["main.inv"], ":reroll hp\n:reroll hp");
    assert!(outcome.lines()[0] == outcome.lines()[2] && outcome.lines()[0] != outcome.lines()[1]);
}

#[test]
fn a_selection_with_nothing_else_to_draw_keeps_its_value() {
    always("k <! {c}\n:reset\n{c * 3}", |enter| {
        assert_eq!(enter("(k)"), enter(":reroll k"));
        assert_eq!(enter("{c}"), "{c}");
    });
}

#[test]
fn commands_that_take_text_refuse_a_statement() {
    grammar(LISTS)
        .prompt(&["main.inv"], ":step k <! {c}\n:pools")
        .says("`(k <! {c})`")
        .says("nothing is drawn");
}
