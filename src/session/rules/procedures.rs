//! Where procedures come from: files, reloads and the prompt.

use std::sync::Arc;

use super::RulesSession;
use super::session_state::{Roll, Typed, Undo};
use crate::chance::Generator;
use crate::project::{Loaded, Project};
use crate::rules::{Change, Choices, Job, Loader, Origin, Procedure, Program};
use crate::session::{Command, Context, LoadReason, Styled, reloaded};
use crate::source::wording::count;
use crate::source::{Diagnostic, Role, Source};

impl RulesSession {
    pub(super) fn load_files(
        &mut self,
        sources: &[Source],
        reason: LoadReason,
        context: &mut Context<'_>,
    ) {
        let Loaded {
            compiled,
            diagnostics,
        } = Project::new(context.cache.host(), sources).reload_rules(&mut self.last_good);
        self.fallbacks = compiled.fallbacks;
        self.statements = compiled.jobs;
        let old = std::mem::replace(&mut self.files, compiled.program);
        self.combine();
        let is_sound = !diagnostics.has_errors();
        context.reply.report_all(diagnostics.clone());
        self.mistakes = diagnostics;
        match reason {
            LoadReason::Start if is_sound => self.run_statements(context),
            LoadReason::Reload => {
                self.report_changes(&old, context);
                self.count_new_findings(&old, context);
            }
            _ => {}
        }
    }

    fn run_statements(&mut self, context: &mut Context<'_>) {
        if let Err(error) = self.roll_as_files(self.statements.clone(), context) {
            context.reply.report(error);
        }
        self.edits.clear();
    }

    pub(super) fn roll_all(
        &mut self,
        jobs: Vec<Job>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        for job in jobs {
            let drawing = self.rolls.drawing.clone();
            match drawing.filter(|drawing| job.goes_on_from(&drawing.statement)) {
                Some(drawing) => self.add_to_drawing(&job, &drawing, context)?,
                None => self.roll(job, Choices::default(), context)?,
            }
        }
        Ok(())
    }

    /// Draws it again with the choices that it had, and lets the same turtle go on.
    fn add_to_drawing(
        &mut self,
        job: &Job,
        drawing: &Roll,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let whole = job.added_to(&drawing.statement, &self.program);
        let whole = whole.map_err(|errors| context.fail_with(errors))?;
        let mut own = std::mem::replace(context.generator, drawing.generator.clone());
        let outcome = self.roll(whole, drawing.choices.clone(), context);
        // What was added took its choices from the numbers that the next roll would have had.
        if outcome.is_ok() && job.has_rules() {
            own = Generator::from_key(own.bits());
        }
        *context.generator = own;
        outcome
    }

    /// Makes `program` anew. What was typed over a procedure gives way if the file's has changed since.
    pub(super) fn combine(&mut self) {
        let files = &self.files;
        self.typed.retain(|name, typed| {
            files
                .get(name)
                .is_none_or(|own| Some(own.fingerprint()) == typed.file_fingerprint)
        });
        let is_forgotten = |name: &str| {
            self.typed
                .get(&name.to_uppercase())
                .is_some_and(|typed| typed.procedure.is_none())
        };
        let kept = files
            .procedures()
            .filter(|procedure| self.typed.is_empty() || !is_forgotten(procedure.name()));
        let typed = self
            .typed_in_order()
            .into_iter()
            .filter_map(|(_, typed)| typed.procedure.as_ref());
        let mut program = Program::default();
        for procedure in kept.chain(typed) {
            program.define(procedure.clone());
        }
        if let Some(name) = &self.editing {
            program.select(name);
        }
        self.program = program;
    }

    fn report_changes(&self, old: &Program, context: &mut Context<'_>) {
        let mut changed = Vec::new();
        let mut added = Vec::new();
        for new in self.files.procedures() {
            match old.get(new.name()) {
                Some(old) if old.listing() == new.listing() => {}
                Some(_) => changed.push(new.name()),
                None => added.push(new.name()),
            }
        }
        let old_names = old.procedures().map(|old| old.name());
        let removed = old_names.filter(|name| self.files.get(name).is_none());
        let kept = self.fallbacks.iter().map(|kept| kept.name());
        let changes = [
            reloaded::Change::new("changed", changed),
            reloaded::Change::new("added", added),
            reloaded::Change::new("removed", removed.collect()),
            reloaded::Change::new("kept as it last worked", kept.collect()),
        ];
        reloaded::report(&changes, "procedures", context);
    }

    pub(super) fn take_typed(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut loader = Loader::default();
        loader.add(source, Origin::Typed, &mut self.program);
        let jobs = loader.take_jobs(&self.program, None);
        if loader.found.has_errors() {
            return Err(context.fail_with(loader.found));
        }
        context.reply.report_all(loader.found);
        for change in loader.changes {
            let (procedure, what) = match change {
                Change::Defined(procedure) => (procedure, String::new()),
                Change::Edited(procedure, line, true) => (procedure, format!("line {line} set; ")),
                Change::Edited(procedure, line, false) => {
                    (procedure, format!("line {line} taken out; "))
                }
                Change::Broken(_) => continue,
            };
            let name = procedure.name().to_owned();
            context.reply.styled_remark(
                Styled::new(Role::Name, &name)
                    .and(Role::Faint, format!(": {what}{}", size(&procedure))),
            );
            self.set_typed(&name, Some(procedure));
            self.editing = Some(name);
        }
        self.roll_all(jobs, context)
    }

    fn set_typed(&mut self, name: &str, procedure: Option<Arc<Procedure>>) {
        let key = name.to_uppercase();
        let file_fingerprint = match self.files.get(name) {
            Some(own) => Some(own.fingerprint()),
            None => self
                .typed
                .get(&key)
                .and_then(|typed| typed.file_fingerprint),
        };
        self.serial += 1;
        let typed = Typed {
            procedure,
            file_fingerprint,
            serial: self.serial,
        };
        self.apply_logged(Undo::Typed(key, Some(typed)));
    }

    pub(in crate::session) fn forget(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let name = command.argument();
        let Some(procedure) = self.program.get(name) else {
            return Err(self.program.unknown(name));
        };
        let name = procedure.name().to_owned();
        if self.typed.contains_key(&name.to_uppercase()) {
            self.apply_logged(Undo::Typed(name.to_uppercase(), None));
        } else {
            self.set_typed(&name, None);
        }
        self.combine();
        let outcome = if self.program.get(&name).is_some() {
            "is the file's again"
        } else {
            "is forgotten"
        };
        context.reply.remark(format!("{name} {outcome}"));
        Ok(())
    }
}

pub(super) fn size(procedure: &Procedure) -> String {
    match procedure.is_for_turtle() {
        true if procedure.size() == 0 => "empty".into(),
        true => format!("{} of turtle commands", count(procedure.size(), "line")),
        false => count(procedure.size(), "rule"),
    }
}
