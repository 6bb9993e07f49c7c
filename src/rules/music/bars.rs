//! A tune as text, in bars of four quarters.

use std::fmt::Write;

use super::Tune;
use super::notes::LENGTHS;
use super::pitch::Pitch;
use super::tune::Note;
use crate::source::Diagnostic;
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

const EIGHTHS_PER_BAR: u8 = 8;
const BARS_PER_LINE: u64 = 4;

impl Tune {
    /// `| C H  E Q  A Q |`. Voices stand one above another, bar by bar, and a tempo that was set heads
    /// them.
    pub(crate) fn bars(&self) -> Result<String, Diagnostic> {
        let mut text = String::new();
        if let Some(tempo) = self.tempos.first() {
            _ = writeln!(text, "TEMPO {}", tempo.quarters_per_minute);
        }
        let mut staves: Vec<Staff> = self.voices.iter().map(|notes| Staff::new(notes)).collect();
        let mut bars_left = self.eighths.div_ceil(EIGHTHS_PER_BAR.into());
        while bars_left > 0 {
            for _ in 0..bars_left.min(BARS_PER_LINE) {
                let ends = staves.iter_mut().map(Staff::write_bar);
                let widest = ends.max().unwrap_or(0);
                for Staff { line, .. } in &mut staves {
                    line.extend(std::iter::repeat_n(' ', widest - line.len() + 1));
                }
                bars_left -= 1;
            }
            for Staff { line, .. } in &mut staves {
                text.extend([line.as_str(), "|\n"]);
                line.clear();
            }
            if staves.len() > 1 {
                text.push('\n');
            }
            if text.len() > MAX_TEXT_BYTES {
                return Err(Stop::Text.diagnostic("the tune"));
            }
        }
        text.truncate(text.trim_end().len());
        Ok(text)
    }
}

/// One voice, as far as it has been written.
struct Staff<'a> {
    notes: &'a [Note],
    /// How much of the first of them has been written.
    eighths_written: u8,
    line: String,
}

impl<'a> Staff<'a> {
    fn new(notes: &'a [Note]) -> Self {
        Self {
            notes,
            eighths_written: 0,
            line: String::new(),
        }
    }

    /// Gives the line's length. A note that crosses the bar line is split, and tied with `~`.
    fn write_bar(&mut self) -> usize {
        self.line += "| ";
        let mut room = EIGHTHS_PER_BAR;
        while let Some(note) = self.notes.first().filter(|_| room > 0) {
            let left = note.eighths - self.eighths_written;
            let fits = LENGTHS
                .into_iter()
                .find(|&(_, eighths)| eighths <= left.min(room));
            let (length, eighths) = fits.unwrap_or(LENGTHS[LENGTHS.len() - 1]);
            let gap = if room < EIGHTHS_PER_BAR { "  " } else { "" };
            let is_tied = eighths < left && note.pitch != Pitch::Rest;
            _ = write!(self.line, "{gap}{} {length}", note.pitch);
            self.line += if is_tied { "~" } else { "" };
            room -= eighths;
            self.eighths_written += eighths;
            if eighths == left {
                self.notes = &self.notes[1..];
                self.eighths_written = 0;
            }
        }
        self.line.len()
    }
}
