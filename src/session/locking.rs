//! What is said about locks, alike in every language that has them.

use super::reply::{Entry, LockSummary, Reply, Styled};
use crate::source::wording::{count, quoted, series};
use crate::source::{Diagnostic, Role};

pub(super) const ALREADY: &str = "that is locked already";
pub(super) const NONE: &str = "nothing is locked; `:lock` takes a name, or a number from `:tree`";

/// The rest are counted.
const MAX_NAMED: usize = 12;

pub(super) fn list(locks: Vec<LockSummary>, reply: &mut Reply) {
    if locks.is_empty() {
        reply.remark(NONE);
    } else {
        reply.push(Entry::Locks(locks));
    }
}

/// `done` is `locked` or `unlocked`.
pub(super) fn confirm(done: &str, locks: &[LockSummary], reply: &mut Reply) {
    for lock in locks.iter().take(MAX_NAMED) {
        reply.styled_remark(
            Styled::new(Role::Faint, format!("{done} "))
                .and(Role::Name, &lock.label)
                .and(Role::Faint, " = ")
                .and(Role::Plain, &lock.text),
        );
    }
    if locks.len() > MAX_NAMED {
        reply.remark(format!(
            "{done} {}",
            count(locks.len() - MAX_NAMED, "other")
        ));
    }
}

pub(super) fn report_dropped(label: &str, text: &str, reply: &mut Reply) {
    let label = quoted(label);
    let text = quoted(text);
    reply.remark(format!(
        "the lock on {label} is dropped: {text} can no longer come up there"
    ));
}

/// For when other text takes the place of the text that had them.
pub(super) fn report_ended(locks: usize, reply: &mut Reply) {
    let locks = count(locks, "lock");
    reply.remark(format!(
        "{locks} ended with the last text; `:undo` brings that back"
    ));
}

/// The remark that answers a re-roll of something that is locked.
pub(super) fn stays(subject: &str) -> String {
    format!("a lock keeps {subject}; `:lock` lists the locks, and `:unlock` frees them")
}

/// The error that answers a pick of it.
pub(super) fn refusal(subject: &str) -> Diagnostic {
    Diagnostic::error("locked", format!("a lock keeps {subject}"))
        .hint("`:lock` lists the locks, and `:unlock` frees them")
}

/// What is so of something that has no lock of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unlocked {
    Free,
    KeptByAnother,
}

pub(super) fn not_locked(argument: &str, state: Unlocked, locks: &[LockSummary]) -> Diagnostic {
    let mut message = format!("there is no lock on {}", quoted(argument));
    if state == Unlocked::KeptByAnother {
        message += " itself: another lock keeps it";
    }
    let named = |lock: &LockSummary| match &lock.number {
        Some(number) => format!("{number} ({})", lock.label),
        None => quoted(&lock.label),
    };
    let hint = match locks {
        [] => "nothing is locked".into(),
        _ => format!(
            "the locks are on {}",
            series(locks.iter().map(named), MAX_NAMED)
        ),
    };
    Diagnostic::error("usage", message).hint(hint)
}
