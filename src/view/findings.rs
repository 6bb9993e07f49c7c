//! The line that sums up what `check` found.

use super::block::{Layout, faint};
use crate::session::reply::{CodeCount, Findings, Styled};
use crate::source::Role;
use crate::source::wording::{count, grouped};

pub(super) fn summary(findings: &Findings, layout: &mut Layout<'_>) {
    let totals = match (findings.errors, findings.warnings) {
        (0, 0) => return layout.remark(faint("no mistakes found")),
        (errors, 0) => count(errors, "error"),
        (0, warnings) => count(warnings, "warning"),
        (errors, warnings) => count(errors, "error") + " and " + &count(warnings, "warning"),
    };
    let counted = |CodeCount { code, count }: &CodeCount| match count {
        1 => code.clone(),
        _ => format!("{code} ×{}", grouped(count)),
    };
    let codes: Vec<String> = findings.codes.iter().map(counted).collect();
    let codes = format!(": {}", codes.join(", "));
    layout.prose(Styled::new(Role::Strong, totals).and(Role::Faint, codes));
}
