//! A story's scenes, menu and workings, as replies.

use crate::session::{Cell, Context, Reply, Role, Styled};
use crate::source::Diagnostic;
use crate::source::wording::count;
use crate::story::{Answer, Branch, Playthrough, Prose, Row, Style, Tone, Tree};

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

pub(super) fn rows(rows: &[Row], context: &mut Context<'_>) {
    rows.iter()
        .for_each(|row| context.reply.show(outlined(row)));
}

pub(super) fn scene(html: &str, context: &mut Context<'_>) {
    let prose = Prose::from_html(html);
    if !prose.text().is_empty() {
        space(context);
        context.reply.result(narrated(&prose));
    }
}

/// A blank line, for a reader's eyes only.
fn space(context: &mut Context<'_>) {
    if context.columns.is_some() {
        context.reply.show("");
    }
}

pub(super) fn scenes_from(play: &Playthrough, first: usize, context: &mut Context<'_>) {
    play.narration()
        .skip(first)
        .for_each(|html| scene(html, context));
}

pub(super) fn answer(answer: &Answer, context: &mut Context<'_>) {
    scene(&answer.html, context);
    answer
        .value
        .iter()
        .for_each(|value| context.reply.show(value));
    if !answer.bound.is_empty() {
        context.reply.remark(answer.bound.join(", "));
    }
}

/// The warnings and the trace that have gathered.
pub(super) fn asides(play: &mut Playthrough, context: &mut Context<'_>) {
    play.take_trace()
        .iter()
        .for_each(|row| context.reply.styled_remark(outlined(row)));
    context.reply.report_all(play.take_warnings());
}

/// For `:goals`.
pub(super) fn goals(play: &mut Playthrough, context: &mut Context<'_>) -> Result<(), Diagnostic> {
    play.menu()?;
    asides(play, context);
    let line = |(number, label): (usize, &str)| {
        vec![
            Cell::Right(Styled::new(Role::Number, number.to_string())),
            Cell::Wrapped(label.into()),
        ]
    };
    match (1..).zip(play.menu()?).map(line).collect::<Vec<_>>() {
        lines if lines.is_empty() => the_end(play, context.reply),
        lines => context.reply.table(lines),
    }
    Ok(())
}

/// The menu, unasked. Off a terminal it is a hint, and keeps out of the narration's way.
pub(super) fn menu(play: &mut Playthrough, context: &mut Context<'_>) {
    let shown = if context.columns.is_some() {
        space(context);
        goals(play, context)
    } else {
        let labels = play.menu().map(|menu| {
            Vec::from_iter(
                (1..)
                    .zip(menu)
                    .map(|(number, label)| format!("  {number}  {label}")),
            )
        });
        asides(play, context);
        labels.map(|labels| {
            labels
                .into_iter()
                .for_each(|line| context.reply.remark(line))
        })
    };
    shown.unwrap_or_else(|stopped| context.reply.report(stopped));
}

fn the_end(play: &Playthrough, reply: &mut Reply) {
    reply.remark(match play.moves().len() {
        0 => "no goal is on offer: `:why` says what stops each",
        _ => "The end: no goal is on offer. `:undo` goes back, and `:export story.html` keeps it.",
    });
}

pub(super) fn why(
    play: &mut Playthrough,
    goal: &str,
    context: &mut Context<'_>,
) -> Result<(), Diagnostic> {
    let reasons = play.why(goal)?;
    if reasons.is_empty() {
        context
            .reply
            .remark("every goal without parameters is on offer");
    }
    // A reason is a sentence: as a row by itself, it wraps under its own start.
    for row in reasons {
        match row.depth.checked_sub(1) {
            Some(depth) => {
                let indent = (0..depth).map(|_| Cell::Left(" ".into()));
                context.reply.table(vec![
                    indent
                        .chain([Cell::Wrapped(outlined(&Row { depth: 0, ..row }))])
                        .collect(),
                ]);
            }
            None => context.reply.prose(outlined(&row)),
        }
    }
    Ok(())
}

pub(super) fn tree(tree: &Tree, context: &mut Context<'_>) {
    let is_narrow = context.columns.is_some_and(|columns| columns < 80);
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
    context.reply.table(lines);
    if tree.left_out > 0 {
        context
            .reply
            .remark(format!("and {}", count(tree.left_out, "more goal")));
    }
}

/// The title and the narration so far.
pub(super) fn plain_text(play: &Playthrough) -> String {
    let scenes = play
        .narration()
        .map(Prose::from_html)
        .filter(|prose| !prose.text().is_empty());
    scenes.fold(format!("{}\n", play.story().title()), |text, prose| {
        text + "\n" + prose.text() + "\n"
    })
}
