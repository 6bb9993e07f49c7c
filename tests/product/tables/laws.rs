//! A random table gives the same rows and odds, however it is laid out and saved.

use markdown::ParseOptions;
use markdown::mdast::Node;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any, prop_assert, prop_assert_eq, proptest};
use proptest::sample::select;

use super::workbooks::{Sheet, ods, xlsx};
use crate::harness::{Folder, seeded};

type Rows = Vec<Vec<String>>;

const TEXTS: [&str; 8] = [
    "owl",
    "Old Tom",
    "salt, dry",
    "a \"fine\" cup",
    "club; 2d8",
    "thé",
    "2d6 gold",
    "this -- that",
];

struct Row {
    low: u32,
    faces: u32,
    text: String,
}

impl Row {
    fn range(&self) -> String {
        match self.faces {
            1 => self.low.to_string(),
            _ => format!("{}-{}", self.low, self.low + self.faces - 1),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Layout {
    DieFirst,
    DieLast,
    NoHeader,
    Weights,
    Bounds,
    Sideways,
    Blocks,
    RunsOn,
    Stacked,
    Grid,
}

const LAYOUTS: [Layout; 10] = [
    Layout::DieFirst,
    Layout::DieLast,
    Layout::NoHeader,
    Layout::Weights,
    Layout::Bounds,
    Layout::Sideways,
    Layout::Blocks,
    Layout::RunsOn,
    Layout::Stacked,
    Layout::Grid,
];

fn cells(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

impl Layout {
    fn lay_out(self, rows: &[Row]) -> Rows {
        let die = format!("d{}", rows.iter().map(|row| row.faces).sum::<u32>());
        let under = |header: &[&str], line: &dyn Fn(&Row) -> Vec<String>| -> Rows {
            [cells(header)]
                .into_iter()
                .chain(rows.iter().map(line))
                .collect()
        };
        let mut table = under(&[&die, "Result"], &|row| {
            vec![row.range(), row.text.clone()]
        });
        let half = rows.len().div_ceil(2);
        match self {
            Self::DieFirst => {}
            Self::DieLast => {
                table = under(&["Result", &die], &|row| {
                    vec![row.text.clone(), row.range()]
                })
            }
            Self::NoHeader => drop(table.remove(0)),
            Self::Weights => {
                table = under(&["Result", "Weight"], &|row| {
                    vec![row.text.clone(), row.faces.to_string()]
                });
            }
            Self::Bounds => {
                let high = |row: &Row| (row.low + row.faces - 1).to_string();
                let line = |row: &Row| vec![row.low.to_string(), high(row), row.text.clone()];
                table = under(&["Min", "Max", "Result"], &line);
            }
            Self::Sideways => {
                let line = |column: usize| table.iter().map(|row| row[column].clone()).collect();
                table = vec![line(0), line(1)];
            }
            Self::Blocks => {
                let right = [table[0].clone()]
                    .into_iter()
                    .chain(table.split_off(half + 1));
                let right = right.chain([cells(&["", ""])]);
                for (left, right) in table.iter_mut().zip(right) {
                    left.extend(right);
                }
            }
            Self::RunsOn => table.insert(half + 1, table[0].clone()),
            Self::Stacked => table.extend([
                cells(&["d2", "Other"]),
                cells(&["1", "x"]),
                cells(&["2", "y"]),
            ]),
            Self::Grid => {
                let line = |row: &Row| vec![row.range(), row.text.clone(), row.text.clone()];
                table = under(&["", "1-2", "3-6"], &line);
            }
        }
        table
    }
}

fn delimited(table: &Rows, separator: &str, line_end: &str) -> Vec<u8> {
    let quoted = |cell: &String| match cell.contains(separator) || cell.contains('"') {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    let line =
        |row: &Vec<String>| row.iter().map(quoted).collect::<Vec<_>>().join(separator) + line_end;
    table.iter().map(line).collect::<String>().into()
}

fn piped(table: &Rows, margin: &str) -> Vec<u8> {
    let mut lines: Vec<String> = table.iter().map(|row| row.join(" | ")).collect();
    lines.insert(1, vec!["---"; table[0].len()].join(" | "));
    let lines = lines.iter().map(|line| format!("{margin}| {line} |\n"));
    lines.collect::<String>().into()
}

/// Each file's name and contents.
fn saved(table: &Rows) -> Vec<(&'static str, Vec<u8>)> {
    let under_empty_header = [&[vec![String::new(); table[0].len()]], &table[..]].concat();
    let sheets = [Sheet::new("Result", table.clone())];
    vec![
        ("Result.md", piped(table, "")),
        ("Result.md", piped(&under_empty_header, "> ")),
        ("Result.csv", delimited(table, ",", "\n")),
        ("Result.csv", delimited(table, ";", "\r\n")),
        ("Result.tsv", delimited(table, "\t", "\n")),
        ("t.xlsx", xlsx(&sheets)),
        ("t.ods", ods(&sheets)),
    ]
}

/// The exact chance of each result, in order of text, and the notes on the file.
fn odds(folder: &Folder, file: &str, list: &str) -> (Vec<(String, f64)>, String) {
    let outcome = folder
        .run(&["odds", file, "-e", list, "--json", "--top", "100"])
        .status(0);
    assert!(!outcome.err.contains("warning"), "{}", outcome.err);
    let report = outcome.json().remove(0);
    let result = |result: &serde_json::Value| {
        (
            result["text"].as_str().unwrap().to_owned(),
            result["p"].as_f64().unwrap(),
        )
    };
    let mut results: Vec<_> = report["outcomes"]
        .as_array()
        .unwrap()
        .iter()
        .map(result)
        .collect();
    results.sort_by(|a, b| a.0.cmp(&b.0));
    (results, outcome.err)
}

fn same_odds(found: &[(String, f64)], rows: &[Row]) -> bool {
    let total = f64::from(rows.iter().map(|row| row.faces).sum::<u32>());
    let is_found = |row: &Row| {
        let chance = f64::from(row.faces) / total;
        found
            .iter()
            .any(|(text, found)| *text == row.text && (found - chance).abs() < 1e-9)
    };
    found.len() == rows.len() && rows.iter().all(is_found)
}

fn numbered(drawn: Vec<(u32, &str)>) -> Vec<Row> {
    let mut low = 1;
    let row = |((faces, text), letter): ((u32, &str), char)| {
        low += faces;
        Row {
            low: low - faces,
            faces,
            text: format!("{text} {letter}"),
        }
    };
    drawn.into_iter().zip('a'..).map(row).collect()
}

/// Blocks that may stand round a table, some of which only look like one.
const BLOCKS: [&str; 12] = [
    "",
    "Some prose.\n\n",
    "---\n\n",
    "***\n",
    "## Heading\n",
    "```\n```js\n| Code |\n|---|\n| x |\n```\n",
    "~~~~\n~~~\n| Code |\n|---|\n| x |\n~~~~\n",
    "<!--\n| Old |\n|---|\n| x |\n-->\n",
    "\n> quoted | words\n\n",
    "\nProse.\n\n    | Code |\n    |---|\n    | x |\n\n",
    "- an item\n\nProse.\n\n",
    "\n\n",
];

/// The text of each body row of each table, as a second parser has them.
fn rows_by_peer(node: &Node, rows: &mut Vec<String>) {
    let children = node.children().map_or(&[][..], Vec::as_slice);
    match node {
        Node::Table(_) => rows.extend(children[1..].iter().map(Node::to_string)),
        _ => {
            for child in children {
                rows_by_peer(child, rows);
            }
        }
    }
}

fn markdown_row() -> impl Strategy<Value = String> {
    let texts = [
        "owl",
        "2d6 gold",
        "-",
        "---",
        "a \\| b",
        "salt &amp; ash",
        "é",
    ];
    let frames = [("| ", " |"), ("|", "|"), ("| ", ""), ("x", " |"), ("x", "")];
    (select(texts.to_vec()), select(frames.to_vec()))
        .prop_map(|(text, (before, after))| format!("{before}{text}{after}"))
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn layout_and_format_change_no_row_or_chance(drawn in vec((1..5_u32, select(TEXTS.to_vec())), 3..9)) {
        let rows = numbered(drawn);
        let folder = Folder::new();
        let list = |line: &dyn Fn(&Row) -> String| rows.iter().map(line).collect::<String>().into_bytes();
        let mut files = vec![
            ("Result.txt", list(&|row| format!("{}. {}\n", row.range(), row.text))),
            ("Result.md", list(&|row| format!("{}. {}\n", row.range(), row.text))),
            ("Result.md", list(&|row| format!("- **{}** {}\n", row.range(), row.text))),
        ];
        files.extend(LAYOUTS.iter().flat_map(|layout| saved(&layout.lay_out(&rows))));
        for (file, contents) in files {
            folder.write(file, &contents);
            let (found, _) = odds(&folder, file, "(Result)");
            prop_assert!(same_odds(&found, &rows), "{file}: {found:?}\n{}", String::from_utf8_lossy(&contents));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn markdown_rows_are_those_of_a_second_parser(
        before in vec(select(BLOCKS.to_vec()), 0..3),
        after in vec(select(BLOCKS.to_vec()), 0..3),
        (opener, margin) in select(vec![("", ""), ("> ", "> "), ("- ", "  "), ("1. See:\n\n   ", "   ")]),
        rows in vec(markdown_row(), 1..6),
        is_crlf in any::<bool>(),
    ) {
        let mut page = format!("{}\nProse.\n\n{opener}| Name |\n{margin}|---|\n{margin}| first |\n", before.concat());
        page.extend(rows.iter().map(|row| format!("{margin}{row}\n")));
        page += &after.concat();
        let mut wanted = Vec::new();
        rows_by_peer(&markdown::to_mdast(&page, &ParseOptions::gfm()).unwrap(), &mut wanted);
        let folder = Folder::new().with("t.md", page.replace('\n', if is_crlf { "\r\n" } else { "\n" }));
        let (results, said) = odds(&folder, "t.md", "(t)");
        // Dashes between all the rows are lines, which a message says.
        if said.contains("lines between") {
            wanted.retain(|row| row != "---");
        }
        wanted.sort();
        let mut found = Vec::new();
        for (text, chance) in results {
            found.extend(vec![text; (chance * wanted.len() as f64).round() as usize]);
        }
        prop_assert_eq!(found, wanted, "{}", page);
    }
}
