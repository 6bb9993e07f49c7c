//! A drawing as an SVG picture, scaled to fit.

use unicode_width::UnicodeWidthStr;

use super::Drawing;
use super::drawing::{Fit, Point};
use crate::source::limits::{MAX_KEPT_BYTES, MAX_TEXT_BYTES, Stop};
use crate::source::{Diagnostic, escape_text};

const SIZE: f64 = 720.0;
/// The side of each drawing in a grid.
const CELL: f64 = 360.0;
const MARGIN: f64 = 24.0;
/// XML readers refuse very long attributes.
const POINTS_PER_PATH: usize = 2000;
/// A drawing with more may be so fine that it needs a thinner line.
const FEW_POINTS: usize = 2000;
/// How many lines are measured to tell how fine a drawing is.
const LINES_SAMPLED: usize = 1000;
const MIN_LINE_WIDTH: f64 = 0.6;
const MAX_LINE_WIDTH: f64 = 2.0;
const MIN_FONT_SIZE: f64 = 11.0;
const MAX_FONT_SIZE: f64 = 28.0;
/// Lines and letters are sized by the drawing's usual stride, so that they do not crowd it.
const LINE_WIDTHS_PER_STRIDE: f64 = 3.0;
const FONT_SIZE_PER_STRIDE: f64 = 0.6;
// These four are in ems, and are estimates: the reader chooses the font.
const MARGIN_PER_LETTER: f64 = 0.35;
const LETTER_WIDTH: f64 = 0.68;
const PATCH_HEIGHT: f64 = 1.2;
const CENTRE_TO_BASELINE: f64 = 0.36;
const MAX_DRAWINGS_IN_ONE_ROW: usize = 4;
const INK: &str = "#1c2733";

/// How the drawings of a grid are sized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scale {
    /// Each fills its cell.
    #[default]
    Own,
    /// The largest fills its cell, and all stand on one line.
    Same,
}

/// One picture: a drawing, or several in a grid.
#[derive(Default)]
pub(crate) struct Sheet {
    scale: Scale,
    /// Those that cannot be laid out until the largest is known.
    waiting: Vec<Drawing>,
    waiting_bytes: usize,
    pages: Vec<Page>,
    bytes: usize,
}

impl Sheet {
    pub(crate) fn new(scale: Scale) -> Self {
        Self {
            scale,
            ..Self::default()
        }
    }

    pub(crate) fn add(&mut self, drawing: &Drawing) -> Result<(), Diagnostic> {
        if self.scale == Scale::Own {
            return self.lay_out(drawing, drawing.page(drawing.fit(SIZE, SIZE)));
        }
        self.waiting_bytes += drawing.size_in_bytes() + size_of::<Drawing>() + size_of::<Page>();
        if self.waiting_bytes > MAX_KEPT_BYTES {
            return Err(Stop::Memory
                .diagnostic("the picture")
                .hint("ask for fewer drawings"));
        }
        self.waiting.push(drawing.clone());
        Ok(())
    }

    fn lay_out(&mut self, drawing: &Drawing, mut page: Page) -> Result<(), Diagnostic> {
        page.room = MAX_TEXT_BYTES.saturating_sub(self.bytes);
        page.draw(drawing)?;
        self.bytes += page.text.len() + size_of::<Page>();
        self.pages.push(page);
        Ok(())
    }

    /// Gives every waiting drawing a page of one size, and one scale.
    fn lay_out_waiting(&mut self) -> Result<(), Diagnostic> {
        let drawings = std::mem::take(&mut self.waiting);
        let scales = drawings
            .iter()
            .map(|drawing| drawing.bounds().scale_within(SIZE, SIZE));
        let scale = scales.fold(f64::INFINITY, f64::min);
        let page = |drawing: &Drawing| drawing.page(drawing.bounds().at_scale(scale));
        let pages: Vec<Page> = drawings.iter().map(page).collect();
        let width = pages.iter().map(|page| page.width).fold(0.0, f64::max);
        let height = pages.iter().map(|page| page.height).fold(0.0, f64::max);
        for (drawing, mut page) in drawings.iter().zip(pages) {
            page.side += (width - page.width) / 2.0;
            page.top = height - MARGIN - page.fit.height;
            page.width = width;
            page.height = height;
            self.lay_out(drawing, page)?;
        }
        Ok(())
    }

    pub(crate) fn svg(mut self) -> Result<String, Diagnostic> {
        self.lay_out_waiting()?;
        let open = |width: f64, height: f64| {
            format!(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
                 <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
            )
        };
        if let [
            Page {
                text,
                width,
                height,
                ..
            },
        ] = &mut self.pages[..]
        {
            text.insert_str(0, &open(*width, *height));
            return Ok(std::mem::take(text) + "</svg>\n");
        }
        let columns = match self.pages.len() {
            few @ 0..=MAX_DRAWINGS_IN_ONE_ROW => few.max(1),
            many => (many - 1).isqrt() + 1,
        };
        let mut text = open(
            CELL * columns as f64,
            CELL * self.pages.len().div_ceil(columns).max(1) as f64,
        );
        for (at, page) in self.pages.into_iter().enumerate() {
            let Page { width, height, .. } = page;
            let x = CELL * (at % columns) as f64;
            let y = CELL * (at / columns) as f64;
            text += &format!(
                "<svg x=\"{x}\" y=\"{y}\" width=\"{CELL}\" height=\"{CELL}\" viewBox=\"0 0 {width} {height}\">\n"
            );
            text.extend([&page.text, "</svg>\n"]);
        }
        Ok(text + "</svg>\n")
    }
}

impl Drawing {
    /// An empty page that has just room for it.
    fn page(&self, fit: Fit) -> Page {
        let stride = self.usual_stride() * fit.scale;
        let letter = if stride > 0.0 {
            (stride * FONT_SIZE_PER_STRIDE)
                .clamp(MIN_FONT_SIZE, MAX_FONT_SIZE)
                .round()
        } else {
            MAX_FONT_SIZE
        };
        let line = if self.points.len() > FEW_POINTS {
            (stride / LINE_WIDTHS_PER_STRIDE).clamp(MIN_LINE_WIDTH, MAX_LINE_WIDTH)
        } else {
            MAX_LINE_WIDTH
        };
        let widest = self
            .marks
            .iter()
            .map(|mark| mark.text.width())
            .max()
            .unwrap_or(0);
        let side = (MARGIN + widest.saturating_sub(1) as f64 * letter * MARGIN_PER_LETTER)
            .min(SIZE)
            .round();
        let width = (fit.width + 2.0 * side).round();
        let height = (fit.height + 2.0 * MARGIN).round();
        Page {
            text: String::new(),
            width,
            height,
            room: 0,
            fit,
            side,
            top: MARGIN,
            line_width: line,
            font_size: letter,
        }
    }

    /// The median length of the first lines, which says how fine the drawing is.
    fn usual_stride(&self) -> f64 {
        let lines = self
            .strokes()
            .flat_map(|stroke| stroke.windows(2))
            .take(LINES_SAMPLED);
        let length = |ends: &[Point]| {
            ((ends[1].x - ends[0].x).powi(2) + (ends[1].y - ends[0].y).powi(2)).sqrt()
        };
        let mut lengths: Vec<f64> = lines.map(length).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.get(lengths.len() / 2).copied().unwrap_or(0.0)
    }
}

/// The elements of one drawing.
struct Page {
    text: String,
    width: f64,
    height: f64,
    /// The most bytes that it may take.
    room: usize,
    fit: Fit,
    /// The margin on the left and the right.
    side: f64,
    top: f64,
    line_width: f64,
    font_size: f64,
}

impl Page {
    fn draw(&mut self, drawing: &Drawing) -> Result<(), Diagnostic> {
        let line = self.line_width;
        self.text += &format!(
            "<g fill=\"none\" stroke=\"{INK}\" stroke-width=\"{line:.1}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
        );
        self.strokes(drawing)?;
        self.text += "</g>\n";
        if !drawing.marks.is_empty() {
            self.marks(drawing, self.font_size)?;
        }
        self.check_size()
    }

    fn strokes(&mut self, drawing: &Drawing) -> Result<(), Diagnostic> {
        let mut in_path = 0;
        for stroke in drawing.strokes() {
            for (at, ends) in stroke.windows(2).enumerate() {
                if in_path == 0 {
                    self.text += "<path d=\"";
                }
                if in_path == 0 || at == 0 {
                    self.pair('M', ends[0]);
                }
                self.pair('L', ends[1]);
                in_path = (in_path + 1) % POINTS_PER_PATH;
                if in_path == 0 {
                    self.text += "\"/>\n";
                    self.check_size()?;
                }
            }
        }
        if in_path > 0 {
            self.text += "\"/>\n";
        }
        Ok(())
    }

    /// Each on a patch of paper, so that the lines which meet there do not cross its letters.
    fn marks(&mut self, drawing: &Drawing, letter: f64) -> Result<(), Diagnostic> {
        self.text += "<g fill=\"#fff\">\n";
        for mark in &drawing.marks {
            let at = self.place(mark.at);
            let height = letter * PATCH_HEIGHT;
            let width = height + mark.text.width().saturating_sub(1) as f64 * letter * LETTER_WIDTH;
            let x = at.x - width / 2.0;
            let y = at.y - height / 2.0;
            let round = height / 2.0;
            self.element(
                "rect",
                &[
                    ("x", x),
                    ("y", y),
                    ("width", width),
                    ("height", height),
                    ("rx", round),
                ],
            );
            self.text += "/>\n";
            self.check_size()?;
        }
        self.text += &format!(
            "</g>\n<g fill=\"{INK}\" font-family=\"sans-serif\" font-size=\"{letter}\" text-anchor=\"middle\">\n"
        );
        for mark in &drawing.marks {
            let at = self.place(mark.at);
            self.element(
                "text",
                &[("x", at.x), ("y", at.y + letter * CENTRE_TO_BASELINE)],
            );
            self.text.push('>');
            escape_text(&mark.text, &mut self.text);
            self.text += "</text>\n";
            self.check_size()?;
        }
        self.text += "</g>\n";
        Ok(())
    }

    fn element(&mut self, name: &str, attributes: &[(&str, f64)]) {
        self.text.extend(["<", name]);
        for &(attribute, value) in attributes {
            self.text.extend([" ", attribute, "=\""]);
            self.number(value);
            self.text.push('"');
        }
    }

    fn place(&self, point: Point) -> Point {
        let Point { x, y } = self.fit.place(point);
        Point {
            x: x + self.side,
            y: y + self.top,
        }
    }

    fn pair(&mut self, command: char, point: Point) {
        let Point { x, y } = self.place(point);
        self.text.push(command);
        self.number(x);
        self.text.push(' ');
        self.number(y);
    }

    /// To two places, several times faster than formatting a float.
    fn number(&mut self, value: f64) {
        let hundredths = (value.abs() * 100.0 + 0.5) as u64;
        if value < 0.0 {
            self.text.push('-');
        }
        let digit = |unit: u64| char::from(b'0' + (hundredths / unit % 10) as u8);
        for power in (2..=hundredths.max(100).ilog10()).rev() {
            self.text.push(digit(10_u64.pow(power)));
        }
        if !hundredths.is_multiple_of(100) {
            self.text.extend(['.', digit(10)]);
        }
        if !hundredths.is_multiple_of(10) {
            self.text.push(digit(1));
        }
    }

    fn check_size(&self) -> Result<(), Diagnostic> {
        if self.text.len() > self.room {
            return Err(Stop::Text
                .diagnostic("the picture")
                .hint("draw fewer lines: so many are too fine to see"));
        }
        Ok(())
    }
}
