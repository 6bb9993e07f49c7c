//! A result read as Markdown, in a form that keeps each word's place so that it can still be re-rolled.
//!
//! Nothing in it is HTML: tags in the text stay text, and links and images are only their words.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag};
use serde::Serialize;

/// Deeper elements give only their text.
const MAX_DEPTH: usize = 32;

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum Piece {
    /// `start` is the first number of an ordered list.
    Open {
        element: &'static str,
        start: Option<u64>,
    },
    Close,
    /// `at` is where the result has this very text, in UTF-16 units as the page counts.
    Text {
        text: String,
        at: Option<usize>,
    },
}

pub(super) fn read(source: &str) -> Vec<Piece> {
    let mut reader = Reader {
        source,
        pieces: Vec::new(),
        depth: 0,
        is_in_table_head: false,
        bytes_counted: 0,
        units_counted: 0,
    };
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH;
    for (event, range) in Parser::new_ext(source, options).into_offset_iter() {
        reader.take(event, range);
    }
    reader.pieces
}

struct Reader<'a> {
    source: &'a str,
    pieces: Vec<Piece>,
    depth: usize,
    is_in_table_head: bool,
    bytes_counted: usize,
    units_counted: usize,
}

impl Reader<'_> {
    fn take(&mut self, event: Event<'_>, range: Range<usize>) {
        match event {
            Event::Start(tag) => {
                let element = self.element(&tag);
                let start = if let Tag::List(start) = tag {
                    start
                } else {
                    None
                };
                self.open(element, start);
            }
            Event::End(_) => self.close(),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                self.text(&text, range)
            }
            Event::Code(text) => {
                self.open("code", None);
                self.text(&text, range);
                self.close();
            }
            // A grammar's lines are meant as lines.
            Event::SoftBreak | Event::HardBreak => self.text("\n", range),
            Event::Rule => {
                self.open("hr", None);
                self.close();
            }
            _ => self.text(&self.source[range.clone()], range),
        }
    }

    fn element(&mut self, tag: &Tag<'_>) -> &'static str {
        match tag {
            Tag::Paragraph | Tag::HtmlBlock => "p",
            Tag::Heading { level, .. } => match level {
                HeadingLevel::H1 => "h1",
                HeadingLevel::H2 => "h2",
                HeadingLevel::H3 => "h3",
                HeadingLevel::H4 | HeadingLevel::H5 | HeadingLevel::H6 => "h4",
            },
            Tag::BlockQuote(_) => "blockquote",
            Tag::CodeBlock(_) => "pre",
            Tag::List(None) => "ul",
            Tag::List(Some(_)) => "ol",
            Tag::Item => "li",
            Tag::Table(_) => "table",
            Tag::TableHead | Tag::TableRow => {
                self.is_in_table_head = *tag == Tag::TableHead;
                "tr"
            }
            Tag::TableCell if self.is_in_table_head => "th",
            Tag::TableCell => "td",
            Tag::Emphasis => "em",
            Tag::Strong => "strong",
            Tag::Strikethrough => "del",
            _ => "span",
        }
    }

    fn open(&mut self, element: &'static str, start: Option<u64>) {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            self.pieces.push(Piece::Open { element, start });
        }
    }

    fn close(&mut self) {
        if self.depth <= MAX_DEPTH {
            self.pieces.push(Piece::Close);
        }
        self.depth -= 1;
    }

    /// An entity such as `&amp;` is not in the source as it reads, and so has no place.
    fn text(&mut self, text: &str, range: Range<usize>) {
        let found = self.source[range.clone()].find(text);
        let at = found.and_then(|offset| self.units_before(range.start + offset));
        let text = text.to_owned();
        self.pieces.push(Piece::Text { text, at });
    }

    fn units_before(&mut self, byte: usize) -> Option<usize> {
        let passed = self.source.get(self.bytes_counted..byte)?;
        self.units_counted += passed.encode_utf16().count();
        self.bytes_counted = byte;
        Some(self.units_counted)
    }
}
