//! What `check` found: a report for each, and their totals.

use std::collections::BTreeMap;

use crate::session::reply::{CodeCount, Entry, Findings, Reply};
use crate::source::wording::count;
use crate::source::{Diagnostic, Diagnostics, Severity};

pub(crate) fn show_findings(findings: Vec<Diagnostic>, reply: &mut Reply) {
    let totals = totals(&findings);
    let mut shown = Diagnostics::default();
    shown.extend(findings);
    reply.report_all(shown);
    reply.push(Entry::Findings(totals));
}

fn totals(findings: &[Diagnostic]) -> Findings {
    let mut errors = 0;
    let mut warnings = 0;
    let mut codes: BTreeMap<&str, usize> = BTreeMap::new();
    for finding in findings.iter().filter(|finding| finding.code() != "more") {
        match finding.severity() {
            Severity::Error => errors += 1,
            Severity::Warning => warnings += 1,
            Severity::Note => continue,
        }
        *codes.entry(finding.code()).or_default() += 1;
    }
    let codes = codes.into_iter().map(|(code, count)| CodeCount {
        code: code.to_owned(),
        count,
    });
    Findings {
        errors,
        warnings,
        codes: codes.collect(),
    }
}

/// Says how many findings a reload has brought, if it has brought any.
pub(in crate::session) fn mention_new_findings(new: usize, reply: &mut Reply) {
    if new > 0 {
        let findings = count(new, "new finding");
        let them = if new == 1 { "it" } else { "them" };
        reply.remark(format!("{findings}; `:check` shows {them}"));
    }
}
