//! `invocat check`.

use super::arguments::Check;
use super::{Failure, Input, Settings, json};
use crate::session::Reply;
use crate::session::answers::show_findings;
use crate::source::{Diagnostic, DiagnosticRecord, Severity};

pub(super) fn run(arguments: &Check, settings: &Settings) -> Result<(), Failure> {
    let read = || Input::read(&arguments.files, &[]);
    if arguments.fix {
        if arguments.files.iter().any(|path| path == Input::STANDARD) {
            return Err(Failure::usage(
                "`--fix` changes files, so it cannot take standard input",
            ));
        }
        super::fix::run(read, settings)?;
    }
    let input = read()?;
    let findings = input
        .project(settings)
        .check(input.language, &settings.limits)?
        .diagnostics;
    let fails = |finding: &Diagnostic| {
        finding.is_error() || (arguments.strict && finding.severity() == Severity::Warning)
    };
    let failed = findings.iter().any(fails);
    if arguments.json {
        json::print_lines(&DiagnosticRecord::all(&findings))?;
    } else {
        let mut reply = Reply::default();
        show_findings(findings, &mut reply);
        settings.console.print(&reply)?;
    }
    if failed {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}
