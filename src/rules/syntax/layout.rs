//! Pairs brackets, and so cuts the tokens into lines: a line goes on while a bracket is open.

use std::ops::Range;

use super::token::{Bracket, Kind, Token, keyword, tokens};
use crate::source::limits::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span};

/// The tokens of a text without its comments and breaks, and the lines that they make.
pub(super) struct Layout {
    pub(super) tokens: Vec<Token>,
    pub(super) lines: Vec<LogicalLine>,
}

pub(super) struct LogicalLine {
    /// Never empty.
    pub(super) tokens: Range<usize>,
    pub(super) fault: Option<Fault>,
}

/// The first thing wrong with a line's brackets.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Unclosed {
        bracket: Bracket,
        opener: Span,
        met: Option<Span>,
    },
    Unopened {
        bracket: Bracket,
        closer: Span,
    },
    TooDeep(Span),
}

impl Fault {
    /// `line` is without its number.
    pub(super) fn diagnostic(self, line: &[Token], source: &Source) -> Diagnostic {
        match self {
            Self::Unclosed { opener, .. }
                if source.text()[..opener.start as usize].ends_with('\u{1b}') =>
            {
                Diagnostic::error("bracket", "this `[` is part of a terminal's colour code")
                    .at(source.place(opener), "")
                    .hint("save the text without its colours")
            }
            Self::Unclosed {
                bracket,
                opener,
                met,
            } => {
                let closer = bracket.closer();
                let message = format!("this `{}` is never closed", bracket.opener());
                let mut error = Diagnostic::error("bracket", message)
                    .at(source.place(opener), "opened here")
                    .hint(format!("add the missing `{closer}`"));
                let due = match met {
                    Some(met) => {
                        error = error.at(source.place(met), format!("a `{closer}` is due first"));
                        met.start
                    }
                    // A left side ends somewhere before the end of its line.
                    None if matches!(line[0].kind, Kind::Rule { .. }) && line[1].span == opener => {
                        return error;
                    }
                    None => line[line.len() - 1].span.end,
                };
                error.edit(
                    source.place(Span {
                        start: due,
                        end: due,
                    }),
                    closer,
                )
            }
            Self::Unopened { bracket, closer } => Diagnostic::error(
                "bracket",
                format!("this `{}` closes nothing", bracket.closer()),
            )
            .at(source.place(closer), "")
            .hint(format!(
                "remove it, or add the `{}` that it belongs to",
                bracket.opener()
            ))
            .edit(source.place(closer), ""),
            Self::TooDeep(opener) => Diagnostic::error(
                "limit",
                format!("brackets are nested past the limit of {MAX_NESTING}"),
            )
            .at(source.place(opener), "one too many")
            .hint("give the inner part a word and a rule of its own"),
        }
    }
}

impl Layout {
    pub(super) fn tokens_of(&self, line: &LogicalLine) -> &[Token] {
        &self.tokens[line.tokens.clone()]
    }

    pub(super) fn of(text: &str) -> Self {
        let all: Vec<Token> = tokens(text)
            .filter(|token| token.kind != Kind::Comment)
            .collect();
        let reader = Reader { text, all: &all };
        let partners = reader.partners();
        let mut layout = Self {
            tokens: Vec::with_capacity(all.len()),
            lines: Vec::new(),
        };
        let mut start = 0;
        while start < all.len() {
            let end = reader.line_end(start, &partners);
            let first = layout.tokens.len();
            layout.tokens.extend(
                all[start..end]
                    .iter()
                    .filter(|token| token.kind != Kind::Break),
            );
            let line = &mut layout.tokens[first..];
            if !line.is_empty() {
                mark_head(line, text);
                layout.lines.push(LogicalLine {
                    fault: first_fault(line),
                    tokens: first..first + line.len(),
                });
            }
            start = end + 1;
        }
        layout
    }
}

struct Reader<'a> {
    text: &'a str,
    all: &'a [Token],
}

impl Reader<'_> {
    /// For each opening bracket that is properly closed, the index of its closer; otherwise 0.
    fn partners(&self) -> Vec<u32> {
        let mut partners = vec![0; self.all.len()];
        let mut open: Vec<(u32, Bracket)> = Vec::new();
        for (at, token) in self.all.iter().enumerate() {
            match token.kind {
                Kind::Open(bracket) => open.push((at as u32, bracket)),
                Kind::Close(bracket) => match open.pop() {
                    Some((opener, opened)) if opened == bracket => {
                        partners[opener as usize] = at as u32
                    }
                    _ => open.clear(),
                },
                Kind::Break if !open.is_empty() && self.surely_starts_line(at + 1) => open.clear(),
                _ => {}
            }
        }
        partners
    }

    fn line_end(&self, mut at: usize, partners: &[u32]) -> usize {
        let mut unclosed = false;
        while let Some(token) = self.all.get(at) {
            match token.kind {
                Kind::Open(_) if partners[at] == 0 => unclosed = true,
                Kind::Open(_) => at = partners[at] as usize,
                Kind::Break if !unclosed || self.may_start_line(at + 1) => break,
                _ => {}
            }
            at += 1;
        }
        at
    }

    /// Even inside brackets that would balance, this is no run of words. Otherwise a bracket too few
    /// and a later one too many would hide each other.
    fn surely_starts_line(&self, at: usize) -> bool {
        if self.is_end(at) {
            let next = (at + 1..self.all.len()).find(|&next| self.kind(next) != Kind::Break);
            return next.is_some_and(|next| self.is_heading(next));
        }
        let numbered = self.word(at).is_some_and(is_line_number);
        let left = at + usize::from(numbered) + 1;
        if !self.is_rule(left - 1)
            || !(numbered || self.keyword(at) == Some(Kind::Rule { once: true }))
        {
            return false;
        }
        let close = (left + 1..)
            .find(|&next| self.kind(next) != Kind::Word)
            .unwrap_or(left);
        self.kind(close) == Kind::Close(Bracket::Square)
            && self.kind(close + 1) == Kind::Open(Bracket::Square)
    }

    /// Where to take up again after a bracket that is never closed.
    fn may_start_line(&self, at: usize) -> bool {
        let head = at + usize::from(self.word(at).is_some_and(is_line_number));
        self.is_end(at)
            || self.is_heading(at)
            || self.is_rule(head)
            || self.keyword(head) == Some(Kind::Control)
    }

    fn is_end(&self, at: usize) -> bool {
        self.keyword(at) == Some(Kind::End) && self.kind(at + 1) == Kind::Break
    }

    /// `TO NAME`, `TO NAME :INPUT` or `SAY NAME`.
    fn is_heading(&self, at: usize) -> bool {
        matches!(self.keyword(at), Some(Kind::To | Kind::Verb(_)))
            && self.kind(at + 1) == Kind::Word
            && (self.kind(at + 2) == Kind::Break
                || self.word(at + 2).is_some_and(|word| word.starts_with(':')))
    }

    fn is_rule(&self, at: usize) -> bool {
        matches!(self.keyword(at), Some(Kind::Rule { .. }))
            && self.kind(at + 1) == Kind::Open(Bracket::Square)
    }

    fn kind(&self, at: usize) -> Kind {
        self.all.get(at).map_or(Kind::Break, |token| token.kind)
    }

    fn word(&self, at: usize) -> Option<&str> {
        (self.kind(at) == Kind::Word).then(|| self.all[at].span.of(self.text))
    }

    fn keyword(&self, at: usize) -> Option<Kind> {
        self.word(at).and_then(keyword)
    }
}

fn is_line_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Finds the line number and the keyword. Anywhere else they are plain words.
fn mark_head(mut line: &mut [Token], text: &str) {
    if line[0].kind == Kind::Word && is_line_number(line[0].span.of(text)) {
        line[0].kind = Kind::LineNumber;
        line = &mut line[1..];
    }
    let Some((head, rest)) = line.split_first_mut() else {
        return;
    };
    let Some(kind) = keyword(head.span.of(text)) else {
        return;
    };
    // A turtle procedure may be called `R`. The only brackets in a line of commands follow `REPEAT`.
    let is_repeat = |token: &Token| token.span.of(text).eq_ignore_ascii_case("REPEAT");
    let mut before_repeat = rest.iter().take_while(|token| !is_repeat(token));
    if kind != (Kind::Rule { once: false })
        || before_repeat.any(|token| token.kind == Kind::Open(Bracket::Square))
    {
        head.kind = kind;
    }
}

fn first_fault(line: &[Token]) -> Option<Fault> {
    let mut open: Vec<(Bracket, Span)> = Vec::new();
    for token in line {
        match token.kind {
            Kind::Open(_) if open.len() == MAX_NESTING => return Some(Fault::TooDeep(token.span)),
            Kind::Open(bracket) => open.push((bracket, token.span)),
            Kind::Close(closing) => match open.pop() {
                Some((bracket, _)) if bracket == closing => {}
                Some((bracket, opener)) if open.iter().any(|&(outer, _)| outer == closing) => {
                    return Some(Fault::Unclosed {
                        bracket,
                        opener,
                        met: Some(token.span),
                    });
                }
                _ => {
                    return Some(Fault::Unopened {
                        bracket: closing,
                        closer: token.span,
                    });
                }
            },
            _ => {}
        }
    }
    open.pop().map(|(bracket, opener)| Fault::Unclosed {
        bracket,
        opener,
        met: None,
    })
}
