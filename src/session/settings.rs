//! The seed, the language in use and the pin, with the commands that set them.

use serde::{Deserialize, Serialize};

use super::inputs::Inputs;
use super::{Command, PROMPT, Reply, Session};
use crate::chance::{Generator, Seed};
use crate::source::{Diagnostic, Language, Source};

/// The small things that any command may change, copied whole for undo.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    pub(super) seed: Seed,
    pub(super) generator: Generator,
    /// How many preview generators `:roll` and `:pin` have taken.
    #[serde(rename = "spares")]
    previews: u64,
    pub(super) language: Language,
    pub(super) pin: Option<Pin>,
    #[serde(default, skip_serializing_if = "Inputs::is_empty")]
    pub(super) inputs: Inputs,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Pin {
    text: String,
    language: Language,
    pub(super) generator: Generator,
}

impl Settings {
    pub(super) fn new(seed: Seed) -> Self {
        Self {
            generator: seed.run(0),
            seed,
            previews: 0,
            language: Language::Invocat,
            pin: None,
            inputs: Inputs::default(),
        }
    }

    /// A generator for looking without touching: each is new, and none moves the session's own.
    pub(super) fn preview_generator(&mut self) -> Generator {
        self.previews = self.previews.wrapping_add(1);
        // Counting down from the last run keeps clear of the runs that `-n` makes.
        self.seed.run(self.previews.wrapping_neg())
    }

    /// Whether there is anything to undo between the two. A preview is not a change.
    pub(super) fn is_changed_from(&self, before: &Self) -> bool {
        let with_same_previews = Self {
            previews: self.previews,
            ..before.clone()
        };
        *self != with_same_previews
    }
}

impl Session {
    pub(super) fn seed(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        let settings = &mut self.settings;
        if command.argument().is_empty() {
            reply.show(settings.seed.to_string());
        } else {
            settings.seed = Seed::from(command.argument());
            settings.generator = settings.seed.run(0);
            settings.previews = 0;
            reply.remark(format!("seed {}", settings.seed));
        }
        Ok(())
    }

    pub(super) fn set_language(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let word = command.argument();
        if word.is_empty() {
            reply.show(self.language().word());
            return Ok(());
        }
        let is_named = |language: &Language| language.word().eq_ignore_ascii_case(word);
        let Some(language) = Language::ALL.into_iter().find(is_named) else {
            let message = "the languages are `invocat`, `rules` and `story`";
            return Err(Diagnostic::error("usage", message));
        };
        self.settings.language = language;
        reply.remark(format!("the prompt speaks {}", language.word()));
        Ok(())
    }

    pub(super) fn pin(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        self.settings.pin = Some(Pin {
            text: command.argument().to_owned(),
            language: self.language(),
            generator: self.settings.preview_generator(),
        });
        self.show_pin(reply)?;
        reply.remark("pinned: it is shown again after every reload");
        Ok(())
    }

    pub(super) fn unpin(&mut self, _: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        match self.settings.pin.take() {
            Some(_) => reply.remark("unpinned"),
            None => reply.remark("nothing is pinned"),
        }
        Ok(())
    }

    pub(super) fn show_pin(&mut self, reply: &mut Reply) -> Result<(), Diagnostic> {
        let Some(pin) = self.settings.pin.clone() else {
            return Ok(());
        };
        let source = Source::new(PROMPT, pin.text);
        self.with_generator(pin.generator, reply, |languages, context| {
            languages.of_mut(pin.language).show_pinned(&source, context)
        })
    }
}
