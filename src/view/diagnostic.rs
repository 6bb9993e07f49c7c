//! Draws a diagnostic with ariadne, which is shown only short, harmless excerpts of the source.

use std::fmt;
use std::ops::Range;

use ariadne::{Color, Config, FnCache, IndexType, Report, ReportKind};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::text::{harmless, wrap, wrapped};
use super::{Screen, plain as plain_text};
use crate::session::reply::Styled;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Label, Role, Severity};

const MAX_LABELS: usize = 6;
/// What the line number and the frame take.
const MARGIN: usize = 12;
const MAX_MESSAGE_CHARS: usize = 1000;
const MAX_LABEL_CHARS: usize = 200;
/// The width of an excerpt off a terminal, and its bounds on one.
const EXCERPT_CHARS: usize = 100;
const MIN_EXCERPT_CHARS: usize = 20;
const MAX_EXCERPT_CHARS: usize = 160;
const HINT: &str = "  hint: ";

pub(super) fn draw(diagnostic: &Diagnostic, screen: Screen) -> String {
    let (role, color) = match diagnostic.severity() {
        Severity::Error => (Role::Undefined, Color::Red),
        Severity::Warning => (Role::Warning, Color::Yellow),
        Severity::Note => (Role::Name, Color::Cyan),
    };
    let headline = Styled::new(role, format!("{}: ", diagnostic.severity())).and(
        Role::Strong,
        breakable(diagnostic.message(), screen.columns),
    );
    let mut drawn = wrapped(&headline, 0, screen);
    if !diagnostic.labels().is_empty() {
        drawn += &snippet(diagnostic.labels(), color, screen);
    }
    for hint in diagnostic.hints() {
        drawn += &screen.paint(&Styled::new(Role::Name, HINT));
        drawn += &wrapped(&breakable(hint, screen.columns).into(), HINT.len(), screen);
    }
    drawn
}

/// The text, clipped, with a blank in any word that is too wide for a line.
fn breakable(text: &str, columns: Option<usize>) -> String {
    let text = clip(text, MAX_MESSAGE_CHARS);
    let room = columns.map_or(usize::MAX, |columns| columns.saturating_sub(MARGIN));
    let mut pieces = Vec::new();
    for mut word in text.split(' ') {
        while let (length, _) = fitting(word.chars(), room.max(MIN_EXCERPT_CHARS))
            && length < word.len()
        {
            pieces.push(&word[..length]);
            word = &word[length..];
        }
        pieces.push(word);
    }
    pieces.join(" ")
}

/// The part of one line that lies round a label.
struct Excerpt<'a> {
    label: &'a Label,
    /// Its bytes in the file.
    window: Range<usize>,
    has_more_before: bool,
    has_more_after: bool,
}

impl<'a> Excerpt<'a> {
    fn new(label: &'a Label, room: usize) -> Self {
        let place = &label.place;
        let text = label.place.source.text();
        let line = place.source.line_span(place.line()).range();
        let at = (place.span.start as usize).min(line.end);
        let (_, ahead) = fitting(text[at..line.end].chars(), room);
        // At least a third of the room is for what comes before the label.
        let before = text[line.start..at].chars().rev();
        let (behind, _) = fitting(before, (room - ahead).max(room / 3));
        let start = at - behind;
        let (length, _) = fitting(text[start..line.end].chars(), room);
        let end = start + length;
        Self {
            label,
            window: start..end,
            has_more_before: start > line.start,
            has_more_after: end < line.end,
        }
    }

    fn holds(&self, other: &Label) -> bool {
        self.label.place.source.is(&other.place.source)
            && self.window.contains(&(other.place.span.start as usize))
    }

    fn text(&self) -> String {
        let shown = self.label.place.source.text()[self.window.clone()]
            .chars()
            .map(|c| if c == '\t' { ' ' } else { harmless(c) });
        let mut text = String::from(if self.has_more_before { "…" } else { "" });
        text.extend(shown);
        // The final blank gives a label at the line's end something to point at.
        text.push(if self.has_more_after { '…' } else { ' ' });
        text
    }

    /// A label's characters in the excerpt.
    fn locate(&self, label: &Label) -> Range<usize> {
        let column = |at: u32| {
            let before = &self.label.place.source.text()
                [self.window.start..(at as usize).clamp(self.window.start, self.window.end)];
            before.chars().count() + usize::from(self.has_more_before)
        };
        let start = column(label.place.span.start);
        start..column(label.place.span.end).max(start + 1)
    }
}

/// The bytes and the columns of as many characters as fit in `room` columns.
fn fitting(characters: impl Iterator<Item = char>, room: usize) -> (usize, usize) {
    let mut bytes = 0;
    let mut columns = 0;
    for c in characters {
        // A mark or a joiner may widen the character before it, so it is given a column too.
        let width = c.width().unwrap_or(1).max(1);
        if columns + width > room {
            break;
        }
        bytes += c.len_utf8();
        columns += width;
    }
    (bytes, columns)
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
    let room = screen
        .columns
        .map_or(EXCERPT_CHARS, |columns| columns.saturating_sub(MARGIN))
        .clamp(MIN_EXCERPT_CHARS, MAX_EXCERPT_CHARS);
    let mut excerpts: Vec<Excerpt<'_>> = Vec::new();
    let mut drawn: Vec<_> = Vec::new();
    for (order, label) in labels.iter().take(MAX_LABELS).enumerate() {
        let index = excerpts
            .iter()
            .position(|excerpt| excerpt.holds(label))
            .unwrap_or_else(|| {
                excerpts.push(Excerpt::new(label, room));
                excerpts.len() - 1
            });
        let text: String = clip(&label.text, MAX_LABEL_CHARS)
            .chars()
            .map(harmless)
            .collect();
        let mark = ariadne::Label::new((ExcerptId(index), excerpts[index].locate(label)))
            .with_order(index as i32);
        drawn.push(
            mark.with_message(if text.is_empty() { "here".into() } else { text })
                .with_color(if order == 0 { color } else { Color::Blue }),
        );
    }
    let config = Config::new()
        .with_color(screen.color)
        .with_index_type(IndexType::Char);
    let first = (ExcerptId(0), excerpts[0].locate(&labels[0]));
    let report = Report::build(ReportKind::Error, first)
        .with_config(config)
        .with_labels(drawn)
        .finish();
    let source = |(index, excerpt): (usize, &Excerpt<'_>)| {
        (ExcerptId(index), ariadne::Source::from(excerpt.text()))
    };
    let cache = FnCache::new(|_: &ExcerptId| Err::<String, _>("no such excerpt"))
        .with_sources(excerpts.iter().enumerate().map(source).collect());
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = report.write(cache, &mut bytes);
    let drawn = with_true_places(&String::from_utf8_lossy(&bytes), &excerpts);
    match screen.columns {
        Some(columns) => drawn.lines().map(|line| folded(line, columns)).collect(),
        None => drawn,
    }
}

/// A line of the report, with whatever does not fit moved to lines below it, inside the frame.
fn folded(line: &str, columns: usize) -> String {
    let plain: String = visible(line).map(|(_, c)| c).collect();
    let frame = plain.find(['│', '╭', '├']);
    // A line of the source has been cut to fit already. The others end in a place or a label.
    let is_source = plain.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let arrow = line
        .find('─')
        .filter(|_| !is_source && plain.width() > columns);
    let blank = arrow.and_then(|arrow| Some(arrow + line[arrow..].find(' ')?));
    let (Some(frame), Some(blank)) = (frame, blank) else {
        return format!("{line}\n");
    };
    let (drawing, words) = line.split_at(blank);
    let margin = format!("{:frame$}│ ", "");
    let text = visible(words.trim()).map(|(_, c)| c).collect::<String>();
    let text = Styled::from(breakable(&text, Some(columns)));
    let mut folded = format!("{drawing}\n");
    for line in wrap(&text, columns.saturating_sub(margin.width())) {
        folded.extend([&margin, &plain_text(&line), "\n"]);
    }
    folded
}

/// Ariadne takes each excerpt for line 1 of a file, so its places and its gutter are written anew.
fn with_true_places(report: &str, excerpts: &[Excerpt<'_>]) -> String {
    let width = excerpts
        .iter()
        .map(|excerpt| excerpt.label.place.line().to_string().len())
        .max()
        .unwrap_or(1);
    let mut drawn = String::new();
    let mut place = &excerpts[0].label.place;
    for line in report.lines().skip(1) {
        let plain: String = visible(line).map(|(_, c)| c).collect();
        let Some((gutter, filler)) = visible(line).nth(1).filter(|_| plain.trim() != "│") else {
            continue;
        };
        let mut rest = line[gutter + filler.len_utf8()..].trim_end().to_owned();
        if let [before, index, after] = rest.split('\0').collect::<Vec<_>>()[..] {
            place = index
                .parse()
                .ok()
                .and_then(|index: usize| excerpts.get(index))
                .map_or(place, |excerpt| &excerpt.label.place);
            let shown: String = format!("{place}:{}", place.column())
                .chars()
                .map(harmless)
                .collect();
            rest = format!(
                "{before}{shown}{}",
                after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit())
            );
        }
        let number = if filler == '1' {
            format!("{:width$}", place.line())
        } else {
            filler.to_string().repeat(width)
        };
        drawn.extend([&line[..gutter], &number, &rest, "\n"]);
    }
    drawn
}

/// The characters that are not part of a colour code, with their offsets.
fn visible(line: &str) -> impl Iterator<Item = (usize, char)> + '_ {
    let mut in_code = false;
    line.char_indices().filter(move |&(_, c)| {
        let hidden = in_code || c == '\x1b';
        in_code = hidden && c != 'm';
        !hidden
    })
}
