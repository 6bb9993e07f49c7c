//! What follows `SAY`, `DRAW` or `PLAY`: names and lists, joined by `WITH`.

use super::token::WITH;
use super::tree::{called_name, one_line};
use super::{Term, TermKind, Verb};
use crate::rules::turtle::is_quoted;
use crate::source::{Diagnostic, Place, Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// None for a line that was typed without one.
    pub(crate) verb: Option<Verb>,
    /// Where the verb is written, if it is.
    pub(in crate::rules) verb_span: Option<Span>,
    /// Of the first name or list.
    pub(crate) place: Place,
    /// Never empty.
    pub(in crate::rules) parts: Vec<Part>,
    /// Whether it is words that were typed with no verb, which can only be turtle commands.
    pub(in crate::rules) is_bare: bool,
}

#[derive(Clone, Debug)]
pub(in crate::rules) struct Part {
    /// The `WITH` before it.
    pub(in crate::rules) with: Option<Span>,
    /// A procedure's name, or a list.
    pub(in crate::rules) head: Term,
    /// For a turtle procedure.
    pub(in crate::rules) inputs: Vec<Span>,
}

impl Part {
    fn new(with: Option<Span>, mut head: Term, text: &str) -> Self {
        if head.is_word() {
            head.span = called_name(head.span, text);
        }
        Self {
            with,
            head,
            inputs: Vec::new(),
        }
    }

    pub(in crate::rules) fn name(&self) -> Option<Span> {
        self.head.is_word().then_some(self.head.span)
    }

    pub(in crate::rules) fn span(&self) -> Span {
        let head = self.head.span;
        self.inputs.last().map_or(head, |&last| head.to(last))
    }

    /// What is in the list; or the name and its inputs.
    pub(in crate::rules) fn terms(&self) -> Vec<Term> {
        match self.name() {
            Some(name) => std::iter::once(name)
                .chain(self.inputs.iter().copied())
                .map(Term::word)
                .collect(),
            None => self.head.inside().to_vec(),
        }
    }

    /// On one line. A list has its brackets, even if it was typed without.
    pub(in crate::rules) fn listing(&self, text: &str) -> String {
        match self.head.inside() {
            _ if self.head.is_word() => one_line(self.span().of(text)),
            [] => "[]".into(),
            [first, .., last] | [first @ last] => {
                format!("[{}]", one_line(first.span.to(last.span).of(text)))
            }
        }
    }
}

impl Statement {
    pub(in crate::rules) fn name_alone(name: Place) -> Self {
        Self::without_verb(Term::word(name.span), name)
    }

    /// A line of words, typed with no verb.
    pub(super) fn bare(terms: Vec<Term>, place: Place) -> Self {
        let list = Term {
            span: place.span,
            kind: TermKind::All(terms.into()),
        };
        Self {
            is_bare: true,
            ..Self::without_verb(list, place)
        }
    }

    fn without_verb(head: Term, place: Place) -> Self {
        let part = Part {
            with: None,
            head,
            inputs: Vec::new(),
        };
        Self {
            verb: None,
            verb_span: None,
            place,
            parts: vec![part],
            is_bare: false,
        }
    }

    /// `first` and `rest` are the terms after the verb.
    pub(super) fn read(
        source: &Source,
        verb: Verb,
        verb_span: Span,
        first: Term,
        rest: Vec<Term>,
    ) -> Result<Self, Diagnostic> {
        let text = source.text();
        let error = |message: String, span: Span, hint: &str| {
            Diagnostic::error("syntax", message)
                .at(source.place(span), "")
                .hint(hint)
        };
        let mut parts = Vec::new();
        let mut part = Part::new(None, first, text);
        let mut is_in_quotes = false;
        let mut rest = rest.into_iter();
        while let Some(term) = rest.next() {
            let word = term.span.of(text);
            if word.eq_ignore_ascii_case(WITH) && !is_in_quotes {
                if verb == Verb::Say {
                    let message = "`WITH` is for `PLAY` and `DRAW`".into();
                    return Err(error(message, term.span, "`SAY [ONE OTHER]` says both"));
                }
                let next = rest.next();
                let Some(head) = next.filter(|next| !matches!(next.kind, TermKind::OneOf(_)))
                else {
                    let message = "`WITH` needs a procedure's name, or a list, after it".into();
                    return Err(error(message, term.span, "write `PLAY TUNE WITH GROUND`"));
                };
                let next = Part::new(Some(term.span), head, text);
                parts.push(std::mem::replace(&mut part, next));
            } else if term.is_word() && part.head.is_word() {
                is_in_quotes = (is_in_quotes || is_quoted(word)) && !word.ends_with(['"', '”']);
                part.inputs.push(term.span);
            } else {
                let keyword = verb.keyword();
                let message = format!("this does not belong on a line with `{keyword}`");
                let hint =
                    "put all the words in one pair of square brackets; a comment begins with `;`";
                let last = rest.last().map_or(term.span, |last| last.span);
                return Err(error(message, term.span.to(last), hint));
            }
        }
        parts.push(part);
        Ok(Self {
            verb: Some(verb),
            verb_span: Some(verb_span),
            place: source.place(parts[0].head.span),
            parts,
            is_bare: false,
        })
    }

    pub(in crate::rules) fn text(&self, span: Span) -> &str {
        span.of(self.place.source.text())
    }

    pub(in crate::rules) fn at(&self, span: Span) -> Place {
        self.place.source.place(span)
    }

    /// Visits every word that could be a procedure's name.
    pub(in crate::rules) fn each_word(&self, mut visit: impl FnMut(Span)) {
        for part in &self.parts {
            part.head.walk(&mut |term| {
                if term.is_word() {
                    visit(term.span);
                }
            });
        }
    }
}
