//! Tests of a reader's play.

use super::{Playthrough, Record};
use crate::chance::Generator;
use crate::session::Entry;
use crate::source::Source;
use crate::story::testing::{drawn, limits, load, play, story};
use crate::story::{Page, Prose, Strictness};

const INN: &str = r#"story "The Inn" 3
type guest { name: string, coins: number, fed: boolean, pal: guest }
state { guest una { name := "Una" coins := 2 } guest vic { name := "Vic" coins := 0 pal := una }
  una <-> vic { friends := true } }
goal sup() "Have supper" { strategy "Paid" {
  guest g ?= g.fed != true && g.coins > 0
  pay(g) g.fed := true "<p>{{g.name}} eats.</p>" } }
goal pay(guest who) { strategy "Cash" { who.coins := who.coins - 1 } }
goal sing() "Sing" { strategy { guest a, guest b ? true = (a<->b).friends
  "{{#each a}}{{name}}{{/each}} sings {{roll '[[d1000]]'}}." } }
goal rest() "Go to bed" { strategy "All fed" { guest g ? g.fed == true } strategy "Rich" { tip(vic) } }
goal tip(guest who) { strategy { ?= who.coins + who.pal.coins > 5 } }"#;

fn enter(play: &mut Playthrough, line: &str) -> String {
    let made = play.moves().len();
    play.set_scene_seed(made as u64);
    match play.enter(&Source::new("typed", line)) {
        Ok(answer) => [
            Prose::from_html(&answer.html).text(),
            &answer.value.unwrap_or_default(),
            &answer.bound.join(", "),
        ]
        .concat(),
        Err(errors) => errors.into_vec()[0].message().into(),
    }
}

fn told(play: &Playthrough) -> Vec<String> {
    play.narration().map(str::to_owned).collect()
}

#[test]
fn lines_are_goals_statements_or_expressions() {
    let mut play = play(INN);
    assert_eq!(play.menu().unwrap(), ["Have supper", "Sing"]);
    for (line, answer) in [
        ("have SUPPER", "Una eats."),
        ("2", "the menu has no number 2: 1 goal is on offer"),
        (
            "sup",
            "the goal `sup` (\"Have supper\") is not on offer: none of its strategies can succeed now",
        ),
        (
            "Have super",
            "no goal is called `Have super`; did you mean `Have supper`?",
        ),
        ("una.coins * 2 union vic.pal", "2, una"),
        ("una.name", "Una"),
        ("?= una.fed", "true"),
        ("guest poor ?= poor.coins == 0", "poor = vic"),
        (
            "poor.coins := 4  ?= poor.coins > 9",
            "this fails: `poor.coins > 9` is false: `poor.coins` is 4",
        ),
        ("poor.coins", "0"),
        (
            "poor.coins := \"many\"",
            "`poor.coins` is declared as a number, but is given a string",
        ),
        ("1 +", "expected a value after `+`"),
        (
            "guest wil { name := `(Wil|Wil)` coins := 1 }",
            "wil = wil#2",
        ),
        ("pay(una) \"{{una.coins}}\"", "0"),
        ("1", "Wil eats."),
    ] {
        assert_eq!(enter(&mut play, line), answer, "{line}");
    }
}

#[test]
fn the_state_the_tree_and_why() {
    let mut play = play(INN);
    enter(&mut play, "sup");
    let branches = play.tree().unwrap().branches.iter();
    let tree = branches.map(|it| {
        format!(
            "{} {}/{}/{}/{}",
            it.depth, it.goal, it.strategy, it.bindings, it.place
        )
    });
    assert_eq!(
        Vec::from_iter(tree),
        [
            "0 Have supper/Paid/g = una/t.multiverse:5",
            "1 pay/Cash/who = una/t.multiverse:8"
        ]
    );
    let vic = "guest vic\n  name := \"Vic\"\n  coins := 0\n  pal := una\nuna <-> vic\n  friends := true\n";
    assert_eq!(
        [
            drawn([Entry::World(play.state("vic").unwrap())]),
            drawn([Entry::World(play.state("Vic").unwrap())])
        ],
        [vic, vic]
    );
    let why = "Have supper is not on offer
  Paid fails
     t.multiverse:6  guest g ?= g.fed != true && g.coins > 0
     no choice of `g` makes `g.coins > 0` true, along with the conditions before it
Go to bed is not on offer
  All fed fails
     t.multiverse:11  guest g ? g.fed == true
     with g = vic, `g.fed == true` is false: `g.fed` is empty
  Rich fails
     t.multiverse:11  tip(vic)
     t.multiverse:12  ?= who.coins + who.pal.coins > 5
     `who.coins + who.pal.coins > 5` is false: `who.coins` is 0 and `who.pal.coins` is 1
";
    assert_eq!(drawn([Entry::Reasons(play.why("").unwrap())]), why);
}

#[test]
fn typing_is_completed_and_coloured() {
    let play = play(INN);
    for (typed, start, words) in [
        ("vic.pal.", 8, &["coins", "name"][..]),
        ("?= (una<->vic).f", 15, &["friends"]),
        ("Have s", 0, &["Have supper"]),
        ("pay(un", 4, &["una", "union"]),
        ("s", 0, &["sing", "sup"]),
    ] {
        assert_eq!(play.complete(typed), (start, words.to_vec()), "{typed}");
    }
    let line = "guest g ?= g.pal == uma && pay(g) ~ 1";
    let words = play
        .highlight(line)
        .into_iter()
        .map(|(span, word)| format!("{} {word:?}", span.of(line)));
    let expected = "g Name, ?= Keyword, g Name, == Keyword, uma Undefined, && Keyword, pay Name, g Name, ~ 1 Comment";
    assert_eq!(Vec::from_iter(words).join(", "), expected);
}

#[test]
fn looking_changes_nothing_and_a_record_goes_on_alike() {
    let mut plain = play(INN);
    let mut curious = play(INN);
    for line in [
        "Sing",
        "guest x ?= true",
        "x.coins := 7",
        "Sing",
        "sup",
        "Sing",
    ] {
        curious.why("sing").unwrap();
        enter(&mut curious, "una.coins");
        enter(&mut curious, "?= false");
        let saved = serde_json::to_string(&curious.record()).unwrap();
        curious = Playthrough::resume(
            story(INN),
            &serde_json::from_str(&saved).unwrap(),
            &limits(9999),
        )
        .unwrap();
        assert_eq!(enter(&mut plain, line), enter(&mut curious, line));
    }
    assert_eq!(
        (told(&plain), plain.record()),
        (told(&curious), curious.record())
    );
}

#[test]
fn a_reroll_replaces_the_last_scene() {
    let mut play = play(INN);
    assert!(play.reroll().is_err());
    let first = enter(&mut play, "sing");
    assert_ne!(play.reroll().unwrap().html, first);
    enter(&mut play, "sup");
    assert_eq!(play.reroll().unwrap().html, "<p>Una eats.</p>");
    assert_eq!(
        (told(&play).len(), enter(&mut play, "una.coins")),
        (2, "1".into())
    );
}

#[test]
fn after_an_edit_the_moves_are_made_as_far_as_they_hold() {
    let mut first = play(INN);
    for goal in ["sing", "sup", "sing"] {
        enter(&mut first, goal);
    }
    let edited = |play: &Playthrough, from, to| {
        Playthrough::resume(story(&INN.replace(from, to)), &play.record(), &limits(9999)).unwrap()
    };
    let reworded = edited(&first, "sings", "hums");
    assert_eq!(
        told(&reworded).concat(),
        told(&first).concat().replace("sings", "hums")
    );
    let poorer = edited(&reworded, "coins := 2", "coins := 0");
    assert_eq!(
        (poorer.moves().len(), poorer.lapsed()[0].text()),
        (1, "Have supper")
    );
    assert_eq!(
        told(&edited(&poorer, "goal sup", "goal dine")),
        told(&first)
    );
}

#[test]
fn no_mangled_story_or_line_causes_a_panic() {
    let words: Vec<&str> = INN
        .split_inclusive([' ', '.', '(', ')', '{', '}', '"'])
        .collect();
    let marks = [
        "{",
        "}",
        "(",
        ")",
        "\"",
        "~",
        "`",
        "\\",
        "é",
        "<->",
        "-",
        "{{#with a}}",
        "{{else}}",
        "{{/with}}",
        "../",
        "?",
        ",",
        "\n",
    ];
    let mut played = 0;
    for seed in 0..400 {
        let mut random = Generator::from_key(seed);
        let mut mangled = words.clone();
        for _ in 0..seed % 5 {
            let at = random.index(mangled.len());
            let other = words[random.index(words.len())];
            match random.below(4) {
                0 => drop(mangled.remove(at)),
                1 => mangled.insert(at, other),
                2 => mangled[at] = other,
                _ => mangled.insert(at, marks[random.index(marks.len())]),
            }
        }
        let (story, diagnostics) = load(
            &mangled.concat(),
            &[],
            [Strictness::Play, Strictness::Check][random.index(2)],
        );
        if !diagnostics.has_errors()
            && let Ok(mut play) = Playthrough::resume(story, &Record::fresh(seed), &limits(2000))
        {
            for _ in 0..12 {
                let start = random.index(mangled.len());
                enter(
                    &mut play,
                    &mangled[start..mangled.len().min(start + random.index(12))].concat(),
                );
                enter(&mut play, "1");
            }
            drawn([
                Entry::Reasons(play.why("").unwrap()),
                Entry::World(play.state("").unwrap()),
            ]);
            assert!(
                !Page::default()
                    .article(play.narration())
                    .contains("<script")
            );
            played += 1;
        }
    }
    assert!(played > 40, "only {played} were played");
}
