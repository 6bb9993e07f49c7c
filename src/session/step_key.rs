//! What may be typed at a stop of `:step`.

use std::str::FromStr;

use crate::source::Diagnostic;
use crate::source::wording::quoted;

const BACK: &str = "b";
pub(super) const FINISH: &str = "c";
pub(super) const ABANDON: &str = "q";

/// The remark that answers `StepKey::Abandon`.
pub(super) const ABANDONED: &str = "abandoned; nothing has changed";

pub(super) enum StepKey<Number> {
    /// An empty line.
    Next,
    Take(Number),
    Back,
    Finish,
    Abandon,
}

impl<Number: FromStr> StepKey<Number> {
    /// `enter_does` is as for `help`.
    pub(super) fn read(answer: &str, enter_does: &str) -> Result<Self, Diagnostic> {
        match answer {
            "" => Ok(Self::Next),
            BACK => Ok(Self::Back),
            FINISH => Ok(Self::Finish),
            ABANDON => Ok(Self::Abandon),
            _ => answer.parse().map(Self::Take).map_err(|_| {
                let message = format!("{} is not an answer to `:step`", quoted(answer));
                Diagnostic::error("usage", message).hint(help(enter_does))
            }),
        }
    }
}

/// The keys in one line. `enter_does` is what an empty line does in this language: `rolls`.
pub(super) fn help(enter_does: &str) -> String {
    format!(
        "Enter {enter_does} · a number takes that item · {BACK} back · {FINISH} finish · {ABANDON} abandon"
    )
}
