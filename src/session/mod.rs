//! A session: what is loaded, what has been played, and the commands. It prints nothing.
//!
//! Each language has a session of its own. This one owns what they share: the files, the generator,
//! the pin, undo and saving.

pub(crate) mod answers;
mod assist;
mod autosave;
mod choice_number;
mod command;
mod commands;
#[cfg_attr(
    not(feature = "browser"),
    allow(dead_code, reason = "it is for the browser")
)]
mod confined;
mod dispatch;
mod entry;
mod file_cache;
mod files;
mod help;
mod history;
mod inputs;
mod language;
mod lists;
mod locking;
mod outline;
#[cfg_attr(
    not(feature = "browser"),
    allow(dead_code, reason = "it is for the browser")
)]
mod overview;
mod pattern;
mod recall;
mod reloaded;
pub(crate) mod reply;
mod rules;
mod saved;
mod settings;
mod step_key;
pub(crate) mod store;
mod story;
#[cfg(test)]
mod tests;
mod transaction;

use std::path::PathBuf;

pub(crate) use assist::Completion;
pub(crate) use command::Command;
pub(crate) use entry::Expecting;
pub(crate) use file_cache::{FileCache, Refresh};
pub(crate) use language::{
    Arrival, Audience, Context, Highlights, LanguageSession, LoadReason, Repeat,
};
#[cfg(feature = "browser")]
pub(crate) use overview::Overview;
pub(crate) use reply::{Entry, Reply, Styled};
#[cfg(feature = "browser")]
pub(crate) use story::Transcript;

use self::settings::Settings;
use crate::chance::{Generator, Seed};
use crate::grammar::syntax::Dialect;
use crate::host::{Host, SharedHost};
use crate::source::Language;
use crate::source::limits::Limits;

/// The name of the source of anything typed.
const PROMPT: &str = "prompt";

struct LanguageSessions {
    lists: lists::ListsSession,
    rules: rules::RulesSession,
    story: story::StorySession,
}

impl LanguageSessions {
    fn new(dialect: Option<Dialect>) -> Self {
        Self {
            lists: lists::ListsSession::new(dialect),
            rules: Default::default(),
            story: Default::default(),
        }
    }

    fn of(&self, language: Language) -> &dyn LanguageSession {
        match language {
            Language::Invocat => &self.lists,
            Language::Rules => &self.rules,
            Language::Story => &self.story,
        }
    }

    fn of_mut(&mut self, language: Language) -> &mut dyn LanguageSession {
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
    cache: FileCache,
    languages: LanguageSessions,
    settings: Settings,
    limits: Limits,
    entry: entry::Draft,
    history: history::History,
    /// The ways back from what the line under way has done.
    undo: Vec<history::Undo>,
    autosave: Option<autosave::Autosave>,
    unsaved: bool,
    audience: Audience,
    separator: Option<String>,
    /// For files that name none.
    dialect: Option<Dialect>,
    confinement: Option<confined::Confinement>,
}

impl Session {
    /// `dialect` is for files that name none.
    pub(crate) fn new(
        host: SharedHost,
        seed: Seed,
        dialect: Option<Dialect>,
        limits: Limits,
    ) -> Self {
        Self {
            roots: Vec::new(),
            cache: FileCache::new(host),
            languages: LanguageSessions::new(dialect),
            settings: Settings::new(seed),
            limits,
            entry: entry::Draft::default(),
            history: history::History::default(),
            undo: Vec::new(),
            autosave: None,
            unsaved: false,
            audience: Audience::Program,
            separator: None,
            dialect,
            confinement: None,
        }
    }

    pub(crate) fn set_audience(&mut self, audience: Audience) {
        self.audience = audience;
    }

    /// A line to put between the samples of `:roll`.
    pub(crate) fn set_separator(&mut self, separator: Option<String>) {
        self.separator = separator;
    }

    pub(crate) fn host(&self) -> &dyn Host {
        self.cache.host()
    }

    pub(crate) fn language(&self) -> Language {
        self.settings.language
    }

    fn current(&self) -> &dyn LanguageSession {
        self.languages.of(self.settings.language)
    }

    /// Lends the shared parts to a language session.
    fn with_context<T>(
        &mut self,
        reply: &mut Reply,
        call: impl FnOnce(&mut LanguageSessions, &mut Context<'_>) -> T,
    ) -> T {
        let Self {
            languages,
            settings,
            limits,
            cache,
            undo,
            audience,
            separator,
            ..
        } = self;
        call(
            languages,
            &mut Context {
                reply,
                generator: &mut settings.generator,
                inputs: &settings.inputs,
                limits,
                cache,
                undo,
                audience: *audience,
                separator: separator.as_deref(),
            },
        )
    }

    /// The same, with another generator in place of the session's own.
    fn with_generator<T>(
        &mut self,
        generator: Generator,
        reply: &mut Reply,
        call: impl FnOnce(&mut LanguageSessions, &mut Context<'_>) -> T,
    ) -> T {
        let own = std::mem::replace(&mut self.settings.generator, generator);
        let outcome = self.with_context(reply, call);
        self.settings.generator = own;
        outcome
    }
}
