//! Where the batches of a bulk call come out: in order, with each warning once, and with progress.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use hashbrown::HashSet;
use indicatif::{ProgressBar, ProgressStyle};

use super::Failure;
use super::sink::Sink;
use crate::repl::Console;
use crate::source::Diagnostics;
use crate::source::limits::MAX_REPORTED;

/// How much may be made ahead of its turn, so that one slow thread does not hold up the others.
const MAX_PARKED: usize = 4 << 20;

pub(super) struct Batch<'a> {
    pub(super) runs: Range<u64>,
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) warnings: Diagnostics,
    /// That of the run after these.
    pub(super) failure: Option<Failure>,
}

impl Batch<'_> {
    /// Counts for something even with no text, so that only so many can be parked.
    fn size(&self) -> usize {
        self.bytes.len() + 4096
    }
}

pub(super) struct Outlet {
    sink: Sink,
    console: Console,
    runs: u64,
    written: u64,
    /// Batches that came early, by their first run.
    parked: BTreeMap<u64, Batch<'static>>,
    failure: Option<Failure>,
    warned: HashSet<String>,
    began: Instant,
    progress: Option<ProgressBar>,
}

impl Outlet {
    pub(super) fn new(sink: Sink, console: Console, runs: u64) -> Self {
        let parked = BTreeMap::new();
        let warned = HashSet::new();
        let began = Instant::now();
        Self {
            sink,
            console,
            runs,
            written: 0,
            parked,
            failure: None,
            warned,
            began,
            progress: None,
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Whether `take` can be called now, or the batch must wait.
    pub(super) fn can_take(&self, batch: &Batch<'_>) -> bool {
        let parked: usize = self.parked.values().map(Batch::size).sum();
        self.has_failed() || batch.runs.start == self.written || parked + batch.size() <= MAX_PARKED
    }

    pub(super) fn take(&mut self, batch: Batch<'_>) {
        if batch.runs.start != self.written {
            self.parked.insert(
                batch.runs.start,
                Batch {
                    bytes: batch.bytes.into_owned().into(),
                    ..batch
                },
            );
            return;
        }
        self.write(batch);
        while let Some(batch) = self.parked.remove(&self.written) {
            self.write(batch);
        }
    }

    fn write(&mut self, batch: Batch<'_>) {
        if !self.has_failed() {
            self.warn(batch.warnings);
            self.failure = self
                .sink
                .write(&batch.bytes)
                .err()
                .map(Failure::from)
                .or(batch.failure);
            self.written = batch.runs.end;
            self.show_progress();
        }
    }

    fn warn(&mut self, warnings: Diagnostics) {
        for warning in warnings.into_vec() {
            let key = warning.place().map_or_else(
                || warning.to_string(),
                |place| format!("{place}:{}", place.span.start),
            );
            if self.warned.len() <= MAX_REPORTED && self.warned.insert(key) {
                let bar = self.progress.clone().unwrap_or_else(ProgressBar::hidden);
                bar.suspend(|| self.console.report(warning));
            }
        }
    }

    fn show_progress(&mut self) {
        if self.progress.is_none()
            && self.sink.is_out_of_sight
            && self.began.elapsed() > Duration::from_millis(500)
        {
            let style = ProgressStyle::with_template(
                "{wide_bar} {human_pos} of {human_len} runs, {eta} left",
            );
            self.progress = Some(
                ProgressBar::new(self.runs)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            );
        }
        self.progress
            .iter()
            .for_each(|bar| bar.set_position(self.written));
    }

    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        self.progress.take().inspect(ProgressBar::finish_and_clear);
        let flushed = self.sink.finish(!self.has_failed());
        self.failure.take().map_or_else(|| Ok(flushed?), Err)
    }
}
