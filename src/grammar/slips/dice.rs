//! `not-dice`: what is nearly dice, and is printed.

use super::site::Site;
use crate::chance::dice::Dice;
use crate::grammar::syntax::Part;
use crate::source::Span;

/// Anything longer was not meant as dice.
const MAX_BYTES: usize = 120;

const WORDS_FOR_SIGNS: [(&str, &str); 7] = [
    ("plus", "+"),
    ("and", "+"),
    ("minus", "-"),
    ("less", "-"),
    ("times", "*"),
    ("drop lowest", "dl1"),
    ("drop highest", "dh1"),
];

pub(super) fn is_thrown(text: &str) -> bool {
    text.len() <= MAX_BYTES && Dice::parse(text).is_some_and(|dice| dice.is_random())
}

/// The die for a range such as `3-8`, which as a sum would be negative.
pub(super) fn for_range(text: &str) -> Option<String> {
    let (low, high) = text.split_once(['-', '–']).or(text.split_once(" to "))?;
    let low: u32 = low.trim().parse().ok()?;
    let high: u32 = high.trim().parse().ok()?;
    let sides = u64::from(high.checked_sub(low).filter(|&gap| gap > 0)?) + 1;
    // `d66` alone is two digits.
    let die = format!(
        "{}d{sides}",
        if matches!(sides, 66 | 666) { "1" } else { "" }
    );
    Some(match low {
        0 => format!("{die}-1"),
        1 => die,
        _ => format!("{die}+{}", low - 1),
    })
}

/// A quick test that passes over the usual dice, which are only digits, a `d` and signs.
pub(super) fn is_suspect(inside: &str) -> bool {
    let sign = |c: char| c.is_ascii_digit() || "d+-* ".contains(c);
    let is_usual = inside.chars().all(sign)
        && inside.ends_with(|c: char| c.is_ascii_digit())
        && inside.contains('d')
        && !inside.contains("d ")
        && !inside.contains(" d");
    !is_usual && inside.len() <= MAX_BYTES
}

/// Looks at `[[…]]`, whose contents are `parts`.
pub(super) fn find(site: &mut Site<'_, '_>, span: Span, parts: &[Part]) {
    let written = span.of(site.text());
    let inside = written["[[".len()..written.len() - "]]".len()].trim();
    if !is_suspect(inside) {
        return;
    }
    let at = site.locate(span);
    if let Some(die) = for_range(inside) {
        if Dice::parse(inside).is_some() || inside.contains(" to ") {
            let message = "this is not a number at random from a range";
            let outcome = if inside.contains("to") {
                "it is printed"
            } else {
                "it is a subtraction"
            };
            let warning = site.warning("not-dice", message, at, outcome);
            let mend = site.mend().replace(at, format!("[[{die}]]"));
            site.report(mend.fix_showing(warning, "throw a die"));
        }
        return;
    }
    // Whatever a reference gives, it stands where a number could.
    let literal = |part: &Part| match part {
        Part::Literal(span) => span.of(site.text()),
        _ => "1",
    };
    let sample: String = parts.iter().map(literal).collect();
    if Dice::parse(&sample).is_some() || parts.iter().any(|part| matches!(part, Part::Escape(..))) {
        return;
    }
    let with_names = bracket_names(site, inside);
    if !has_die(&sample) && with_names.is_none() {
        return;
    }
    let warning = site.warning(
        "not-dice",
        "this cannot be read as dice",
        at,
        "so it is printed",
    );
    let mended = match with_names {
        Some(_) if site.known.is_defined(inside) => Some(format!("({inside})")),
        Some(named) => Some(format!("[[{named}]]")),
        None => nearest(inside),
    };
    let warning = match mended {
        Some(mended) if inside.ends_with(['d', 'D']) && !mended.contains('(') => {
            let mend = site.mend().replace(at, mended);
            mend.offer_showing(warning, "give the die its sides")
        }
        Some(mended) => {
            let mend = site.mend().replace(at, mended);
            mend.fix_showing(warning, "the nearest that works is")
        }
        None => warning.hint("dice are written as in `[[2d6+3]]`; `:help dice` has the rest"),
    };
    site.report(warning.hint("to print it as it is, start it with `\\[\\[`"));
}

/// `(level + 1)`, where `level` is a list. Tells whether it was that.
pub(super) fn find_sum(site: &mut Site<'_, '_>, span: Span) -> bool {
    let inside = span.inside().of(site.text());
    let is_sum = inside.len() <= MAX_BYTES && inside.contains('+');
    let Some(sum) = is_sum.then(|| bracket_names(site, inside)).flatten() else {
        return false;
    };
    let at = site.locate(span);
    let warning = site.warning(
        "not-dice",
        "a sum needs double square brackets",
        at,
        "so this is printed",
    );
    let warning = site
        .mend()
        .replace(at, format!("[[{sum}]]"))
        .offer_showing(warning, "write");
    site.report(warning.hint("to print the brackets, write `\\(` and `\\)`"));
    true
}

/// Whether some word is a `d` between numbers, or before one, or all that there is.
fn has_die(text: &str) -> bool {
    let digit = |c: char| c.is_ascii_digit();
    text.match_indices(['d', 'D', 'w', 'W'])
        .any(|(at, letter)| {
            let before = &text[..at];
            let after = &text[at + 1..];
            let has_count = before.trim_end().ends_with(digit);
            let has_sides = after.trim_start().starts_with(digit);
            let is_d = letter.eq_ignore_ascii_case("d");
            !before.ends_with(char::is_alphabetic)
                && !after.starts_with(char::is_alphabetic)
                && ((has_count && has_sides)
                    || (is_d && after.starts_with(digit))
                    || (is_d && after.is_empty() && (has_count || before.is_empty())))
        })
}

/// The text with its bare names in brackets, if it has any and is then a sum.
fn bracket_names(site: &Site<'_, '_>, text: &str) -> Option<String> {
    let mut mended = String::new();
    let mut sample = String::new();
    for piece in text.split_inclusive(['+', '-', '*', '/']) {
        let term = piece.trim_end_matches(['+', '-', '*', '/']).trim();
        let is_name = site.known.is_defined(term) && Dice::parse(term).is_none();
        let is_bracketed = term.starts_with('(') && term.ends_with(')');
        mended += &match is_name {
            true => piece.replacen(term, &format!("({term})"), 1),
            false => piece.into(),
        };
        sample += &match is_name || is_bracketed {
            true => piece.replacen(term, "1", 1),
            false => piece.into(),
        };
    }
    (mended != text && Dice::parse(&sample).is_some()).then_some(mended)
}

/// With its brackets, and any words that belong after them.
fn nearest(text: &str) -> Option<String> {
    let mut signed = text.to_lowercase();
    for (word, sign) in WORDS_FOR_SIGNS {
        signed = signed.replace(word, sign);
    }
    let mut tight = signed.replace(' ', "").replace('w', "d");
    if tight.ends_with('d') {
        tight.push('6');
    }
    if is_thrown(&tight) {
        return Some(format!("[[{tight}]]"));
    }
    let mut ends = text.rmatch_indices(' ').map(|(at, _)| text.split_at(at));
    let (dice, words) = ends.find(|(dice, _)| is_thrown(dice))?;
    let is_unit = words.chars().all(|c| c.is_alphabetic() || c == ' ');
    is_unit.then(|| format!("[[{dice}]]{words}"))
}
