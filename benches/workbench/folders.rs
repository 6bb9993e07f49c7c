//! Loading a folder of many small files, and a save in it.

use crate::measure::{Bench, millis, row, time};
use crate::prompt::Prompt;

const FILES: usize = 2_000;
const FILES_IN_A_FOLDER: usize = 50;

/// A third each of notes, word lists and Invocat. Every note shares a table's name with the others.
fn write_folder(bench: &Bench, folder: &str, files: usize) {
    for number in 0..files {
        let inside = format!("{folder}/part {}", number / FILES_IN_A_FOLDER);
        std::fs::create_dir_all(bench.path(&inside)).expect("a folder");
        let rows = |row: &dyn Fn(usize) -> String| (1..=10).map(row).collect::<String>();
        let (extension, text) = match number % 3 {
            0 => {
                let rows = rows(&|face| format!("| {face} | find {face} (Mood) |\n"));
                let mood = "## Mood\n\n| Mood |\n|-|\n| calm |\n| grim |\n";
                (
                    "md",
                    format!("## Finds {number}\n\n| d10 | Find |\n|-|-|\n{rows}\n{mood}"),
                )
            }
            1 => ("txt", rows(&|word| format!("word {word}\n"))),
            _ => (
                "inv",
                format!(
                    "list {number} :: {}(file {})\n",
                    rows(&|item| format!("item {item} | ")),
                    number - 1
                ),
            ),
        };
        bench.write(&format!("{inside}/file {number}.{extension}"), text);
    }
}

pub(crate) fn run(bench: &Bench) {
    write_folder(bench, "small", FILES);
    write_folder(bench, "large", 10 * FILES);
    let [small, large] = ["small", "large"].map(|folder| bench.cost(&[folder, "-e", "(Finds 0)"]));
    let growth = large.time.as_secs_f64() / small.time.as_secs_f64();
    row(
        "Loading a folder of 2,000 files (target: under 500 ms)",
        small,
    );
    row(
        "Ten times the files (target: at most 15 times as long)",
        format!("{growth:.1} times"),
    );
    let mut prompt = Prompt::open(bench, &["small", "-i"]);
    let mut version = 0;
    let save = || {
        version += 1;
        bench.write("small/part 0/file 1.txt", format!("version {version}\n"));
        prompt.wait_for("reloaded");
    };
    row(
        "From a save in it to the report (target: under 150 ms)",
        millis(time(save)),
    );
}
