//! Connects the line editor's completion and highlighting to the session.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::SharedSession;
use crate::host::complete_path;
use crate::session::Completion;
use crate::view::paint;

pub(super) struct EditorHelper {
    session: SharedSession,
    /// As it was last shown. The editor gives none of it back when it fails.
    line: RefCell<String>,
}

impl EditorHelper {
    pub(super) fn new(session: SharedSession) -> Self {
        Self {
            session,
            line: RefCell::default(),
        }
    }

    pub(super) fn take_line(&self) -> String {
        self.line.take()
    }
}

impl Completer for EditorHelper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let session = self.session.lock();
        let (start, words) = match session.complete(&line[..cursor]) {
            Completion::Words(start, words) => (start, words),
            // A command takes the rest of its line as the path, so blanks need no quoting.
            Completion::Path(start) => {
                let (at, names) =
                    complete_path(session.host(), Path::new(""), &line[start..cursor]);
                (start + at, names)
            }
        };
        let pair = |word: String| {
            // The closing bracket may be there already.
            let replacement = word
                .strip_suffix(|last| matches!(last, ')' | '}') && line[cursor..].starts_with(last))
                .unwrap_or(&word)
                .to_owned();
            Pair {
                display: word
                    .trim_end()
                    .chars()
                    .filter(|c| !c.is_control())
                    .collect(),
                replacement,
            }
        };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Highlighter for EditorHelper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        paint(&self.session.lock().highlight(line)).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Hinter for EditorHelper {
    type Hint = String;

    /// There are no hints, but this is called after every edit, with colour or without.
    fn hint(&self, line: &str, _: usize, _: &Context<'_>) -> Option<String> {
        line.clone_into(&mut self.line.borrow_mut());
        None
    }
}

impl Validator for EditorHelper {}

impl Helper for EditorHelper {}
