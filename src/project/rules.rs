//! Loads files of rewrite rules.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Loaded, Project};
use crate::rules::{Change, Job, Loader, Origin, Procedure, Program, Verb};

/// The latest version without errors of each procedure, by its name in capitals.
pub(crate) type LastGoodProcedures = HashMap<String, Arc<Procedure>>;

pub(crate) struct Rules {
    pub(crate) program: Program,
    pub(crate) jobs: Vec<Job>,
    /// The last good versions that are in the program in place of broken procedures.
    pub(crate) fallbacks: Vec<Arc<Procedure>>,
}

impl Project<'_> {
    /// `verb` is for statements that have none.
    pub(crate) fn load_rules(&self, verb: Option<Verb>) -> Loaded<Rules> {
        self.compile_rules(verb, &mut LastGoodProcedures::default())
    }

    /// The same for files that are being edited. A procedure with errors is reported, and its last
    /// good version is loaded.
    pub(crate) fn reload_rules(&self, last_good: &mut LastGoodProcedures) -> Loaded<Rules> {
        self.compile_rules(None, last_good)
    }

    fn compile_rules(
        &self,
        verb: Option<Verb>,
        last_good: &mut LastGoodProcedures,
    ) -> Loaded<Rules> {
        let mut loader = Loader::default();
        let mut program = Program::default();
        for file in self.files {
            loader.found.extend(file.encoding_note());
            loader.add(file, Origin::File, &mut program);
        }
        let mut fallbacks = Vec::new();
        for change in &loader.changes {
            match change {
                Change::Broken(name) if program.get(name).is_some() => {}
                Change::Broken(name) => {
                    fallbacks.extend(last_good.get(&name.to_uppercase()).cloned())
                }
                Change::Defined(procedure) | Change::Edited(procedure, ..) => {
                    last_good.insert(procedure.name().to_uppercase(), procedure.clone());
                }
            }
        }
        for procedure in &fallbacks {
            program.define(procedure.clone());
        }
        let mut jobs = loader.take_jobs(&program, verb);
        if !self.texts.is_empty() {
            for text in self.texts {
                loader.add(text, Origin::Typed, &mut program);
            }
            jobs = Job::join_drawings(loader.take_jobs(&program, verb), &program).unwrap_or_else(
                |errors| {
                    loader.found.append(errors);
                    Vec::new()
                },
            );
        }
        Loaded {
            compiled: Rules {
                program,
                jobs,
                fallbacks,
            },
            diagnostics: loader.found,
        }
    }
}
