//! Gathers the changes that mend one mistake into a hint and its edit.

use super::wording::clip;
use super::{Diagnostic, Source, Span};

/// How much of a mended line a hint shows, and how much of that comes before the change.
const MAX_SHOWN_CHARS: usize = 80;
const MAX_CHARS_BEFORE: usize = 40;

pub(crate) struct Mend<'a> {
    source: &'a Source,
    changes: Vec<Change>,
}

struct Change {
    span: Span,
    replacement: String,
}

impl<'a> Mend<'a> {
    pub(crate) fn of(source: &'a Source) -> Self {
        Self {
            source,
            changes: Vec::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub(crate) fn replace(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.changes.push(Change {
            span: self.source.place(span).span,
            replacement: replacement.into(),
        });
        self
    }

    pub(crate) fn insert(self, offset: u32, text: impl Into<String>) -> Self {
        self.replace(Span::empty_at(offset), text)
    }

    /// Adds the advice as a hint, with an edit that `check --fix` applies.
    pub(crate) fn fix(self, diagnostic: Diagnostic, advice: &str) -> Diagnostic {
        let Change { span, replacement } = self.merged();
        let place = self.source.place(span);
        diagnostic.hint(advice).fix(place, replacement)
    }

    /// The same, and the hint goes on to show the mended line.
    pub(crate) fn fix_showing(self, diagnostic: Diagnostic, advice: &str) -> Diagnostic {
        let hint = self.showing(advice);
        self.fix(diagnostic, &hint)
    }

    /// The same for a mend that is only one reading of the mistake, so the writer must choose it.
    pub(crate) fn offer_showing(self, diagnostic: Diagnostic, advice: &str) -> Diagnostic {
        let Change { span, replacement } = self.merged();
        let diagnostic = diagnostic.hint(self.showing(advice));
        diagnostic.edit(self.source.place(span), replacement)
    }

    /// One change from the first to the last, with the text between them as it is.
    fn merged(&self) -> Change {
        let mut changes: Vec<&Change> = self.changes.iter().collect();
        changes.sort_by_key(|change| change.span);
        let start = changes.first().map_or(0, |first| first.span.start);
        let mut merged = Change {
            span: Span::empty_at(start),
            replacement: String::new(),
        };
        for change in changes {
            let kept = merged.span.end as usize..change.span.start as usize;
            if let Some(kept) = self.source.text().get(kept) {
                merged.replacement.extend([kept, &change.replacement]);
                merged.span.end = change.span.end;
            }
        }
        merged
    }

    fn showing(&self, advice: &str) -> String {
        let Change { span, replacement } = self.merged();
        let text = self.source.text();
        let line = self.source.line_span(self.source.line_number(span.start));
        let before = text[line.start as usize..span.start as usize].trim_start();
        let cut = before.char_indices().rev().nth(MAX_CHARS_BEFORE);
        let mut mended = cut.map_or(before.to_owned(), |(at, _)| format!("…{}", &before[at..]));
        let rest = replacement.chars().chain(text[span.end as usize..].chars());
        mended.extend(rest.take_while(|&c| c != '\n').take(MAX_SHOWN_CHARS + 1));
        let ends_in_verb = advice.ends_with("write") || advice.ends_with(" is");
        let colon = if ends_in_verb { "" } else { ":" };
        format!("{advice}{colon} `{}`", clip(&mended, MAX_SHOWN_CHARS))
    }
}
