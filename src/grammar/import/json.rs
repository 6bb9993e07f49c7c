//! JSON as people keep it, with comments, single quotes, bare keys and trailing commas: its tokens,
//! each with its place, and the text of its strings.

mod tree;

pub(super) use self::tree::{Documents, Value, ValueKind, documents};
use super::Report;
use crate::grammar::syntax::is_blank;
use crate::source::Span;
use crate::source::wording::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A string. Its span leaves out the quotes.
    Text,
    /// One of `{ } [ ] : ,`.
    Sign(u8),
    /// A number, `true`, `null`, or something that is not JSON.
    Word,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
    /// One slip upsets the rest of its line, so nothing more is reported before this offset.
    quiet_until: usize,
    next: Token,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(report: &mut Report<'a, '_>) -> Self {
        let next = Token {
            kind: Kind::End,
            span: Span::default(),
        };
        let mut tokens = Self {
            text: report.source.text(),
            at: 0,
            quiet_until: 0,
            next,
        };
        tokens.take(report);
        tokens
    }

    pub(super) fn peek(&self) -> Token {
        self.next
    }

    pub(super) fn take(&mut self, report: &mut Report<'_, '_>) -> Token {
        let following = self.scan(report);
        std::mem::replace(&mut self.next, following)
    }

    /// Takes the sign if it is next.
    pub(super) fn eat(&mut self, sign: u8, report: &mut Report<'_, '_>) -> Option<Token> {
        (self.next.kind == Kind::Sign(sign)).then(|| self.take(report))
    }

    /// Takes one value, however deep.
    pub(super) fn skip_value(&mut self, report: &mut Report<'_, '_>) {
        let mut depth = 0_usize;
        loop {
            match self.take(report).kind {
                Kind::Sign(b'[' | b'{') => depth += 1,
                Kind::Sign(b']' | b'}') => depth = depth.saturating_sub(1),
                Kind::End => return,
                _ => {}
            }
            if depth == 0 {
                return;
            }
        }
    }

    pub(super) fn complain(
        &mut self,
        report: &mut Report<'_, '_>,
        span: Span,
        message: &str,
        hint: &str,
    ) {
        if span.start as usize >= self.quiet_until {
            report.error("json", span, message, hint);
            self.quiet_until = self.line_end(span.start as usize) + 1;
        }
    }

    fn line_end(&self, from: usize) -> usize {
        memchr::memchr(b'\n', &self.text.as_bytes()[from..]).map_or(self.text.len(), |at| from + at)
    }

    fn scan(&mut self, report: &mut Report<'_, '_>) -> Token {
        let is_space = |c| c == '\n' || is_blank(c);
        loop {
            let mut rest = self.text[self.at..].trim_ascii_start();
            if !rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
                rest = rest.trim_start_matches(is_space);
            }
            let start = self.text.len() - rest.len();
            let (kind, length) = match rest.as_bytes() {
                [] => {
                    let end = self.text[..self.at].trim_end().len();
                    self.at = end;
                    return Token {
                        kind: Kind::End,
                        span: Span::new(end, end),
                    };
                }
                &[quote @ (b'"' | b'\''), ..] => return self.string(start + 1, quote, report),
                &[sign @ (b'{' | b'}' | b'[' | b']' | b':' | b','), ..] => (Kind::Sign(sign), 1),
                [b'/', second @ (b'/' | b'*'), ..] => {
                    let block_end = || rest.find("*/").map_or(self.text.len(), |at| start + at + 2);
                    self.at = if *second == b'/' {
                        self.line_end(start)
                    } else {
                        block_end()
                    };
                    if *second == b'*' && !rest.contains("*/") {
                        let place = Span::new(start, start + 2);
                        self.complain(
                            report,
                            place,
                            "this comment is never closed",
                            "end it with `*/`",
                        );
                    }
                    continue;
                }
                _ => (
                    Kind::Word,
                    rest.find(|c| "{}[]:,\"\n".contains(c))
                        .unwrap_or(rest.len()),
                ),
            };
            self.at = start + length;
            return Token {
                kind,
                span: Span::new(start, start + rest[..length].trim_end().len()),
            };
        }
    }

    fn string(&mut self, start: usize, quote: u8, report: &mut Report<'_, '_>) -> Token {
        let bytes = self.text.as_bytes();
        let mut at = start;
        loop {
            at = memchr::memchr3(quote, b'\\', b'\n', &bytes[at..])
                .map_or(bytes.len(), |found| at + found);
            match bytes.get(at) {
                Some(&found) if found == quote => {
                    self.at = at + 1;
                    break;
                }
                Some(b'\\') => at += self.checked_escape(at, report),
                _ => {
                    let hint = "end it with its quote on the same line; inside it, write a line break as `\\n`";
                    self.complain(
                        report,
                        Span::new(start - 1, at),
                        "this string is never closed",
                        hint,
                    );
                    self.quiet_until = self.line_end((at + 1).min(bytes.len())) + 1;
                    self.at = at;
                    break;
                }
            }
        }
        Token {
            kind: Kind::Text,
            span: Span::new(start, at),
        }
    }

    /// The length of the escape at `at`.
    fn checked_escape(&mut self, at: usize, report: &mut Report<'_, '_>) -> usize {
        if let Some((_, length)) = escape(&self.text[at..]) {
            return length;
        }
        let span = Span::new(
            at,
            self.text.ceil_char_boundary((at + 2).min(self.text.len())),
        );
        let written = span.of(self.text).trim_end();
        let hint = match written {
            "\\u" => "`\\u` takes four hexadecimal digits, and half of a pair needs its other half",
            _ => "JSON doubles a backslash, so Tracery's `\\#` is written `\\\\#`",
        };
        self.complain(
            report,
            span,
            &format!("JSON cannot read this {}", quoted(written)),
            hint,
        );
        1
    }
}

/// The length of `\u00e9`.
const UNICODE_ESCAPE_BYTES: usize = 6;

/// The character that the escape at the start of the text stands for, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text
            .get(at..at + UNICODE_ESCAPE_BYTES)?
            .strip_prefix("\\u")
            .filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let simple = match *text.as_bytes().get(1)? {
        same @ (b'"' | b'\'' | b'\\' | b'/') => char::from(same),
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        _ => {
            let units = [0, UNICODE_ESCAPE_BYTES].into_iter().map_while(unit);
            let meant = char::decode_utf16(units).next()?.ok()?;
            return Some((meant, UNICODE_ESCAPE_BYTES * meant.len_utf16()));
        }
    };
    Some((simple, 2))
}

/// Passes on a string's text in pieces, each with its place in the file.
pub(super) fn decode(text: &str, string: Span, mut emit: impl FnMut(&str, Span)) {
    let mut at = string.start as usize;
    let end = string.end as usize;
    while let Some(found) = memchr::memchr(b'\\', &text.as_bytes()[at..end]) {
        emit(&text[at..at + found], Span::new(at, at + found));
        at += found;
        let (meant, length) = escape(&text[at..end]).unwrap_or(('\\', 1));
        emit(meant.encode_utf8(&mut [0; 4]), Span::new(at, at + length));
        at += length;
    }
    emit(&text[at..end], Span::new(at, end));
}
