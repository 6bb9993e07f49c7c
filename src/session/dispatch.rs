//! Runs the commands that are the same in every language, and hands the rest to a language session.

use super::history::Direction;
use super::{Command, PROMPT, Pin, Refresh, Reply, Session, Verb, help};
use crate::chance::{Generator, Seed};
use crate::source::{Diagnostic, Language, Source};

impl Session {
    pub(super) fn dispatch(&mut self, command: &Command, reply: &mut Reply) {
        let direction = match command.verb() {
            Verb::Undo => Direction::Back,
            Verb::Redo => Direction::Forward,
            Verb::Reload => return self.reload(Refresh::Forced, reply),
            _ => {
                return self.transact(command.source.text().trim(), reply, |session, reply| {
                    session.perform(command, reply)
                });
            }
        };
        match command.argument() {
            "" => self.travel(direction, 1, reply),
            times => match times.parse() {
                Ok(times) => self.travel(direction, times, reply),
                Err(_) => reply.report(command.misused()),
            },
        }
    }

    fn perform(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let language = self.language();
        match command.verb() {
            Verb::Load => self.load_file(command, reply)?,
            Verb::Unload => self.unload_file(command, reply)?,
            Verb::Files => self.list_files(reply),
            Verb::Save => self.save_as(command, reply)?,
            Verb::Open => self.open(command, reply)?,
            Verb::Export => self.export(command, reply)?,
            Verb::Pin => {
                let pin = Pin {
                    text: argument.to_owned(),
                    language,
                    generator: self.spare_generator(),
                };
                self.settings.pin = Some(pin);
                self.show_pin(reply)?;
                reply.remark("pinned: it is shown again after every reload");
            }
            Verb::Unpin => reply.remark(if self.settings.pin.take().is_some() {
                "unpinned"
            } else {
                "nothing is pinned"
            }),
            Verb::Seed if argument.is_empty() => reply.show(self.settings.seed.to_string()),
            Verb::Seed => {
                let seed = Seed::from(argument);
                (self.settings.generator, self.settings.spares) = (seed.run(0), 0);
                reply.remark(format!("seed {seed}"));
                self.settings.seed = seed;
            }
            Verb::Lang if argument.is_empty() => reply.show(language.word()),
            Verb::Lang => {
                let named = Language::ALL
                    .into_iter()
                    .find(|language| language.word().eq_ignore_ascii_case(argument));
                let valid = || {
                    Diagnostic::error("usage", "the languages are `invocat`, `rules` and `story`")
                };
                self.settings.language = named.ok_or_else(valid)?;
                reply.remark(format!("the prompt speaks {}", self.language().word()));
            }
            Verb::Help => help::show(argument, language, reply)?,
            Verb::Quit => reply.quit = true,
            Verb::Roll => {
                let spare = self.spare_generator();
                self.lend_with(spare, reply, |languages, context| {
                    languages.of_mut(language).command(command, context)
                })?;
            }
            verb => {
                let language = match verb {
                    Verb::Dialect => Language::Invocat,
                    Verb::Goals | Verb::State | Verb::Why => Language::Story,
                    _ => language,
                };
                self.lend(reply, |languages, context| {
                    languages.of_mut(language).command(command, context)
                })?;
            }
        }
        Ok(())
    }

    /// A generator for looking without touching: each is new, and none moves the session's own.
    fn spare_generator(&mut self) -> Generator {
        self.settings.spares = self.settings.spares.wrapping_add(1);
        self.settings.seed.run(self.settings.spares.wrapping_neg())
    }

    pub(super) fn show_pin(&mut self, reply: &mut Reply) -> Result<(), Diagnostic> {
        let Some(Pin {
            text,
            language,
            generator,
        }) = self.settings.pin.clone()
        else {
            return Ok(());
        };
        self.lend_with(generator, reply, |languages, context| {
            languages
                .of_mut(language)
                .show_pinned(&Source::new(PROMPT, text), context)
        })
    }
}
