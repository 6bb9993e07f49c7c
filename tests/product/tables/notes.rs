//! Markdown notes as Obsidian users keep them, and files in legacy encodings.

use crate::harness::{Folder, assert_odds};

const GEMS: &str = "| dice: 1d4 | Stone | Cut |\n|-|-|-|\n| 1-3 | opal | round |\n| 4 | jet | square |\n^Cut\n\n- wax\n^seal\n";

fn vault(note: &str) -> Folder {
    Folder::new()
        .with("v/.obsidian/app.json", "{}")
        .with("v/things/My Gems.md", GEMS)
        .with("v/play/Loot.md", note)
}

fn cell(text: &str) -> Folder {
    vault(&format!("| Find |\n|-|\n| {text} |\n"))
}

#[test]
fn a_link_finds_its_note_anywhere_in_the_vault() {
    for link in [
        "[[My Gems^seal]]",
        "[[my gems#^SEAL]]",
        "[[things/My Gems#^seal\\|alias]]\\|nodice\\|text(x)",
        "[](My%20Gems.md#^seal)",
        "[[../things/My Gems#^seal]]",
    ] {
        let folder = cell(&format!("`dice: {link}`"));
        folder.run(&["v/play/Loot.md"]).quietly().prints("wax");
    }
    let folder = cell("`dice:2d[[My Gems^seal]]`");
    folder
        .run(&["v", "-e", "(Find)"])
        .quietly()
        .prints("wax, wax");
}

#[test]
fn a_link_may_ask_for_a_column_or_another_die() {
    for (flags, odds) in [
        ("", &[("opal, round", 3), ("jet, square", 1)][..]),
        ("\\|Cut", &[("round", 3), ("square", 1)]),
        (
            "\\|xy",
            &[("opal", 3), ("round", 3), ("jet", 1), ("square", 1)],
        ),
        ("\\|lookup=1d2+2\\|Stone", &[("opal", 1), ("jet", 1)]),
    ] {
        let folder = cell(&format!("`dice: [[My Gems^cut]]{flags}`"));
        assert_odds(&folder.results(&["v/play/Loot.md"], 1500), odds);
    }
}

#[test]
fn dice_keep_the_plugins_odds() {
    for (dice, odds) in [
        ("d[3,4]", &[("3", 1), ("4", 1)][..]),
        ("1d2/2", &[("0.5", 1), ("1", 1)]),
        ("1d3 / 2\\|ceil", &[("1", 2), ("2", 1)]),
        ("1d2r", &[("1", 1), ("2", 3)]),
        ("1d2!", &[("1", 2), ("3", 1), ("4", 1)]),
        ("1d12%", &[("11", 1), ("12", 1)]),
        ("2d2k", &[("1", 1), ("2", 3)]),
        ("2d2>=2", &[("0", 1), ("1", 2), ("2", 1)]),
        ("1d1\\|signed", &[("+1", 1)]),
    ] {
        let folder = cell(&format!("`dice: {dice}`"));
        assert_odds(&folder.results(&["v/play/Loot.md"], 1500), odds);
    }
}

#[test]
fn what_cannot_be_rolled_is_named_with_its_place() {
    for (roller, cause) in [
        ("`dice: [[Nowhere^x]]`", "Nowhere.md"),
        ("`dice: [[My Gems^lost]]`", "lost"),
        ("`dice: [[My Gems^cut]]\\|Hue`", "Hue"),
        ("`dice: [[My Gems]]`", "blocks or lines"),
        ("`dice: #npc`", "tag"),
        ("`dice: 1d20+STR`", "Dataview"),
        ("`dice: 3d6u`", "3d6u"),
    ] {
        let outcome = cell(roller).run(&["v/play/Loot.md"]).status(0);
        outcome.says(cause).says("Loot.md:3:3").shows("`dice: ");
    }
}

#[test]
fn rollers_in_prose_are_the_notes_output() {
    let note = "# Hoard\n\nNothing (here).\n\nSealed (twice) in `dice: [[My Gems^seal]]`.\n\n- Coins: `dice: 2d1`\n";
    let outcome = vault(note).run(&["v/play/Loot.md"]).quietly();
    outcome.prints("Sealed (twice) in wax.\n- Coins: 2");
    let note = "Roll `dice: 1d1`.\n\n| d1 | Sky |\n|-|-|\n| 1 | fog |\n";
    vault(note).run(&["v/play/Loot.md"]).quietly().prints("fog");
}

#[test]
fn a_cycle_of_links_ends_with_a_message() {
    let folder = Folder::new()
        .with("a.md", "- x `dice: [[b^b]]`\n^a")
        .with("b.md", "- y `dice: [[a^a]]`\n^b");
    folder
        .run(&["a.md", "--max-steps", "1000"])
        .status(1)
        .says("limit");
}

#[test]
fn ids_captions_and_lists_never_displace_a_name() {
    let folder = Folder::new()
        .with("a.md", "## Sky\n\n| R |\n|-|\n| fog |\n")
        .with(
            "b.md",
            "## Sky\n\n- rain\n\n## Two\n\n**Table 3: Tides (d1)**\n\n| R |\n|-|\n| ebb |\n^Sky\n",
        )
        .with("c.md", "## Hail/Snow\n\n| R |\n|-|\n| ice |\n\n^cold\n");
    let text = "(Sky) (b/Sky) (Tides) (Hail/Snow) (HailSnow) (cold)";
    let outcome = folder.run(&["a.md", "b.md", "c.md", "-e", text]);
    outcome.status(0).prints("fog rain ebb ice ice ice");
}

#[test]
fn plain_takes_out_emphasis_and_links_and_nothing_else() {
    for (written, printed) in [
        ("***Gold*** _old_ ~~cup~~ `x`", "Gold old cup x"),
        (
            "[a *b*](c/d.md \"t\") ![e](f.png) [g][h] [i]",
            "a b e g [i]",
        ),
        (
            "[[Ring]], [[Ring#Use\\|band]], [[2024-03-15]]",
            "Ring, band, 2024-03-15",
        ),
        (
            "[[2d1*3]] and [[d1*2]] snake_case_name 2 * 3",
            "6 and 2 snake_case_name 2 * 3",
        ),
        ("<b>bold</b><br><name> \\*", "bold <name> *"),
        ("**`dice: 2d1`** rats", "2 rats"),
    ] {
        let outcome = cell(written).run(&["v/play/Loot.md", "--plain"]);
        outcome.quietly().prints(printed);
    }
}

#[test]
fn a_row_and_its_first_cell_have_its_columns_as_properties() {
    let folder = Folder::new().with("t.csv", "d4,Beast,Lair\n1-2,owl,oak -- old\n3-4,eel,weir\n");
    let converted = folder.run(&["convert", "t.csv"]).quietly().out;
    folder.write("t.inv", converted);
    folder
        .run(&["t.inv", "-e", "(t.Lair @ 4)"])
        .quietly()
        .prints("weir");
    for file in ["t.csv", "t.inv"] {
        for list in ["t", "t.Beast"] {
            let text = format!("(x <! ({list}))(x.Beast): (x.Lair)");
            let results = folder.results(&[file, "-e", &text], 200);
            assert_odds(&results, &[("owl: oak -- old", 1), ("eel: weir", 1)]);
        }
    }
}

#[test]
fn a_doubtful_encoding_is_named_and_can_be_settled() {
    let wolf = encoding_rs::GBK.encode("狼\n").0;
    let folder = Folder::new()
        .with("t.txt", &wolf)
        .with("main.inv", ":load t.txt\né (t)");
    folder.run(&["t.txt"]).status(0).says("--encoding");
    folder
        .run(&["main.inv", "--encoding", "GBK"])
        .quietly()
        .prints("é 狼");
    for arguments in [["-", "--encoding", "gbk"], ["-i", "--encoding", "gbk"]] {
        folder.run_with(&arguments, &wolf).quietly().prints("狼");
    }
    folder
        .run(&["t.txt", "--encoding", "klingon"])
        .status(2)
        .says("windows-1252");
}

#[test]
fn a_pipe_is_decoded_as_a_file_is() {
    let text = "kůň\nžlutý meč\nřeka\nčaroděj\nšíp";
    let bytes = encoding_rs::WINDOWS_1250.encode(text).0;
    let bytes = [&bytes[..], b"\n"].concat();
    for flag in ["-", "-i"] {
        Folder::new().run_with(&[flag], &bytes).prints(text);
    }
}
