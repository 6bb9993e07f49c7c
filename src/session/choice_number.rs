//! The numbers that `:tree` gives to choices, and that `:tree`, `:reroll`, `:pick` and `:lock` take.

use crate::source::Diagnostic;
use crate::source::wording::quoted;

/// The remark when re-rolling some choices cannot change the result.
pub(super) const NOTHING_ELSE: &str = "nothing else can come up there while the other choices stay";

/// The argument of `:tree` that folds no reading away.
pub(super) const ALL: &str = "all";
/// How many selections deep a number is followed.
pub(super) const MAX_PARTS: usize = 256;

/// Whether an argument is meant as a choice's number, such as `3` or `3.1`, and not as a name.
pub(super) fn is_number(argument: &str) -> bool {
    argument
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
}

/// The index of the choice with this whole number, among so many.
pub(super) fn index_among(number: &str, choices: usize) -> Option<usize> {
    let index = number.parse::<usize>().ok()?.checked_sub(1)?;
    (index < choices).then_some(index)
}

/// `valid` says in words which there are.
pub(super) fn unknown(number: &str, valid: &str) -> Diagnostic {
    let message = format!("there is no choice {}: {valid}", quoted(number));
    Diagnostic::error("usage", message).hint("`:tree` shows them")
}
