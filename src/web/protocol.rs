//! What the page may ask. `page/protocol.d.ts` has the same shapes, and those of the answers.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Request {
    /// The state, with the part of the log that is newer than `seen`.
    State {
        seen: Option<Version>,
    },
    /// The same, after a move.
    Act {
        action: Action,
        seen: Option<Version>,
    },
    Ask {
        question: Question,
    },
    Complete {
        before: String,
    },
    /// What `:pick` could take at a choice.
    Candidates {
        choice: String,
    },
    Problems,
    Attachment {
        id: u64,
    },
    Stop,
}

/// Names one state of one run of the server.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Version {
    pub(super) run: u32,
    pub(super) revision: u64,
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.run, self.revision)
    }
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Action {
    /// A line, just as at the prompt.
    Type {
        line: String,
    },
    /// A button's command. It ends a step or an unfinished entry, which would take it for its own.
    Press {
        line: String,
    },
    /// Puts a list or a procedure to use.
    Run {
        verb: Verb,
        name: String,
    },
    Abandon,
    OpenExample {
        file: String,
    },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Verb {
    Roll,
    DrawItem,
    Say,
    Draw,
    Play,
}

/// Each is answered by a command that changes nothing, and stays out of the log.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Question {
    Lists,
    Pools,
    List { name: String },
    Procedure { name: String },
    Tree { from: String },
    Odds { text: String },
    ListOdds { name: String },
    World,
    Why,
}
