//! `other-syntax`: a reference, a choice or dice as another tool writes them.

use super::dice;
use super::site::Site;
use crate::grammar::english::Modifier;
use crate::grammar::syntax::Name;
use crate::source::Span;
use crate::source::wording::quoted;

/// What other tools put round a name.
const MARKERS: [(&str, &str); 4] = [("[@", "]"), ("[", "]"), ("#", "#"), ("__", "__")];
/// Markers that are further apart than this hold no name.
const MAX_MARKED_BYTES: usize = 100;

pub(super) fn is_suspect(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr3_iter(b'[', b'#', b'_', bytes)
        .any(|at| bytes[at] != b'_' || bytes.get(at + 1) == Some(&b'_'))
}

/// Looks through text that is printed as it stands.
pub(super) fn find_in_literal(site: &mut Site<'_, '_>, span: Span) {
    let text = span.of(site.text());
    let mut at = 0;
    while let Some(skipped) = text[at..].find(['[', '#', '_']) {
        at += skipped;
        let rest = &text[at..];
        let rest = &rest[..rest.floor_char_boundary(MAX_MARKED_BYTES)];
        let is_in_word = rest.starts_with('_') && text[..at].ends_with(char::is_alphanumeric);
        let found = MARKERS.iter().find_map(|&(opener, closer)| {
            let (inside, after) = rest.strip_prefix(opener)?.split_once(closer)?;
            let length = rest.len() - after.len();
            let next = &site.text()[span.start as usize + at + length..];
            let is_link = closer == "]" && next.starts_with("(http");
            Some((ours(site, inside, closer).filter(|_| !is_link)?, length))
        });
        match found {
            Some((ours, length)) if !is_in_word => {
                report(site, Span::new(at, at + length).shifted(span.start), &ours);
                at += length;
            }
            _ => at += 1,
        }
    }
}

fn ours(site: &Site<'_, '_>, inside: &str, closer: &str) -> Option<String> {
    if let Some(name) = defined_name(site, inside) {
        return Some(format!("({name})"));
    }
    if closer != "]" {
        return None;
    }
    if dice::is_thrown(inside) {
        return Some(format!("[[{inside}]]"));
    }
    // Tracery's `[hero:#name#]`, and Perchance's `[hero = name]`.
    let (kept, value) = inside.split_once([':', '='])?;
    let value = defined_name(site, value.trim().trim_matches('#'))?;
    let is_one_word = !kept.trim().contains(' ');
    Name::parse(kept)
        .filter(|_| is_one_word)
        .map(|kept| format!("({kept} <! ({value}))"))
}

/// The name with our suffixes in place of the other tool's, if it is that of a list.
fn defined_name(site: &Site<'_, '_>, written: &str) -> Option<String> {
    if written.trim() != written || written.chars().all(|c| !c.is_alphabetic()) {
        return None;
    }
    let mut words = written.split('.');
    let mut name = words.next()?.to_owned();
    for word in words.filter(|word| !matches!(*word, "selectOne" | "evaluateItem")) {
        name.extend([".", Modifier::suffix_for(word).unwrap_or(word)]);
    }
    site.known.is_defined(&name).then_some(name)
}

/// Looks at `{…}` that draws from no list. Tells whether it was a slip.
pub(super) fn find_in_braces(site: &mut Site<'_, '_>, span: Span) -> bool {
    let inside = span.inside().of(site.text());
    let is_choice = inside.contains('|') && !inside.starts_with(['{', '"']);
    let ours = match inside {
        _ if site.known.is_defined(inside) => return false,
        _ if is_choice => format!("({inside})"),
        "a" | "A" | "s" => format!("(.{inside})"),
        _ if dice::is_thrown(inside) => format!("[[{inside}]]"),
        _ => match dice::for_range(inside) {
            Some(die) => format!("[[{die}]]"),
            None => return false,
        },
    };
    report(site, span, &ours);
    true
}

fn report(site: &mut Site<'_, '_>, span: Span, ours: &str) {
    let written = span.of(site.text());
    let at = site.locate(span);
    let is_dice = ours.starts_with("[[");
    let (code, what) = match ours {
        _ if is_dice => ("not-dice", "dice"),
        _ if ours.contains('|') => ("other-syntax", "a choice"),
        _ => ("other-syntax", "this"),
    };
    let message = format!("{} is not how Invocat writes {what}", quoted(written));
    let warning = site.warning(code, message, at, "so it is printed as it stands");
    let warning = site.mend().replace(at, ours).fix_showing(warning, "write");
    let escape = match &written[..1] {
        "{" => "write `\\{` and `\\}`".into(),
        first => format!("start it with `\\{first}`"),
    };
    let explains = Name::parse(span.inside().of(site.text())).filter(|_| written.starts_with('{'));
    let warning = warning.hint(format!("to print it as it is, {escape}"));
    site.report_explaining(warning, explains.into_iter().collect());
}
