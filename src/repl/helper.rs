//! Connects the line editor's completion and highlighting to the session.

use std::borrow::Cow;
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
    pub(super) session: SharedSession,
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
}

impl Validator for EditorHelper {}

impl Helper for EditorHelper {}
