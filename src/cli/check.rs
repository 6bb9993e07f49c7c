//! `invocat check`.

use super::arguments::Check;
use super::{Failure, Input, Settings, json};
use crate::session::Reply;
use crate::session::answers::show_findings;
use crate::source::{Diagnostic, DiagnosticRecord, Severity};

pub(super) fn run(arguments: &Check, settings: &Settings) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, &[])?;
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
