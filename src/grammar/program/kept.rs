//! Lists and statements as plain data, which outlive their program: across a reload, or in a file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{AssignId, Compiled, Program};
use crate::chance::fingerprint;
use crate::grammar::syntax::{
    Die, Faces, ListBuilder, ListForm, Name, Notation, Operator, Statement,
};
use crate::source::{Diagnostics, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct KeptItem {
    /// As spelled in the list's notation.
    pub(crate) text: String,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub(crate) weight: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) faces: Option<Faces>,
}

fn one() -> u64 {
    1
}

fn is_one(weight: &u64) -> bool {
    *weight == 1
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct KeptList {
    pub(crate) notation: Notation,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) die: Option<Die>,
    pub(crate) items: Vec<KeptItem>,
    #[serde(default, skip_serializing_if = "ListForm::is_plain")]
    pub(crate) form: ListForm,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct KeptStatement {
    pub(crate) name: Name,
    pub(crate) operator: Operator,
    pub(crate) list: KeptList,
}

impl KeptStatement {
    /// The same for statements that differ only in layout and comments. Saved sessions hold it, so
    /// it must never change.
    pub(crate) fn fingerprint(&self) -> String {
        let old = if self.list.notation == Notation::Invocat2015 {
            "2015"
        } else {
            ""
        };
        let mut text = format!("{}\n{}{old}", self.name, self.operator.symbol());
        for item in &self.list.items {
            text.extend(["\n", &item.weight.to_string(), "\t", &item.text]);
        }
        format!("{:016x}", fingerprint(&text))
    }

    /// Parses it again, with a made-up source of this name for messages to point into.
    pub(crate) fn parse(&self, source_name: &str) -> (Source, Statement<'static>) {
        let mut shown = format!("{} {} ", self.name, self.operator.symbol());
        let mut builder = ListBuilder::new(self.list.notation, self.list.die);
        for (index, item) in self.list.items.iter().enumerate() {
            shown.push_str(if index == 0 { "" } else { " | " });
            let origin = Span::new(shown.len(), shown.len() + item.text.len());
            shown.push_str(&item.text);
            builder.push_weighed(&item.text, origin, item.weight, item.faces);
        }
        builder.set_form(match &self.list.form {
            ListForm::Records(columns) => ListForm::Records(Arc::new(columns.without_origins())),
            form => form.clone(),
        });
        let source = Source::new(source_name, shown);
        let head = Span::new(0, self.name.len());
        let statement = builder.finish(
            self.name.clone(),
            self.operator,
            &source,
            head,
            &mut Diagnostics::default(),
        );
        (source, statement)
    }
}

impl Program {
    pub(crate) fn keep(&self, id: AssignId) -> KeptStatement {
        let assign = self.assign(id);
        let list = self.list(assign.list);
        let item = |item| KeptItem {
            text: self.spelled(assign.list, item).to_owned(),
            weight: list.weights.of(item),
            faces: list.faces(item),
        };
        KeptStatement {
            name: Name::new(self.names.text(assign.name)),
            operator: assign.operator,
            list: KeptList {
                notation: list.notation,
                die: list.die(),
                items: (0..list.len()).map(item).collect(),
                form: self.form(assign.list).clone(),
            },
        }
    }

    /// Compiles a kept statement. None if it is not sound, which only a damaged file can cause.
    pub(crate) fn restore(&mut self, kept: &KeptStatement, source_name: &str) -> Option<AssignId> {
        let (source, statement) = kept.parse(source_name);
        match self.compile(&source, &statement) {
            Compiled::Assign(id) => Some(id),
            _ => None,
        }
    }

    /// Whether an assignment of this program says the same as one of another.
    pub(crate) fn same_statement(&self, id: AssignId, other: &Self, other_id: AssignId) -> bool {
        let assign = self.assign(id);
        let other_assign = other.assign(other_id);
        let list = self.list(assign.list);
        let other_list = other.list(other_assign.list);
        let same_item = |item| {
            self.spelled(assign.list, item) == other.spelled(other_assign.list, item)
                && list.faces(item) == other_list.faces(item)
        };
        (assign.operator, list.notation, list.die())
            == (other_assign.operator, other_list.notation, other_list.die())
            && list.weights == other_list.weights
            && self.form(assign.list) == other.form(other_assign.list)
            && (0..list.len()).all(same_item)
    }
}
