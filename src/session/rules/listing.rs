//! `:lists` and `:show`, and the procedures as a file.

use super::RulesSession;
use super::procedures::size;
use crate::rules::Procedure;
use crate::session::lists::{matches, short_name};
use crate::session::{Cell, Command, Context, LanguageSession, Reply, Role, Styled};
use crate::source::wording::{clip, grouped, percent, quoted};
use crate::source::{Diagnostic, Place};

/// The file and line, for a place that is in a file.
pub(super) fn whence(place: &Place) -> Option<String> {
    place
        .source
        .path()
        .map(|_| format!("{}:{}", short_name(place.source.name()), place.line()))
}

/// The items of a choice, numbered as `:pick` and `:step` take them.
pub(super) fn item_rows(items: &[String], most: usize) -> Vec<Vec<Cell>> {
    let row = |(at, item): (usize, &String)| {
        vec![
            Cell::Right(Styled::new(Role::Number, format!("  {}", at + 1))),
            Cell::Wide(clip(item, 2000).into()),
            Cell::Right(Styled::new(Role::Faint, percent(1.0 / items.len() as f64))),
        ]
    };
    let mut rows: Vec<_> = items.iter().enumerate().take(most).map(row).collect();
    if items.len() > most {
        let more = Styled::new(
            Role::Faint,
            format!("and {} more", grouped(items.len() - most)),
        );
        rows.push(vec![Cell::Right("…".into()), Cell::Wide(more)]);
    }
    rows
}

impl RulesSession {
    pub(super) fn coloured(&self, line: &str) -> Styled {
        Styled::marked(line, self.highlight(line))
    }

    fn origin(&self, procedure: &Procedure) -> String {
        match (
            whence(procedure.place()),
            self.typed.contains_key(&procedure.name().to_uppercase()),
        ) {
            (Some(place), false) => place,
            (None, false) => "kept as it last worked".into(),
            _ if self.files.get(procedure.name()).is_some() => "changed at the prompt".into(),
            _ => "typed at the prompt".into(),
        }
    }

    pub(in crate::session) fn show_names(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let pattern = command.argument();
        let row = |procedure: &Procedure| {
            vec![
                Cell::Left(Styled::new(Role::Name, procedure.name())),
                Cell::Wide(size(procedure).into()),
                Cell::Left(Styled::new(Role::Faint, self.origin(procedure))),
            ]
        };
        let wanted = self
            .program
            .procedures()
            .filter(|procedure| matches(pattern, procedure.name()));
        match wanted.map(|procedure| row(procedure)).collect::<Vec<_>>() {
            rows if !rows.is_empty() => context.reply.table(rows),
            _ if pattern.is_empty() => context
                .reply
                .remark("there are no procedures yet; `:help` shows how to write one"),
            _ => context
                .reply
                .remark(format!("no name matches {}", quoted(pattern))),
        }
        Ok(())
    }

    /// A procedure, which numbered lines then edit; or the rules for a word; or with `*`, every procedure.
    pub(in crate::session) fn show(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let name = command.argument();
        if name == "*" {
            self.program
                .procedures()
                .for_each(|procedure| self.show_procedure(procedure, context.reply));
        } else if let Some(procedure) = self.program.get(name) {
            self.show_procedure(procedure, context.reply);
            self.editing = Some(name.to_owned());
            self.program.select(name);
        } else if !self.show_word(name, context.reply)
            && !self.show_word(&name.to_uppercase(), context.reply)
        {
            return Err(self.program.unknown(name));
        }
        Ok(())
    }

    fn show_procedure(&self, procedure: &Procedure, reply: &mut Reply) {
        let about = format!(" · {} · {}", size(procedure), self.origin(procedure));
        reply.show(Styled::new(Role::Name, procedure.name()).and(Role::Faint, about));
        reply.table(
            procedure
                .listing()
                .iter()
                .map(|line| vec![Cell::Wrapped(self.coloured(line))])
                .collect(),
        );
    }

    fn show_word(&self, word: &str, reply: &mut Reply) -> bool {
        let shown = reply.entries.len();
        for procedure in self.program.procedures() {
            for (rule, place, items) in procedure.rules_for(word) {
                let place = whence(&place).unwrap_or_else(|| "typed at the prompt".into());
                reply.show(
                    Styled::new(Role::Name, word)
                        .and(Role::Faint, format!(" · in {} · {place}", procedure.name())),
                );
                reply.table(vec![vec![Cell::Wrapped(self.coloured(&rule))]]);
                reply.table(item_rows(&items, usize::MAX));
            }
        }
        reply.entries.len() > shown
    }

    /// Every procedure as it is now, and the last statement.
    pub(super) fn source_text(&self) -> String {
        let mut parts: Vec<String> = self
            .program
            .procedures()
            .map(|procedure| procedure.listing().join("\n") + "\n")
            .collect();
        let last = self
            .rolls
            .last
            .as_ref()
            .filter(|roll| self.present_job(roll).is_ok());
        parts.extend(last.map(|roll| format!("{}\n", roll.statement)));
        parts.join("\n")
    }
}
