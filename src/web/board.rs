//! What every tab shows. It is kept apart from the session, so that it can be read during a long roll.

use std::collections::VecDeque;

use serde::Serialize;
use serde_json::Value;

use super::markdown::{self, Piece};
use super::protocol::Version;
use super::shown::Shown;
use crate::session::{Entry, Overview, Styled, Transcript};

/// Past either of these, the log's oldest exchanges are dropped.
const MAX_EXCHANGES: usize = 200;
const MAX_LOG_BYTES: usize = 8 << 20;

#[derive(Serialize)]
pub(super) struct Board {
    pub(super) version: Version,
    /// The revision at which the files last changed.
    pub(super) loaded: u64,
    pub(super) overview: Overview,
    /// Empty if the session began with files of the user's.
    pub(super) examples: Vec<Example>,
    pub(super) inputs: Vec<Shown>,
    pub(super) result: LastRoll,
    /// The stop that `:step` is at, and any drawing so far.
    pub(super) step: Vec<Shown>,
    pub(super) story: Option<Transcript>,
    #[serde(skip)]
    pub(super) log: Log,
}

#[derive(Serialize)]
pub(super) struct Example {
    pub(super) file: &'static str,
    pub(super) about: &'static str,
}

#[derive(Default, Serialize)]
pub(super) struct LastRoll {
    /// The revision that made it, or brought it back.
    revision: u64,
    entries: Vec<Shown>,
    /// Of its lines of text, joined.
    markdown: Vec<Piece>,
}

impl LastRoll {
    pub(super) fn new(revision: u64, entries: Vec<Shown>) -> Self {
        let lines = entries.iter().filter_map(|entry| match entry {
            Shown::Entry(Entry::Result(result)) => Some(result.text.as_str()),
            _ => None,
        });
        let markdown = markdown::read(&lines.collect::<Vec<_>>().join("\n"));
        Self {
            revision,
            entries,
            markdown,
        }
    }

    pub(super) fn entries(&self) -> &[Shown] {
        &self.entries
    }
}

/// A line, or a save, and the answer to it.
#[derive(Serialize)]
pub(super) struct Exchange<'a> {
    pub(super) revision: u64,
    pub(super) line: Option<Styled>,
    /// What it made the last roll. The log shows that once another has taken its place.
    pub(super) roll: &'a [Shown],
    pub(super) entries: &'a [Shown],
}

#[derive(Default)]
pub(super) struct Log {
    exchanges: VecDeque<Logged>,
    bytes: usize,
}

struct Logged {
    revision: u64,
    json: Value,
    bytes: usize,
}

impl Log {
    pub(super) fn add(&mut self, exchange: &Exchange<'_>) {
        let json = serde_json::to_value(exchange).unwrap_or_default();
        let bytes = json.to_string().len();
        self.bytes += bytes;
        while (self.exchanges.len() >= MAX_EXCHANGES || self.bytes > MAX_LOG_BYTES)
            && let Some(oldest) = self.exchanges.pop_front()
        {
            self.bytes -= oldest.bytes;
        }
        self.exchanges.push_back(Logged {
            revision: exchange.revision,
            json,
            bytes,
        });
    }
}

#[derive(Serialize)]
pub(super) struct State<'a> {
    #[serde(flatten)]
    board: &'a Board,
    log: Vec<&'a Value>,
}

impl Board {
    pub(super) fn since(&self, seen: Option<Version>) -> State<'_> {
        let seen = seen.filter(|seen| seen.run == self.version.run);
        let exchanges = self.log.exchanges.iter();
        let newer =
            exchanges.filter(|logged| seen.is_none_or(|seen| logged.revision > seen.revision));
        State {
            board: self,
            log: newer.map(|logged| &logged.json).collect(),
        }
    }
}
