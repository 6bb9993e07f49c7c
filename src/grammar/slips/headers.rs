//! `not-a-header`: a line that was meant to name the list below it, and is printed.

use super::site::{Line, Site};
use crate::grammar::syntax::{Die, Name, is_rule};
use crate::source::Span;
use crate::source::wording::quoted;

/// A longer line names no list.
const MAX_HEADER_BYTES: usize = 60;

struct Header<'a> {
    die: Option<&'a str>,
    name: &'a str,
}

impl<'a> Header<'a> {
    /// Reads `## mood`, `**mood**`, `mood:`, `d6 : mood`, `mood (d6)` and the like.
    fn parse(line: &'a str) -> Option<Self> {
        let bare = |text: &'a str| text.trim_matches(['#', '*', ':', '=', ' ', '\t']);
        let is_die = |text: &&str| Die::parse(text).is_some();
        let line = bare(line);
        let leading = line.split_once([' ', ':']).filter(|(die, _)| is_die(die));
        let trailing = line
            .strip_suffix(')')
            .and_then(|line| line.rsplit_once('('));
        let (die, name) = match (leading, trailing) {
            (Some((die, name)), _) => (Some(die), bare(name)),
            (None, Some((name, die))) if is_die(&die) => (Some(die), bare(name)),
            _ => (None, line.trim_matches(['[', ']'])),
        };
        Name::parse(name).map(|_| Self { die, name })
    }
}

fn is_short_rule(line: Line<'_>) -> bool {
    let text = line.whole.trim();
    !text.is_empty() && text.chars().all(|c| "-–—_=~*".contains(c))
}

/// Tells whether the line was such a header.
pub(super) fn find(site: &mut Site<'_, '_>) -> bool {
    let line = site.first_line();
    let written = line.content();
    let is_whole_line = written == site.text() && written.len() <= MAX_HEADER_BYTES;
    let Some(Header { die, name }) = Header::parse(written).filter(|_| is_whole_line) else {
        return false;
    };
    let next = site.line(line.number + 1);
    let is_ruled = is_rule(next.whole.trim());
    let skips_a_line = is_short_rule(next) || (next.is_blank() && written.starts_with('#'));
    let first_row = site.line(line.number + if skips_a_line { 2 } else { 1 });
    let wanted = site
        .known
        .wanted(name)
        .or_else(|| site.known.wanted(&name.to_lowercase()));
    let name = match wanted {
        _ if first_row.is_blank() => return false,
        Some(name) => name,
        None if die.is_some() && is_ruled => Name::new(name),
        None => return false,
    };
    // `Weather:` over `(weather)` is a label, and the list is missing for another reason.
    if first_row.whole.contains(&format!("({name}")) {
        return false;
    }
    let header = die.map_or_else(|| name.to_string(), |die| format!("{die}  {name}"));
    let at = line.content_span();
    let message = format!("this does not define a list called {}", quoted(&name));
    let outcome = "it is printed, and so are the lines below";
    let warning = site.warning("not-a-header", message, at, outcome);
    let warning = if is_ruled {
        site.mend()
            .replace(at, header)
            .fix_showing(warning, "over the rule, write")
    } else if first_row.is_indented() && !skips_a_line {
        site.mend()
            .replace(at, header + " ::")
            .fix_showing(warning, "over indented items, write")
    } else {
        let end = if skips_a_line { next.span.end } else { at.end };
        let advice = format!("write {}, with `---` on the line below it", quoted(&header));
        site.mend()
            .replace(Span { end, ..at }, header + "\n---")
            .fix(warning, &advice)
    };
    let warning = warning.hint("to print it without this warning, start it with `\\e`");
    site.report_explaining(warning, vec![name]);
    true
}
