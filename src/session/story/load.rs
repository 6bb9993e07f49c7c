//! Loads a story, and after an edit makes the reader's moves again.

use super::{StorySession, scene_seed, show};
use crate::grammar::Grammar;
use crate::project::{Loaded, Project};
use crate::session::reply::{Entry, Scene};
use crate::session::{Context, LoadReason};
use crate::source::Source;
use crate::source::wording::{count, quoted};
use crate::story::{Playthrough, Record};

impl StorySession {
    /// The lists of the story in play.
    pub(in crate::session) fn grammar(&self) -> Option<&Grammar> {
        Some(self.playthrough.as_ref()?.story().grammar())
    }

    pub(super) fn reload(
        &mut self,
        files: &[Source],
        reason: LoadReason,
        context: &mut Context<'_>,
    ) {
        let was_loaded = !std::mem::replace(&mut self.files, files.to_vec()).is_empty();
        if files.is_empty() && (was_loaded || self.waiting.is_none()) {
            self.playthrough = None;
            self.waiting = None;
            return;
        }
        let record = self
            .save()
            .playthrough
            .unwrap_or_else(|| Record::fresh(context.generator.bits()));
        let Loaded {
            compiled,
            diagnostics,
        } = Project::new(&context.cache.recording(), files)
            .with_values(&context.inputs.values)
            .load_story();
        let story = compiled.story;
        let is_sound = !diagnostics.has_errors();
        context.reply.report_all(diagnostics);
        let resumed = is_sound.then(|| Playthrough::resume(story, &record, context.limits));
        let Some(mut playthrough) = resumed.and_then(|playthrough| {
            playthrough
                .map_err(|errors| context.reply.report_all(errors))
                .ok()
        }) else {
            if self.playthrough.is_some() {
                context
                    .reply
                    .remark("the last version without errors stays in play");
            } else {
                self.waiting = Some(record);
            }
            return;
        };
        playthrough.set_scene_seed(scene_seed(context));
        if self.is_traced {
            playthrough.start_tracing();
        }
        if reason == LoadReason::Reload {
            context.reply.remark(format!(
                "{} reloaded{}",
                context.cache.changed_names(),
                replayed(&playthrough)
            ));
        } else if !playthrough.lapsed().is_empty() {
            context.reply.remark(format!(
                "the story has been edited{}",
                replayed(&playthrough)
            ));
        }
        if !files.is_empty() {
            self.present(&mut playthrough, context);
        }
        self.playthrough = Some(playthrough);
        self.waiting = None;
    }

    /// Shows the reader where they are: the title at first, and the last scene unless they have just read it.
    fn present(&self, playthrough: &mut Playthrough, context: &mut Context<'_>) {
        let last_scene = |playthrough: &Playthrough| {
            playthrough
                .narration()
                .rfind(|html| !html.is_empty())
                .map(str::to_owned)
        };
        if self.playthrough.is_none() {
            let title = playthrough.story().title().to_owned();
            context.reply.push(Entry::Title(title));
        }
        if let Some(html) = last_scene(playthrough)
            && self.playthrough.as_ref().and_then(last_scene).as_ref() != Some(&html)
            && let Some(scene) = Scene::from_html(&html)
        {
            context.reply.push(Entry::Recap(scene));
        }
        show::menu(playthrough, context);
    }
}

fn replayed(playthrough: &Playthrough) -> String {
    let made = playthrough.moves().len();
    match playthrough.lapsed() {
        [] if made == 0 => String::new(),
        [] => format!(": {} replayed", count(made, "choice")),
        lapsed @ [first, ..] => {
            format!(
                ": {made} of {} replayed; {} no longer holds",
                count(made + lapsed.len(), "choice"),
                quoted(first.text())
            )
        }
    }
}
