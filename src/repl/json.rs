//! The prompt for programs: one line of JSON for each line of input, and never one unasked.
//!
//! So nothing watches the files. They are checked before each line, and the opening goes to standard error.

use std::io::{self, Write};

use serde::Serialize;

use super::Console;
use super::pipe::read_lines;
use crate::session::{Entry, Refresh, Reply, Session};
use crate::source::DiagnosticRecord;
use crate::view::{Screen, Stream};

#[derive(Serialize)]
struct Answer<'a> {
    text: String,
    diagnostics: Vec<DiagnosticRecord<'a>>,
    /// What a command shows besides results: a tree, a table of odds, a story's menu.
    #[serde(skip_serializing_if = "String::is_empty")]
    shown: String,
}

/// Tells whether every line was free of errors.
pub(crate) fn run(mut session: Session, opening: &Reply, console: Console) -> io::Result<bool> {
    print_aside(opening, console);
    let mut has_errors = false;
    for line in read_lines() {
        let mut reloaded = session.refresh(Refresh::IfStampChanged);
        let mut reply = session.enter(&line);
        has_errors |= reply.has_errors();
        let problems = reloaded
            .entries
            .extract_if(.., |entry| matches!(entry, Entry::Diagnostic(_)));
        reply.entries.splice(..0, problems);
        print_aside(&reloaded, console);
        answer(&reply, console)?;
        if reply.quit {
            break;
        }
    }
    let unfinished = session.finish();
    print_aside(&unfinished, console);
    Ok(!has_errors && !unfinished.has_errors())
}

fn answer(reply: &Reply, console: Console) -> io::Result<()> {
    let mut results = Reply::default();
    let mut others = Reply::default();
    for entry in &reply.entries {
        match entry {
            Entry::Result(_) | Entry::Scene(_) | Entry::Tune { .. } | Entry::Drawing(_) => {
                results.push(entry.clone());
            }
            Entry::Diagnostic(_) => {}
            _ => others.push(entry.clone()),
        }
    }
    let answer = Answer {
        text: output_of(&results),
        diagnostics: DiagnosticRecord::all(reply.diagnostics()),
        shown: output_of(&others),
    };
    write_aside(
        &console
            .screen(Stream::Error)
            .draw_all(&others, Some(Stream::Error)),
    );
    let mut line = serde_json::to_vec(&answer)?;
    line.push(b'\n');
    let mut output = io::stdout().lock();
    output.write_all(&line).and_then(|()| output.flush())
}

/// What a pipe would get, less its last line break.
fn output_of(reply: &Reply) -> String {
    let mut text = Screen::default().draw_all(reply, Some(Stream::Output));
    text.truncate(text.strip_suffix('\n').unwrap_or(&text).len());
    text
}

fn print_aside(reply: &Reply, console: Console) {
    if !reply.entries.is_empty() {
        write_aside(&console.screen(Stream::Error).draw_all(reply, None));
    }
}

fn write_aside(text: &str) {
    // There is nowhere left to say that standard error has failed.
    drop(io::stderr().write_all(text.as_bytes()));
}
