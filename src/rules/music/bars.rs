//! A tune as text, in bars of four quarters.

use std::fmt::Write;

use super::Tune;
use super::notes::{LENGTHS, Pitch};
use crate::source::Diagnostic;
use crate::source::limits::{MAX_TEXT_BYTES, Stop};

const EIGHTHS_PER_BAR: u8 = 8;
const BARS_PER_LINE: usize = 4;

impl Tune {
    /// `| C H  E Q  A Q |`. A note that crosses a bar line is split, and tied with `~`.
    pub(crate) fn bars(&self) -> Result<String, Diagnostic> {
        let mut text = String::new();
        let mut bars = 0;
        let mut room = 0;
        for note in &self.notes {
            let mut left = note.eighths;
            while left > 0 {
                text += match (room, bars) {
                    (1.., _) => "  ",
                    (_, 0) => "| ",
                    _ if bars % BARS_PER_LINE == 0 => " |\n| ",
                    _ => " | ",
                };
                if room == 0 {
                    bars += 1;
                    room = EIGHTHS_PER_BAR;
                }
                let fits = LENGTHS
                    .into_iter()
                    .find(|&(_, eighths)| eighths <= left.min(room));
                let (length, eighths) = fits.unwrap_or(LENGTHS[LENGTHS.len() - 1]);
                left -= eighths;
                room -= eighths;
                let tie = if left > 0 && note.pitch != Pitch::Rest {
                    "~"
                } else {
                    ""
                };
                _ = write!(text, "{}", note.pitch);
                text.extend([" ", length, tie]);
            }
            if text.len() > MAX_TEXT_BYTES {
                return Err(Stop::Text.diagnostic("the tune"));
            }
        }
        Ok(if text.is_empty() { text } else { text + " |" })
    }
}
