//! Sends each command where the table of commands says.

use super::commands::{Handler, PerLanguage};
use super::transaction::Transactional;
use super::{Command, Context, LanguageSessions, Refresh, Reply, Session, help};
use crate::source::{Diagnostic, Language};

impl Session {
    pub(super) fn dispatch(&mut self, command: &Command, reply: &mut Reply) {
        if !matches!(command.spec.handler, Handler::Unrecorded(_)) {
            let typed = command.source.text().trim();
            self.transact(typed, reply, |session, reply| {
                session.run_handler(command, reply)
            });
        } else if let Err(error) = self.run_handler(command, reply) {
            reply.report(error);
        }
    }

    pub(super) fn run_in_use(
        &mut self,
        handlers: &PerLanguage,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let language = self.language();
        self.with_context(reply, |languages, context| {
            languages.run(language, handlers, command, context)
        })
    }

    fn run_handler(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        if self.is_barred(command) {
            return self.run_confined(command, reply);
        }
        let language = self.language();
        match &command.spec.handler {
            Handler::Session(run) | Handler::Unrecorded(run) => run(self, command, reply),
            Handler::SessionIn(_, run) if command.spec.is_for(language) => {
                run(self, command, reply)
            }
            Handler::SessionIn(..) => Err(command.not_for(language)),
            Handler::InUse(handlers) => self.run_in_use(handlers, command, reply),
            Handler::Preview(handlers) => {
                let generator = self.settings.preview_generator();
                self.with_generator(generator, reply, |languages, context| {
                    languages.run(language, handlers, command, context)
                })
            }
            Handler::Lists(run) => self.with_context(reply, |languages, context| {
                languages
                    .lists
                    .transact(context, |lists, context| run(lists, command, context))
            }),
            Handler::Story(run) => self.with_context(reply, |languages, context| {
                run(&mut languages.story, command, context)
            }),
        }
    }
}

impl LanguageSessions {
    fn run(
        &mut self,
        language: Language,
        handlers: &PerLanguage,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let refusal = || command.not_for(language);
        match language {
            Language::Invocat => self.lists.transact(context, |lists, context| {
                let run = handlers.lists.ok_or_else(refusal)?;
                run(lists, command, context)
            }),
            Language::Rules => self.rules.transact(context, |rules, context| {
                let run = handlers.rules.ok_or_else(refusal)?;
                run(rules, command, context)
            }),
            // A playthrough takes back a failed move by itself.
            Language::Story => {
                let run = handlers.story.ok_or_else(refusal)?;
                run(&mut self.story, command, context)
            }
        }
    }
}

/// The commands that are too small for a file of their own.
impl Session {
    pub(super) fn force_reload(
        &mut self,
        _: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        self.reload(Refresh::Forced, reply);
        Ok(())
    }

    pub(super) fn show_files(&mut self, _: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        self.list_files(reply);
        Ok(())
    }

    pub(super) fn help(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        help::show(command.argument(), self.language(), reply)
    }

    pub(super) fn quit(&mut self, _: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        reply.quit = true;
        Ok(())
    }
}
