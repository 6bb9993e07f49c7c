//! Where results go, and in what form.

use std::fs::{File, TryLockError};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::Failure;
use super::arguments::Run;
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
            Self::Json => {
                write!(bytes, "{{\"run\":{run},\"text\":")?;
                serde_json::to_writer(&mut *bytes, text)?;
                bytes.write_all(b"}\n")
            }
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
        if bytes.is_empty() {
            Ok(())
        } else {
            self.begin().and_then(|()| self.writer.write_all(bytes))
        }
    }

    /// A call that fails before it has any result leaves an old file as it was.
    pub(super) fn finish(&mut self, succeeded: bool) -> io::Result<()> {
        if succeeded {
            self.begin()?;
        }
        self.writer.flush()
    }

    fn begin(&mut self) -> io::Result<()> {
        let Some(file) = self.stale.take() else {
            return Ok(());
        };
        file.set_len(0)?;
        self.writer.write_all(if self.format == Format::Html {
            PAGE_START.as_bytes()
        } else {
            b""
        })
    }

    /// Standard output, or the file of `-o`. `inputs` is every file that the call has read.
    pub(super) fn for_text<'a>(
        arguments: &Run,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self, Failure> {
        let mut format = if arguments.json {
            Format::Json
        } else {
            Format::Text
        };
        let Some(path) = arguments.output.as_ref().filter(|path| *path != "-") else {
            return Ok(Self {
                format,
                writer: Box::new(io::stdout()),
                stale: None,
                is_out_of_sight: standard_output_is_a_file(),
            });
        };
        match extension(path).as_str() {
            "html" | "htm" if !arguments.json => format = Format::Html,
            kind @ ("svg" | "mid" | "midi" | "wav") => {
                let error = Diagnostic::error(
                    "usage",
                    format!(
                        "this gives text, and a `.{kind}` file needs the DRAW or PLAY of a rules file"
                    ),
                );
                return Err(Failure::Call(error.hint(
                    "to put the text in that file anyway, use `>` in place of `-o`",
                )));
            }
            _ => {}
        }
        let file = open(path, inputs)?;
        let stale = file
            .metadata()?
            .is_file()
            .then(|| file.try_clone())
            .transpose()?;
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
            .or((source.name() == "stdin").then_some(Path::new("/dev/stdin")))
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
    match file.metadata()?.is_file().then(|| file.try_lock()) {
        Some(Err(TryLockError::WouldBlock)) => {
            Err(refusal("it is in use by another invocat".into()))
        }
        _ => Ok(file),
    }
}
