//! The numbers that `:tree` gives to choices, and that `:tree`, `:reroll` and `:pick` take.

use crate::source::Diagnostic;
use crate::source::wording::quoted;

/// The remark when re-rolling some choices cannot change the result.
pub(super) const NOTHING_ELSE: &str = "nothing else can come up there while the other choices stay";

/// Whether an argument is meant as a choice's number, and not as a name.
pub(super) fn is_number(argument: &str) -> bool {
    argument.bytes().all(|byte| byte.is_ascii_digit())
}

/// The index of the choice with this number, among so many. `valid` says in words which there are.
pub(super) fn index_of(number: &str, choices: usize, valid: &str) -> Result<usize, Diagnostic> {
    match number.parse::<usize>() {
        Ok(number) if (1..=choices).contains(&number) => Ok(number - 1),
        _ => {
            let message = format!("there is no choice {}: {valid}", quoted(number));
            Err(Diagnostic::error("usage", message).hint("`:tree` shows them"))
        }
    }
}
