//! Measures, clips and wraps styled text, and keeps it from steering the terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::session::{Role, Styled};

/// The character itself, or a visible stand-in if it would move the cursor or reorder the line.
pub(super) fn harmless(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or('�'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '�',
        _ => c,
    }
}

fn mapped(text: &Styled, map: impl Fn(char) -> char) -> Styled {
    Styled(
        text.0
            .iter()
            .map(|(role, piece)| (*role, piece.chars().map(&map).collect()))
            .collect(),
    )
}

/// Keeps line breaks and tabs.
pub(super) fn harmless_lines(text: &Styled) -> Styled {
    mapped(text, |c| {
        if matches!(c, '\n' | '\t') {
            c
        } else {
            harmless(c)
        }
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
    text.0.iter().map(|(_, piece)| piece.width()).sum()
}

/// The start of a line, ending in `…` if the whole is wider than `most`.
pub(super) fn clipped(text: Styled, most: usize) -> Styled {
    if width(&text) <= most {
        return text;
    }
    let mut room = Some(most.saturating_sub(1));
    let mut short = Styled::default();
    for (role, piece) in text.0 {
        let fits = |c: &char| {
            room = room.and_then(|room| room.checked_sub(c.width().unwrap_or(0)));
            room.is_some()
        };
        short = short.and(role, piece.chars().take_while(fits).collect::<String>());
    }
    short.and(Role::Faint, "…")
}

/// Splits text at its line breaks and, given a width, between words. Long words are left whole.
pub(super) fn wrap(text: &Styled, columns: Option<usize>) -> Vec<Styled> {
    let whole: String = text.0.iter().map(|(_, piece)| piece.as_str()).collect();
    let columns = columns.map_or(usize::MAX, |columns| columns.max(16));
    let mut breaks = Vec::new();
    let mut used = 0;
    let mut blank = None;
    for (at, c) in whole.char_indices() {
        match c {
            '\n' => {
                breaks.push(at);
                (used, blank) = (0, None);
                continue;
            }
            ' ' => blank = Some((at, used + 1)),
            _ => {}
        }
        used += c.width().unwrap_or(0);
        if used > columns
            && let Some((at, before)) = blank.take()
        {
            breaks.push(at);
            used -= before;
        }
    }
    let mut lines = Vec::new();
    let mut line = Styled::default();
    let mut start = 0;
    let mut breaks = breaks.into_iter().peekable();
    for (role, piece) in &text.0 {
        let end = start + piece.len();
        while let Some(at) = breaks.next_if(|&at| at < end) {
            lines.push(std::mem::take(&mut line).and(*role, &whole[start..at]));
            start = at + 1;
        }
        line = line.and(*role, &whole[start..end]);
        start = end;
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use super::{clipped, wrap};
    use crate::session::{Role, Styled};
    use crate::view::paint;

    #[test]
    fn wrapping_breaks_between_words_across_styles() {
        let text = Styled::from("the quick brown f").and(Role::Name, "ox jumps over the\ndog");
        let lines: Vec<String> = wrap(&text, Some(16))
            .iter()
            .map(|line| paint(line, false))
            .collect();
        assert_eq!(lines, ["the quick brown", "fox jumps over", "the", "dog"]);
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(paint(&clipped("狐狐狐狐".into(), 6), false), "狐狐…");
    }
}
