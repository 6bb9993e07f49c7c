//! Writes statements and plain text as Invocat source, in the 2017 dialect.

mod list;
mod records;
mod text;
mod tracery;

pub(crate) use list::{Weighted, assignment};
pub(crate) use text::{escape, is_plain_word};
pub(crate) use tracery::scope_ends;

use self::text::{Position, protect_item, push_literal};
use super::syntax::{
    Assignment, Die, Item, ListForm, Name, Notation, Opening, Operator, Part, Statement,
    StatementKind, comment_start, is_rule, unescape, unescaped,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Source, Span};

/// Something that Invocat has no way to write.
#[derive(Clone, Debug)]
pub(crate) struct Unwritable {
    /// Where it is in the file.
    pub(crate) span: Span,
    /// A whole sentence, which names the rule.
    pub(crate) message: String,
    pub(crate) hint: &'static str,
}

impl Unwritable {
    pub(crate) fn diagnostic(self, source: &Source) -> Diagnostic {
        Diagnostic::error("unspellable", self.message)
            .at(source.place(self.span), "")
            .hint(self.hint)
    }
}

/// Source with the same meaning and odds, so long as the names that it uses are defined.
/// Statements can be set end to end.
pub(crate) fn statement(statement: &Statement<'_>) -> Result<String, Unwritable> {
    let mut unparser = Unparser {
        statement,
        helpers: String::new(),
        helper_count: 0,
    };
    let mut out = String::new();
    match &statement.kind {
        StatementKind::Assignment(assigned) => unparser.assignment(assigned, &mut out)?,
        StatementKind::Text(item) if statement.form == ListForm::Block => {
            out = format!(":text\n{}\n:end\n", item.span.of(unparser.text()));
        }
        StatementKind::Text(item) => out = unparser.item(&item.parts, Position::Line)? + "\n",
        StatementKind::Load(path) => out = format!(":load {path}\n"),
        StatementKind::Broken(_) => {
            return Err(unparser.refusal(statement.head, "it has an error", "mend that first"));
        }
    }
    // A line needs its helpers before it runs. A list reads better above them.
    Ok(if matches!(statement.kind, StatementKind::Text(_)) {
        unparser.helpers + &out
    } else {
        out + &unparser.helpers
    })
}

/// Whether a name can be written in a definition and in a reference.
pub(crate) fn is_writable_name(name: &str) -> bool {
    Name::parse(name).is_some() && !is_rule(name) && comment_start(&format!("{name} ")).is_none()
}

fn is_same_text(one: &str, other: &str) -> bool {
    unescaped(one) == unescaped(other)
}

struct Unparser<'a> {
    statement: &'a Statement<'a>,
    /// Lists made up to hold parts of Tracery rules.
    helpers: String,
    helper_count: usize,
}

impl<'a> Unparser<'a> {
    fn text(&self) -> &'a str {
        self.statement.passage.text()
    }

    fn owner(&self) -> Option<&'a Name> {
        match &self.statement.kind {
            StatementKind::Assignment(assignment) => Some(&assignment.name),
            StatementKind::Broken(name) => Some(name),
            StatementKind::Text(_) | StatementKind::Load(_) => None,
        }
    }

    /// `span` is in the file.
    fn refusal(&self, span: Span, cause: &str, hint: &'static str) -> Unwritable {
        let rule = self.owner().map_or("this line".into(), |name| quoted(name));
        Unwritable {
            span,
            message: format!("Invocat cannot spell {rule}: {cause}"),
            hint,
        }
    }

    fn name<'n>(&self, name: &'n Name, span: Span) -> Result<&'n str, Unwritable> {
        let hint = "rename it: a name is letters, digits, blanks and `_ ! ' ? . , ; -`";
        if !is_writable_name(name) {
            return Err(self.refusal(span, &format!("{} is not a name", quoted(name)), hint));
        }
        Ok(name)
    }

    fn assignment(&mut self, assigned: &Assignment, out: &mut String) -> Result<(), Unwritable> {
        let Assignment { operator, list, .. } = assigned;
        let name = self.name(&assigned.name, self.statement.head)?;
        let mut items = self.items(&list.items)?;
        let first = list.items[0].span.of(self.text());
        let head = |die: Option<Die>| {
            let die = die.map(|die| format!("{die}  ")).unwrap_or_default();
            format!("{die}{name} {}", operator.symbol())
        };
        match (&self.statement.form, list::die_marks(list)) {
            (ListForm::Block, _) => out.extend([":text ", name, "\n", first, "\n:end\n\n"]),
            (ListForm::Input(options), _) => {
                // The value comes first, and the others are still on offer.
                let others = options
                    .iter()
                    .filter(|option| options.len() > 1 && !is_same_text(option, first));
                items.extend(others.map(|option| Weighted {
                    text: if option.is_empty() {
                        escape("")
                    } else {
                        option.clone()
                    },
                    weight: 1,
                }));
                out.extend([":input ", name, " = "]);
                list::one_line(&items, out);
                out.push('\n');
            }
            (ListForm::Records(columns), _) => {
                out.extend([&head(None), "\n"]);
                records::table(list, &items, columns, out);
            }
            (ListForm::Plain, Some(marks)) if *operator == Operator::Define => {
                list::table(list.die, name, &marks, &items, out);
            }
            (ListForm::Plain, Some(marks)) => list::indented(&head(list.die), &marks, &items, out),
            (ListForm::Plain, None) => assignment(name, *operator, &items, out),
        }
        Ok(())
    }

    fn items(&mut self, items: &[Item]) -> Result<Vec<Weighted>, Unwritable> {
        items
            .iter()
            .map(|item| {
                Ok(Weighted {
                    text: self.item(&item.parts, Position::Item)?,
                    weight: item.weight,
                })
            })
            .collect()
    }

    fn item(&mut self, parts: &[Part], position: Position) -> Result<String, Unwritable> {
        if self.statement.notation == Notation::Tracery {
            return self.rule(parts, position);
        }
        let mut item = ItemWriter::new(position);
        let mut rest = parts;
        let mut from = 0;
        if position == Position::Item
            && let Some(opening) = Opening::of(parts, self.text())
        {
            item.push_code(opening.span.of(self.text()).trim_end());
            item.push_code(if opening.rest.is_empty() { "" } else { " " });
            rest = opening.rest;
            from = opening.span.end;
        }
        for part in rest {
            let span = part.span();
            let start = span.start.max(from);
            let written = Span { start, ..span }.of(self.text());
            match part {
                // Its escape before it may be lost, and it must not come to start an item.
                Part::Condition(..) => unescape(written, |piece| item.literal.push_str(piece)),
                Part::Escape(..) if from > 0 && item.literal.is_empty() => item.push_code(written),
                Part::Literal(_) => item.literal.push_str(written),
                Part::Escape(_, meant) => item.literal.extend(meant),
                Part::Prose(_) if self.statement.notation == Notation::Invocat2015 => {
                    unescape(written, |piece| item.literal.push_str(piece));
                }
                // Whatever is in brackets means in this dialect what it meant where it stood.
                _ => item.push_code(written),
            }
        }
        Ok(item.finish())
    }
}

/// An item being written. Its plain text is gathered before it is escaped, since a sign may span two parts.
struct ItemWriter {
    position: Position,
    source: String,
    literal: String,
}

impl ItemWriter {
    fn new(position: Position) -> Self {
        Self {
            position,
            source: String::new(),
            literal: String::new(),
        }
    }

    fn push_code(&mut self, code: &str) {
        push_literal(&self.literal, self.position, &mut self.source);
        self.literal.clear();
        self.source.push_str(code);
    }

    fn finish(mut self) -> String {
        self.push_code("");
        protect_item(&self.source, self.position)
    }
}
