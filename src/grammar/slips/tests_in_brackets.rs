//! `not-a-test`: `(if …)` that is read as prose or as a choice.

use super::dice;
use super::site::Site;
use crate::grammar::syntax::{Conditional, Relation};
use crate::source::Span;
use crate::source::wording::quoted;

const SIGNS: [char; 5] = ['<', '>', '=', '!', '~'];
/// The ends of `something else`, `who else` and the like.
const WORDS_BEFORE_ELSE: [&str; 9] = [
    "thing", "one", "body", "where", " or", "who", "what", "much", "all",
];
const JOINING_WORDS: [&str; 3] = [" and ", " or ", "not "];

pub(super) fn is_suspect(written: &str) -> bool {
    written.starts_with("(if ") || written.starts_with("(If ")
}

/// Looks at brackets that start with `if`, and are no conditional. Tells whether they were a slip.
pub(super) fn find(site: &mut Site<'_, '_>, span: Span) -> bool {
    let written = span.of(site.text());
    if is_ternary(written) {
        let message = "this is not how Invocat writes a condition";
        let warning = site.warning("not-a-test", message, site.locate(span), "so it is printed");
        site.report(warning.hint("write it as in `(if (level) > 3: a dragon | a rat)`"));
        return true;
    }
    if !is_suspect(written) {
        return false;
    }
    let start = span.start as usize + "(if ".len();
    let inside = &written["(if ".len()..written.len() - 1];
    let test = inside.split(':').next().unwrap_or(inside);
    let has_sign = test.contains(SIGNS);
    let mut blanked = test.replace(SIGNS, "\n");
    for word in JOINING_WORDS {
        blanked = blanked.replace(word, &"\n".repeat(word.len()));
    }
    let mut mend = site.mend();
    let mut bare = None;
    let mut at = start;
    for side in blanked.split('\n') {
        let name = side.trim();
        if has_sign && site.known.is_defined(name) {
            let from = at + side.len() - side.trim_start().len();
            mend = mend.replace(site.locate(from..from + name.len()), format!("({name})"));
            bare.get_or_insert(name);
        }
        at += side.len() + 1;
    }
    let place = site.locate(span);
    let outcome = match inside.contains('|') {
        true => "so this is a choice at random",
        false => "so this is printed",
    };
    let warning = |message: &str| site.warning("not-a-test", message, place, outcome);
    let has_reference = |text: &str| {
        let mut names = text.split(['(', ')']).skip(1).step_by(2);
        names.any(|name| site.known.is_defined(name)) || text.contains("[[")
    };
    let warning = if let Some(name) = bare.filter(|_| !has_reference(test)) {
        if let Some(doubled) = test.find("==") {
            mend = mend.replace(site.locate(start + doubled..start + doubled + 1), "");
        }
        let message = format!("in a test, {} needs its brackets", quoted(name));
        mend.fix_showing(warning(&message), "write")
    } else if !has_reference(test) {
        return false;
    } else if written.starts_with("(If") && has_sign && test != inside {
        let letter = site.locate(span.start as usize + 1..span.start as usize + 2);
        let mend = site.mend().replace(letter, "i");
        mend.fix_showing(warning("a test starts with `if` in small letters"), "write")
    } else if has_sign {
        warning("this test has no colon, and does not start an item")
            .hint("write it as in `(if (level) > 3: a dragon | a rat)`")
    } else if test == inside {
        return false;
    } else if let Some(is) = test.find(" is ").filter(|_| !test.contains(" not ")) {
        let word = site.locate(start + is..start + is + " is ".len());
        let mend = site.mend().replace(word, " = ");
        mend.fix_showing(
            warning("a test compares with a sign, not with `is`"),
            "write",
        )
    } else {
        warning("this test compares nothing")
            .hint("compare with `=`, `!=`, `<` or `>`, as in `(if (armed) = yes: a knife)`")
    };
    site.report(warning.hint("to print the brackets, write `\\(` and `\\)`"));
    true
}

/// `(if TEST: a else b)`, and `(if (level) = 1-4: …)`.
pub(super) fn find_in_conditional(site: &mut Site<'_, '_>, conditional: &Conditional) {
    let tests = conditional
        .branches
        .iter()
        .flat_map(|branch| &branch.test.alternatives);
    for comparison in tests.flatten() {
        let right = comparison.right.text.span;
        let range = right.of(site.text()).split_once('-');
        let is_range = dice::for_range(right.of(site.text())).is_some();
        if let (Some((low, high)), Relation::Equal) =
            (range.filter(|_| is_range), comparison.relation)
        {
            let left = comparison.left.text.span.of(site.text());
            let at = site.locate(right);
            let outcome = "so this holds only for that very text";
            let warning = site.warning("not-a-test", "a test does not know ranges", at, outcome);
            let whole = site.locate(comparison.left.text.span.to(right));
            let mend = site
                .mend()
                .replace(whole, format!("{left} >= {low} and {left} <= {high}"));
            let warning = mend.offer_showing(warning, "write");
            site.report(warning.hint("to compare with that text, put it in quotes"));
        }
    }
    let Some(last) = conditional
        .branches
        .last()
        .filter(|_| conditional.otherwise.is_none())
    else {
        return;
    };
    let Some((before, _)) = last.text.span.of(site.text()).split_once(" else ") else {
        return;
    };
    if !before.contains('(') && !WORDS_BEFORE_ELSE.iter().any(|word| before.ends_with(word)) {
        let word = Span::new(before.len() + 1, before.len() + " else".len());
        let at = site.locate(word.shifted(last.text.span.start));
        let outcome = "so this is text in the first one";
        let warning = site.warning(
            "not-a-test",
            "a bar parts the branches, not `else`",
            at,
            outcome,
        );
        let warning = site.mend().replace(at, "|").offer_showing(warning, "write");
        site.report(warning.hint("if it is text, end the brackets with `| )`"));
    }
}

/// `(TEST ? a : b)`.
fn is_ternary(written: &str) -> bool {
    let split = written.split_once(" ? ");
    split.is_some_and(|(test, branches)| test.contains(SIGNS) && branches.contains(':'))
}
