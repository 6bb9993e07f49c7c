//! `lazy-selection`: `x <- (list)`, which remembers nothing.

use super::site::Site;
use crate::grammar::syntax::{Assignment, Operator, Part};
use crate::source::Span;
use crate::source::wording::quoted;

/// `name` is where the assignment's name is in the file.
pub(super) fn find(site: &mut Site<'_, '_>, assignment: &Assignment, name: Span) {
    // With several items, `<-` does remember which of them it chose.
    let ([item], Operator::Select) = (&assignment.list.items[..], assignment.operator) else {
        return;
    };
    let after_name = &site.source().text()[name.end as usize..];
    let Some(gap) = after_name.find("<-") else {
        return;
    };
    if !item.parts.iter().any(|part| varies(site, part)) {
        return;
    }
    let message = format!(
        "{} remembers nothing: it is rolled anew each time it is used",
        quoted(&assignment.name)
    );
    let warning = site.warning(
        "lazy-selection",
        message,
        name,
        "`<-` keeps its item unevaluated",
    );
    let operator = Span::new(gap, gap + "<-".len()).shifted(name.end);
    let mend = site.mend().replace(operator, "<!");
    let warning = mend.fix_showing(warning, "to roll once and keep the text, write");
    site.report(warning.hint(
        "to roll it each time, write `::`; in a file for the 2015 dialect, add `:dialect 2015`",
    ));
}

fn varies(site: &Site<'_, '_>, part: &Part) -> bool {
    let picks_anew = |name: Span| {
        let assign = site.known.last_assign(name.of(site.text()));
        assign.is_some_and(|assign| assign.operator != Operator::SelectEvaluated)
    };
    match part {
        Part::Plain(span, _) => picks_anew(span.inside()),
        Part::Reference(_, reference) => {
            !reference.name.is_literal() || picks_anew(reference.name.span)
        }
        Part::Choice(..) | Part::Dice(..) => true,
        _ => false,
    }
}
