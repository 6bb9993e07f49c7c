//! Answers the page's requests from a session, and keeps the board level with it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use tokio::sync::watch;

use super::board::{Board, Example, Exchange, LastRoll, Log};
use super::protocol::{Action, Question, Request, Verb, Version};
use super::shown::{Attachments, Shown, remark};
use crate::examples::{self, EXAMPLES};
use crate::repl::SharedSession;
use crate::session::{
    Audience, Command, Completion, Entry, Expecting, Overview, Refresh, Reply, Session,
};

/// A longer list of completions helps nobody.
const MAX_COMPLETIONS: usize = 200;

/// Its locks are taken in the order of its fields.
pub(crate) struct Workbench {
    session: SharedSession,
    board: Mutex<Board>,
    attachments: Mutex<Attachments>,
    versions: watch::Sender<Version>,
    /// The flag that the session's limits look at.
    interrupt: Arc<AtomicBool>,
}

pub(super) enum Answer {
    Json(Vec<u8>),
    File(Vec<u8>),
    Refusal(String),
}

/// Why the session has replied.
#[derive(Clone, Copy)]
enum Cause<'a> {
    /// It has been started, or given another example.
    Opening,
    Reload,
    /// `has_changed` is whether there is more or less to undo.
    Line {
        line: &'a str,
        has_changed: bool,
    },
}

impl Cause<'_> {
    fn command(self) -> Option<String> {
        let Self::Line { line, .. } = self else {
            return None;
        };
        let (word, _) = Command::split(line)?;
        Some(word.trim_end_matches('!').to_lowercase())
    }

    /// Whether its results only show what could be, and leave the last roll as it is.
    fn is_preview(self) -> bool {
        matches!(self, Self::Reload) || matches!(self.command().as_deref(), Some("roll" | "pin"))
    }

    fn may_load_files(self) -> bool {
        !matches!(self, Self::Line { .. }) || self.command().as_deref() == Some("reload")
    }

    fn may_change_the_last_roll(self) -> bool {
        match self {
            Self::Opening => true,
            Self::Reload => false,
            Self::Line { has_changed, .. } => has_changed,
        }
    }
}

#[derive(Serialize)]
struct Completions<'a> {
    /// The start of the line, which each word follows.
    kept: &'a str,
    words: Vec<String>,
}

impl Workbench {
    /// `opening` is what the session said as it started. `interrupt` is the flag in its limits.
    pub(crate) fn new(mut session: Session, opening: Reply, interrupt: Arc<AtomicBool>) -> Self {
        session.confine();
        session.set_audience(Audience::Person);
        let version = Version {
            run: session.host().entropy() as u32,
            revision: 0,
        };
        let overview = session.overview();
        let board = Board {
            version,
            loaded: 0,
            examples: examples_for(&overview),
            overview,
            inputs: Vec::new(),
            result: LastRoll::default(),
            step: Vec::new(),
            story: None,
            log: Log::default(),
        };
        let workbench = Self {
            session: SharedSession::new(session),
            board: Mutex::new(board),
            attachments: Mutex::default(),
            versions: watch::Sender::new(version),
            interrupt,
        };
        workbench.publish(Cause::Opening, opening, &mut workbench.session.lock());
        workbench
    }

    pub(super) fn session(&self) -> SharedSession {
        self.session.clone()
    }

    pub(super) fn versions(&self) -> watch::Receiver<Version> {
        self.versions.subscribe()
    }

    /// It may wait for a long roll, unless the request is for the state, an attachment or a stop.
    pub(super) fn answer(&self, request: Request) -> Answer {
        match request {
            Request::State { seen } => json(&lock(&self.board).since(seen)),
            Request::Act { action, seen } => {
                self.act(action);
                json(&lock(&self.board).since(seen))
            }
            Request::Ask { question } => {
                let entries = ask(question, &mut self.session.lock());
                json(&self.show(entries))
            }
            Request::Complete { before } => json(&complete(&before, &self.session.lock())),
            Request::Candidates { choice } => match self.session.lock().choice_question(&choice) {
                Ok(question) => json(&question),
                Err(error) => Answer::Refusal(error.message().to_owned()),
            },
            Request::Problems => {
                let checker = self.session.lock().checker();
                let problems = checker.run().into_iter().map(Entry::Diagnostic);
                json(&self.show(problems.collect()))
            }
            Request::Attachment { id } => {
                let attachment = lock(&self.attachments).get(id).cloned();
                match attachment.map(|attachment| attachment.into_bytes()) {
                    Some(Ok(bytes)) => Answer::File(bytes),
                    Some(Err(error)) => Answer::Refusal(error.message().to_owned()),
                    None => Answer::Refusal("That is no longer kept.".into()),
                }
            }
            Request::Stop => {
                self.interrupt.store(true, Ordering::Relaxed);
                json(&())
            }
        }
    }

    pub(super) fn show_reload(&self, reply: Reply, session: &mut Session) {
        self.publish(Cause::Reload, reply, session);
    }

    fn show(&self, entries: Vec<Entry>) -> Vec<Shown> {
        lock(&self.attachments).show(entries)
    }

    fn act(&self, action: Action) {
        let session = &mut *self.session.lock();
        let reloaded = session.refresh(Refresh::IfStampChanged);
        if !reloaded.entries.is_empty() {
            self.show_reload(reloaded, session);
        }
        if !matches!(action, Action::Type { .. }) && session.expecting() != Expecting::Anything {
            self.run_line("", Session::abandon, session);
        }
        let line = match action {
            Action::Type { line } if line.trim().is_empty() => {
                return self.run_line("", Session::enter_nothing, session);
            }
            Action::Type { line } | Action::Press { line } => line,
            Action::Run { verb, name } => statement(verb, &name),
            Action::Abandon => return,
            Action::OpenExample { file } => return self.open_example(&file, session),
        };
        self.run_line(&line, |session| session.enter(&line), session);
    }

    fn run_line(&self, line: &str, run: impl FnOnce(&mut Session) -> Reply, session: &mut Session) {
        let before = session.overview();
        let reply = run(session);
        let after = session.overview();
        let has_changed = before.undoable != after.undoable || before.redoable != after.redoable;
        self.publish(Cause::Line { line, has_changed }, reply, session);
    }

    fn open_example(&self, file: &str, session: &mut Session) {
        let is_offered = !lock(&self.board).examples.is_empty();
        if is_offered && let Ok(example) = examples::find(file) {
            let reply = session.start_over(&example.path());
            self.publish(Cause::Opening, reply, session);
        }
    }

    /// Sorts a reply into the parts of the board, and tells the tabs.
    fn publish(&self, cause: Cause<'_>, reply: Reply, session: &mut Session) {
        // A stop was meant for the work that has now ended.
        self.interrupt.store(false, Ordering::Relaxed);
        let overview = session.overview();
        let is_stepping = overview.expecting == Expecting::StepAnswer;
        let mut rolled = Vec::new();
        let mut step = Vec::new();
        let mut others = Vec::new();
        for entry in reply.entries {
            match entry {
                Entry::Result(_) | Entry::Drawing(_) | Entry::Tune { .. }
                    if !cause.is_preview() =>
                {
                    rolled.push(entry);
                }
                Entry::ListStep(_) | Entry::RuleStep(_) if is_stepping => step = vec![entry],
                // The transcript has these.
                Entry::Title(_) | Entry::Recap(_) | Entry::ReadersTurn | Entry::Menu(_) => {}
                Entry::Scene(_) if !cause.is_preview() => {}
                // The last roll is fetched whole below.
                Entry::Recalled(_) => {}
                entry => others.push(entry),
            }
        }
        let is_recalled = rolled.is_empty() && cause.may_change_the_last_roll();
        let recalled = is_recalled.then(|| session.last_roll());
        let story = session.transcript();
        let inputs = self.show(session.inputs());
        let mut others = self.show(others);
        for export in session.take_exports() {
            let file = lock(&self.attachments).file(&export.name, export.bytes);
            others.push(Shown::Export(file));
        }
        if reply.quit {
            others.push(remark(
                "to leave, close this tab and stop `invocat serve` with Ctrl-C",
            ));
        }

        let board = &mut *lock(&self.board);
        board.version.revision += 1;
        let revision = board.version.revision;
        if cause.may_load_files() || board.overview.files != overview.files {
            board.loaded = revision;
        }
        board.overview = overview;
        board.inputs = inputs;
        board.story = story;
        if !step.is_empty() || !is_stepping {
            board.step = self.show(step);
        }
        let has_rolled = !rolled.is_empty();
        if has_rolled || is_recalled {
            board.result = LastRoll::new(revision, self.show(recalled.unwrap_or(rolled)));
        }
        if has_rolled || !others.is_empty() || board.overview.expecting == Expecting::More {
            board.log.add(&Exchange {
                revision,
                line: match cause {
                    Cause::Line { line, .. } if !line.is_empty() => Some(session.highlight(line)),
                    _ => None,
                },
                roll: if has_rolled {
                    board.result.entries()
                } else {
                    &[]
                },
                entries: &others,
            });
        }
        self.versions.send_replace(board.version);
    }
}

/// All of them, unless the user has files of their own.
fn examples_for(overview: &Overview) -> Vec<Example> {
    let is_bundled = |file: &String| {
        EXAMPLES
            .iter()
            .any(|example| example.path() == Path::new(file))
    };
    if !overview.files.iter().all(is_bundled) {
        return Vec::new();
    }
    let offer = |example: &examples::Example| Example {
        file: example.file,
        about: example.about,
    };
    EXAMPLES.iter().map(offer).collect()
}

/// The line that a button beside a list or a procedure stands for.
fn statement(verb: Verb, name: &str) -> String {
    match verb {
        Verb::Roll => format!("({name})"),
        Verb::DrawItem => format!("{{{name}}}"),
        Verb::Say => format!("SAY {name}"),
        Verb::Draw => format!("DRAW {name}"),
        Verb::Play => format!("PLAY {name}"),
    }
}

fn ask(question: Question, session: &mut Session) -> Vec<Entry> {
    let command = match question {
        Question::Lists => ":lists".into(),
        Question::Pools => ":pools".into(),
        Question::List { name } => format!(":show ({name})"),
        Question::Tree { from } => format!(":tree {from}"),
        Question::Odds { text } => format!(":odds {text}"),
        Question::ListOdds { name } => format!(":odds {}", statement(Verb::Roll, &name)),
        Question::World => ":state".into(),
        Question::Why => ":why".into(),
        // To show one by name would make it the one that numbered lines edit.
        Question::Procedure { name } => {
            let mut all = session.ask(":show *").entries;
            all.retain(
                |entry| matches!(entry, Entry::Procedure(one) if one.procedure.name == name),
            );
            return all;
        }
    };
    session.ask(&command).entries
}

fn complete<'a>(before: &'a str, session: &Session) -> Completions<'a> {
    let (start, mut words) = match session.complete(before) {
        Completion::Words(start, words) => (start, words),
        // The page may not look through the file system.
        Completion::Path(start) => (start, Vec::new()),
    };
    words.truncate(MAX_COMPLETIONS);
    let kept = before.get(..start).unwrap_or(before);
    Completions { kept, words }
}

fn json(answer: &impl Serialize) -> Answer {
    match serde_json::to_vec(answer) {
        Ok(json) => Answer::Json(json),
        Err(error) => Answer::Refusal(error.to_string()),
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::Cause;

    #[test]
    fn a_command_is_known_with_or_without_an_exclamation_mark() {
        let typed = |line| Cause::Line {
            line,
            has_changed: false,
        };
        assert!(typed(":roll 3 (card)").is_preview());
        assert!(typed(":roll! 3 (card)").is_preview());
        assert!(typed(":reload!").may_load_files());
        assert!(!typed(":again!").is_preview());
    }
}
