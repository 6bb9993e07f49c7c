//! Remembers what a folder's files were read as, so that a save among thousands reads only one.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use super::{Arrival, Imported, Library, Naming, Sink, foundry, wildcards};
use crate::grammar::syntax::Statement;
use crate::source::{Diagnostics, Source};

/// A larger file's statements would take too much memory.
const MAX_FILE_BYTES: usize = 1 << 16;

#[derive(Debug)]
struct Reading {
    source: Source,
    /// What the other files make of a text file.
    role: wildcards::Role,
    statements: Vec<Statement<'static>>,
    naming: Naming,
    diagnostics: Diagnostics,
}

/// Clones share one memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Readings(Arc<Mutex<Memory>>);

#[derive(Debug, Default)]
struct Memory {
    /// By the name of the file. Those that a whole load has not asked for are dropped.
    current: HashMap<String, Arc<Reading>>,
    earlier: HashMap<String, Arc<Reading>>,
}

impl Readings {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn begin_loading(&self) {
        let mut memory = self.memory();
        memory.earlier = std::mem::take(&mut memory.current);
    }

    /// Does what `read` does, or did for this very source.
    pub(super) fn read(
        &self,
        source: &Source,
        library: Library<'_>,
        diagnostics: &mut Diagnostics,
        sink: Sink<'_>,
        read: impl FnOnce(&mut Diagnostics, Sink<'_>) -> Option<Imported>,
    ) -> Option<Imported> {
        let role = wildcards::role(source, library.neighbours);
        let is_kept = library.arrival == Arrival::InFolder
            && source.text().len() <= MAX_FILE_BYTES
            && !foundry::may_be_foundry(source);
        let Some(role) = role.filter(|_| is_kept) else {
            return read(diagnostics, sink);
        };
        let known = {
            let mut memory = self.memory();
            let earlier = memory.earlier.remove(source.name());
            earlier.or_else(|| memory.current.get(source.name()).cloned())
        };
        let reading = match known.filter(|known| known.source.is(source) && known.role == role) {
            Some(reading) => {
                for statement in &reading.statements {
                    sink(statement.clone());
                }
                diagnostics.append(reading.diagnostics.clone());
                reading
            }
            None => {
                let mut statements = Vec::new();
                let mut found = Diagnostics::default();
                let imported = read(&mut found, &mut |statement| {
                    statements.push(statement.to_owned_statement());
                    sink(statement);
                });
                diagnostics.append(found.clone());
                let imported = imported?;
                // What links to another file, or takes from one, depends on more than its own text.
                let stands_alone = imported.naming.links.is_empty()
                    && imported.statements.is_empty()
                    && imported.failures.is_empty();
                if !stands_alone {
                    return Some(imported);
                }
                Arc::new(Reading {
                    source: source.clone(),
                    role,
                    statements,
                    naming: imported.naming,
                    diagnostics: found,
                })
            }
        };
        let naming = reading.naming.clone();
        self.memory()
            .current
            .insert(source.name().to_owned(), reading);
        Some(Imported {
            naming,
            ..Imported::default()
        })
    }
}
