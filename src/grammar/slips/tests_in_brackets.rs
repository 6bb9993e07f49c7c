//! `not-a-test`: `(if …)` that is read as prose or as a choice.

use super::site::Site;
use crate::source::Span;
use crate::source::wording::quoted;

const SIGNS: [char; 5] = ['<', '>', '=', '!', '~'];
const JOINING_WORDS: [&str; 3] = [" and ", " or ", "not "];

pub(super) fn is_suspect(written: &str) -> bool {
    written.starts_with("(if ") || written.starts_with("(If ")
}

/// Looks at brackets that start with `if`, and are no conditional. Tells whether they were a slip.
pub(super) fn find(site: &mut Site<'_, '_>, span: Span) -> bool {
    let written = span.of(site.text());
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
