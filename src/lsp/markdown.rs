//! Hovers as Markdown. Whatever a user wrote goes in a code block or span, where it stays text.

use crate::editor::{Origin, Subject};
use crate::grammar::analysis::{Basis, Odds, Ways};
use crate::grammar::syntax::{ListForm, Operator};
use crate::grammar::{ListPreview, ResultCount};
use crate::session::Reply;
use crate::session::answers::show_odds;
use crate::source::wording::{clip, count, grouped, percent};
use crate::view::{Screen, Stream};

const MAX_LINE_CHARS: usize = 100;
const MAX_SAMPLE_CHARS: usize = 240;
const MAX_COMMENT_CHARS: usize = 400;
const MAX_EXCERPT_LINES: usize = 14;
/// A count with more digits is given as a power of ten.
const MAX_COUNT_DIGITS: usize = 15;
const CHART_COLUMNS: usize = 60;

pub(super) fn hover(subject: &Subject) -> String {
    let paragraphs = match subject {
        Subject::List {
            name,
            origin,
            preview,
        } => list(name, origin, preview),
        Subject::Defined {
            name,
            what,
            origin,
            written,
        } => {
            let all = written.span.of(written.source.text()).lines();
            let lines = all
                .clone()
                .take(MAX_EXCERPT_LINES)
                .map(|line| clip(line, MAX_LINE_CHARS).into());
            let more = all.skip(MAX_EXCERPT_LINES).take(1).map(|_| "…".into());
            let title = format!("{} is {what} · {}", code(name), code(&origin.place));
            vec![title, comment(origin), block(lines.chain(more))]
        }
        Subject::Dice {
            written,
            odds: Ok(odds),
        } => dice(written, odds),
        Subject::Dice {
            written,
            odds: Err(error),
        } => vec![code(written), block([error.message().into()])],
        Subject::Word { word, meaning } => vec![code(word), meaning.clone()],
        Subject::File(path) => vec![block([path.display().to_string()])],
    };
    let written: Vec<String> = paragraphs
        .into_iter()
        .filter(|text| !text.is_empty())
        .collect();
    written.join("\n\n")
}

fn list(name: &str, origin: &Origin, preview: &ListPreview) -> Vec<String> {
    let kind = match (&preview.die, preview.operator) {
        (_, Operator::Select | Operator::SelectEvaluated) => "a selection from".into(),
        (Some(die), _) => format!("a {die} table of"),
        (None, _) => "a list of".into(),
    };
    let what = match &preview.form {
        ListForm::Input(values) if values.len() > 1 => {
            format!("an input, one of {}", code(&values.join(" | ")))
        }
        ListForm::Input(_) => "an input".into(),
        ListForm::Block => "a block of text".into(),
        ListForm::Records(_) => format!("{kind} {}", count(preview.size, "record")),
        ListForm::Plain => format!("{kind} {}", count(preview.size, "item")),
    };
    let results = results(&preview.results);
    let title = format!(
        "{} is {what} · {results} · {}",
        code(name),
        code(&origin.place)
    );

    let chances: Vec<String> = preview
        .items
        .iter()
        .map(|item| item.chance.map_or("varies".into(), percent))
        .collect();
    let width = chances.iter().map(String::len).max().unwrap_or(0);
    let mut rows = Vec::new();
    for (item, chance) in preview.items.iter().zip(&chances) {
        rows.push(format!(
            "{chance:>width$}  {}",
            clip(&item.text, MAX_LINE_CHARS)
        ));
    }
    if preview.size > rows.len() {
        rows.push(format!("… and {} more", grouped(preview.size - rows.len())));
    }

    let samples = preview.samples.iter().flatten();
    let samples: Vec<String> = samples
        .map(|text| clip(text, MAX_SAMPLE_CHARS).into())
        .collect();
    let mut paragraphs = vec![title, comment(origin), block(rows)];
    if !samples.is_empty() {
        paragraphs.extend(["Samples:".into(), block(samples)]);
    }
    if let Some(error) = preview
        .samples
        .iter()
        .find_map(|sample| sample.as_ref().err())
    {
        paragraphs.extend([
            "A sample was given up:".into(),
            block([error.message().into()]),
        ]);
    }
    paragraphs
}

fn results(results: &ResultCount) -> String {
    match results {
        ResultCount::Exactly(number) => count(*number, "result"),
        ResultCount::AtMost(Ways::Infinite) => "infinitely many results".into(),
        ResultCount::AtMost(ways) => match ways.digits() {
            Some(digits) if digits.len() <= MAX_COUNT_DIGITS => {
                format!("up to {} results", grouped(digits))
            }
            Some(digits) => format!("up to 10^{} results", digits.len()),
            None => "too many results to count".into(),
        },
        ResultCount::Unknown => "results not counted".into(),
    }
}

fn dice(written: &str, odds: &Odds) -> Vec<String> {
    let mut title = code(written);
    if let Some(numbers) = &odds.numbers
        && let [(low, _), .., (high, _)] | [(low @ high, _)] = numbers.each[..]
    {
        let range = match odds.basis {
            _ if odds.ways == Some(Ways::Infinite) => format!("{low} or more"),
            Basis::Sampled(_) => format!("about {low} to {high}"),
            Basis::Proven | Basis::Found => format!("{low} to {high}"),
        };
        title += &format!(" gives {range}");
    }
    // The chart of `:odds`, whose last line has the mean.
    let mut reply = Reply::default();
    show_odds(odds, None, &mut reply);
    let screen = Screen {
        columns: Some(CHART_COLUMNS),
        ..Screen::default()
    };
    let chart = screen.draw_all(&reply, Some(Stream::Output));
    vec![title, block(chart.lines().map(str::to_owned))]
}

/// It is prose, so it is wrapped and not set as code.
fn comment(origin: &Origin) -> String {
    let mut escaped = String::new();
    for character in clip(&origin.comment, MAX_COMMENT_CHARS).chars() {
        if "\\`*_[]<>#&|~!".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// More backquotes than the text has in a row.
fn fence(text: &str, fewest: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(fewest.max(longest + 1))
}

fn code(text: &str) -> String {
    let text = clip(text, MAX_LINE_CHARS);
    let fence = fence(&text, 1);
    let padding = if text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn block(lines: impl IntoIterator<Item = String>) -> String {
    let text: String = lines.into_iter().map(|line| line + "\n").collect();
    let fence = fence(&text, 3);
    format!("{fence}text\n{text}{fence}")
}
