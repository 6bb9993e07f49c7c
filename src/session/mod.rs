//! A session: what is loaded, what has been played, and the commands. It prints nothing.
//!
//! Each language has a desk. The session owns what they share: the files, the generator, the pin,
//! undo and saving.

pub(crate) mod answers;
mod assist;
mod commands;
mod desk;
mod dispatch;
mod entry;
mod files;
mod help;
mod history;
mod library;
mod lists;
mod outline;
mod reply;
mod rules;
mod saved;
mod store;
mod story;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(crate) use assist::Completion;
pub(crate) use commands::{Command, Verb};
pub(crate) use desk::{Arrival, Desk, Highlights, Occasion, Turn};
pub(crate) use entry::Expecting;
pub(crate) use library::{Library, Look};
pub(crate) use reply::{Cell, Entry, Reply, Role, Styled};
pub(crate) use story::{narrated, outlined};

use crate::chance::{Generator, Seed};
use crate::grammar::syntax::Dialect;
use crate::source::Language;
use crate::source::limits::Limits;

/// The name of the source of anything typed.
const PROMPT: &str = "prompt";

/// The small things that any command may change, copied whole for undo.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Settings {
    seed: Seed,
    generator: Generator,
    /// How many spare generators `:roll` and `:pin` have taken.
    spares: u64,
    language: Language,
    pin: Option<Pin>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pin {
    text: String,
    language: Language,
    generator: Generator,
}

struct Desks {
    lists: lists::ListsDesk,
    rules: rules::RulesDesk,
    story: story::StoryDesk,
}

impl Desks {
    fn of(&self, language: Language) -> &dyn Desk {
        match language {
            Language::Invocat => &self.lists,
            Language::Rules => &self.rules,
            Language::Story => &self.story,
        }
    }

    fn of_mut(&mut self, language: Language) -> &mut dyn Desk {
        match language {
            Language::Invocat => &mut self.lists,
            Language::Rules => &mut self.rules,
            Language::Story => &mut self.story,
        }
    }
}

pub(crate) struct Session {
    /// The files named by the user, in order.
    roots: Vec<PathBuf>,
    library: Library,
    desks: Desks,
    settings: Settings,
    limits: Limits,
    /// The terminal's width, if there is a terminal.
    pub(crate) columns: Option<usize>,
    entry: entry::Draft,
    history: history::History,
    /// The ways back from what the line under way has done.
    undo: Vec<history::Undo>,
    /// The file that is saved to after every change.
    store: Option<store::Store>,
    unsaved: bool,
}

impl Session {
    /// `dialect` is for files that name none.
    pub(crate) fn new(seed: Seed, dialect: Option<Dialect>, limits: Limits) -> Self {
        let desks = Desks {
            lists: lists::ListsDesk::new(dialect),
            rules: Default::default(),
            story: Default::default(),
        };
        Self {
            roots: Vec::new(),
            library: Library::default(),
            desks,
            settings: Settings {
                generator: seed.run(0),
                seed,
                spares: 0,
                language: Language::Invocat,
                pin: None,
            },
            limits,
            columns: None,
            entry: entry::Draft::default(),
            history: history::History::default(),
            undo: Vec::new(),
            store: None,
            unsaved: false,
        }
    }

    pub(crate) fn language(&self) -> Language {
        self.settings.language
    }

    fn desk(&self) -> &dyn Desk {
        self.desks.of(self.settings.language)
    }

    /// Lends the shared parts to a desk.
    fn lend<T>(
        &mut self,
        reply: &mut Reply,
        call: impl FnOnce(&mut Desks, &mut Turn<'_>) -> T,
    ) -> T {
        let Self {
            desks,
            settings,
            limits,
            library,
            columns,
            undo,
            ..
        } = self;
        call(
            desks,
            &mut Turn {
                reply,
                generator: &mut settings.generator,
                limits,
                library,
                columns: *columns,
                undo,
            },
        )
    }

    /// The same, with another generator in place of the session's own.
    fn lend_with<T>(
        &mut self,
        generator: Generator,
        reply: &mut Reply,
        call: impl FnOnce(&mut Desks, &mut Turn<'_>) -> T,
    ) -> T {
        let own = std::mem::replace(&mut self.settings.generator, generator);
        let outcome = self.lend(reply, call);
        self.settings.generator = own;
        outcome
    }
}
