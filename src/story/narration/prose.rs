//! HTML as styled text.

use html5ever::tokenizer::Tag;

use super::html::{self, Event};
use crate::source::Emphasis;

/// Unwrapped text, with a blank line between paragraphs and none at either end. It holds no control
/// character but the line break.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Prose {
    text: String,
    /// Where the style changes, and to what.
    styles: Vec<(usize, Emphasis)>,
}

impl Prose {
    pub(crate) fn from_html(html: &str) -> Self {
        let mut writer = Writer::default();
        if memchr::memchr2(b'<', b'&', html.as_bytes()).is_none() {
            writer.text(html);
        } else {
            html::read(html, |event| match event {
                Event::Text(text) => writer.text(text),
                Event::Start(tag) => writer.tag(tag, Edge::Start),
                Event::End(tag) => writer.tag(tag, Edge::End),
            });
        }
        writer.prose
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The whole text, in stretches of one style.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (Emphasis, &str)> {
        let starts = std::iter::once((0, Emphasis::default())).chain(self.styles.iter().copied());
        let ends = self
            .styles
            .iter()
            .map(|&(at, _)| at)
            .chain([self.text.len()]);
        starts
            .zip(ends)
            .map(|((start, style), end)| (style, &self.text[start..end]))
            .filter(|(_, run)| !run.is_empty())
    }
}

/// Quotations and lists are indented no further than this many levels.
const MAX_INDENT_LEVELS: usize = 8;

/// Which of an element's two tags.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Start,
    End,
}

#[derive(Default)]
struct Writer {
    prose: Prose,
    /// What is owed before the next word: line breaks, or else a space.
    breaks: usize,
    space: bool,
    bullet: Option<String>,
    /// How many elements of each kind are open.
    bold: usize,
    italic: usize,
    underline: usize,
    struck: usize,
    quotations: usize,
    preformatted: usize,
    /// For each open list, the next number if it is numbered.
    lists: Vec<Option<usize>>,
}

impl Writer {
    fn tag(&mut self, tag: &Tag, edge: Edge) {
        let starts = edge == Edge::Start;
        let count = |open: &mut usize| {
            *open = if starts {
                *open + 1
            } else {
                open.saturating_sub(1)
            }
        };
        let mut breaks = 0;
        match &*tag.name {
            "b" | "strong" => count(&mut self.bold),
            "i" | "em" | "cite" | "dfn" | "var" => count(&mut self.italic),
            "u" | "ins" => count(&mut self.underline),
            "s" | "del" | "strike" => count(&mut self.struck),
            "br" => self.breaks += 1,
            "q" => self.text(if starts { "“" } else { "”" }),
            "img" => self.text(html::attribute(tag, "alt").unwrap_or_default()),
            "td" | "th" => self.space = true,
            "tr" | "dt" | "dd" | "caption" | "figcaption" => breaks = 1,
            "p" | "div" | "section" | "article" | "header" | "footer" | "aside" | "center"
            | "table" | "dl" | "figure" => breaks = 2,
            name @ ("h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "blockquote" | "pre") => {
                breaks = 2;
                count(match name {
                    "blockquote" => &mut self.quotations,
                    "pre" => &mut self.preformatted,
                    _ => &mut self.bold,
                });
            }
            "hr" if starts => {
                self.breaks = 2;
                breaks = 2;
                self.text("* * *");
            }
            name @ ("ul" | "ol") => {
                if !starts {
                    self.lists.pop();
                }
                breaks = if self.lists.is_empty() { 2 } else { 1 };
                self.lists
                    .extend(starts.then_some((name == "ol").then_some(0)));
            }
            "li" => {
                breaks = 1;
                self.bullet = starts.then(|| match self.lists.last_mut() {
                    Some(Some(number)) => {
                        *number += 1;
                        format!("{number}. ")
                    }
                    _ => "• ".into(),
                });
            }
            _ => {}
        }
        self.breaks = self.breaks.max(breaks);
    }

    fn text(&mut self, mut text: &str) {
        while let Some((at, blank)) = text
            .char_indices()
            .find(|&(_, c)| c == ' ' || c.is_control())
        {
            self.word(&text[..at]);
            match blank {
                '\n' if self.preformatted > 0 => self.breaks += 1,
                ' ' | '\t' if self.preformatted > 0 => self.word(" "),
                _ => self.space |= blank.is_whitespace(),
            }
            text = &text[at + blank.len_utf8()..];
        }
        self.word(text);
    }

    fn word(&mut self, word: &str) {
        if word.is_empty() {
            return;
        }
        let style = Emphasis {
            bold: self.bold > 0,
            italic: self.italic > 0,
            underline: self.underline > 0,
            struck: self.struck > 0,
        };
        let breaks = std::mem::take(&mut self.breaks);
        let space = std::mem::take(&mut self.space);
        if self.prose.text.is_empty() || breaks > 0 {
            let breaks = if self.prose.text.is_empty() {
                0
            } else {
                breaks
            };
            let levels =
                (self.quotations + self.lists.len().saturating_sub(1)).min(MAX_INDENT_LEVELS);
            let opening = [
                "\n".repeat(breaks),
                "  ".repeat(levels),
                self.bullet.take().unwrap_or_default(),
            ];
            self.push(&opening.concat(), Emphasis::default());
        } else if space {
            self.push(
                " ",
                if self.style() == style {
                    style
                } else {
                    Emphasis::default()
                },
            );
        }
        self.push(word, style);
    }

    fn style(&self) -> Emphasis {
        self.prose
            .styles
            .last()
            .map(|&(_, style)| style)
            .unwrap_or_default()
    }

    fn push(&mut self, text: &str, style: Emphasis) {
        if style != self.style() {
            self.prose.styles.push((self.prose.text.len(), style));
        }
        self.prose.text.push_str(text);
    }
}
