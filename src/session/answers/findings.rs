//! What `check` found: a report for each, and a line that sums them up.

use std::collections::BTreeMap;

use crate::session::{Reply, Role, Styled};
use crate::source::wording::{count, grouped};
use crate::source::{Diagnostic, Diagnostics, Severity};

pub(crate) fn show_findings(findings: Vec<Diagnostic>, reply: &mut Reply) {
    let serious = || {
        findings
            .iter()
            .filter(|finding| finding.severity() != Severity::Note && finding.code() != "more")
    };
    let mut codes: BTreeMap<&str, usize> = BTreeMap::new();
    serious().for_each(|finding| *codes.entry(finding.code()).or_default() += 1);
    let codes = codes.iter().map(|(code, &times)| {
        if times > 1 {
            format!("{code} ×{}", grouped(times))
        } else {
            (*code).into()
        }
    });
    let errors = serious().filter(|finding| finding.is_error()).count();
    let counts = [(errors, "error"), (serious().count() - errors, "warning")]
        .into_iter()
        .filter(|it| it.0 > 0);
    let counts: Vec<String> = counts.map(|(number, noun)| count(number, noun)).collect();
    let summary = Styled::new(Role::Strong, counts.join(" and ")).and(
        Role::Faint,
        format!(": {}", codes.collect::<Vec<_>>().join(", ")),
    );
    let mut shown = Diagnostics::default();
    shown.extend(findings);
    reply.report_all(shown);
    if counts.is_empty() {
        reply.remark("no mistakes found")
    } else {
        reply.prose(summary)
    }
}
