//! A drawing as terminal text: each braille character is two dots across and four down.

use foldhash::HashSet;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Screen;
use crate::rules::{Drawing, Point};

const MIN_COLUMNS: usize = 4;
const MAX_COLUMNS: usize = 78;
const MAX_ROWS: usize = 24;

const DOTS_ACROSS: usize = 2;
const DOTS_DOWN: usize = 4;
const BLANK_PATTERN: u32 = 0x2800;
/// By row, then column.
const DOT_BITS: [[u8; DOTS_ACROSS]; DOTS_DOWN] =
    [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// A line of more dots than this is worth remembering, so that drawing it again costs nothing.
const MAX_SHORT_LINE_DOTS: i32 = 6;
const MAX_REMEMBERED_LINES: usize = 1 << 20;
/// Positions along a line are in fixed point, with so many bits after the point.
const FRACTION_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Dot {
    x: i32,
    y: i32,
}

impl Screen {
    /// With no line break at the end.
    pub(crate) fn draw_picture(self, drawing: &Drawing) -> String {
        let columns = self.columns.unwrap_or(MAX_COLUMNS);
        braille(drawing, columns.clamp(MIN_COLUMNS, MAX_COLUMNS))
    }
}

fn braille(drawing: &Drawing, columns: usize) -> String {
    let marks = drawing.marks();
    let widest_mark = marks.iter().map(|mark| mark.text.width()).max();
    // A mark is centred on its point, so one at the edge needs room beside it.
    let margin = (widest_mark.unwrap_or(0) / 2).min(columns / 4);
    let last_across = (columns - 2 * margin) * DOTS_ACROSS - 1;
    let last_down = MAX_ROWS * DOTS_DOWN - 1;
    let fit = drawing.fit(last_across as f64, last_down as f64);
    let nearest_dot = |point: Point| {
        let Point { x, y } = fit.place(point);
        Dot {
            x: (x + 0.5) as i32 + (margin * DOTS_ACROSS) as i32,
            y: (y + 0.5) as i32,
        }
    };

    let mut canvas = Canvas {
        columns,
        patterns: vec![0; columns * MAX_ROWS],
        drawn: HashSet::default(),
    };
    for stroke in drawing.strokes() {
        let mut dots = stroke.iter().map(|&point| nearest_dot(point));
        let Some(mut from) = dots.next() else {
            continue;
        };
        for to in dots {
            canvas.line(from, to);
            from = to;
        }
    }

    // The second half of a wide character is none.
    let mut cells: Vec<Option<char>> = canvas.patterns.into_iter().map(character).collect();
    for mark in marks {
        let centre = nearest_dot(mark.at);
        let half = mark.text.width().saturating_sub(1) / 2;
        let column = (centre.x as usize / DOTS_ACROSS).saturating_sub(half);
        let row = (centre.y as usize / DOTS_DOWN).min(MAX_ROWS - 1);
        write(&mut cells[row * columns..][..columns], column, &mark.text);
    }

    let mut text = String::new();
    for row in cells.chunks(columns) {
        let line: String = row.iter().flatten().collect();
        text.extend([line.trim_end(), "\n"]);
    }
    text.truncate(text.trim_end().len());
    text
}

fn character(pattern: u8) -> Option<char> {
    match pattern {
        0 => Some(' '),
        _ => char::from_u32(BLANK_PATTERN + u32::from(pattern)),
    }
}

/// Writes as much of the text as fits.
fn write(row: &mut [Option<char>], mut column: usize, text: &str) {
    for letter in text.chars() {
        let width = letter.width().unwrap_or(0);
        let Some(cells) = row.get_mut(column..column + width) else {
            return;
        };
        if let Some((first, rest)) = cells.split_first_mut() {
            *first = Some(letter);
            rest.fill(None);
        }
        column += width;
    }
}

struct Canvas {
    columns: usize,
    /// The dots of each character, row by row.
    patterns: Vec<u8>,
    drawn: HashSet<[Dot; 2]>,
}

impl Canvas {
    /// Going there and back sets the same dots.
    fn line(&mut self, from: Dot, to: Dot) {
        let first = from.min(to);
        let last = from.max(to);
        let across = last.x - first.x;
        let down = last.y - first.y;
        let length = across.max(down.abs());
        if length > MAX_SHORT_LINE_DOTS
            && self.drawn.len() < MAX_REMEMBERED_LINES
            && !self.drawn.insert([first, last])
        {
            return;
        }
        let half = 1 << (FRACTION_BITS - 1);
        let step_x = (across << FRACTION_BITS) / length.max(1);
        let step_y = (down << FRACTION_BITS) / length.max(1);
        let mut x = (first.x << FRACTION_BITS) + half;
        let mut y = (first.y << FRACTION_BITS) + half;
        for _ in 0..=length {
            let column = (x >> FRACTION_BITS) as usize;
            let row = (y >> FRACTION_BITS) as usize;
            let cell = row / DOTS_DOWN * self.columns + column / DOTS_ACROSS;
            if let Some(pattern) = self.patterns.get_mut(cell) {
                *pattern |= DOT_BITS[row % DOTS_DOWN][column % DOTS_ACROSS];
            }
            x += step_x;
            y += step_y;
        }
    }
}
