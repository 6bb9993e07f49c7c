//! The prompt on a terminal.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor, ExternalPrinter};

use super::helper::EditorHelper;
use super::watcher::Watcher;
use super::{Console, SharedSession, Watching};
use crate::session::{Entry, Expecting, Refresh, Reply, Session, Styled};
use crate::source::{Language, Role};
use crate::view::{Stream, paint, plain};

const MAX_HISTORY_LINES: usize = 10_000;

/// `interrupt` is the flag that the session's limits look at.
pub(crate) fn run(
    session: Session,
    watching: Watching,
    console: Console,
    interrupt: Arc<AtomicBool>,
) -> io::Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt.clone())?;
    let session = SharedSession::new(session);
    let mut editor = new_editor(console).map_err(io::Error::other)?;
    editor.set_helper(Some(EditorHelper {
        session: session.clone(),
    }));
    let history = history_file();
    // The prompt works without a history file, so trouble with one is not worth a message.
    if let Some(file) = &history {
        let _ = editor.load_history(file);
    }

    let mut printer = editor.create_external_printer().ok();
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
        let read = editor.readline(&(plain(&prompt), paint(&prompt)));
        let mut session = session.lock();
        console.print(&session.refresh(Refresh::IfStampChanged))?;
        let was_stepping = session.expecting() == Expecting::StepAnswer;
        let mut reply = match read {
            Ok(line) if line.trim().is_empty() => session.enter_nothing(),
            Ok(line) => {
                if !entry.is_empty() {
                    entry.push('\n');
                }
                entry.push_str(&line);
                session.enter(&line)
            }
            Err(ReadlineError::Interrupted) => session.abandon(),
            Err(ReadlineError::Eof) => Reply {
                quit: true,
                ..session.finish()
            },
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => continue,
            Err(error) => return Err(io::Error::other(error)),
        };
        // An entry of several lines is recalled as one.
        if session.expecting() != Expecting::More {
            let entry = std::mem::take(&mut entry);
            let is_added = !was_stepping && editor.add_history_entry(entry).unwrap_or(false);
            if is_added && let Some(file) = &history {
                let _ = editor.append_history(file);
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

fn new_editor(console: Console) -> rustyline::Result<Editor<EditorHelper, FileHistory>> {
    let color = if console.screen(Stream::Output).color {
        ColorMode::Forced
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder()
        .max_history_size(MAX_HISTORY_LINES)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(color)
        .build();
    Editor::with_config(config)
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

fn history_file() -> Option<PathBuf> {
    let folder = super::state_folder()?;
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
