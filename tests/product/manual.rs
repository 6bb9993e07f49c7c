//! Runs the examples in the README and the manual. `UPDATE_DOCS=1` writes the real output into them.
//!
//! Each page runs in one folder, top to bottom. A block marked `file=NAME` is written to that file. In a
//! `console` block, `$ invocat …` lines are run, and prompt lines are typed on a terminal.

use std::path::Path;
use std::process::Stdio;

use crate::deadline::{Reading, Running};
use crate::harness::{Folder, files_in, project};
use crate::terminal::Terminal;

fn pages() -> impl Iterator<Item = std::path::PathBuf> {
    let all = files_in("docs").into_iter().chain([project("README.md")]);
    all.filter(|page| page.is_file() && page.extension().is_some_and(|extension| extension == "md"))
}

#[test]
fn examples_are_true() {
    let only = std::env::var("UPDATE_DOCS").ok();
    for page in pages() {
        let written = std::fs::read_to_string(&page).unwrap();
        match &only {
            Some(only) if only == "1" || page.ends_with(only) => {
                std::fs::write(&page, with_real_output(&written)).unwrap()
            }
            Some(_) => {}
            None => assert_same(&page, &written, &with_real_output(&written)),
        }
    }
}

fn assert_same(page: &Path, written: &str, real: &str) {
    for (number, (written, real)) in written.lines().zip(real.lines()).enumerate() {
        assert_eq!(written, real, "{}:{}", page.display(), number + 1);
    }
    assert_eq!(
        written.lines().count(),
        real.lines().count(),
        "{}",
        page.display()
    );
}

fn with_real_output(page: &str) -> String {
    let folder = Folder::new().with_copy_of("grammars", "grammars");
    let mut real = String::new();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        real.extend([line, "\n"]);
        let Some(info) = line.strip_prefix("```") else {
            continue;
        };
        let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
        let text: String = block.iter().flat_map(|line| [line, "\n"]).collect();
        if let Some((_, name)) = info.split_once("file=") {
            folder.write(name, &text);
        }
        if info == "console" {
            let calls = block.chunk_by(|_, next| !next.starts_with("$ "));
            real.extend(calls.map(|call| transcript(&folder, call)));
        } else {
            real += &text;
        }
        real += "```\n";
    }
    real
}

fn transcript(folder: &Folder, call: &[&str]) -> String {
    let words = shell_words(
        call[0]
            .strip_prefix("$ invocat")
            .unwrap_or_else(|| panic!("not a call: {}", call[0])),
    );
    let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
    let typed: Vec<&str> = call[1..].iter().filter_map(|line| typed(line)).collect();
    let output = if typed.is_empty() {
        let (reader, writer) = std::io::pipe().unwrap();
        let target = words
            .iter()
            .position(|word| *word == ">")
            .map(|at| words.split_off(at)[1]);
        let stdout = target.map_or_else(
            || Stdio::from(writer.try_clone().unwrap()),
            |name| std::fs::File::create(folder.path(name)).unwrap().into(),
        );
        let output = Reading::start(reader);
        Running::start(folder.command(&words).stdout(stdout).stderr(writer)).wait();
        String::from_utf8(output.finish()).unwrap()
    } else {
        at_prompt(folder, &words, &typed)
    };
    [call[0]]
        .into_iter()
        .chain(output.lines())
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

fn typed(line: &str) -> Option<&str> {
    let line = ["step ", "rules ", "story "]
        .iter()
        .find_map(|word| line.strip_prefix(word))
        .unwrap_or(line);
    let rest = line.strip_prefix(['›', '…'])?;
    rest.strip_prefix(' ').or(rest.is_empty().then_some(rest))
}

/// On a dumb terminal there is no redrawing, so the bytes are the transcript.
fn at_prompt(folder: &Folder, arguments: &[&str], typed_lines: &[&str]) -> String {
    let mut terminal = Terminal::start(folder, arguments, "dumb");
    let text = |terminal: &Terminal| String::from_utf8_lossy(&terminal.received).replace('\r', "");
    let wait_for_prompt = |terminal: &mut Terminal, seen: usize| {
        terminal.receive_until(|now| {
            now.received.len() > seen
                && text(now)
                    .rsplit('\n')
                    .next()
                    .is_some_and(|last| typed(last) == Some("") && last.ends_with(' '))
        });
    };
    wait_for_prompt(&mut terminal, 0);
    for line in typed_lines {
        let seen = terminal.received.len();
        terminal.press(format!("{line}\n"));
        wait_for_prompt(&mut terminal, seen + line.len() + 1);
    }
    text(&terminal)
        .rsplit_once('\n')
        .unwrap_or_default()
        .0
        .to_owned()
        + "\n"
}

fn shell_words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = None::<String>;
    let mut quote = None;
    for c in line.chars() {
        match (quote, c) {
            (None, ' ') => words.extend(word.take()),
            (None, '\'' | '"') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            (Some(open), _) if open == c => quote = None,
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    words
}
