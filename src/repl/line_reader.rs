//! Reads lines from a terminal: with the line editor, or plainly if the terminal cannot have one.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor, ExternalPrinter};

use super::helper::EditorHelper;
use super::{Console, SharedSession, pipe, terminal};
use crate::session::Styled;
use crate::view::{Stream, paint, plain};

const MAX_HISTORY_LINES: usize = 10_000;
/// The values of `TERM` for which there is no line editor.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];
/// How often a plain reader looks whether Ctrl-C has been pressed.
const INTERRUPT_INTERVAL: Duration = Duration::from_millis(50);

pub(super) type LineEditor = Editor<EditorHelper, FileHistory>;

pub(super) enum Typed {
    Line(String),
    Interrupt,
    End,
    /// A key or a paste that is not UTF-8. What came before it is offered again.
    NotText,
    /// The line is to be asked for again.
    Nothing,
}

pub(super) enum LineReader {
    Editing(Box<Editing>),
    Plain(Plain),
}

pub(super) struct Editing {
    editor: LineEditor,
    history: Option<PathBuf>,
    /// The text that the next line starts with.
    unfinished: String,
}

pub(super) struct Plain {
    lines: Receiver<String>,
    /// A line that came just after a Ctrl-C.
    ahead: Option<String>,
    was_interrupted: Arc<AtomicBool>,
}

impl LineReader {
    pub(super) fn new(session: SharedSession, console: Console) -> io::Result<Self> {
        let kind = std::env::var("TERM").unwrap_or_default();
        if PLAIN_TERMINALS.contains(&&*kind.to_ascii_lowercase()) {
            return Plain::new().map(Self::Plain);
        }
        Ok(Self::Editing(Box::new(Editing::new(session, console)?)))
    }

    pub(super) fn read(&mut self, prompt: &Styled) -> io::Result<Typed> {
        match self {
            Self::Editing(editing) => editing.read(prompt),
            Self::Plain(plain) => plain.read(prompt),
        }
    }

    /// Prints above the line that is being edited.
    pub(super) fn printer(&mut self) -> Option<impl ExternalPrinter + Send + use<>> {
        match self {
            Self::Editing(editing) => editing.editor.create_external_printer().ok(),
            Self::Plain(_) => None,
        }
    }

    pub(super) fn add_to_history(&mut self, entry: String) {
        if let Self::Editing(editing) = self
            && editing.editor.add_history_entry(entry).unwrap_or(false)
            && let Some(file) = &editing.history
        {
            let _ = editing.editor.append_history(file);
        }
    }
}

impl Editing {
    fn new(session: SharedSession, console: Console) -> io::Result<Self> {
        let mut editor = new_editor(console).map_err(io::Error::other)?;
        editor.set_helper(Some(EditorHelper::new(session)));
        terminal::prepare(&mut editor)?;
        let history = history_file();
        // The prompt works without a history file, so trouble with one is not worth a message.
        if let Some(file) = &history {
            let _ = editor.load_history(file);
        }
        Ok(Self {
            editor,
            history,
            unfinished: String::new(),
        })
    }

    fn read(&mut self, prompt: &Styled) -> io::Result<Typed> {
        let prompt = (plain(prompt), paint(prompt));
        let start = std::mem::take(&mut self.unfinished);
        let read = self.editor.readline_with_initial(&prompt, (&start, ""));
        let helper = self.editor.helper();
        let last_shown = helper.map(EditorHelper::take_line).unwrap_or_default();
        match read {
            Ok(line) => Ok(Typed::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            // A resize in the middle of a key's escape sequence.
            Err(ReadlineError::Signal(_)) => {
                self.unfinished = last_shown;
                Ok(Typed::Nothing)
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                // The editor has dropped a part of the paste, and the rest must not be run as typed lines.
                terminal::discard_waiting_input()?;
                self.unfinished = last_shown;
                Ok(Typed::NotText)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

impl Plain {
    fn new() -> io::Result<Self> {
        let was_interrupted = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGINT, was_interrupted.clone())?;
        Ok(Self {
            lines: pipe::read_lines(),
            ahead: None,
            was_interrupted,
        })
    }

    fn read(&mut self, prompt: &Styled) -> io::Result<Typed> {
        self.was_interrupted.store(false, Ordering::Relaxed);
        let mut output = io::stdout();
        output.write_all(plain(prompt).as_bytes())?;
        output.flush()?;
        loop {
            let received = match self.ahead.take() {
                Some(line) => Ok(line),
                None => self.lines.recv_timeout(INTERRUPT_INTERVAL),
            };
            if self.was_interrupted.load(Ordering::Relaxed) {
                self.ahead = received.ok();
                output.write_all(b"\n")?;
                return Ok(Typed::Interrupt);
            }
            match received {
                Ok(line) => return Ok(Typed::Line(line)),
                Err(RecvTimeoutError::Disconnected) => {
                    output.write_all(b"\n")?;
                    return Ok(Typed::End);
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

fn new_editor(console: Console) -> rustyline::Result<LineEditor> {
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

fn history_file() -> Option<PathBuf> {
    let folder = super::state_folder()?;
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
