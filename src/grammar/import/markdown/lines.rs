//! Says of each line of a Markdown file which block CommonMark and GFM put it in.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::grammar::import::grid::{lines, trimmed};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Block {
    /// Prose, a heading, or anything that only looks like a table.
    Other,
    TableHeader,
    TableRow,
    /// A line across the page.
    Break,
    IndentedCode,
    /// The first line of a quotation, if it is no more than that.
    Quote,
    /// The first line of a list's item.
    Item(Item),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item {
    pub(super) is_nested: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    /// Without indentation or `>`. It is empty in front matter, fenced code and comments.
    pub(super) span: Span,
    pub(super) block: Block,
    /// Which of the file's outermost lists it is in.
    pub(super) list: Option<u32>,
}

pub(super) fn classified(file: &str) -> Vec<Line> {
    let ends: Vec<u32> = lines(file).map(|line| line.end).collect();
    let line = |span| Line {
        span: unquoted(file, span),
        block: Block::Other,
        list: None,
    };
    let mut all: Vec<Line> = lines(file).map(line).collect();
    let matter = front_matter_length(file);
    hide(&mut all[..matter]);
    let body = match matter {
        0 => 0,
        _ => ends[matter - 1] as usize,
    };
    let line_at = |offset: usize| ends.partition_point(|&end| (end as usize) < body + offset);
    let lines_of = |range: &Range<usize>| {
        line_at(range.start)..=line_at(range.end.saturating_sub(1).max(range.start))
    };
    let mut depth = 0;
    let mut lists = 0;
    for (event, range) in Parser::new_ext(&file[body..], Options::ENABLE_TABLES).into_offset_iter()
    {
        let block = match event {
            Event::Start(Tag::TableHead) => {
                // The line may start with the marker of the item that the table is in.
                let line = &mut all[line_at(range.start)];
                let start = ((body + range.start) as u32).clamp(line.span.start, line.span.end);
                line.span = trimmed(file, Span { start, ..line.span });
                Block::TableHeader
            }
            Event::Start(Tag::TableRow) => Block::TableRow,
            Event::Start(Tag::BlockQuote(_)) if all[line_at(range.start)].block == Block::Other => {
                Block::Quote
            }
            Event::Rule => Block::Break,
            Event::Start(Tag::Item) => {
                let text = &file[body..][range.clone()];
                let indent = text.len() - text.trim_start().len();
                let line = &mut all[line_at(range.start + indent)];
                // In `- - a`, the outer item is the one that counts.
                if matches!(line.block, Block::Other | Block::Quote) {
                    line.block = Block::Item(Item {
                        is_nested: depth > 1,
                    });
                }
                continue;
            }
            Event::Start(Tag::List(_)) => {
                if depth == 0 {
                    lists += 1;
                    let length = file[body..][range.clone()].trim_end().len();
                    for line in &mut all[lines_of(&(range.start..range.start + length))] {
                        line.list = Some(lists);
                    }
                }
                depth += 1;
                continue;
            }
            Event::End(TagEnd::List(_)) => {
                depth -= 1;
                continue;
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                for line in &mut all[lines_of(&range)] {
                    line.block = Block::IndentedCode;
                }
                continue;
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                hide(&mut all[lines_of(&range)]);
                continue;
            }
            Event::Start(Tag::HtmlBlock) => {
                hide_in_html(&mut all[lines_of(&range)], file);
                continue;
            }
            _ => continue,
        };
        all[line_at(range.start)].block = block;
    }
    all
}

fn hide(lines: &mut [Line]) {
    for line in lines {
        line.span.end = line.span.start;
    }
}

/// Hides comments and code. Many sites do draw a table that stands directly under `<details>`.
fn hide_in_html(lines: &mut [Line], file: &str) {
    const HIDDEN: [[&str; 2]; 6] = [
        ["<!--", "-->"],
        ["<pre", "</pre>"],
        ["<script", "</script>"],
        ["<style", "</style>"],
        ["<textarea", "</textarea>"],
        ["```", "```"],
    ];
    let mut closer: Option<&str> = None;
    for line in lines {
        let mut text = line.span.of(file);
        if closer.is_none() {
            let Some([opener, end]) = HIDDEN.into_iter().find(|pair| text.starts_with(pair[0]))
            else {
                continue;
            };
            text = &text[opener.len()..];
            closer = Some(end);
        }
        closer = closer.filter(|closer| !text.contains(closer));
        line.span.end = line.span.start;
    }
}

fn unquoted(file: &str, line: Span) -> Span {
    let rest = line
        .of(file)
        .trim_start_matches(|c: char| c == '>' || c.is_whitespace());
    let start = line.end - rest.len() as u32;
    trimmed(file, Span { start, ..line })
}

/// How many lines of settings the file starts with. Two rules with a page between them are none.
fn front_matter_length(file: &str) -> usize {
    let mut all = file.lines().map(str::trim_end);
    if all.next() != Some("---") {
        return 0;
    }
    let Some(length) = all.clone().position(|line| matches!(line, "---" | "...")) else {
        return 0;
    };
    let inside = || all.clone().take(length).filter(|line| !line.is_empty());
    let is_setting = |line: &str| line.contains(':');
    let starts_with_setting = inside()
        .find(|line| !line.starts_with('#'))
        .is_some_and(is_setting);
    let has_table = inside().any(is_rule);
    let has_blocks = inside().any(|line| line.starts_with(['#', '-', '*', '|']));
    if !has_table && (starts_with_setting || !has_blocks) {
        length + 2
    } else {
        0
    }
}

/// `|---|:-:|`.
pub(super) fn is_rule(line: &str) -> bool {
    let dashes = ['-', '–', '—', '='];
    let fits = |c: char| dashes.contains(&c) || "|:+".contains(c) || c.is_whitespace();
    line.chars().all(fits) && line.contains('|') && line.contains(dashes)
}

/// The id of a line such as `^loot`, by which Obsidian links to the block above it.
pub(super) fn block_id(text: &str) -> Option<&str> {
    let id = text.strip_prefix('^')?;
    let fits = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
    (id.contains(char::is_alphanumeric) && id.chars().all(fits)).then_some(id)
}
