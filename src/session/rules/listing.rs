//! `:lists` and `:show`, and the procedures as a file.

use super::RulesSession;
use super::procedures::size;
use crate::rules::Procedure;
use crate::session::reply::{
    Entry, Item, Location, Origin, ProcedureDetail, ProcedureSummary, Styled, WordRule,
};
use crate::session::{Command, Context, LanguageSession, pattern};
use crate::source::Diagnostic;

/// The items of a choice, which are all as likely.
pub(super) fn numbered_items(texts: &[String]) -> Vec<Item> {
    let items = texts.iter().enumerate().map(|(index, text)| Item {
        number: index + 1,
        text: text.clone(),
        weight: 1,
        faces: None,
        chance: 1.0 / texts.len() as f64,
        is_drawn: false,
    });
    items.collect()
}

impl RulesSession {
    pub(in crate::session) fn show_names(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let wanted = command.argument();
        let procedures: Vec<ProcedureSummary> = self
            .program
            .procedures()
            .filter(|procedure| pattern::matches(wanted, procedure.name()))
            .map(|procedure| self.procedure_summary(procedure))
            .collect();
        if procedures.is_empty() {
            let hint = "there are no procedures yet; `:help` shows how to write one";
            pattern::remark_on_none(wanted, hint, context.reply);
        } else {
            context.reply.push(Entry::Procedures(procedures));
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
            for procedure in self.program.procedures() {
                context.reply.push(self.procedure_detail(procedure));
            }
        } else if let Some(procedure) = self.program.get(name) {
            context.reply.push(self.procedure_detail(procedure));
            self.editing = Some(name.to_owned());
            self.program.select(name);
        } else {
            let mut rules = self.word_rules(name);
            if rules.is_empty() {
                rules = self.word_rules(&name.to_uppercase());
            }
            if rules.is_empty() {
                return Err(self.program.unknown(name));
            }
            context.reply.entries.extend(rules);
        }
        Ok(())
    }

    pub(super) fn highlighted(&self, line: &str) -> Styled {
        Styled::marked(line, self.highlight(line))
    }

    fn procedure_summary(&self, procedure: &Procedure) -> ProcedureSummary {
        let name = procedure.name();
        let origin = if !self.typed.contains_key(&name.to_uppercase()) {
            Location::of(procedure.place()).map_or(Origin::LastWorking, Origin::File)
        } else if self.files.get(name).is_some() {
            Origin::Edited
        } else {
            Origin::Typed
        };
        ProcedureSummary {
            name: name.to_owned(),
            contents: size(procedure),
            origin,
        }
    }

    fn procedure_detail(&self, procedure: &Procedure) -> Entry {
        let lines = procedure.listing();
        Entry::Procedure(ProcedureDetail {
            procedure: self.procedure_summary(procedure),
            lines: lines.iter().map(|line| self.highlighted(line)).collect(),
        })
    }

    fn word_rules(&self, word: &str) -> Vec<Entry> {
        let mut entries = Vec::new();
        for procedure in self.program.procedures() {
            for (rule, place, items) in procedure.rules_for(word) {
                entries.push(Entry::WordRule(WordRule {
                    word: word.to_owned(),
                    procedure: procedure.name().to_owned(),
                    origin: Location::of(&place).map_or(Origin::Typed, Origin::File),
                    rule: self.highlighted(&rule),
                    items: numbered_items(&items),
                }));
            }
        }
        entries
    }

    /// Every procedure as it is now, and the last statement.
    pub(super) fn source_text(&self) -> String {
        let mut parts: Vec<String> = self
            .program
            .procedures()
            .map(|procedure| procedure.listing().join("\n") + "\n")
            .collect();
        if let Some(roll) = &self.rolls.last
            && self.present_job(roll).is_ok()
        {
            parts.push(format!("{}\n", roll.statement));
        }
        parts.join("\n")
    }
}
