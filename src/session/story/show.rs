//! A story's scenes, menu and workings, as replies.

use crate::session::Context;
use crate::session::reply::{Entry, Menu, Scene};
use crate::source::Diagnostic;
use crate::story::{Answer, Playthrough, Prose};

fn scene(html: &str, context: &mut Context<'_>) {
    if let Some(scene) = Scene::from_html(html) {
        context.reply.push(Entry::Scene(scene));
    }
}

pub(super) fn scenes_from(playthrough: &Playthrough, first: usize, context: &mut Context<'_>) {
    for html in playthrough.narration().skip(first) {
        scene(html, context);
    }
}

pub(super) fn answer(answer: &Answer, context: &mut Context<'_>) {
    scene(&answer.html, context);
    if let Some(value) = &answer.value {
        context.reply.show(value);
    }
    if !answer.bound.is_empty() {
        context.reply.remark(answer.bound.join(", "));
    }
}

/// The trace and the warnings that have gathered.
pub(super) fn asides(playthrough: &mut Playthrough, context: &mut Context<'_>) {
    for entry in playthrough.take_trace() {
        context.reply.push(Entry::Trace(entry));
    }
    context.reply.report_all(playthrough.take_warnings());
}

/// For `:goals`.
pub(super) fn goals(
    playthrough: &mut Playthrough,
    context: &mut Context<'_>,
) -> Result<(), Diagnostic> {
    let menu = on_offer(playthrough)?;
    asides(playthrough, context);
    context.reply.push(Entry::Goals(menu));
    Ok(())
}

/// The menu, unasked.
pub(super) fn menu(playthrough: &mut Playthrough, context: &mut Context<'_>) {
    context.reply.push(Entry::ReadersTurn);
    let menu = on_offer(playthrough);
    asides(playthrough, context);
    match menu {
        Ok(menu) => context.reply.push(Entry::Menu(menu)),
        Err(interrupted) => context.reply.report(interrupted),
    }
}

pub(super) fn on_offer(playthrough: &mut Playthrough) -> Result<Menu, Diagnostic> {
    let goals: Vec<String> = playthrough.menu()?.into_iter().map(str::to_owned).collect();
    let ending = goals.is_empty().then(|| match playthrough.moves().len() {
        0 => "no goal is on offer: `:why` says what stops each",
        _ => "The end: no goal is on offer. `:undo` goes back, and `:export story.html` keeps it.",
    });
    Ok(Menu { goals, ending })
}

pub(super) fn why(
    playthrough: &mut Playthrough,
    goal: &str,
    context: &mut Context<'_>,
) -> Result<(), Diagnostic> {
    let reasons = playthrough.why(goal)?;
    if reasons.is_empty() {
        let remark = "every goal without parameters is on offer";
        context.reply.remark(remark);
    } else {
        context.reply.push(Entry::Reasons(reasons));
    }
    Ok(())
}

/// The title and the narration so far.
pub(super) fn plain_text(playthrough: &Playthrough) -> String {
    let mut text = format!("{}\n", playthrough.story().title());
    for scene in playthrough.narration().map(Prose::from_html) {
        if !scene.text().is_empty() {
            text.extend(["\n", scene.text(), "\n"]);
        }
    }
    text
}
