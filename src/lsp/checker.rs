//! Checks one document at a time, off the thread that answers requests.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::Sender;
use std::thread;

use super::documents::{Document, overlay};
use super::{Event, Machine};
use crate::editor::{Analysis, Options};
use crate::host::Overlay;
use crate::source::limits::{Limits, STACK_BYTES};
use crate::source::{Diagnostic, Language, Source};

pub(super) struct Finished {
    pub(super) root: Source,
    pub(super) outcome: Outcome,
}

pub(super) enum Outcome {
    Checked(Box<Analysis>, Vec<Diagnostic>),
    Interrupted,
    /// A fault of our own.
    Failed,
}

pub(super) struct Checker {
    machine: Machine,
    events: Sender<Event>,
    /// The limits of the check under way, through which it is interrupted.
    running: Option<Limits>,
}

impl Checker {
    pub(super) fn new(machine: Machine, events: Sender<Event>) -> Self {
        Self {
            machine,
            events,
            running: None,
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub(super) fn interrupt(&self) {
        if let Some(limits) = &self.running {
            limits.interrupt.store(true, Ordering::Relaxed);
        }
    }

    /// Call it when [`Event::Checked`] arrives.
    pub(super) fn finish(&mut self) {
        self.running = None;
    }

    pub(super) fn start(&mut self, document: &Document, buffers: Vec<Source>, options: &Options) {
        let mut options = options.clone();
        options.limits.interrupt = Default::default();
        self.running = Some(options.limits.clone());
        let root = document.source.clone();
        let language = document.language;
        let events = self.events.clone();
        let machine = self.machine;
        let work = move || {
            let files = overlay(machine, buffers);
            let check = || check(root.clone(), language, &files, &options);
            let outcome = catch_unwind(AssertUnwindSafe(check)).unwrap_or(Outcome::Failed);
            let _ = events.send(Event::Checked(Box::new(Finished { root, outcome })));
        };
        if thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(work)
            .is_err()
        {
            let root = document.source.clone();
            let outcome = Outcome::Failed;
            let _ = self
                .events
                .send(Event::Checked(Box::new(Finished { root, outcome })));
        }
    }
}

fn check(root: Source, language: Language, files: &Overlay<'_>, options: &Options) -> Outcome {
    let analysis = Analysis::new(root, language, files, options);
    if options.limits.interrupted() {
        return Outcome::Interrupted;
    }
    let diagnostics = thread::scope(|scope| {
        // The names and tokens are then ready for the requests that follow. Without the thread, those work them out.
        let names = thread::Builder::new().stack_size(STACK_BYTES);
        let _ = names.spawn_scoped(scope, || {
            analysis.index();
            if !options.limits.interrupted() {
                analysis.tokens();
            }
        });
        analysis.diagnostics(&options.limits)
    });
    match diagnostics {
        Ok(diagnostics) if !options.limits.interrupted() => {
            Outcome::Checked(Box::new(analysis), diagnostics)
        }
        _ => Outcome::Interrupted,
    }
}
