//! Loads a story, and after an edit makes the reader's moves again.

use super::{StoryDesk, luck, show};
use crate::session::{Occasion, Role, Styled, Turn};
use crate::source::Source;
use crate::source::wording::{count, quoted};
use crate::story::{Play, Record, Scrutiny, Story};

impl StoryDesk {
    pub(super) fn reload(&mut self, files: &[Source], occasion: Occasion, turn: &mut Turn<'_>) {
        let was_loaded = !std::mem::replace(&mut self.files, files.to_vec()).is_empty();
        if files.is_empty() && (was_loaded || self.shelved.is_none()) {
            (self.play, self.shelved) = (None, None);
            return;
        }
        let record = self
            .save()
            .play
            .unwrap_or_else(|| Record::fresh(turn.generator.bits()));
        let (story, diagnostics) = Story::load(files, turn.library, Scrutiny::Play);
        let is_sound = !diagnostics.has_errors();
        turn.reply.report_all(diagnostics);
        let resumed = is_sound.then(|| Play::resume(story, &record, turn.limits));
        let Some(mut play) =
            resumed.and_then(|play| play.map_err(|errors| turn.reply.report_all(errors)).ok())
        else {
            if self.play.is_some() {
                turn.reply
                    .remark("the last version without errors stays in play");
            } else {
                self.shelved = Some(record);
            }
            return;
        };
        play.set_luck(luck(turn));
        if self.is_traced {
            play.start_tracing();
        }
        if occasion == Occasion::Reload {
            turn.reply.remark(format!(
                "{} reloaded{}",
                turn.library.changed_names(),
                replayed(&play)
            ));
        } else if !play.lapsed().is_empty() {
            turn.reply
                .remark(format!("the story has been edited{}", replayed(&play)));
        }
        if !files.is_empty() {
            self.present(&mut play, turn);
        }
        (self.play, self.shelved) = (Some(play), None);
    }

    /// Shows the reader where they are: the title at first, and the last scene unless they have just read it.
    fn present(&self, play: &mut Play, turn: &mut Turn<'_>) {
        let last_scene = |play: &Play| {
            play.narration()
                .rfind(|html| !html.is_empty())
                .map(str::to_owned)
        };
        if turn.columns.is_some() {
            if self.play.is_none() {
                turn.reply
                    .prose(Styled::from("\n").and(Role::Strong, play.story().title()));
            }
            if let Some(html) = last_scene(play)
                .filter(|html| self.play.as_ref().and_then(last_scene).as_ref() != Some(html))
            {
                show::scene(&html, turn);
            }
        }
        show::menu(play, turn);
    }
}

fn replayed(play: &Play) -> String {
    let made = play.moves().len();
    match play.lapsed() {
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
