//! `:export`: every name as it is now, as Invocat source.

use super::ListsSession;
use crate::grammar::engine::Value;
use crate::grammar::program::{Code, KeptList, KeptStatement, NameId};
use crate::grammar::syntax::{ListForm, Name, Operator};
use crate::grammar::unparse;
use crate::source::{Diagnostic, Format};

impl ListsSession {
    pub(super) fn source_text(&self, extension: &str) -> Result<String, Diagnostic> {
        if Format::is_always_imported(extension) || extension == "multiverse" {
            let message = format!(
                "lists are exported as Invocat source, which a `.{extension}` file cannot hold"
            );
            return Err(Diagnostic::error("usage", message)
                .hint("end the name in `.inv`; to keep a whole session, use `:save`"));
        }
        let program = &self.grammar.program;
        let mut text = String::from(":dialect 2017\n");
        // Properties outlast their list, when its name is a selection or has been given another.
        for id in program.record_tables() {
            let assign = program.assign(id);
            let value = self.state.slot(assign.name).value;
            if !matches!(value, Value::List(list) | Value::Texts(list, _) if list == assign.list) {
                text += &self.definition_text(assign.name, program.keep(id).list)?;
            }
        }
        for name in self.defined() {
            let mut list = self.state.contents(program, name).keep();
            let origin = self.state.slot(name).origin;
            if let Some(form @ ListForm::Input(_)) =
                origin.map(|id| program.form(program.assign(id).list))
            {
                list.form = form.clone();
            }
            text += &self.definition_text(name, list)?;
        }
        Ok(text)
    }

    fn definition_text(&self, name: NameId, list: KeptList) -> Result<String, Diagnostic> {
        let kept = KeptStatement {
            name: Name::new(self.name(name)),
            operator: Operator::Define,
            list,
        };
        let (source, statement) = kept.parse(&kept.name);
        let spelled =
            unparse::statement(&statement).map_err(|trouble| trouble.diagnostic(&source))?;
        let site = self.definition(name).unwrap_or(Code::END);
        Ok(self.grammar.respell(spelled, site))
    }
}

#[cfg(test)]
mod tests {
    use super::ListsSession;

    #[test]
    fn a_name_that_would_load_as_another_format_is_refused() {
        let session = ListsSession::default();
        for extension in ["md", "markdown", "rdm", "xls", "ods", "xlsm", "multiverse"] {
            assert!(session.source_text(extension).is_err(), "{extension}");
        }
        for extension in ["inv", "invocat", "txt", ""] {
            assert!(session.source_text(extension).is_ok(), "{extension}");
        }
    }
}
