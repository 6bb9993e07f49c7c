//! A story's scenes, menu and workings, as replies.

use crate::session::{Cell, Reply, Role, Styled, Turn};
use crate::source::Diagnostic;
use crate::source::wording::count;
use crate::story::{Answer, Branch, Play, Prose, Row, Style, Tone, Tree};

/// Deeper goals are indented no further.
const DEEPEST: usize = 16;

pub(crate) fn narrated(prose: &Prose) -> Styled {
    let role = |style| {
        if style == Style::default() {
            Role::Plain
        } else {
            Role::Narrated(style)
        }
    };
    Styled(
        prose
            .runs()
            .map(|(style, text)| (role(style), text.to_owned()))
            .collect(),
    )
}

pub(crate) fn outlined(row: &Row) -> Styled {
    row.pieces.iter().fold(
        "  ".repeat(row.depth).into(),
        |line: Styled, (tone, text)| {
            let role = match tone {
                Tone::Plain => Role::Plain,
                Tone::Heading => Role::Strong,
                Tone::Name => Role::Name,
                Tone::Value | Tone::Good => Role::Number,
                Tone::Faint => Role::Faint,
                Tone::Bad => Role::Undefined,
            };
            line.and(role, text)
        },
    )
}

pub(super) fn rows(rows: &[Row], turn: &mut Turn<'_>) {
    rows.iter().for_each(|row| turn.reply.show(outlined(row)));
}

pub(super) fn scene(html: &str, turn: &mut Turn<'_>) {
    let prose = Prose::from_html(html);
    if !prose.text().is_empty() {
        space(turn);
        turn.reply.result(narrated(&prose));
    }
}

/// A blank line, for a reader's eyes only.
fn space(turn: &mut Turn<'_>) {
    if turn.columns.is_some() {
        turn.reply.show("");
    }
}

pub(super) fn scenes_from(play: &Play, first: usize, turn: &mut Turn<'_>) {
    play.narration()
        .skip(first)
        .for_each(|html| scene(html, turn));
}

pub(super) fn answer(answer: &Answer, turn: &mut Turn<'_>) {
    scene(&answer.html, turn);
    answer.value.iter().for_each(|value| turn.reply.show(value));
    if !answer.bound.is_empty() {
        turn.reply.remark(answer.bound.join(", "));
    }
}

/// The warnings and the trace that have gathered.
pub(super) fn asides(play: &mut Play, turn: &mut Turn<'_>) {
    play.take_trace()
        .iter()
        .for_each(|row| turn.reply.styled_remark(outlined(row)));
    turn.reply.report_all(play.take_warnings());
}

/// For `:goals`.
pub(super) fn goals(play: &mut Play, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
    play.menu()?;
    asides(play, turn);
    let line = |(number, label): (usize, &str)| {
        vec![
            Cell::Right(Styled::new(Role::Number, number.to_string())),
            Cell::Wrapped(label.into()),
        ]
    };
    match (1..).zip(play.menu()?).map(line).collect::<Vec<_>>() {
        lines if lines.is_empty() => the_end(play, turn.reply),
        lines => turn.reply.table(lines),
    }
    Ok(())
}

/// The menu, unasked. Off a terminal it is a hint, and keeps out of the narration's way.
pub(super) fn menu(play: &mut Play, turn: &mut Turn<'_>) {
    let shown = if turn.columns.is_some() {
        space(turn);
        goals(play, turn)
    } else {
        let labels = play.menu().map(|menu| {
            Vec::from_iter(
                (1..)
                    .zip(menu)
                    .map(|(number, label)| format!("  {number}  {label}")),
            )
        });
        asides(play, turn);
        labels.map(|labels| labels.into_iter().for_each(|line| turn.reply.remark(line)))
    };
    shown.unwrap_or_else(|stopped| turn.reply.report(stopped));
}

fn the_end(play: &Play, reply: &mut Reply) {
    reply.remark(match play.moves().len() {
        0 => "no goal is on offer: `:why` says what stops each",
        _ => "The end: no goal is on offer. `:undo` goes back, and `:export story.html` keeps it.",
    });
}

pub(super) fn why(play: &mut Play, goal: &str, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
    let reasons = play.why(goal)?;
    if reasons.is_empty() {
        turn.reply
            .remark("every goal without parameters is on offer");
    }
    // A reason is a sentence: as a row by itself, it wraps under its own start.
    for row in reasons {
        match row.depth.checked_sub(1) {
            Some(depth) => {
                let indent = (0..depth).map(|_| Cell::Left(" ".into()));
                turn.reply.table(vec![
                    indent
                        .chain([Cell::Wrapped(outlined(&Row { depth: 0, ..row }))])
                        .collect(),
                ]);
            }
            None => turn.reply.prose(outlined(&row)),
        }
    }
    Ok(())
}

pub(super) fn tree(tree: &Tree, turn: &mut Turn<'_>) {
    let is_narrow = turn.columns.is_some_and(|columns| columns < 80);
    // Going upwards: whether, at each depth, a later branch hangs from the same goal.
    let mut continues = Vec::new();
    let mut lines = Vec::new();
    for Branch {
        depth,
        goal,
        strategy,
        bindings,
        place,
    } in tree.branches.iter().rev()
    {
        let depth = (*depth).min(DEEPEST);
        continues.resize(depth + 1, false);
        let guide = |level: usize| match (level == depth, continues[level]) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
        let guides: String = (1..=depth).map(guide).collect();
        continues[depth] = true;
        lines.push(vec![
            Cell::Left(Styled::new(Role::Faint, guides).and(Role::Name, goal)),
            Cell::Wide(strategy.into()),
            Cell::Left(Styled::new(Role::Faint, if is_narrow { "" } else { place })),
            Cell::Wrapped(Styled::new(Role::Number, bindings)),
        ]);
    }
    lines.reverse();
    turn.reply.table(lines);
    if tree.left_out > 0 {
        turn.reply
            .remark(format!("and {}", count(tree.left_out, "more goal")));
    }
}

/// The title and the narration so far.
pub(super) fn plain_text(play: &Play) -> String {
    let scenes = play
        .narration()
        .map(Prose::from_html)
        .filter(|prose| !prose.text().is_empty());
    scenes.fold(format!("{}\n", play.story().title()), |text, prose| {
        text + "\n" + prose.text() + "\n"
    })
}
