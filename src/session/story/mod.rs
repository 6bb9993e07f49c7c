//! The language session for Multiverse.

mod load;
mod show;

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::answers::show_findings;
use super::{
    Arrival, Command, Context, Entry, Highlights, LanguageSession, LoadReason, PROMPT, Session,
    Verb, history,
};
use crate::project::Project;
use crate::source::{Diagnostic, Diagnostics, Language, Role, Source};
use crate::story::{Answer, Move, Page, Playthrough, Record, Word, is_unfinished};

#[derive(Default)]
pub(super) struct StorySession {
    files: Vec<Source>,
    play: Option<Playthrough>,
    /// A play that is waiting for its story to load without errors.
    shelved: Option<Record>,
    is_traced: bool,
}

/// The language session's part of a saved session.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Saved {
    play: Option<Record>,
}

/// The way back from one change: the moves that stood after the first `keep`.
pub(crate) struct Undo {
    keep: usize,
    moves: Vec<Move>,
    /// What decided the next scene then, and what does now.
    scene_seeds: [u64; 2],
}

impl Session {
    /// From now on, every state of a story and every attempt goes to standard error.
    pub(crate) fn trace_stories(&mut self) {
        self.languages.story.is_traced = true;
    }
}

/// What will decide the next scene. Only a move uses it up, so that looking changes nothing.
fn scene_seed(context: &Context<'_>) -> u64 {
    context.generator.clone().bits()
}

/// Reports all but the last, which is an error for the session to report.
fn last_of(errors: Diagnostics, context: &mut Context<'_>) -> Diagnostic {
    let (others, last) = errors.split_last_error();
    context.reply.report_all(others);
    last
}

impl StorySession {
    pub(super) fn save(&self) -> Saved {
        Saved {
            play: self
                .play
                .as_ref()
                .map(Playthrough::record)
                .or_else(|| self.shelved.clone()),
        }
    }

    /// `load` follows at once.
    pub(super) fn restore(&mut self, saved: Saved) {
        (self.files, self.play, self.shelved) = (Vec::new(), None, saved.play);
    }

    /// Takes the way back, and gives the way forward again.
    pub(super) fn revert(&mut self, undo: Undo, context: &mut Context<'_>) -> Undo {
        let Undo {
            keep,
            moves,
            scene_seeds: [then, now],
        } = undo;
        let moves = match (&mut self.play, &mut self.shelved) {
            (Some(play), _) => {
                let replaced = play.replace_moves(keep, moves);
                play.set_scene_seed(then);
                show::scenes_from(play, keep, context);
                show::menu(play, context);
                replaced
            }
            (None, Some(record)) => record.replace_moves(keep, moves),
            (None, None) => moves,
        };
        Undo {
            keep,
            moves,
            scene_seeds: [now, then],
        }
    }

    /// With no file loaded, an empty story is begun, for statements to fill.
    fn play(&mut self, context: &mut Context<'_>) -> Result<&mut Playthrough, Diagnostic> {
        if self.play.is_none() && self.files.is_empty() {
            self.shelved = Some(Record::fresh(scene_seed(context)));
            self.reload(&[], LoadReason::Quiet, context);
        }
        let play = self.play.as_mut().ok_or_else(|| {
            Diagnostic::error("broken", "the story has errors, so it cannot be played yet")
                .hint("`:check` shows them; it starts when you save it mended")
        })?;
        play.set_scene_seed(scene_seed(context));
        Ok(play)
    }

    /// Does something that may make a move. `replaces` is how many of the last moves that would replace.
    fn act(
        &mut self,
        replaces: usize,
        context: &mut Context<'_>,
        act: impl FnOnce(&mut Playthrough) -> Result<Answer, Diagnostics>,
    ) -> Result<(), Diagnostic> {
        let then = scene_seed(context);
        let play = self.play(context)?;
        let offered = play.menu()?.join("\n");
        let keep = play.moves().len().saturating_sub(replaces);
        let mut moves: Vec<Move> = play.moves().skip(keep).cloned().collect();
        let answer = act(play);
        show::asides(play, context);
        let answer = answer.map_err(|errors| last_of(errors, context))?;
        show::answer(&answer, context);
        if play.moves().len() > keep {
            context.generator.bits();
            moves.append(&mut play.take_lapsed());
            context.undo.push(history::Undo::Story(Undo {
                keep,
                moves,
                scene_seeds: [then, scene_seed(context)],
            }));
            play.set_scene_seed(scene_seed(context));
            if answer.is_scene || play.menu().is_ok_and(|menu| menu.join("\n") != offered) {
                show::menu(play, context);
            }
            show::asides(play, context);
        }
        Ok(())
    }

    /// Shows what a line would give, so many times.
    fn sample(
        &mut self,
        source: &Source,
        times: usize,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let play = self.play(context)?;
        for _ in 0..times {
            play.set_scene_seed(context.generator.bits());
            let answer = play
                .sample(source)
                .map_err(|errors| last_of(errors, context))?;
            show::answer(&answer, context);
        }
        play.take_trace();
        Ok(())
    }
}

impl LanguageSession for StorySession {
    fn load(&mut self, files: &[Source], reason: LoadReason, context: &mut Context<'_>) {
        self.reload(files, reason, context);
    }

    fn summary(&self) -> String {
        self.play
            .as_ref()
            .map_or("no story to play".into(), |play| {
                play.story().contents(None)
            })
    }

    fn describe(&self, path: &Path) -> String {
        self.play.as_ref().map_or("not in play".into(), |play| {
            play.story().contents(Some(path))
        })
    }

    fn is_unfinished(&self, typed: &str) -> bool {
        let is_label = self
            .play
            .as_ref()
            .is_some_and(|play| play.means_goal(typed.trim()));
        !is_label && is_unfinished(typed)
    }

    fn enter(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let play = self.play(context)?;
        let lines = || {
            source
                .text()
                .lines()
                .map(str::trim)
                .filter(|line| !line.is_empty())
        };
        if arrival == Arrival::Typed
            || !lines().all(|line| line.parse::<usize>().is_ok() || play.means_goal(line))
        {
            return self.act(0, context, |play| play.enter(source));
        }
        // Pasted choices are made one by one, and those before a mistake stand.
        let made = lines().try_for_each(|line| {
            self.act(0, context, |play| play.enter(&Source::new(PROMPT, line)))
        });
        made.unwrap_or_else(|error| context.reply.report(error));
        Ok(())
    }

    fn command(&mut self, command: &Command, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        match (command.verb(), command.argument()) {
            (Verb::Goals, _) => show::goals(self.play(context)?, context)?,
            (Verb::State | Verb::Show, name) => {
                let state = self.play(context)?.state(name)?;
                context.reply.push(Entry::World(state));
            }
            (Verb::Why, goal) => show::why(self.play(context)?, goal, context)?,
            (Verb::Tree, "") => {
                let tree = self.play(context)?.tree()?.clone();
                context.reply.push(Entry::Plan(tree));
            }
            (Verb::Again, _) => self.act(0, context, Playthrough::again)?,
            (Verb::Reroll, "") => self.act(1, context, Playthrough::reroll)?,
            (Verb::Tree | Verb::Reroll, _) => {
                let message = format!(
                    "in a story, `:{}` is for the whole of the last scene",
                    command.spec.name
                );
                return Err(
                    Diagnostic::error("usage", message).hint("write it with nothing after it")
                );
            }
            (Verb::Roll, _) => {
                let (times, text) = command.count_and_text()?;
                self.sample(
                    &Source::new(PROMPT, text.of(command.source.text())),
                    times,
                    context,
                )?;
            }
            (Verb::Check, _) => {
                let checked = Project::new(&context.cache.recording(), &self.files)
                    .check(Language::Story, context.limits)?;
                show_findings(checked.diagnostics, context.reply);
            }
            _ => return Err(command.not_for(Language::Story)),
        }
        Ok(())
    }

    fn can_roll_again(&self) -> bool {
        false
    }

    fn show_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.sample(source, 1, context)
    }

    fn export(&mut self, extension: &str, _turn: &mut Context<'_>) -> Result<Vec<u8>, Diagnostic> {
        let Some(play) = self
            .play
            .as_ref()
            .filter(|play| play.narration().any(|html| !html.is_empty()))
        else {
            return Err(Diagnostic::error("nothing", "no story has been told yet")
                .hint("load a `.multiverse` file, and play a goal"));
        };
        match extension {
            "html" | "htm" => Ok((Page::start(play.story().title())
                + &Page::default().article(play.narration())
                + Page::END)
                .into()),
            "txt" | "md" => Ok(show::plain_text(play).into()),
            _ => Err(Diagnostic::error(
                "usage",
                "a story is exported as a page, `.html`, or as text, `.txt`",
            )),
        }
    }

    fn names(&self) -> Vec<String> {
        let names = self
            .play
            .iter()
            .flat_map(|play| [play.entity_names(), play.goal_names()].concat());
        names.map(str::to_owned).collect()
    }

    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let (start, words) = self
            .play
            .as_ref()
            .map(|play| play.complete(before_cursor))
            .unwrap_or_default();
        (start, words.into_iter().map(str::to_owned).collect())
    }

    fn highlight(&self, text: &str) -> Highlights {
        let role = |word| match word {
            Word::Keyword => Role::Keyword,
            Word::Literal => Role::Number,
            Word::Defined => Role::Name,
            Word::Undefined => Role::Undefined,
            Word::Comment => Role::Faint,
        };
        self.play
            .iter()
            .flat_map(|play| play.highlight(text))
            .map(|(span, word)| (span.range(), role(word)))
            .collect()
    }
}
