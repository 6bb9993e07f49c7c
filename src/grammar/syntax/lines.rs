//! Cuts a file into lines: comments gone, blanks trimmed, continued lines joined.

use super::name::{is_blank, trim, trim_start};
use super::{Passage, is_rule};
use crate::source::Span;

pub(super) enum Line<'a> {
    Blank,
    Comment,
    Rule(Rule),
    Text(Passage<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// Three or more `-`. Under a header, each line is an item.
    Single,
    /// Three or more `=`. Under a header, an item runs on to the next rule.
    Double,
}

impl Rule {
    /// `line` has no indentation.
    fn of(line: &str) -> Option<Self> {
        is_rule(line).then(|| {
            if line.starts_with('=') {
                Self::Double
            } else {
                Self::Single
            }
        })
    }
}

const TAB_COLUMNS: usize = 4;

/// How far a line is indented, in columns.
#[inline]
pub(crate) fn indentation(line: &str) -> usize {
    let blanks = &line[..line.len() - trim_start(line).len()];
    blanks
        .chars()
        .map(|blank| if blank == '\t' { TAB_COLUMNS } else { 1 })
        .sum()
}

#[derive(Clone)]
pub(super) struct Lines<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// Where the next line starts.
    pub(super) fn position(&self) -> usize {
        self.at.min(self.text.len())
    }

    /// That of the next line.
    pub(super) fn indentation(&self) -> usize {
        indentation(&self.text[self.position()..])
    }

    /// Takes the next line, if it is a rule.
    pub(super) fn rule(&mut self) -> Option<Rule> {
        let rule = self.peek_rule()?;
        self.physical();
        Some(rule)
    }

    #[inline]
    pub(super) fn peek_rule(&self) -> Option<Rule> {
        Rule::of(trim_start(&self.text[self.position()..]))
    }

    /// The next line of the file without its indentation, and where that starts.
    #[inline]
    pub(super) fn physical(&mut self) -> Option<(&'a str, usize)> {
        let rest = self.text.get(self.at..).filter(|rest| !rest.is_empty())?;
        let end = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
        let line = trim_start(&rest[..end]);
        let start = self.at + end - line.len();
        self.at += end + 1;
        Some((line, start))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let (line, start) = self.physical()?;
        if line.is_empty() {
            return Some(Line::Blank);
        }
        if let Some(rule) = Rule::of(line) {
            return Some(Line::Rule(rule));
        }
        let mut content = line_content(line);
        let mut passage = Passage::new(content.text, Span::new(start, start + content.text.len()));
        while content.is_continued
            && let Some((line, start)) = self.physical()
        {
            content = line_content(line);
            passage.push(content.text, Span::new(start, start + content.text.len()));
        }
        passage.trim_end();
        Some(if passage.text().is_empty() {
            Line::Comment
        } else {
            Line::Text(passage)
        })
    }
}

pub(crate) struct LineContent<'a> {
    /// The line up to its comment or final backslash.
    pub(crate) text: &'a str,
    /// Whether it had that backslash.
    pub(crate) is_continued: bool,
}

#[inline]
pub(crate) fn line_content(line: &str) -> LineContent<'_> {
    let text = trim(&line[..comment_start(line).unwrap_or(line.len())]);
    let is_continued = ends_in_escape(text);
    LineContent {
        text: &text[..text.len() - usize::from(is_continued)],
        is_continued,
    }
}

fn ends_in_escape(text: &str) -> bool {
    text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// Where the comment of one line starts.
pub(crate) fn comment_start(line: &str) -> Option<usize> {
    let bytes = line.as_bytes();
    memchr::memchr_iter(b'-', bytes).find(|&at| {
        let before = &line[..at];
        if bytes.get(at + 1) != Some(&b'-') || before.ends_with('-') || ends_in_escape(before) {
            return false;
        }
        match line[at + 2..].chars().next() {
            Some(next) => is_blank(next),
            None => before.chars().next_back().is_none_or(is_blank),
        }
    })
}
