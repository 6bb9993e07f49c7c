//! A drawing as terminal text: each braille character is two dots across and four down.

use foldhash::HashSet;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Drawing;
use super::drawing::Point;

const BLANK_PATTERN: u32 = 0x2800;
/// By row, then column.
const DOT_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/// A line of more dots than this is worth remembering, so that drawing it again costs nothing.
const SHORT_LINE: i32 = 6;
const MAX_REMEMBERED: usize = 1 << 20;

type Dot = (i32, i32);

impl Drawing {
    /// At most `columns` by `rows` characters, with no line break at the end.
    pub(crate) fn braille(&self, columns: usize, rows: usize) -> String {
        let columns = columns.clamp(4, 1000);
        let rows = rows.clamp(2, 1000);
        let widest = self
            .marks
            .iter()
            .map(|mark| mark.text.width())
            .max()
            .unwrap_or(0);
        let margin = (widest / 2).min(columns / 4);
        let fit = self.fit(
            ((columns - 2 * margin) * 2 - 1) as f64,
            (rows * 4 - 1) as f64,
        );
        let dot = |point: Point| {
            let Point { x, y } = fit.place(point);
            ((x + 0.5) as i32 + 2 * margin as i32, (y + 0.5) as i32)
        };
        let mut canvas = Canvas {
            columns,
            dots: vec![0; columns * rows],
            drawn: HashSet::default(),
        };
        for stroke in self.strokes() {
            stroke
                .iter()
                .map(|&point| dot(point))
                .reduce(|from, to| canvas.line(from, to));
        }
        let pattern = |&dots: &u8| {
            char::from_u32(BLANK_PATTERN + u32::from(dots))
                .filter(|_| dots > 0)
                .or(Some(' '))
        };
        // The second half of a wide character is none.
        let mut cells: Vec<Option<char>> = canvas.dots.iter().map(pattern).collect();
        for mark in &self.marks {
            let (x, y) = dot(mark.at);
            let start = (x as usize / 2).saturating_sub(mark.text.width().saturating_sub(1) / 2);
            let row = (y as usize / 4).min(rows - 1) * columns;
            write(&mut cells[row..row + columns], start, &mark.text);
        }
        let lines: Vec<String> = cells
            .chunks(columns)
            .map(|row| row.iter().flatten().collect())
            .collect();
        lines
            .iter()
            .map(|line| line.trim_end())
            .collect::<Vec<_>>()
            .join("\n")
            .trim_end()
            .to_owned()
    }
}

fn write(row: &mut [Option<char>], mut at: usize, text: &str) {
    for letter in text.chars() {
        let width = letter.width().unwrap_or(0);
        let Some(cells) = row.get_mut(at..at + width) else {
            return;
        };
        if let Some((first, rest)) = cells.split_first_mut() {
            *first = Some(letter);
            rest.fill(None);
        }
        at += width;
    }
}

struct Canvas {
    columns: usize,
    dots: Vec<u8>,
    drawn: HashSet<(Dot, Dot)>,
}

impl Canvas {
    /// Gives back its end. Going there and back sets the same dots.
    fn line(&mut self, from: Dot, to: Dot) -> Dot {
        let first = from.min(to);
        let last = from.max(to);
        let across = last.0 - first.0;
        let down = last.1 - first.1;
        let length = across.max(down.abs());
        if length > SHORT_LINE
            && self.drawn.len() < MAX_REMEMBERED
            && !self.drawn.insert((first, last))
        {
            return to;
        }
        // In 65,536ths of a dot.
        let stride = |whole: i32| (whole << 16) / length.max(1);
        let mut x = (first.0 << 16) + 0x8000;
        let mut y = (first.1 << 16) + 0x8000;
        let step = (stride(across), stride(down));
        for _ in 0..=length {
            let column = (x >> 16) as usize;
            let row = (y >> 16) as usize;
            if let Some(cell) = self.dots.get_mut(row / 4 * self.columns + column / 2) {
                *cell |= DOT_BITS[row % 4][column % 2];
            }
            (x, y) = (x + step.0, y + step.1);
        }
        to
    }
}
