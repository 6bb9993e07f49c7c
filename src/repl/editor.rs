//! The prompt on a terminal.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::ExternalPrinter;

use super::line_reader::{LineReader, Typed};
use super::watcher::Watcher;
use super::{Console, SharedSession, Watching};
use crate::session::{Entry, Expecting, Refresh, Reply, Session, Styled};
use crate::source::{Diagnostic, Language, Role};
use crate::view::Stream;

/// `interrupt` is the flag that the session's limits look at.
pub(crate) fn run(
    session: Session,
    watching: Watching,
    console: Console,
    interrupt: Arc<AtomicBool>,
) -> io::Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone())?;
    let session = SharedSession::new(session);
    let mut reader = LineReader::new(session.clone(), console)?;
    let mut printer = reader.printer();
    let watcher = Watcher::start(session.clone(), watching, move |reply, session| {
        // The printer can wait for the editor, which needs the session to highlight.
        drop(session);
        match &mut printer {
            Some(printer) => {
                drop(printer.print(console.screen(Stream::Output).draw_all(reply, None)))
            }
            None => drop(console.print(reply)),
        }
    });

    let mut entry = String::new();
    loop {
        let prompt = prompt(&session.lock());
        let typed = reader.read(&prompt)?;
        let mut session = session.lock();
        console.print(&session.refresh(Refresh::IfStampChanged))?;
        let was_stepping = session.expecting() == Expecting::StepAnswer;
        let mut reply = match typed {
            Typed::Line(line) if line.trim().is_empty() => session.enter_nothing(),
            Typed::Line(line) => {
                if !entry.is_empty() {
                    entry.push('\n');
                }
                entry.push_str(&line);
                session.enter(&line)
            }
            Typed::Interrupt => session.abandon(),
            Typed::End => Reply {
                quit: true,
                ..session.finish()
            },
            Typed::NotText => {
                console.report(not_text());
                continue;
            }
            Typed::Nothing => continue,
        };
        // An entry of several lines is recalled as one.
        if session.expecting() != Expecting::More {
            let entry = std::mem::take(&mut entry);
            if !was_stepping {
                reader.add_to_history(entry);
            }
        }
        if interrupt.load(Ordering::Relaxed) {
            // The terminal has echoed `^C`.
            reply.entries.insert(0, Entry::Remark(Styled::default()));
        }
        console.print(&reply)?;
        if reply.quit {
            return Ok(());
        }
        watcher.update_files();
    }
}

fn not_text() -> Diagnostic {
    let message = "the last key or paste is not UTF-8, so none of it has been taken";
    Diagnostic::error("encoding", message).hint(
        "save the text as a file and `:load` it, which reads any encoding; or set the terminal to UTF-8",
    )
}

fn prompt(session: &Session) -> Styled {
    let word = match (session.expecting(), session.language()) {
        (Expecting::More, _) => return Styled::new(Role::Faint, "… "),
        (Expecting::StepAnswer, _) => "step ".into(),
        (Expecting::Anything, Language::Invocat) => String::new(),
        (Expecting::Anything, language) => format!("{} ", language.word()),
    };
    Styled::new(Role::Faint, word).and(Role::Keyword, "› ")
}
