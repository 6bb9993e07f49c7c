//! `invocat odds` for a story.

use super::arguments::Odds;
use super::{Failure, Input, Settings, accept, json};
use crate::session::answers::story_odds;
use crate::session::{Entry, Reply};
use crate::story::OddsQuestion;

pub(super) fn run(arguments: &Odds, input: &Input, settings: &Settings) -> Result<(), Failure> {
    if !arguments.eval.texts.is_empty() || arguments.top.is_some() {
        return Err(Failure::usage(
            "`-e` and `--top` are not for a story, whose odds are of whole tellings: use `--auto N`",
        ));
    }
    let story = accept(input.project(settings).load_story(), settings.console)?.story;
    let question = OddsQuestion {
        goals: arguments.auto.unwrap_or(1),
        tellings: arguments.runs.map(u64::from),
        seed: arguments.seed.clone(),
    };
    let mut tellings = question.ask(&story, &settings.limits).map_err(|errors| {
        settings.console.report_all(errors);
        Failure::Reported
    })?;
    settings
        .console
        .report_all(std::mem::take(&mut tellings.warnings));
    let odds = story_odds(&tellings, question.goals);
    if arguments.json {
        return json::print_lines(&[odds]);
    }
    Ok(settings
        .console
        .print(&Reply::from_iter([Entry::StoryOdds(odds)]))?)
}
