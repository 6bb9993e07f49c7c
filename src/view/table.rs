//! Aligns cells in columns, and fits them to the terminal.

use super::Screen;
use super::text::{clipped, harmless_line, width, wrap, wrapped};
use crate::session::reply::Styled;
use crate::source::Role;

/// The blanks before each column.
const GAP: usize = 2;
const BAR_COLUMNS: usize = 16;
/// A column is padded no wider than this. Off a terminal, longer text just pushes its row along.
const MAX_PADDED_COLUMNS: usize = 60;
/// Flexible text is squeezed no narrower than this.
const MIN_TEXT_COLUMNS: usize = 12;
/// A bar's last character, by the eighths of it that are filled.
const PART_BLOCKS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub(super) type Row = Vec<Cell>;

#[derive(Clone, Debug)]
pub(super) enum Cell {
    Left(Styled),
    Right(Styled),
    /// Left-aligned text that a narrow terminal cuts short.
    Clipped(Styled),
    /// Left-aligned text in a last column, which a narrow terminal wraps.
    Wrapped(Styled),
    /// From 0 for nothing to 1 for the longest.
    Bar(f64),
}

impl Cell {
    fn text(&self) -> Option<&Styled> {
        match self {
            Self::Left(text) | Self::Right(text) | Self::Clipped(text) | Self::Wrapped(text) => {
                Some(text)
            }
            Self::Bar(_) => None,
        }
    }

    fn is_flexible(&self) -> bool {
        matches!(self, Self::Clipped(_) | Self::Wrapped(_))
    }

    fn wanted_width(&self, screen: Screen) -> usize {
        match self.text() {
            None => BAR_COLUMNS,
            Some(text) if self.is_flexible() && screen.is_terminal() => width(text),
            Some(text) => width(text).min(MAX_PADDED_COLUMNS),
        }
    }

    fn lines(&self, columns: usize, screen: Screen) -> Vec<Styled> {
        let line = self.text().map(harmless_line).unwrap_or_default();
        match self {
            Self::Bar(share) => vec![Styled::new(Role::Name, bar(*share, columns))],
            Self::Wrapped(_) if screen.is_terminal() => wrap(&line, columns),
            Self::Clipped(_) if screen.is_terminal() => vec![clipped(line, columns)],
            _ => vec![line],
        }
    }
}

/// One of no width is left out.
#[derive(Clone, Copy, Default)]
struct Column {
    width: usize,
    is_flexible: bool,
    is_bar: bool,
}

pub(super) fn draw(rows: &[Row], screen: Screen) -> String {
    let mut columns = measure(rows, screen);
    if let Some(available) = screen.columns {
        squeeze(&mut columns, available);
        if total_width(&columns) > available {
            return rows.iter().map(|row| run_together(row, screen)).collect();
        }
    }
    rows.iter()
        .map(|row| aligned(row, &columns, screen))
        .collect()
}

fn aligned(row: &[Cell], columns: &[Column], screen: Screen) -> String {
    let mut drawn = String::new();
    // Blanks are written only when text follows them.
    let mut blanks = 0;
    let mut offset = 0;
    for (cell, column) in row.iter().zip(columns) {
        if column.width == 0 {
            continue;
        }
        blanks += GAP;
        offset += GAP;
        let mut lines = cell.lines(column.width, screen).into_iter();
        let first = lines.next().unwrap_or_default();
        let mut padding = column.width.saturating_sub(width(&first));
        if let Cell::Right(_) = cell {
            blanks += std::mem::take(&mut padding);
        }
        if width(&first) > 0 {
            drawn += &format!("{:blanks$}{}", "", screen.paint(&first));
            blanks = 0;
        }
        for line in lines {
            drawn += &format!("\n{:offset$}{}", "", screen.paint(&line));
        }
        blanks += padding;
        offset += column.width;
    }
    drawn + "\n"
}

fn measure(rows: &[Row], screen: Screen) -> Vec<Column> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut columns = vec![Column::default(); count];
    for row in rows {
        for (cell, column) in row.iter().zip(&mut columns) {
            column.width = column.width.max(cell.wanted_width(screen));
            column.is_bar |= matches!(cell, Cell::Bar(_));
            column.is_flexible |= cell.is_flexible();
        }
    }
    columns
}

/// Bars shrink first, then text; then the bars go, and at last the details that follow the text.
fn squeeze(columns: &mut [Column], available: usize) {
    shrink(columns, available, BAR_COLUMNS / 2, |column| column.is_bar);
    shrink(columns, available, MIN_TEXT_COLUMNS, |column| {
        column.is_flexible
    });
    shrink(columns, available, 0, |column| column.is_bar);
    let Some(text) = columns.iter().position(|column| column.is_flexible) else {
        return;
    };
    for detail in (text + 1..columns.len()).rev() {
        if total_width(columns) > available {
            columns[detail].width = 0;
        }
    }
}

/// Takes what is too much from the columns that `may_shrink`, from the right, leaving each its `least`.
fn shrink(columns: &mut [Column], available: usize, least: usize, may_shrink: fn(Column) -> bool) {
    for index in (0..columns.len()).rev() {
        let excess = total_width(columns).saturating_sub(available);
        let column = &mut columns[index];
        if may_shrink(*column) {
            column.width -= excess.min(column.width.saturating_sub(least));
        }
    }
}

fn total_width(columns: &[Column]) -> usize {
    columns
        .iter()
        .filter(|column| column.width > 0)
        .map(|column| column.width + GAP)
        .sum()
}

/// A row as running text, for a terminal too narrow for columns.
fn run_together(row: &[Cell], screen: Screen) -> String {
    let mut line = Styled::default();
    for text in row.iter().filter_map(Cell::text) {
        if width(text) > 0 {
            let gap = if line.runs.is_empty() { "  " } else { " · " };
            line = line.and(Role::Faint, gap).followed_by(harmless_line(text));
        }
    }
    wrapped(&line, 2 * GAP, screen)
}

/// Drawn to an eighth of a character. Anything above nothing shows.
fn bar(share: f64, columns: usize) -> String {
    let parts = PART_BLOCKS.len();
    let filled = (share.clamp(0.0, 1.0) * (columns * parts) as f64).round() as usize;
    let filled = filled.max(usize::from(share > 0.0));
    "█".repeat(filled / parts) + PART_BLOCKS[filled % parts]
}

#[cfg(test)]
mod tests {
    use super::{Cell, Screen, draw};

    #[test]
    fn a_narrow_terminal_loses_bars_then_details_then_columns() {
        let rows = [vec![
            Cell::Left("a fairly long name".into()),
            Cell::Clipped("and its long text here".into()),
            Cell::Right("50%".into()),
            Cell::Bar(0.5),
        ]];
        let at = |columns| {
            let screen = Screen {
                color: false,
                columns: Some(columns),
            };
            draw(&rows, screen)
        };
        assert_eq!(
            at(59),
            "  a fairly long name  and its long text here  50%  ████\n"
        );
        assert_eq!(at(40), "  a fairly long name  and its lon…  50%\n");
        assert_eq!(at(35), "  a fairly long name  and its lon…\n");
        assert_eq!(
            at(28),
            "  a fairly long name ·\n    and its long text here ·\n    50%\n"
        );
    }
}
