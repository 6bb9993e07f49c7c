//! The language session for Multiverse.

mod commands;
mod load;
mod retell;
mod show;
#[cfg(feature = "browser")]
mod transcript;

use std::path::Path;

use serde::{Deserialize, Serialize};

#[cfg(feature = "browser")]
pub(crate) use transcript::Transcript;

pub(crate) use retell::Telling;

use super::{Arrival, Context, Highlights, LanguageSession, LoadReason, PROMPT, Session, history};

use crate::host::Host;
use crate::source::{Diagnostic, Diagnostics, Source};
use crate::story::{Answer, Headings, Move, Playthrough, Record, is_unfinished};

#[derive(Default)]
pub(super) struct StorySession {
    files: Vec<Source>,
    playthrough: Option<Playthrough>,
    /// A playthrough that is waiting for its story to load without errors.
    waiting: Option<Record>,
    is_traced: bool,
    /// Of an exported page.
    headings: Headings,
}

/// The story's part of a saved session.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Saved {
    #[serde(rename = "play")]
    playthrough: Option<Record>,
}

/// The way back from one change: the moves that stood after the first `keep`.
pub(crate) struct Undo {
    keep: usize,
    moves: Vec<Move>,
    /// The seed of the next scene once this is applied.
    seed_after: u64,
    /// The same, before it is.
    seed_before: u64,
}

impl Undo {
    pub(in crate::session) fn moves(&self) -> &[Move] {
        &self.moves
    }
}

/// Where a new move goes.
enum Placement {
    AfterLast,
    InPlaceOfLast,
}

impl Session {
    /// From now on, every state of a story and every attempt goes to standard error.
    pub(crate) fn trace_stories(&mut self) {
        self.languages.story.is_traced = true;
    }
}

/// The seed of the next scene. Only a move uses it up, so that looking changes nothing.
fn scene_seed(context: &Context<'_>) -> u64 {
    context.generator.clone().bits()
}

impl StorySession {
    pub(super) fn save(&self) -> Saved {
        Saved {
            playthrough: self
                .playthrough
                .as_ref()
                .map(Playthrough::record)
                .or_else(|| self.waiting.clone()),
        }
    }

    /// `load` follows at once.
    pub(super) fn restore(&mut self, saved: Saved) {
        self.files.clear();
        self.playthrough = None;
        self.waiting = saved.playthrough;
    }

    /// Takes the way back, and gives the way forward again.
    pub(super) fn revert(&mut self, undo: Undo, context: &mut Context<'_>) -> Undo {
        let Undo {
            keep,
            moves,
            seed_after,
            seed_before,
        } = undo;
        let moves = match (&mut self.playthrough, &mut self.waiting) {
            (Some(playthrough), _) => {
                let replaced = playthrough.replace_moves(keep, moves);
                playthrough.set_scene_seed(seed_after);
                show::scenes_from(playthrough, keep, context);
                show::menu(playthrough, context);
                replaced
            }
            (None, Some(record)) => record.replace_moves(keep, moves),
            (None, None) => moves,
        };
        Undo {
            keep,
            moves,
            seed_after: seed_before,
            seed_before: seed_after,
        }
    }

    /// With no file loaded, an empty story is begun, for statements to fill.
    fn playthrough(&mut self, context: &mut Context<'_>) -> Result<&mut Playthrough, Diagnostic> {
        if self.playthrough.is_none() && self.files.is_empty() {
            self.waiting = Some(Record::fresh(scene_seed(context)));
            self.reload(&[], LoadReason::Quiet, context);
        }
        let playthrough = self.playthrough.as_mut().ok_or_else(|| {
            Diagnostic::error("broken", "the story has errors, so it cannot be played yet")
                .hint("`:check` shows them; it starts when you save it mended")
        })?;
        playthrough.set_scene_seed(scene_seed(context));
        Ok(playthrough)
    }

    /// Does something that may make a move.
    fn act(
        &mut self,
        placement: Placement,
        context: &mut Context<'_>,
        act: impl FnOnce(&mut Playthrough) -> Result<Answer, Diagnostics>,
    ) -> Result<(), Diagnostic> {
        let old_seed = scene_seed(context);
        let playthrough = self.playthrough(context)?;
        let offered = playthrough.menu()?.join("\n");
        let keep = match placement {
            Placement::AfterLast => playthrough.moves().len(),
            Placement::InPlaceOfLast => playthrough.moves().len().saturating_sub(1),
        };
        let mut moves: Vec<Move> = playthrough.moves().skip(keep).cloned().collect();
        let answer = act(playthrough);
        show::asides(playthrough, context);
        let answer = answer.map_err(|errors| context.fail_with(errors))?;
        show::answer(&answer, context);
        if playthrough.moves().len() > keep {
            context.generator.bits();
            moves.append(&mut playthrough.take_lapsed());
            context.undo.push(history::Undo::Story(Undo {
                keep,
                moves,
                seed_after: old_seed,
                seed_before: scene_seed(context),
            }));
            playthrough.set_scene_seed(scene_seed(context));
            if answer.is_scene
                || playthrough
                    .menu()
                    .is_ok_and(|menu| menu.join("\n") != offered)
            {
                show::menu(playthrough, context);
            }
            show::asides(playthrough, context);
        }
        Ok(())
    }

    /// Shows what a line would give, so many times.
    fn show_samples(
        &mut self,
        source: &Source,
        times: usize,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let playthrough = self.playthrough(context)?;
        for sample in 0..times {
            if sample > 0 && context.separator.is_some() {
                context.separate_samples();
            }
            playthrough.set_scene_seed(context.generator.bits());
            let answer = playthrough
                .sample(source)
                .map_err(|errors| context.fail_with(errors))?;
            show::answer(&answer, context);
        }
        playthrough.take_trace();
        Ok(())
    }
}

impl LanguageSession for StorySession {
    fn load(&mut self, files: &[Source], reason: LoadReason, context: &mut Context<'_>) {
        self.reload(files, reason, context);
    }

    fn summary(&self) -> String {
        self.playthrough
            .as_ref()
            .map_or("no story to play".into(), |playthrough| {
                playthrough.story().contents(None)
            })
    }

    fn describe(&self, path: &Path, _: &dyn Host) -> String {
        self.playthrough
            .as_ref()
            .map_or("not in play".into(), |playthrough| {
                playthrough.story().contents(Some(path))
            })
    }

    fn is_unfinished(&self, typed: &str) -> bool {
        let is_label = self
            .playthrough
            .as_ref()
            .is_some_and(|playthrough| playthrough.means_goal(typed.trim()));
        !is_label && is_unfinished(typed)
    }

    fn enter(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let playthrough = self.playthrough(context)?;
        let lines = || {
            source
                .text()
                .lines()
                .map(str::trim)
                .filter(|line| !line.is_empty())
        };
        if arrival == Arrival::Typed
            || !lines().all(|line| line.parse::<usize>().is_ok() || playthrough.means_goal(line))
        {
            return self.act(Placement::AfterLast, context, |playthrough| {
                playthrough.enter(source)
            });
        }
        // Pasted choices are made one by one, and those before a mistake stand.
        for line in lines() {
            let choice = Source::new(PROMPT, line);
            if let Err(error) = self.act(Placement::AfterLast, context, |playthrough| {
                playthrough.enter(&choice)
            }) {
                context.reply.report(error);
                break;
            }
        }
        Ok(())
    }

    fn show_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.show_samples(source, 1, context)
    }

    fn export(&mut self, extension: &str, _: &mut Context<'_>) -> Result<Vec<u8>, Diagnostic> {
        let Some(playthrough) = self
            .playthrough
            .as_ref()
            .filter(|playthrough| playthrough.narration().any(|html| !html.is_empty()))
        else {
            return Err(Diagnostic::error("nothing", "no story has been told yet")
                .hint("load a `.multiverse` file, and play a goal"));
        };
        match extension {
            "html" | "htm" => Ok(playthrough.page(self.headings).into()),
            "txt" | "md" => Ok(show::plain_text(playthrough).into()),
            _ => Err(Diagnostic::error(
                "usage",
                "a story is exported as a page, `.html`, or as text, `.txt`",
            )),
        }
    }

    fn names(&self) -> Vec<String> {
        let names = self.playthrough.iter().flat_map(|playthrough| {
            [playthrough.entity_names(), playthrough.goal_names()].concat()
        });
        names.map(str::to_owned).collect()
    }

    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let (start, words) = self
            .playthrough
            .as_ref()
            .map(|playthrough| playthrough.complete(before_cursor))
            .unwrap_or_default();
        (start, words.into_iter().map(str::to_owned).collect())
    }

    fn highlight(&self, text: &str) -> Highlights {
        let tokens = self
            .playthrough
            .iter()
            .flat_map(|playthrough| playthrough.highlight(text));
        tokens.map(|(span, role)| (span.range(), role)).collect()
    }
}
