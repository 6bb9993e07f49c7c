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

pub(super) fn scenes_from(play: &Playthrough, first: usize, context: &mut Context<'_>) {
    for html in play.narration().skip(first) {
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
pub(super) fn asides(play: &mut Playthrough, context: &mut Context<'_>) {
    for entry in play.take_trace() {
        context.reply.push(Entry::Trace(entry));
    }
    context.reply.report_all(play.take_warnings());
}

/// For `:goals`.
pub(super) fn goals(play: &mut Playthrough, context: &mut Context<'_>) -> Result<(), Diagnostic> {
    let menu = on_offer(play)?;
    asides(play, context);
    context.reply.push(Entry::Goals(menu));
    Ok(())
}

/// The menu, unasked.
pub(super) fn menu(play: &mut Playthrough, context: &mut Context<'_>) {
    context.reply.push(Entry::ReadersTurn);
    let menu = on_offer(play);
    asides(play, context);
    match menu {
        Ok(menu) => context.reply.push(Entry::Menu(menu)),
        Err(interrupted) => context.reply.report(interrupted),
    }
}

fn on_offer(play: &mut Playthrough) -> Result<Menu, Diagnostic> {
    let goals: Vec<String> = play.menu()?.into_iter().map(str::to_owned).collect();
    let ending = goals.is_empty().then(|| match play.moves().len() {
        0 => "no goal is on offer: `:why` says what stops each",
        _ => "The end: no goal is on offer. `:undo` goes back, and `:export story.html` keeps it.",
    });
    Ok(Menu { goals, ending })
}

pub(super) fn why(
    play: &mut Playthrough,
    goal: &str,
    context: &mut Context<'_>,
) -> Result<(), Diagnostic> {
    let reasons = play.why(goal)?;
    if reasons.is_empty() {
        let remark = "every goal without parameters is on offer";
        context.reply.remark(remark);
    } else {
        context.reply.push(Entry::Reasons(reasons));
    }
    Ok(())
}

/// The title and the narration so far.
pub(super) fn plain_text(play: &Playthrough) -> String {
    let mut text = format!("{}\n", play.story().title());
    for scene in play.narration().map(Prose::from_html) {
        if !scene.text().is_empty() {
            text.extend(["\n", scene.text(), "\n"]);
        }
    }
    text
}
