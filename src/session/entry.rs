//! Takes input a line at a time, gathers what spans several, and makes each piece one change.

use std::sync::atomic::Ordering;

use super::{Arrival, Command, Context, LanguageSession, PROMPT, Repeat, Reply, Session, step_key};
use crate::grammar::syntax::{
    ends_text, indentation, is_rule, is_table_header, line_content, open_list, text_opener, trim,
};
use crate::source::{Diagnostic, Language, Source};

/// What the next line will be taken as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Expecting {
    Anything,
    /// More of an unfinished entry.
    More,
    StepAnswer,
}

#[derive(Default)]
pub(super) struct Draft {
    /// The lines so far of an unfinished entry.
    lines: String,
    /// The line before, if a rule under it would make it a table's header.
    header: Option<Header>,
}

struct Header {
    line: String,
    /// Whether it has been run as text, and made a change that a rule would have to take back.
    made_change: bool,
}

impl Session {
    pub(crate) fn expecting(&self) -> Expecting {
        if !self.entry.lines.is_empty() {
            Expecting::More
        } else if self.current().is_stepping() {
            Expecting::StepAnswer
        } else {
            Expecting::Anything
        }
    }

    /// Takes one typed line, or a pasted block of them.
    pub(crate) fn enter(&mut self, input: &str) -> Reply {
        self.respond(|session, reply| {
            let input = Source::new(PROMPT, input);
            match input.text() {
                line if !line.contains('\n') => session.take_line(line, reply),
                block if session.expecting() == Expecting::Anything => {
                    session.take_block(block, reply)
                }
                block => {
                    for line in block.split('\n') {
                        session.take_line(line, reply);
                    }
                }
            }
        })
    }

    /// What an empty line means on a terminal.
    pub(crate) fn enter_nothing(&mut self) -> Reply {
        let is_free = self.expecting() == Expecting::Anything;
        self.enter(match self.current().on_empty_line().filter(|_| is_free) {
            Some(Repeat::New) => ":new",
            Some(Repeat::Again) => ":again",
            None => "",
        })
    }

    /// Whether an empty line would run the files again.
    pub(crate) fn offers_next_result(&self) -> bool {
        self.current().on_empty_line() == Some(Repeat::New)
    }

    /// Whether a rule typed next would make this line a table's header.
    pub(crate) fn could_head_a_table(&self, line: &str) -> bool {
        let speaks_invocat = self.language() == Language::Invocat
            && (self.expecting() == Expecting::Anything || self.ends_list(line));
        speaks_invocat && !is_rule(trim(line)) && is_table_header(line_content(line).text)
    }

    /// Takes a line that is known to have a rule under it, without printing it first.
    pub(crate) fn enter_header(&mut self, line: &str) {
        self.entry.header = Some(Header {
            line: line.to_owned(),
            made_change: false,
        });
    }

    /// The input has ended: runs an unfinished entry as it stands, or shows the rest of a procedure's steps.
    pub(crate) fn finish(&mut self) -> Reply {
        if self.expecting() == Expecting::StepAnswer && self.language() == Language::Rules {
            return self.enter(step_key::FINISH);
        }
        self.respond(Self::run_draft)
    }

    /// Ctrl-C: drops an unfinished entry, or gives up stepping.
    pub(crate) fn abandon(&mut self) -> Reply {
        let stepping = self.expecting() == Expecting::StepAnswer;
        self.entry = Draft::default();
        if stepping {
            self.enter(step_key::ABANDON)
        } else {
            Reply::default()
        }
    }

    /// Does some work, then saves if need be: whatever the user is shown is already on disk.
    pub(super) fn respond(&mut self, work: impl FnOnce(&mut Self, &mut Reply)) -> Reply {
        let mut reply = Reply::default();
        self.limits.interrupt.store(false, Ordering::Relaxed);
        self.host().find_working_folder();
        work(self, &mut reply);
        self.save_changes(&mut reply);
        reply
    }

    fn take_line(&mut self, line: &str, reply: &mut Reply) {
        let header = self.entry.header.take();
        let trimmed = trim(line);
        if self.ends_list(line) {
            self.run_draft(reply);
        }
        match self.expecting() {
            Expecting::More if self.is_in_text_block() => self.add_to_draft(line, reply),
            Expecting::Anything | Expecting::More if self.opens_text_block(line) => {
                self.run_draft(reply);
                self.add_to_draft(line, reply);
            }
            Expecting::More if Command::is_known(line) => {
                self.run_draft(reply);
                self.run_command(line, reply);
            }
            Expecting::More => self.add_to_draft(line, reply),
            _ if trimmed.starts_with(':') => self.run_command(line, reply),
            Expecting::StepAnswer => self.run_in_language(":step", reply, |language, context| {
                language.answer_step(trimmed, context)
            }),
            Expecting::Anything if trimmed.is_empty() => {}
            Expecting::Anything => {
                if let Some(command) = self.shorthand(trimmed) {
                    return self.run_command(&command, reply);
                }
                if let Some(header) = header
                    && is_rule(trimmed)
                {
                    self.begin_table(header, reply);
                }
                self.add_to_draft(line, reply);
            }
        }
    }

    fn opens_text_block(&self, line: &str) -> bool {
        self.language() == Language::Invocat && text_opener(line_content(line).text).is_some()
    }

    /// Whether every line up to `:end` is text.
    pub(super) fn is_in_text_block(&self) -> bool {
        let first = self.entry.lines.lines().next();
        first.is_some_and(|first| self.opens_text_block(first))
    }

    /// Whether the draft is `name ::` with indented items, and this line is not one of them.
    fn ends_list(&self, line: &str) -> bool {
        let mut lines = self.entry.lines.lines();
        let (Some(head), Some(item)) = (lines.next(), lines.next()) else {
            return false;
        };
        self.language() == Language::Invocat
            && open_list(line_content(head).text).is_some()
            && indentation(item) > indentation(head)
            && indentation(line) <= indentation(head)
            && !line_content(line).text.is_empty()
            && !line_content(lines.next_back().unwrap_or(item)).is_continued
    }

    fn begin_table(&mut self, header: Header, reply: &mut Reply) {
        if header.made_change
            && let Some(change) = self.history.done.pop_back()
        {
            self.revert(change, reply);
        }
        self.entry.lines = header.line + "\n";
    }

    /// Runs the draft if this line finishes it.
    fn add_to_draft(&mut self, line: &str, reply: &mut Reply) {
        let could_head = self.could_head_a_table(line);
        let changes = self.history.done.len();
        self.entry.lines.extend([line, "\n"]);
        let is_finished = if self.is_in_text_block() {
            ends_text(line)
        } else {
            !self.current().is_unfinished(&self.entry.lines)
        };
        if is_finished {
            self.run_draft(reply);
            self.entry.header = could_head.then(|| Header {
                line: line.to_owned(),
                made_change: self.history.done.len() > changes,
            });
        }
    }

    /// The commands of the original Invocat prompt.
    fn shorthand(&self, line: &str) -> Option<String> {
        if self.language() == Language::Story {
            return None;
        }
        match line.strip_prefix('?')? {
            "?names" => Some(":lists".into()),
            "?state" => Some(":show *".into()),
            "" => Some(":help".into()),
            name if name.starts_with('?') || name.contains(['(', '{', ':']) => None,
            name => Some(format!(":show {name}")),
        }
    }

    /// Runs the commands in a block as commands, and what lies between them as a file would be.
    fn take_block(&mut self, block: &str, reply: &mut Reply) {
        self.entry.header = None;
        let mut text = String::new();
        for line in block.split('\n') {
            let is_command = Command::is_known(line)
                || (text.is_empty() && self.shorthand(trim(line)).is_some());
            if reply.quit {
                return;
            } else if is_command || self.expecting() != Expecting::Anything {
                self.run_text(&std::mem::take(&mut text), Arrival::Pasted, reply);
                self.take_line(line, reply);
            } else {
                text.extend([line, "\n"]);
            }
        }
        self.run_text(&text, Arrival::Pasted, reply);
    }

    fn run_draft(&mut self, reply: &mut Reply) {
        let lines = std::mem::take(&mut self.entry.lines);
        self.run_text(&lines, Arrival::Typed, reply);
    }

    fn run_text(&mut self, text: &str, arrival: Arrival, reply: &mut Reply) {
        if text.trim().is_empty() {
            return;
        }
        let source = Source::new(PROMPT, text.trim_end_matches('\n'));
        self.run_in_language(text.trim(), reply, |language, context| {
            language.enter(&source, arrival, context)
        });
    }

    /// Does some work in the language in use, as one step for `:undo`.
    fn run_in_language(
        &mut self,
        typed: &str,
        reply: &mut Reply,
        work: impl FnOnce(&mut dyn LanguageSession, &mut Context<'_>) -> Result<(), Diagnostic>,
    ) {
        let language = self.language();
        self.transact(typed, reply, |session, reply| {
            session.with_context(reply, |languages, context| {
                work(languages.of_mut(language), context)
            })
        });
    }

    fn run_command(&mut self, line: &str, reply: &mut Reply) {
        match Command::parse(Source::new(PROMPT, line)) {
            Ok(command) => self.dispatch(&command, reply),
            Err(error) => reply.report(error),
        }
    }
}
