//! Draws a diagnostic with ariadne, which is shown only short, harmless excerpts of the source.

use std::fmt;
use std::ops::Range;

use ariadne::{Color, Config, FnCache, IndexType, Report, ReportKind};

use super::text::harmless;
use super::{Screen, paint};
use crate::session::{Role, Styled};
use crate::source::wording::clip;
use crate::source::{Diagnostic, Label, Severity};

const MOST_LABELS: usize = 6;
/// What the line number and the frame take.
const MARGIN: usize = 12;

pub(super) fn draw(diagnostic: &Diagnostic, screen: Screen) -> String {
    let (role, color) = match diagnostic.severity() {
        Severity::Error => (Role::Undefined, Color::Red),
        Severity::Warning => (Role::Warning, Color::Yellow),
        Severity::Note => (Role::Name, Color::Cyan),
    };
    let headline = Styled::new(role, format!("{}: ", diagnostic.severity()))
        .and(Role::Strong, clip(diagnostic.message(), 1000));
    let mut drawn = screen.wrapped(&headline, 0);
    if !diagnostic.labels().is_empty() {
        drawn += &snippet(diagnostic.labels(), color, screen);
    }
    for hint in diagnostic.hints() {
        drawn += &paint(&Styled::new(Role::Name, "  hint: "), screen.color);
        drawn += &screen.wrapped(&clip(hint, 1000).into(), 8);
    }
    drawn
}

/// The part of one line that lies round a label.
struct Excerpt<'a> {
    label: &'a Label,
    /// Its bytes in the file, and whether the line goes on before and after them.
    window: Range<usize>,
    cut: (bool, bool),
}

impl<'a> Excerpt<'a> {
    fn new(label: &'a Label, room: usize) -> Self {
        let (place, text) = (&label.place, label.place.source.text());
        let line = place.source.line_span(place.line()).range();
        let at = (place.span.start as usize).min(line.end);
        let ahead = text[at..line.end].chars().take(room).count();
        let behind = text[line.start..at].char_indices().rev().take((room - ahead).max(room / 3)).last();
        let start = behind.map_or(at, |(offset, _)| line.start + offset);
        let end =
            text[start..line.end].char_indices().nth(room).map_or(line.end, |(offset, _)| start + offset);
        Self { label, window: start..end, cut: (start > line.start, end < line.end) }
    }

    fn holds(&self, other: &Label) -> bool {
        self.label.place.source.is(&other.place.source)
            && self.window.contains(&(other.place.span.start as usize))
    }

    fn text(&self) -> String {
        let shown = self.label.place.source.text()[self.window.clone()]
            .chars()
            .map(|c| if c == '\t' { ' ' } else { harmless(c) });
        // The final blank gives a label at the line's end something to point at.
        self.cut
            .0
            .then_some('…')
            .into_iter()
            .chain(shown)
            .chain([if self.cut.1 { '…' } else { ' ' }])
            .collect()
    }

    /// A label's characters in the excerpt.
    fn locate(&self, label: &Label) -> Range<usize> {
        let column = |at: u32| {
            let before = &self.label.place.source.text()
                [self.window.start..(at as usize).clamp(self.window.start, self.window.end)];
            before.chars().count() + usize::from(self.cut.0)
        };
        let start = column(label.place.span.start);
        start..column(label.place.span.end).max(start + 1)
    }
}

/// Stands for an excerpt in ariadne's output, until its true place is put there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ExcerptId(usize);

impl fmt::Display for ExcerptId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\0{}\0", self.0)
    }
}

fn snippet(labels: &[Label], color: Color, screen: Screen) -> String {
    let room = screen.columns.map_or(100, |columns| columns.saturating_sub(MARGIN).clamp(20, 160));
    let (mut excerpts, mut drawn): (Vec<Excerpt<'_>>, Vec<_>) = (Vec::new(), Vec::new());
    for (order, label) in labels.iter().take(MOST_LABELS).enumerate() {
        let index = excerpts.iter().position(|excerpt| excerpt.holds(label)).unwrap_or_else(|| {
            excerpts.push(Excerpt::new(label, room));
            excerpts.len() - 1
        });
        let text: String = clip(&label.text, 200).chars().map(harmless).collect();
        let mark =
            ariadne::Label::new((ExcerptId(index), excerpts[index].locate(label))).with_order(index as i32);
        drawn.push(
            mark.with_message(if text.is_empty() { "here".into() } else { text }).with_color(if order == 0 {
                color
            } else {
                Color::Blue
            }),
        );
    }
    let config = Config::new().with_color(screen.color).with_index_type(IndexType::Char);
    let first = (ExcerptId(0), excerpts[0].locate(&labels[0]));
    let report = Report::build(ReportKind::Error, first).with_config(config).with_labels(drawn).finish();
    let source = |(index, excerpt): (usize, &Excerpt<'_>)| {
        (
            ExcerptId(index),
            ariadne::Source::from(excerpt.text()).with_display_line_offset(excerpt.label.place.line() - 1),
        )
    };
    let cache = FnCache::new(|_: &ExcerptId| Err::<String, _>("no such excerpt"))
        .with_sources(excerpts.iter().enumerate().map(source).collect());
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = report.write(cache, &mut bytes);
    let is_bare_frame = |line: &str| {
        !line.contains(['─', '\0'])
            && line.matches('│').count() == 1
            && !line.contains(|c: char| c.is_ascii_digit())
    };
    let text = String::from_utf8_lossy(&bytes);
    text.lines()
        .skip(1)
        .filter(|line| !is_bare_frame(&without_color(line)))
        .map(|line| with_true_place(line.trim_end(), &excerpts) + "\n")
        .collect()
}

fn without_color(line: &str) -> String {
    let mut pieces = line.split('\x1b');
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first)
        .chain(pieces.map(|piece| piece.split_once('m').map_or("", |(_, text)| text)))
        .collect()
}

/// Ariadne counts columns in the excerpt, so its `name:line:column` is replaced whole.
fn with_true_place(line: &str, excerpts: &[Excerpt<'_>]) -> String {
    let mut pieces = line.splitn(3, '\0');
    let (before, index, after) =
        (pieces.next().unwrap_or_default(), pieces.next(), pieces.next().unwrap_or_default());
    let Some(excerpt) = index.and_then(|index| excerpts.get(index.parse::<usize>().ok()?)) else {
        return line.to_owned();
    };
    let place: String =
        format!("{}:{}", excerpt.label.place, excerpt.label.place.column()).chars().map(harmless).collect();
    format!("{before}{place}{}", after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit()))
}
