//! The lists that are inputs, blocks or records.

use super::{AssignId, Compiled, ListId, Program};
use crate::grammar::syntax::{ListForm, Operator, Statement};
use crate::source::Source;

static PLAIN: ListForm = ListForm::Plain;

impl Program {
    pub(crate) fn compile(&mut self, source: &Source, statement: &Statement<'_>) -> Compiled {
        let compiled = self.compile_statement(source, statement);
        if let Compiled::Assign(id) = compiled
            && !statement.form.is_plain()
        {
            self.forms
                .insert(self.assign(id).list, statement.form.clone());
            if let ListForm::Records(columns) = &statement.form {
                self.add_records(id, columns.clone());
            }
        }
        self.compile_named_columns();
        compiled
    }

    pub(crate) fn form(&self, list: ListId) -> &ListForm {
        self.forms.get(&list).unwrap_or(&PLAIN)
    }

    /// Makes an assignment define its name as this list, whatever it did before.
    pub(crate) fn redirect(&mut self, id: AssignId, list: ListId) {
        let assign = &mut self.assigns[id.0 as usize];
        assign.operator = Operator::Define;
        assign.list = list;
    }
}
