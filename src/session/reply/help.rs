//! Pages of help.

use serde::Serialize;

use super::Styled;

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "snake_case")]
pub(crate) enum HelpPart {
    Paragraph(Styled),
    /// Sets apart what follows.
    Break,
    Examples(Vec<Example>),
    Command(CommandSummary),
    Commands(Vec<CommandGroup>),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Example {
    pub(crate) text: &'static str,
    pub(crate) remark: &'static str,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CommandGroup {
    pub(crate) title: &'static str,
    pub(crate) commands: Vec<CommandSummary>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CommandSummary {
    /// Its name and arguments.
    pub(crate) synopsis: String,
    pub(crate) summary: &'static str,
}
