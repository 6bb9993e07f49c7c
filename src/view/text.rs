//! Measures, clips and wraps styled text, and keeps it from steering the terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Screen, plain};
use crate::session::reply::{Run, Styled};
use crate::source::Role;

/// The most that is shown of an item or a result that is meant to be read whole.
pub(super) const MAX_ITEM_CHARS: usize = 2000;
/// The most that is shown of one that need only be recognised.
pub(super) const MAX_EXCERPT_CHARS: usize = 60;
/// The most that is shown of a list's name in a tree.
pub(super) const MAX_NAME_CHARS: usize = 40;
/// Text is wrapped no narrower than this.
const MIN_WRAP_COLUMNS: usize = 16;
/// Unicode's pictures of the control characters start here.
const CONTROL_PICTURES: u32 = 0x2400;

/// The character itself, or a visible stand-in if it would move the cursor or reorder the line.
pub(super) fn harmless(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + c as u32).unwrap_or('�'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '�',
        _ => c,
    }
}

fn mapped(text: &Styled, map: impl Fn(char) -> char) -> Styled {
    let runs = text.runs.iter().map(|run| Run {
        role: run.role,
        text: run.text.chars().map(&map).collect(),
    });
    Styled {
        runs: runs.collect(),
    }
}

/// Keeps line breaks and tabs.
pub(super) fn harmless_lines(text: &Styled) -> Styled {
    mapped(text, |c| match c {
        '\n' | '\t' => c,
        _ => harmless(c),
    })
}

pub(super) fn harmless_line(text: &Styled) -> Styled {
    mapped(text, |c| match c {
        '\n' => '⏎',
        '\t' => ' ',
        _ => harmless(c),
    })
}

pub(super) fn width(text: &Styled) -> usize {
    text.runs.iter().map(|run| run.text.width()).sum()
}

/// The start of a line, ending in `…` if the whole is wider than `columns`.
pub(super) fn clipped(line: Styled, columns: usize) -> Styled {
    if width(&line) <= columns {
        return line;
    }
    let room = columns.saturating_sub(1);
    let mut used = 0;
    let mut short = Styled::default();
    for Run { role, text } in line.runs {
        let fits = |c: &char| {
            used += c.width().unwrap_or(0);
            used <= room
        };
        short = short.and(role, text.chars().take_while(fits).collect::<String>());
    }
    short.and(Role::Faint, "…")
}

/// Whole lines that fit the screen, all but the first indented by `hanging`.
pub(super) fn wrapped(text: &Styled, hanging: usize, screen: Screen) -> String {
    let columns = screen.columns.unwrap_or(usize::MAX);
    let lines = wrap(&harmless_lines(text), columns.saturating_sub(hanging));
    let lines: Vec<String> = lines.iter().map(|line| screen.paint(line)).collect();
    lines.join(&format!("\n{:hanging$}", "")) + "\n"
}

/// Splits text at its line breaks, and between words. Long words are left whole.
pub(super) fn wrap(text: &Styled, columns: usize) -> Vec<Styled> {
    let whole = plain(text);
    let mut breaks = line_breaks(&whole, columns.max(MIN_WRAP_COLUMNS))
        .into_iter()
        .peekable();
    let mut lines = Vec::new();
    let mut line = Styled::default();
    let mut start = 0;
    for run in &text.runs {
        let end = start + run.text.len();
        while let Some(at) = breaks.next_if(|&at| at < end) {
            lines.push(std::mem::take(&mut line).and(run.role, &whole[start..at]));
            start = at + 1;
        }
        line = line.and(run.role, &whole[start..end]);
        start = end;
    }
    lines.push(line);
    lines
}

/// The offsets of the line breaks and blanks at which lines end.
fn line_breaks(text: &str, columns: usize) -> Vec<usize> {
    let mut breaks = Vec::new();
    let mut used = 0;
    let mut last_blank = None;
    let mut used_through_blank = 0;
    for (at, c) in text.char_indices() {
        if c == '\n' {
            breaks.push(at);
            used = 0;
            last_blank = None;
            continue;
        }
        used += c.width().unwrap_or(0);
        if c == ' ' {
            last_blank = Some(at);
            used_through_blank = used;
        }
        if used > columns
            && let Some(blank) = last_blank.take()
        {
            breaks.push(blank);
            used -= used_through_blank;
        }
    }
    breaks
}

#[cfg(test)]
mod tests {
    use super::{Role, Styled, clipped, plain, wrap};

    #[test]
    fn wrapping_breaks_between_words_across_styles() {
        let text = Styled::from("the quick brown f").and(Role::Name, "ox jumps over the\ndog");
        let lines: Vec<String> = wrap(&text, 16).iter().map(plain).collect();
        assert_eq!(lines, ["the quick brown", "fox jumps over", "the", "dog"]);
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(plain(&clipped("狐狐狐狐".into(), 6)), "狐狐…");
    }
}
