//! The ways in which a call ends badly, and the exit status of each.

use std::io;
use std::process::ExitCode;

use crate::repl::Console;
use crate::source::Diagnostic;
use crate::source::wording::io_cause;

#[derive(Debug)]
pub(super) enum Failure {
    /// An error in the input, or a limit reached: status 1.
    Input(Diagnostic),
    /// The same, when all has been said already.
    Reported,
    /// A wrong call, or a file that cannot be used: status 2.
    Call(Diagnostic),
    /// Whoever was reading has had enough, which is no error.
    ClosedPipe,
}

impl Failure {
    pub(super) fn usage(message: impl Into<String>) -> Self {
        Self::Call(Diagnostic::error("usage", message))
    }

    pub(super) fn conclude(self, console: Console) -> ExitCode {
        let (status, diagnostic) = match self {
            Self::ClosedPipe => (0, None),
            Self::Reported => (1, None),
            Self::Input(diagnostic) => (1, Some(diagnostic)),
            Self::Call(diagnostic) => (2, Some(diagnostic)),
        };
        if let Some(diagnostic) = diagnostic {
            console.report(diagnostic);
        }
        status.into()
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

/// For errors in writing output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Call(Diagnostic::error(
                "file",
                format!("cannot write the output: {}", io_cause(&error)),
            )),
        }
    }
}
