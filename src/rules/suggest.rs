//! The guess at a misspelt word, with the edit that corrects it.

use crate::source::wording::quoted;
use crate::source::{Diagnostic, Place};

/// Carries the message on, if there is a name near the word at `place`. Hints must come afterwards.
pub(super) fn suggest(error: Diagnostic, place: Place, near: Option<&str>) -> Diagnostic {
    match near {
        Some(near) => error
            .adding(&format!("; did you mean {}?", quoted(near)))
            .edit(place, near),
        None => error,
    }
}
