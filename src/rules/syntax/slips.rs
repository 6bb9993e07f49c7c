//! Warns of text that is legal in rules, and was almost surely meant as in another language.

use super::token::{Bracket, Kind, tokens};
use crate::source::{Diagnostic, Diagnostics, Mend, Severity, Source, Span};

struct Open {
    bracket: Bracket,
    start: u32,
    /// The words directly inside it that have a bar in them.
    bars: Vec<Span>,
    words: usize,
}

pub(super) fn warn(source: &Source, found: &mut Diagnostics) {
    let text = source.text();
    if !text.contains(['|', ';']) {
        return;
    }
    let mut open: Vec<Open> = Vec::new();
    let mut line_start = 0;
    for token in tokens(text) {
        let written = token.span.of(text);
        match (token.kind, open.last_mut()) {
            (Kind::Open(bracket), _) => open.push(Open {
                bracket,
                start: token.span.start,
                bars: Vec::new(),
                words: 0,
            }),
            (Kind::Close(_), Some(innermost)) => {
                let has_words = innermost.words > innermost.bars.len()
                    || innermost.bars.iter().any(|bar| bar.len() > 2);
                if innermost.bracket == Bracket::Round && has_words && !innermost.bars.is_empty() {
                    found.push_with(Severity::Warning, || bar_in_choice(source, &innermost.bars));
                }
                open.pop();
                if let Some(outer) = open.last_mut() {
                    outer.words += 1;
                }
            }
            (Kind::Word, Some(innermost)) => {
                innermost.words += 1;
                if written.contains('|') && !written.starts_with('"') {
                    innermost.bars.push(token.span);
                }
            }
            (Kind::Comment, Some(innermost)) if innermost.start >= line_start => {
                let bracket = innermost.bracket;
                let closes = written.matches(bracket.closer()).count()
                    > written.matches(bracket.opener()).count();
                if closes
                    && written.trim_end().ends_with([']', ')'])
                    && !written.trim_end().ends_with(":)")
                {
                    found.push_with(Severity::Warning, || swallowed_bracket(source, token.span));
                    open.retain(|outer| outer.start < line_start);
                }
            }
            (Kind::Break, _) => line_start = token.span.end,
            _ => {}
        }
    }
}

fn bar_in_choice(source: &Source, bars: &[Span]) -> Diagnostic {
    let text = source.text();
    let mut mend = Mend::of(source);
    for &bar in bars {
        let words = bar.of(text).replace('|', " ");
        let has_blank_after = text[bar.end as usize..].starts_with(' ');
        let end = bar.end + u32::from(words.trim().is_empty() && has_blank_after);
        mend = mend.replace(Span { end, ..bar }, words.trim());
    }
    let warning = Diagnostic::warning(
        "bar-in-choice",
        "in rules, blanks part the items of a choice",
    )
    .at(
        source.place(bars[0]),
        "so the bar is text, and may be chosen",
    );
    // `(old cat | newt)` needs square brackets too.
    let start = text[..bars[0].start as usize].rfind('(').unwrap_or(0);
    let choice = text[start + 1..].split(')').next().unwrap_or_default();
    let has_phrases = choice
        .split('|')
        .any(|item| item.trim().contains(' ') && !item.contains('['));
    let warning = if has_phrases {
        warning.hint("leave the bars out, and put each item of several words in `[ ]`")
    } else {
        mend.fix_showing(warning, "write")
    };
    warning.hint("to make a bar one of the items, write `[|]`")
}

fn swallowed_bracket(source: &Source, comment: Span) -> Diagnostic {
    let warning = Diagnostic::warning("lost-text", "`;` starts a comment").at(
        source.place(comment),
        "so this is left out, with its closing bracket",
    );
    let semicolon = Span::new(0, 1).shifted(comment.start);
    let is_spaced = comment.of(source.text()).starts_with("; ");
    let mend = Mend::of(source).replace(semicolon, if is_spaced { "\\;" } else { "\\; " });
    mend.fix_showing(warning, "for a semicolon, write")
}
