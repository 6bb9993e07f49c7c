//! `invocat lsp`.

use super::{Failure, Settings};
use crate::editor::Options;
use crate::lsp::{self, Ending};

pub(super) fn run(settings: &Settings) -> Result<(), Failure> {
    let options = Options {
        dialect: settings.dialect,
        limits: settings.limits.clone(),
    };
    match lsp::run(options) {
        Ending::AfterShutdown => Ok(()),
        Ending::Abrupt => Err(Failure::Reported),
    }
}
