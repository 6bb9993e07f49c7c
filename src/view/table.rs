//! Aligns cells in columns, and fits them to the terminal.

use super::text::{clipped, harmless_line, width, wrap};
use super::{Screen, paint};
use crate::session::{Cell, Role, Styled};

const GAP: usize = 2;
const BAR: usize = 16;
/// A column is padded no wider than this. Off a terminal, longer text just pushes its row along.
const WIDEST_PADDING: usize = 60;
const NARROWEST: usize = 12;

#[derive(Clone, Copy, Default)]
struct Column {
    width: usize,
    gives_way: bool,
    is_bar: bool,
}

pub(super) fn draw(rows: &[Vec<Cell>], screen: Screen) -> String {
    let columns = measure(rows, screen.columns);
    let mut drawn = String::new();
    if screen
        .columns
        .is_some_and(|available| needed(&columns) > available)
    {
        return rows.iter().map(|row| stacked(row, screen)).collect();
    }
    for row in rows {
        let mut line = String::new();
        let mut owed = 0;
        let mut offset = 0;
        for (cell, column) in row
            .iter()
            .zip(&columns)
            .filter(|(_, column)| column.width > 0)
        {
            (owed, offset) = (owed + GAP, offset + GAP);
            let mut lines = match cell {
                Cell::Bar(share) => vec![Styled::new(Role::Name, bar(*share, column.width))],
                Cell::Wrapped(text) if screen.columns.is_some() => {
                    wrap(&harmless_line(text), Some(column.width))
                }
                Cell::Wide(text) if screen.columns.is_some() => {
                    vec![clipped(harmless_line(text), column.width)]
                }
                Cell::Left(text) | Cell::Right(text) | Cell::Wide(text) | Cell::Wrapped(text) => {
                    vec![harmless_line(text)]
                }
            }
            .into_iter();
            let first = lines.next().unwrap_or_default();
            let padding = column.width.saturating_sub(width(&first));
            let (before, after) = if matches!(cell, Cell::Right(_)) {
                (padding, 0)
            } else {
                (0, padding)
            };
            owed += before;
            if width(&first) > 0 {
                line += &format!("{:owed$}{}", "", paint(&first, screen.color));
                owed = 0;
            }
            lines.for_each(|more| {
                line += &format!("\n{:offset$}{}", "", paint(&more, screen.color))
            });
            (owed, offset) = (owed + after, offset + column.width);
        }
        drawn.extend([&line, "\n"]);
    }
    drawn
}

fn measure(rows: &[Vec<Cell>], available: Option<usize>) -> Vec<Column> {
    let mut columns = vec![Column::default(); rows.iter().map(Vec::len).max().unwrap_or_default()];
    for (index, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        let column = &mut columns[index];
        let wanted = match cell {
            Cell::Bar(_) => BAR,
            Cell::Wide(text) | Cell::Wrapped(text) if available.is_some() => width(text),
            Cell::Left(text) | Cell::Right(text) | Cell::Wide(text) | Cell::Wrapped(text) => {
                width(text).min(WIDEST_PADDING)
            }
        };
        column.width = column.width.max(wanted);
        column.is_bar |= matches!(cell, Cell::Bar(_));
        column.gives_way |= matches!(cell, Cell::Wide(_) | Cell::Wrapped(_));
    }
    let Some(available) = available else {
        return columns;
    };
    // Bars shrink first, then text from the right, and at last the bars go.
    for (bars, least) in [(true, BAR / 2), (false, NARROWEST), (true, 0)] {
        for index in (0..columns.len()).rev() {
            let excess = needed(&columns).saturating_sub(available);
            let column = &mut columns[index];
            if if bars {
                column.is_bar
            } else {
                column.gives_way
            } {
                column.width = column
                    .width
                    .saturating_sub(excess)
                    .max(least.min(column.width));
            }
        }
    }
    // Then whole columns of detail go, from the right, as far back as the one that gave way.
    let details = columns
        .iter()
        .position(|column| column.gives_way)
        .map_or(columns.len(), |text| text + 1);
    for index in (details..columns.len()).rev() {
        if needed(&columns) > available {
            columns[index].width = 0;
        }
    }
    columns
}

fn needed(columns: &[Column]) -> usize {
    columns
        .iter()
        .filter(|column| column.width > 0)
        .map(|column| column.width + GAP)
        .sum()
}

/// A row as running text, for a terminal too narrow for columns.
fn stacked(row: &[Cell], screen: Screen) -> String {
    let mut line = Styled::default();
    for cell in row {
        if let Cell::Left(text) | Cell::Right(text) | Cell::Wide(text) | Cell::Wrapped(text) = cell
            && width(text) > 0
        {
            let gap = if line.0.is_empty() { "  " } else { " · " };
            line = line.and(Role::Faint, gap);
            line.0.extend(harmless_line(text).0);
        }
    }
    screen.wrapped(&line, 2 * GAP)
}

/// Drawn to an eighth of a character. Anything above nothing shows.
fn bar(share: f64, width: usize) -> String {
    let eighths = ((share.clamp(0.0, 1.0) * (width * 8) as f64).round() as usize)
        .max(usize::from(share > 0.0));
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

#[cfg(test)]
mod tests {
    use super::draw;
    use crate::session::Cell;
    use crate::view::Screen;

    #[test]
    fn a_narrow_terminal_loses_bars_then_details_then_columns() {
        let cells = [
            Cell::Left("a fairly long name".into()),
            Cell::Wide("and its long text here".into()),
            Cell::Right("50%".into()),
            Cell::Bar(0.5),
        ];
        let at = |columns| {
            draw(
                &[cells.to_vec()],
                Screen {
                    color: false,
                    columns: Some(columns),
                },
            )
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
