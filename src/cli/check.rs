//! `invocat check`.

use serde::Serialize;

use super::arguments::{Check, Shared};
use super::{Failure, Input, lists, print};
use crate::grammar::analysis::check;
use crate::session::Reply;
use crate::session::answers::show_findings;
use crate::source::{Diagnostic, Diagnostics, Language, Place, Severity};

pub(super) fn run(arguments: &Check, shared: &Shared) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, true)?;
    let findings: Vec<Diagnostic> = match input.language {
        Language::Invocat => check_lists(&input, shared)?,
        Language::Rules => super::rules::check(&input),
        Language::Story => super::story::check(&input, shared),
    };
    let fails = |finding: &Diagnostic| {
        finding.is_error() || (arguments.strict && finding.severity() == Severity::Warning)
    };
    let failed = findings.iter().any(fails);
    if arguments.json {
        print(&json(&findings))?;
    } else {
        let mut reply = Reply::default();
        show_findings(findings, &mut reply);
        shared.console.print(&reply)?;
    }
    if failed {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}

fn check_lists(input: &Input, shared: &Shared) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut diagnostics = Diagnostics::default();
    let grammar = lists::load(input, &[], shared, &mut diagnostics);
    let findings = check(&grammar, None, &shared.limits)?
        .into_iter()
        .map(|finding| finding.diagnostic);
    Ok(diagnostics.into_vec().into_iter().chain(findings).collect())
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    severity: String,
    code: &'a str,
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    hints: &'a [String],
}

fn json(findings: &[Diagnostic]) -> Vec<u8> {
    let mut lines = Vec::new();
    let mut last = None;
    for finding in findings {
        last = finding.place().map(|place| (place, column(place, last)));
        let severity = finding.severity().to_string();
        let column = last.map(|(_, column)| column);
        let code = finding.code();
        let message = finding.message();
        let hints = finding.hints();
        let finding = JsonFinding {
            severity,
            code,
            message,
            file: finding.file(),
            line: finding.line(),
            column,
            hints,
        };
        // Neither these fields nor writing to memory can fail.
        let _ = serde_json::to_writer(&mut lines, &finding);
        lines.push(b'\n');
    }
    lines
}

/// Counts on from the last place where it can, so that a long line is read only once.
fn column(place: &Place, last: Option<(&Place, usize)>) -> usize {
    let on_this_line =
        last.filter(|(last, _)| last.source.is(&place.source) && last.line() == place.line());
    let counted = on_this_line.and_then(|(last, column)| {
        Some(
            column
                + place
                    .source
                    .text()
                    .get(last.span.start as usize..place.span.start as usize)?
                    .chars()
                    .count(),
        )
    });
    counted.unwrap_or_else(|| place.column())
}
