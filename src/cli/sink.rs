//! Where results go, and in what form.

use std::fs::{File, TryLockError};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;

use super::request::Destination;
use super::{Failure, Input, json};
use crate::host::{Host, RealHost, is_same_file};
use crate::source::wording::io_cause;
use crate::source::{Diagnostic, Source, escape_text, extension};

const PAGE_START: &str = "<!doctype html>\n<html>\n<meta charset=\"utf-8\">\n<title>Invocat</title>\n<style>\
    body { max-width: 40em; margin: 3em auto; padding: 0 1em; font: 1.1em/1.5 Georgia, serif } \
    p { white-space: pre-wrap }</style>\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    Json,
    /// A page with each run as a paragraph of plain text.
    Html,
}

#[derive(Serialize)]
struct RunRecord<'a> {
    run: u64,
    text: &'a str,
}

impl Format {
    /// Appends a run, given as whole lines.
    pub(super) fn append(self, run: u64, lines: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        let text = lines.strip_suffix('\n').unwrap_or(lines);
        match self {
            Self::Text => bytes.write_all(lines.as_bytes()),
            Self::Html => {
                let mut escaped = String::new();
                escape_text(text, &mut escaped);
                writeln!(bytes, "<p>{escaped}</p>")
            }
            Self::Json => json::append_line(&RunRecord { run, text }, bytes),
        }
    }
}

pub(super) struct Sink {
    pub(super) format: Format,
    writer: Box<dyn Write + Send>,
    /// The file of `-o`, until its old contents have been dropped.
    stale: Option<File>,
    /// Whether a progress bar would be out of the results' way.
    pub(super) is_out_of_sight: bool,
}

impl Sink {
    /// Writes on from where the file is.
    pub(super) fn appending(file: File, format: Format) -> Self {
        Self {
            format,
            stale: None,
            is_out_of_sight: !file.is_terminal(),
            writer: Box::new(file),
        }
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !bytes.is_empty() {
            self.begin()?;
            self.writer.write_all(bytes)?;
        }
        Ok(())
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.begin()?;
        self.writer.flush()
    }

    /// Ends a call that has failed. If it had no result, an old file is left as it was.
    pub(super) fn abandon(&mut self) {
        // The first failure is the one to report.
        drop(self.writer.flush());
    }

    fn begin(&mut self) -> io::Result<()> {
        let Some(file) = self.stale.take() else {
            return Ok(());
        };
        file.set_len(0)?;
        if self.format == Format::Html {
            self.writer.write_all(PAGE_START.as_bytes())?;
        }
        Ok(())
    }

    /// Standard output, or the file of `-o`. `inputs` is every file that the call has read.
    pub(super) fn for_text<'a>(
        output: &Destination,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self, Failure> {
        let format = output.format;
        let Some(path) = &output.path else {
            return Ok(Self {
                format,
                writer: Box::new(io::stdout()),
                stale: None,
                is_out_of_sight: standard_output_is_a_file(),
            });
        };
        if output.medium.is_some() {
            let message = format!(
                "this gives text, and a `.{}` file needs the DRAW or PLAY of a rules file",
                extension(path)
            );
            let error = Diagnostic::error("usage", message)
                .hint("to put the text in that file anyway, use `>` in place of `-o`");
            return Err(Failure::Call(error));
        }
        let file = open(path, inputs)?;
        let stale = if file.metadata()?.is_file() {
            Some(file.try_clone()?)
        } else {
            None
        };
        Ok(Self {
            stale,
            ..Self::appending(file, format)
        })
    }
}

fn standard_output_is_a_file() -> bool {
    Path::new("/dev/stdout")
        .metadata()
        .is_ok_and(|facts| facts.is_file())
}

/// Creates the file of `-o`, empty.
pub(super) fn create<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Source>,
) -> Result<File, Failure> {
    let file = open(path, inputs)?;
    if file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    Ok(file)
}

/// Opens the file of `-o`, unless it is one of the call's inputs or a session in use.
fn open<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Source>) -> Result<File, Failure> {
    let is_output = |input: &Path| match (input.metadata(), path.metadata()) {
        (Ok(input_facts), Ok(facts)) if facts.is_file() => is_same_file(&input_facts, &facts)
            .unwrap_or_else(|| RealHost.identity(input) == RealHost.identity(path)),
        _ => false,
    };
    let from = |source: &'a Source| {
        source
            .path()
            .or((source.name() == Input::STANDARD_NAME).then_some(Path::new("/dev/stdin")))
    };
    if inputs.into_iter().filter_map(from).any(is_output) {
        let error = Diagnostic::error(
            "usage",
            format!(
                "`{}` is one of this call's inputs, so it has not been written over",
                path.display()
            ),
        );
        return Err(Failure::Call(error.hint("give `-o` another name")));
    }
    let refusal = |why: String| {
        Failure::Call(Diagnostic::error(
            "file",
            format!("cannot write `{}`: {why}", path.display()),
        ))
    };
    let file = File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .map_err(|error| refusal(io_cause(&error)))?;
    if file.metadata()?.is_file() && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        return Err(refusal("it is in use by another invocat".into()));
    }
    Ok(file)
}
