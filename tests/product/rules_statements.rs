//! Line breaks and prose, lists, typed turtle commands, headings and voices.

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use crate::harness::{Folder, assert_odds};
use crate::rules_files::rules;

fn saying(lines: &str) -> Folder {
    rules(&format!("TO S\n{lines}\nEND"))
}

#[test]
fn two_words_stand_for_a_line_break_and_a_semicolon() {
    saying(r"R [S] [\n a \; b \n \n c\n \;; \n]")
        .run(&["m.rules"])
        .quietly()
        .prints("\na ; b\n\nc\\n \\;;\n");
    saying("R [S] [a \\n b]\nR [\\n] [/]")
        .run(&["m.rules"])
        .prints("a / b");
}

#[test]
fn prose_joins_punctuation_and_capitalises_sentences() {
    for (words, text) in [
        (r"a , b \; c : d . e ! f ? g", "A, b; c: d. E! F? G"),
        (r"rain. élan \n snow . \n sun", "Rain. Élan\nsnow.\nSun"),
        (
            r#"she said , " go . " then , “ no ” ."#,
            r#"She said, "go." Then, “no”."#,
        ),
        (
            "well ... perhaps . . . no ?! 3 hens",
            "Well... perhaps... no?! 3 hens",
        ),
        (
            "¿ qué ? pens , etc. , and 3.5 more",
            "¿Qué? Pens, etc., and 3.5 more",
        ),
    ] {
        let folder = saying(&format!("CONTROL PROSE\nR [S] [{words}]"));
        folder.run(&["m.rules"]).quietly().prints(text);
        folder
            .run(&["parse", "m.rules", "--text", text, "--json"])
            .prints(r#"{"match":true,"p":1.0}"#);
    }
}

const PETS: &str = "TO PET\nR [PET] [X X]\nR.ONCE [X] [(a b)]\nEND\n\
    TO GROW\nCONTROL PASSES 2\nR [GROW] [o GROW]\nR [* X] []\nEND\n";

#[test]
fn each_name_in_a_list_is_a_run_of_its_own() {
    let folder = rules(PETS);
    assert_odds(
        &folder.results(&["m.rules", "-e", "SAY [PET (PET X)]"], 2000),
        &[
            ("a a a a", 1),
            ("a a b b", 1),
            ("b b a a", 1),
            ("b b b b", 1),
            ("a a X", 2),
            ("b b X", 2),
        ],
    );
    for (list, words) in [
        ("[X grow X]", "X o o GROW X"),
        ("[grow is GROW]", "grow is o o GROW"),
        ("[REPEAT 2 [- GROW]]", "- o o GROW - o o GROW"),
        ("[]", ""),
    ] {
        let statement = format!("SAY {list}");
        folder
            .run(&["m.rules", "-e", &statement])
            .quietly()
            .prints(words);
    }
}

#[test]
fn a_lists_choices_can_be_picked_and_stepped() {
    let outcome = rules(PETS).prompt(
        &["m.rules"],
        "SAY [my PET !]\n:pick 3 1\n:pick 3 2\n:step SAY [my PET !]\n\n\n2\n",
    );
    outcome.shows("my a a !\nmy b b !\n").shows("my X X !\n");
}

#[test]
fn mistaken_statements_and_settings_are_explained() {
    for (line, message) in [
        ("SAY PET WITH PET", "`WITH` is for `PLAY` and `DRAW`"),
        ("PLAY PET WITH", "`WITH` needs a procedure's name"),
        ("PLAY [C Q] WITH PETS", "did you mean `PET`?"),
        ("PLAY [C] WITH [C Q]", "the note `C` has no length"),
        ("PLAY [A9 Q]", "`A9` is not a note"),
        ("SAY [a] [b]", "does not belong"),
        ("SAY [()]", "nothing to choose from"),
        (
            "SAY [REPEAT 2000 [REPEAT 2000 []]]",
            "limit of 1,000,000 words",
        ),
        ("DRAW [FD 10 JUMP]", "does not know `JUMP`"),
        ("FD 10", "in a file, turtle commands go"),
        ("TO T\nCONTROL TEMPO 0\nEND", "from 4 to 1000"),
        (
            "TO T\nCONTROL HEADING east\nEND",
            "needs a number of degrees",
        ),
        (
            "TO T\nCONTROL HEADING 90\nFD 1\nEND",
            "`CONTROL` is for rules",
        ),
        (
            &format!("PLAY []{}", " WITH []".repeat(15)),
            "limit of 15 voices",
        ),
    ] {
        let folder = rules(&format!("{PETS}{line}"));
        folder
            .run(&["m.rules"])
            .status(1)
            .says(message)
            .says("m.rules:1");
    }
    rules(&format!("{PETS}PLAY [C Q Z Q]\nDRAW [JUMP]"))
        .run(&["check", "m.rules", "--json"])
        .shows("`Z` is not a note")
        .shows("does not know `JUMP`");
}

const HILL: &str = "TO HILL\nCONTROL HEADING 90\nR [HILL] [LT 45 PEAK LT 45]\n\
    R [PEAK] [FD 10 (PEAK [RT 90]) FD 10]\nEND\nTO BOX\nREPEAT 4 [FD 5 RT 90]\nEND\nDRAW HILL";

/// The points of each path of a picture.
fn paths(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(' ').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let path = |rest: &str| {
        rest[..rest.find('"').unwrap()]
            .split(['M', 'L'])
            .map(point)
            .collect()
    };
    svg.split("<path d=\"M").skip(1).map(path).collect()
}

#[test]
fn typed_commands_add_to_the_drawing() {
    let folder = rules(HILL);
    let typed =
        "DRAW []\nFD 10 RT 90\nFD 20/2 JUMP\nFD 20/2\nFD 99\n:undo\nBOX\n:export typed.svg\n";
    folder
        .prompt(&["m.rules"], typed)
        .says("does not know `JUMP`");
    folder
        .run(&[
            "m.rules",
            "-e",
            "DRAW [FD 10 RT 90 FD 10 BOX]",
            "-o",
            "whole.svg",
        ])
        .quietly();
    folder
        .run(&[
            "m.rules",
            "-e",
            "FD 10 RT 90",
            "-e",
            "FD 10 BOX",
            "-o",
            "parts.svg",
        ])
        .quietly();
    assert_eq!(folder.read("typed.svg"), folder.read("whole.svg"));
    assert_eq!(folder.read("parts.svg"), folder.read("whole.svg"));
}

#[test]
fn a_drawing_keeps_its_choices_when_it_is_added_to_and_saved() {
    let folder = rules(HILL);
    folder.prompt(
        &["m.rules"],
        ":reroll 3\n:export before.svg\nPENUP HILL\n:save s.json\n",
    );
    folder.prompt(
        &[],
        ":open s.json\nRT 90\n:export after.svg\n:export all.rules\n",
    );
    assert_eq!(folder.read("before.svg"), folder.read("after.svg"));
    assert!(
        folder
            .read("all.rules")
            .ends_with("DRAW HILL WITH [PENUP HILL] WITH [RT 90]\n")
    );
}

#[test]
fn hills_stand_upright_and_can_share_a_scale() {
    let folder = rules(HILL);
    folder
        .run(&[
            "m.rules",
            "-n",
            "9",
            "-s",
            "1",
            "--same-scale",
            "-o",
            "a.svg",
        ])
        .quietly();
    let hills = paths(&folder.read("a.svg"));
    let (x, ground) = hills[0][0];
    let stride = hills[0][1].0 - x;
    for hill in &hills {
        assert_eq!((hill[0].1, hill[hill.len() - 1].1), (ground, ground));
        assert!((hill[1].0 - hill[0].0 - stride).abs() < 0.02 && hill[1].1 < ground);
    }
    assert!(hills.iter().any(|hill| hill.len() != hills[0].len()));
    folder
        .run(&["m.rules", "--same-scale"])
        .status(2)
        .says("`.svg`");
}

const DUET: &str = "TO TUNE\nCONTROL TEMPO 60\nR [TUNE] [e5 H BB4 W C#4 H]\nEND\n\
    TO GROUND\nR [GROUND] [C3 W]\nEND\nPLAY TUNE WITH GROUND\nPLAY [A2 W] WITH [] WITH [A Q]";

#[test]
fn voices_are_printed_one_above_another() {
    rules(DUET).run(&["m.rules"]).quietly().shows(
        "TEMPO 60\n\
         | E5 H  Bb4 H~ | Bb4 H  C#4 H |\n\
         | C3 W         |              |\n",
    );
    rules(&format!(
        "{DUET}\nTO FAST\nCONTROL TEMPO 200\nR [FAST] []\nEND\nPLAY TUNE WITH FAST"
    ))
    .run(&["m.rules"])
    .status(0)
    .says("`FAST` is played at 60");
}

#[test]
fn each_voice_has_a_track_and_each_tune_its_tempo() {
    let folder = rules(DUET);
    folder.run(&["m.rules", "-o", "a.mid"]).quietly();
    let bytes = std::fs::read(folder.path("a.mid")).unwrap();
    let mut events = Vec::new();
    for (voice, track) in Smf::parse(&bytes).unwrap().tracks.iter().enumerate() {
        let mut ticks = 0;
        for event in track {
            ticks += event.delta.as_int();
            let what = match event.kind {
                TrackEventKind::Meta(MetaMessage::Tempo(quarter)) => format!("{quarter}µs"),
                TrackEventKind::Midi {
                    message: MidiMessage::NoteOn { key, .. },
                    ..
                } => key.to_string(),
                _ => continue,
            };
            events.push(format!("{voice}:{}:{what}", ticks / 480));
        }
    }
    assert_eq!(
        events.join(" "),
        "0:0:1000000µs 0:0:76 0:2:70 0:6:61 0:8:500000µs 0:8:45 1:0:48 2:8:69"
    );
}

#[test]
fn voices_sound_together() {
    let folder = rules(DUET);
    folder.run(&["m.rules", "-o", "a.wav"]).quietly();
    let mut reader = hound::WavReader::open(folder.path("a.wav")).unwrap();
    let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
    assert_eq!(samples.len(), 10 * 44_100);
    let strength = |key: i32| {
        let step =
            440.0 * 2_f64.powf(f64::from(key - 69) / 12.0) / 44_100.0 * std::f64::consts::TAU;
        let sum = |wave: fn(f64) -> f64| {
            let first_second = (0..44_100).zip(&samples);
            first_second
                .map(|(at, &sample)| wave(step * f64::from(at)) * f64::from(sample))
                .sum::<f64>()
        };
        sum(f64::sin).hypot(sum(f64::cos))
    };
    assert!(strength(76).min(strength(48)) > 20.0 * strength(75).max(strength(49)));
}
