//! Writes the batches of a bulk call in order, with each warning once, and with progress.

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
const MAX_WAITING_BYTES: usize = 4 << 20;

/// What a batch counts for besides its text, so that only so many empty ones can wait.
const BATCH_OVERHEAD_BYTES: usize = 4096;
/// A call that ends sooner than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

pub(super) struct Batch<'a> {
    pub(super) runs: Range<u64>,
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) warnings: Diagnostics,
    /// That of the run after these.
    pub(super) failure: Option<Failure>,
}

impl Batch<'_> {
    fn size(&self) -> usize {
        self.bytes.len() + BATCH_OVERHEAD_BYTES
    }
}

pub(super) struct OrderedWriter {
    sink: Sink,
    console: Console,
    runs: u64,
    written: u64,
    /// Batches that came early, by their first run.
    waiting: BTreeMap<u64, Batch<'static>>,
    failure: Option<Failure>,
    warned: HashSet<String>,
    began: Instant,
    progress: Option<ProgressBar>,
}

impl OrderedWriter {
    pub(super) fn new(sink: Sink, console: Console, runs: u64) -> Self {
        Self {
            sink,
            console,
            runs,
            written: 0,
            waiting: BTreeMap::new(),
            failure: None,
            warned: HashSet::new(),
            began: Instant::now(),
            progress: None,
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Whether `take` can be called now, or the batch must wait.
    pub(super) fn can_take(&self, batch: &Batch<'_>) -> bool {
        let waiting: usize = self.waiting.values().map(Batch::size).sum();
        self.has_failed()
            || batch.runs.start == self.written
            || waiting + batch.size() <= MAX_WAITING_BYTES
    }

    pub(super) fn take(&mut self, batch: Batch<'_>) {
        if batch.runs.start != self.written {
            self.waiting.insert(
                batch.runs.start,
                Batch {
                    bytes: batch.bytes.into_owned().into(),
                    ..batch
                },
            );
            return;
        }
        self.write(batch);
        while let Some(batch) = self.waiting.remove(&self.written) {
            self.write(batch);
        }
    }

    fn write(&mut self, batch: Batch<'_>) {
        if self.has_failed() {
            return;
        }
        self.warn(batch.warnings);
        self.failure = match self.sink.write(&batch.bytes) {
            Ok(()) => batch.failure,
            Err(error) => Some(error.into()),
        };
        self.written = batch.runs.end;
        self.show_progress();
    }

    fn warn(&mut self, warnings: Diagnostics) {
        for warning in warnings.into_vec() {
            let key = match warning.place() {
                Some(place) => format!("{place}:{}", place.span.start),
                None => warning.to_string(),
            };
            if self.warned.len() <= MAX_REPORTED && self.warned.insert(key) {
                let bar = self.progress.clone().unwrap_or_else(ProgressBar::hidden);
                bar.suspend(|| self.console.report(warning));
            }
        }
    }

    fn show_progress(&mut self) {
        if self.progress.is_none()
            && self.sink.is_out_of_sight
            && self.began.elapsed() > PROGRESS_DELAY
        {
            let style = ProgressStyle::with_template(
                "{wide_bar} {human_pos} of {human_len} runs, {eta} left",
            );
            self.progress = Some(
                ProgressBar::new(self.runs)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            );
        }
        if let Some(bar) = &self.progress {
            bar.set_position(self.written);
        }
    }

    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
        match self.failure.take() {
            None => Ok(self.sink.finish()?),
            Some(failure) => {
                self.sink.abandon();
                Err(failure)
            }
        }
    }
}
