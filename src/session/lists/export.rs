//! `:export`: every name as it is now, as Invocat source.

use super::ListsSession;
use crate::grammar::program::{Code, KeptStatement};
use crate::grammar::syntax::{Name, Operator};
use crate::grammar::unparse;
use crate::source::{Diagnostic, Format};

impl ListsSession {
    pub(super) fn source_text(&self, extension: &str) -> Result<String, Diagnostic> {
        if Format::rules_out_invocat(extension) || extension == "multiverse" {
            let message = format!(
                "lists are exported as Invocat source, which a `.{extension}` file cannot hold"
            );
            return Err(Diagnostic::error("usage", message)
                .hint("end the name in `.inv`; to keep a whole session, use `:save`"));
        }
        let program = &self.grammar.program;
        let mut text = String::from(":dialect 2017\n");
        for name in self.defined() {
            let list = self.state.contents(program, name).keep();
            let kept = KeptStatement {
                name: Name::new(self.name(name)),
                operator: Operator::Define,
                list,
            };
            let (source, statement) = kept.parse(&kept.name);
            let spelled =
                unparse::statement(&statement).map_err(|trouble| trouble.diagnostic(&source))?;
            text += &self
                .grammar
                .respell(spelled, self.definition(name).unwrap_or(Code::END));
        }
        Ok(text)
    }
}
