//! `(.s)`, `(.a)` and `(.A)`, which agree with the text round them.
//!
//! An article is printed as one letter, and given its `n` once the text that it is in is finished.

use super::run::{Frame, Next, Run};
use super::{Fault, Output};
use crate::grammar::english::{Agreement, Modifier, ends_with_one, takes_an};
use crate::grammar::program::Code;

/// How far an article looks ahead, past blanks, punctuation and tags.
const MAX_AHEAD_BYTES: usize = 256;
/// How far `(.s)` looks back for its number.
const MAX_BEHIND_BYTES: usize = 4096;
const READ_BYTES_PER_STEP: usize = 16;
/// How many frames `(.s)` looks through for the start of its line.
const MAX_FRAMES_SEARCHED: usize = 64;

impl Run<'_, '_> {
    pub(super) fn agree(&mut self, agreement: Agreement) -> Next {
        self.spend(1)?;
        let letter = match agreement {
            Agreement::Plural => return self.agree_in_number(),
            Agreement::Article => "a",
            Agreement::CapitalArticle => "A",
        };
        self.print(letter)?;
        self.engine.articles.push(self.engine.output.len);
        Ok(Code::END)
    }

    fn agree_in_number(&mut self) -> Next {
        // A word that an unfinished action began before is not this text's to change.
        let mut frames = self.engine.frames.iter().rev().take(MAX_FRAMES_SEARCHED);
        let innermost = self.engine.frames.last();
        let own_start = innermost.map_or(self.start, |frame| frame.start);
        let own_start = own_start.max(self.engine.ends.last().copied().unwrap_or(0));
        // A selection, a name or a side of a test is a line of its own.
        let line_start = match frames.find(|frame| frame.is_unprinted()) {
            Some(frame) => {
                let ends = self.engine.ends.last().copied();
                frame.start.max(ends.unwrap_or(0))
            }
            None => self.start,
        };
        let line = last_line(&self.engine.output, line_start);
        let end = self.engine.output.len;
        let before_word = line
            .trim_end()
            .trim_end_matches(|c: char| !c.is_whitespace());
        let word_start = own_start.max(end - line.len() + before_word.len());
        let (is_one, bytes_read) = ends_with_one(&line[..line.len() - (end - word_start)]);
        self.spend(((bytes_read + end - word_start) / READ_BYTES_PER_STEP) as u64)?;
        if is_one {
            return Ok(Code::END);
        }
        self.finish_articles(word_start)?;
        let end = self.engine.output.len;
        let mut plural = String::new();
        Modifier::Plural.apply(self.engine.output.text_from(word_start), &mut plural);
        if let Some(guide) = &mut self.guide {
            let moved = |at: usize| match at.checked_sub(word_start) {
                _ if at == end => word_start + plural.len(),
                Some(offset) => word_start + plural.floor_char_boundary(offset),
                None => at,
            };
            guide
                .tracer
                .relocate(word_start, |range| moved(range.start)..moved(range.end));
        }
        self.replace_output(word_start, &plural)?;
        Ok(Code::END)
    }

    /// For a frame that is resumed while some articles wait.
    #[cold]
    pub(super) fn finish_articles_of(&mut self, frame: Frame) -> Result<(), Fault> {
        if frame.reads_its_text(self.program) {
            self.finish_articles(frame.start)?;
        }
        Ok(())
    }

    /// Gives the articles after `start` their last letter, by the text that there is now.
    #[cold]
    pub(super) fn finish_articles(&mut self, start: usize) -> Result<(), Fault> {
        let first = self.engine.articles.partition_point(|&end| end <= start);
        let waiting = self.engine.articles.split_off(first);
        let Some(&from) = waiting.first() else {
            return Ok(());
        };
        let (text, longer) = with_articles(self.engine.output.text_from(from), from, &waiting);
        if let Some(guide) = &mut self.guide {
            let moved = |at: usize| at + longer.partition_point(|&end| end <= at);
            guide
                .tracer
                .relocate(from - 1, |range| moved(range.start)..moved(range.end));
        }
        self.replace_output(from, &text)
    }

    /// Lets the tree show an item that has just ended with its articles as they now stand.
    #[cold]
    pub(super) fn leave_with_articles(&mut self) {
        let Some(guide) = &mut self.guide else { return };
        let Some((id, start)) = guide.tracer.innermost() else {
            return;
        };
        guide.tracer.leave(&self.engine.output);
        let articles = &self.engine.articles;
        let waiting = &articles[articles.partition_point(|&end| end <= start)..];
        if !waiting.is_empty() && self.engine.output.len - start <= MAX_AHEAD_BYTES {
            let (text, _) = with_articles(self.engine.output.text_from(start), start, waiting);
            guide.tracer.retell(id, &text);
        }
    }
}

/// The text, which is at `start` of the output, with an `n` at each of these ends that needs one.
/// Also gives those ends.
fn with_articles(text: &str, start: usize, ends: &[usize]) -> (String, Vec<usize>) {
    let mut finished = String::with_capacity(text.len() + ends.len());
    let mut longer = Vec::new();
    let mut copied = 0;
    for &end in ends {
        let at = end - start;
        finished.push_str(&text[copied..at]);
        copied = at;
        if takes_an(&text[at..text.floor_char_boundary(at + MAX_AHEAD_BYTES)]) {
            finished.push('n');
            longer.push(end);
        }
    }
    finished.push_str(&text[copied..]);
    (finished, longer)
}

/// The output's last line, as far back as `start`.
fn last_line(output: &Output, start: usize) -> &str {
    let bytes = output.bytes_from(start.max(output.len().saturating_sub(MAX_BEHIND_BYTES)));
    let line = &bytes[memchr::memrchr(b'\n', bytes).map_or(0, |at| at + 1)..];
    let is_inside_character = |byte: &&u8| *byte & 0xc0 == 0x80;
    let cut = line.iter().take_while(is_inside_character).count();
    str::from_utf8(&line[cut..]).unwrap_or_default()
}
