//! The commands that a story has.

use super::{Placement, StorySession, show};
use crate::project::Project;
use crate::session::answers::show_findings;
use crate::session::{Command, Context, Entry, PROMPT};
use crate::source::{Diagnostic, Language, Source};
use crate::story::{Headings, Playthrough};

impl StorySession {
    pub(in crate::session) fn show_goals(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        show::goals(self.playthrough(context)?, context)
    }

    pub(in crate::session) fn show_state(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let state = self.playthrough(context)?.state(command.argument())?;
        context.reply.push(Entry::World(state));
        Ok(())
    }

    pub(in crate::session) fn set_headings(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.headings = match command.argument() {
            "" => self.headings,
            "on" => Headings::Goals,
            "off" => Headings::None,
            _ => return Err(command.misused()),
        };
        context.reply.remark(match self.headings {
            Headings::Goals => "an exported page heads each scene with its goal",
            Headings::None => "an exported page has no headings",
        });
        Ok(())
    }

    pub(in crate::session) fn show_why(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        show::why(self.playthrough(context)?, command.argument(), context)
    }

    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        refuse_argument(command)?;
        let tree = self.playthrough(context)?.tree()?.clone();
        context.reply.push(Entry::Plan(tree));
        Ok(())
    }

    pub(in crate::session) fn again(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.act(Placement::AfterLast, context, Playthrough::again)
    }

    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        refuse_argument(command)?;
        self.act(Placement::InPlaceOfLast, context, Playthrough::reroll)
    }

    pub(in crate::session) fn sample(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (times, span) = command.count_and_text()?;
        let source = Source::new(PROMPT, span.of(command.source.text()));
        self.show_samples(&source, times, context)
    }

    pub(in crate::session) fn show_findings(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let checked = Project::new(&context.cache.recording(), &self.files)
            .check(Language::Story, context.limits)?;
        show_findings(checked.diagnostics, context.reply);
        Ok(())
    }
}

fn refuse_argument(command: &Command) -> Result<(), Diagnostic> {
    if command.argument().is_empty() {
        return Ok(());
    }
    let name = command.spec.name;
    let message = format!("in a story, `:{name}` is for the whole of the last scene");
    Err(Diagnostic::error("usage", message).hint("write it with nothing after it"))
}
