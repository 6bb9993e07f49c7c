//! Tables in Markdown, CSV, TSV and text files.

#[cfg(feature = "workbooks")]
mod laws;
mod notes;
#[cfg(feature = "workbooks")]
mod workbooks;

use crate::harness::{Folder, assert_odds};
use crate::terminal::Terminal;

const TIDES: &str = "## Tide (2d4)\n\n| Roll | Water | Wind |\n|-|-|-|\n| 2–3 | low | calm |\n| 4+ | high | brisk |\n";

#[test]
fn rows_and_columns_come_up_as_the_dice_would_have_them() {
    let folder = Folder::new().with("t.md", TIDES);
    assert_odds(
        &folder.results(&["t.md"], 3000),
        &[("low, calm", 3), ("high, brisk", 13)],
    );
    assert_odds(
        &folder.results(&["t.md", "-e", "(Tide.Wind)"], 3000),
        &[("calm", 3), ("brisk", 13)],
    );
}

#[test]
fn a_table_is_an_ordinary_list() {
    let folder = Folder::new().with("t.md", TIDES).with(
        "main.inv",
        ":load t.md\n(Tide @ 3) / (Tide.Water.upper @ 9)",
    );
    folder
        .run(&["main.inv"])
        .quietly()
        .prints("low, calm / HIGH");
    let drawn = folder.results(&["t.md", "-e", "{Tide.Water * 2 spaces}"], 3000);
    assert_odds(&drawn, &[("low high", 3), ("high low", 13)]);
    folder
        .prompt(&["t.md"], ":show Tide.Wind\n")
        .shows("2d4")
        .shows("4-8");
}

#[test]
fn a_spreadsheet_reads_the_same_in_any_encoding() {
    let text = "Carte du jour;\r\n;\r\nd4;Plat\r\n1–3;\"pâté; froid\"\r\n4;crêpe\r\n;\r\n";
    let wide: Vec<u8> = format!(
        "\u{feff}{}",
        text.replace(";\r", "\t\r")
            .replace("4;", "4\t")
            .replace("3;", "3\t")
    )
    .encode_utf16()
    .flat_map(u16::to_le_bytes)
    .collect();
    let folder = Folder::new()
        .with("plain.csv", "d4,Plat\n1-3,pâté; froid\n4,crêpe")
        .with("marked.CSV", format!("\u{feff}{text}"))
        .with("western.csv", encoding_rs::WINDOWS_1252.encode(text).0)
        .with("wide.txt", &wide)
        .with("wide.tsv", &wide);
    let roll = |file| {
        folder
            .run(&[file, "-e", "(Plat)", "-n", "20", "-s", "1"])
            .quietly()
            .out
    };
    for file in ["marked.CSV", "western.csv", "wide.txt", "wide.tsv"] {
        assert_eq!(roll(file), roll("plain.csv"), "{file}");
    }
}

#[test]
fn a_fault_in_a_cell_points_into_the_file() {
    let folder = Folder::new().with("t.csv", "d2,A,B\n1,x,y\n2,z,\"é [[1/0]]\"\n");
    folder
        .run(&["t.csv", "-e", "(t @ 2)"])
        .status(1)
        .says("t.csv:3:8");
}

#[test]
fn a_watched_table_reloads_and_a_broken_save_changes_nothing() {
    let folder = Folder::new().with("t.csv", "d1,Fish\n1,eel\n");
    let mut terminal = Terminal::open(&folder, &["-i", "t.csv", "-s", "1"]);
    terminal.enter("<{Fish}>", "<eel>");
    folder.write("t.csv", "d2,Fish\n1,eel\n2,cod\n");
    terminal.wait_for("reloaded");
    folder.write("t.csv", "d2,Fish\n1,eel\n2,ray,raw\n");
    terminal.wait_for("3 cells");
    terminal.enter("<{Fish}>", "<cod>");
    assert_eq!(terminal.leave(), 0);
}

#[test]
fn large_and_lopsided_tables_give_a_result_or_a_short_refusal() {
    let many = 20_000;
    let numbered: String = (1..=many).map(|number| format!("{number}. x\n")).collect();
    let across: Vec<String> = (1..=many).map(|number| number.to_string()).collect();
    let nested = |depth| format!("|A|\n|-|\n|{}x{}|", "(".repeat(depth), ")".repeat(depth));
    let folder = Folder::new()
        .with("long.txt", numbered)
        .with(
            "wide.csv",
            format!("{}\n{}", across.join(","), vec!["x"; many].join(",")),
        )
        .with(
            "sparse.csv",
            format!("{}\n{}", vec!["h"; many].join(","), "x,y\n".repeat(many)),
        )
        .with("quotes.csv", "\"a\n".repeat(many))
        .with("below.md", nested(256))
        .with("above.md", nested(many))
        .with("picture.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    for file in ["long.txt", "wide.csv"] {
        folder.run(&[file]).quietly().prints("x");
    }
    folder.run(&["below.md"]).status(0).shows("(x)");
    for (file, cause) in [
        ("sparse.csv", "differ too much"),
        ("quotes.csv", "more errors"),
        ("above.md", "256"),
    ] {
        let outcome = folder.run(&[file]).status(1).says(cause).prints("");
        assert!(outcome.err.len() < 50_000, "{file}");
    }
    folder.run(&["picture.csv"]).status(2).says("binary");
}
