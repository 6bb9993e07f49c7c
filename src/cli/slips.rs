//! Slips on the command line: a mistyped file or subcommand, and a file of `-o` that would mislead.

use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::arguments::{Arguments, Run};
use super::{Failure, Input};
use crate::examples::EXAMPLES;
use crate::host::{Host, RealHost, nearest_file_hint};
use crate::repl::Console;
use crate::source::{Diagnostic, NearNames, extension};

/// Text under one of these names would be a broken file.
const UNWRITTEN_FORMATS: [&str; 24] = [
    "png", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "pdf", "doc", "docx", "odt", "rtf",
    "epub", "xls", "xlsx", "ods", "mp3", "ogg", "flac", "m4a", "mp4", "zip", "gz",
];

/// Fails at the first file that is not there, with what may have been meant.
pub(super) fn check_files(files: &[PathBuf]) -> Result<(), Failure> {
    let is_missing = |path: &&PathBuf| *path != Input::STANDARD && RealHost.kind(path).is_none();
    let Some(path) = files.iter().find(is_missing) else {
        return Ok(());
    };
    let Err(error) = RealHost.read(path) else {
        return Ok(());
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_first_word = std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == *path);
    let hint = nearest_file_hint(&RealHost, path)
        .or_else(|| nearest_subcommand(&name).filter(|_| is_first_word))
        .or_else(|| nearest_example(path));
    let error = error.diagnostic(path.display());
    Err(Failure::Call(match hint {
        Some(hint) => error.hint(hint),
        None => error,
    }))
}

fn nearest_subcommand(word: &str) -> Option<String> {
    let command = Arguments::command();
    let names = command.get_subcommands().map(clap::Command::get_name);
    let meant = NearNames::new(names.chain(["help"])).closest(word)?;
    Some(format!("did you mean `invocat {meant}`?"))
}

fn nearest_example(path: &Path) -> Option<String> {
    let stem = &*path.file_stem()?.to_string_lossy();
    let mut names = EXAMPLES.iter().map(|example| example.name());
    let near = NearNames::new(names.clone()).closest(stem);
    let meant = names.find(|&own| own == stem).or(near)?;
    Some(format!(
        "`invocat example {meant} -i` opens the bundled `{meant}`"
    ))
}

pub(super) fn check_output(run: &Run, console: Console) -> Result<(), Failure> {
    let kind = run.output.as_deref().map(extension).unwrap_or_default();
    if UNWRITTEN_FORMATS.contains(&kind.as_str()) {
        let error = Diagnostic::error("usage", format!("invocat does not write `.{kind}` files"))
            .hint("it writes text, `.html`, `.svg` for drawings, and `.mid` or `.wav` for tunes")
            .hint("to put the text in that file anyway, use `>` in place of `-o`");
        return Err(Failure::Call(error));
    }
    if matches!(kind.as_str(), "json" | "jsonl") && !run.json {
        let message = format!("this writes plain text to a `.{kind}` file");
        console.report(
            Diagnostic::warning("not-json", message)
                .hint("add `--json` for a line of JSON for each run")
                .hint("if the grammar prints JSON itself, use `>` in place of `-o`"),
        );
    }
    Ok(())
}

/// The files as a shell would take them.
pub(super) fn as_typed(files: &[PathBuf]) -> String {
    let typed = |path: &PathBuf| match path.display().to_string() {
        name if name.contains(' ') => format!("\"{name}\""),
        name => name,
    };
    match files {
        [] => "FILE".into(),
        _ => files.iter().map(typed).collect::<Vec<_>>().join(" "),
    }
}
