//! Makes the runs of `-n`, for any language: in order, in constant memory, on any number of threads.
//!
//! Runs are cut into batches. Each thread makes one into its own buffer, and hands it to the writer.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use hashbrown::HashSet;

use super::Failure;
use super::ordered_writer::{Batch, OrderedWriter};
use super::request::{Runs, Separator};
use super::sink::{Format, Sink};
use crate::chance::{Generator, Seed};
use crate::grammar::engine::Output;
use crate::repl::Console;
use crate::source::wording::{count, grouped};
use crate::source::{Diagnostic, Diagnostics};

/// A batch should come to about this much text, or this much time.
const BATCH_BYTES: usize = 256 << 10;
const BATCH_TIME: Duration = Duration::from_millis(10);
/// A batch that outgrows this is written in pieces.
const MAX_BUFFERED_BYTES: usize = 4 * BATCH_BYTES;
const MAX_THREADS: u64 = 256;

/// `--unique` concludes that nothing new will come only after this much effort in vain,
const MAX_FRUITLESS_EFFORT: u64 = 5_000_000;
/// and this many runs in vain for each result. With even odds, the last of N results hides from
/// 30 N runs once in 10^13 calls.
const MAX_MISSES_PER_RESULT: u64 = 30;
/// The effort of a run that does not count its own.
const ASSUMED_EFFORT: u64 = 500;
/// Starting a run and looking up its text costs this, and one more for so many bytes of it.
const LOOKUP_EFFORT: u64 = 8;
const BYTES_PER_EFFORT: u64 = 16;

/// Makes independent runs. Each thread has its own.
pub(super) trait Producer {
    /// Appends a run's lines to the output, each with its line break. After an error, it appends nothing.
    fn run(&mut self, generator: Generator) -> Result<(), Diagnostic>;

    fn output(&mut self) -> &mut Output;

    /// Hands over the warnings of the runs since it was last asked. Repeats are dropped later.
    fn warn(&mut self, _diagnostics: &mut Diagnostics) {}

    /// The work done since it was last asked, in units of about one pick from a list.
    fn effort(&mut self) -> u64 {
        ASSUMED_EFFORT
    }
}

pub(super) fn run<P: Producer>(
    new_producer: impl Fn() -> P + Sync,
    seed: &Seed,
    sink: Sink,
    runs: &Runs,
    console: Console,
) -> Result<(), Failure> {
    let queue = Queue {
        format: sink.format,
        separator: &runs.output.separator,
        is_verbatim: sink.format == Format::Text && runs.output.separator == Separator::None,
        writer: Mutex::new(OrderedWriter::new(sink, console, runs.count)),
        has_written: Condvar::new(),
        unclaimed: AtomicU64::new(0),
        runs: runs.count,
        seed,
    };
    let new_worker = || Worker {
        queue: &queue,
        producer: new_producer(),
        formatted: Vec::new(),
        last_had_several_lines: false,
    };
    let mut worker = new_worker();
    if runs.skips_repeats {
        worker.make_unique();
    } else if let Some(size) = worker.warm_up() {
        let threads = runs
            .threads
            .or_else(|| thread::available_parallelism().ok());
        let threads = threads.map_or(1, usize::from) as u64;
        thread::scope(|scope| {
            for _ in 1..threads.min(runs.count / size).min(MAX_THREADS) {
                let work = || new_worker().make_batches(size);
                // If a thread cannot be had, the others do its share.
                drop(thread::Builder::new().spawn_scoped(scope, work));
            }
            worker.make_batches(size);
        });
    }
    queue.lock().finish()
}

/// What the threads share.
struct Queue<'a> {
    writer: Mutex<OrderedWriter>,
    has_written: Condvar,
    /// The first run that no thread has taken.
    unclaimed: AtomicU64,
    runs: u64,
    seed: &'a Seed,
    format: Format,
    separator: &'a Separator,
    /// Whether runs are written just as they are made.
    is_verbatim: bool,
}

impl Queue<'_> {
    fn lock(&self) -> MutexGuard<'_, OrderedWriter> {
        self.writer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn claim(&self, size: u64) -> Option<Range<u64>> {
        let end = |start: u64| start.saturating_add(size).min(self.runs);
        let start = self
            .unclaimed
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |start| {
                (start < self.runs).then(|| end(start))
            })
            .ok()?;
        Some(start..end(start))
    }
}

struct Worker<'a, P> {
    queue: &'a Queue<'a>,
    producer: P,
    /// The runs so far, unless they are written verbatim.
    formatted: Vec<u8>,
    last_had_several_lines: bool,
}

impl<P: Producer> Worker<'_, P> {
    /// Makes ever larger batches alone, so that a short call starts no threads. None if it has ended.
    fn warm_up(&mut self) -> Option<u64> {
        let mut size = 1;
        loop {
            match self.take_batch(size)? {
                larger if larger > size => size = larger,
                _ => return Some(size),
            }
        }
    }

    fn make_batches(&mut self, mut size: u64) {
        while let Some(next) = self.take_batch(size) {
            size = next;
        }
    }

    /// Makes the next batch, and says how large the one after it should be. None if the call is over.
    fn take_batch(&mut self, size: u64) -> Option<u64> {
        let batch = self.queue.claim(size)?;
        let mut first = batch.start;
        let mut bytes = 0;
        let began = Instant::now();
        let mut next = self.queue.seed.run(batch.start);
        for run in batch.clone() {
            // A generator is made one run ahead, so that no run waits for its own.
            let generator = std::mem::replace(&mut next, self.queue.seed.run(run + 1));
            if let Err(failure) = self.make(run, generator) {
                self.deliver(first..run, Some(failure));
                return None;
            }
            if self.producer.output().len() + self.formatted.len() > MAX_BUFFERED_BYTES {
                bytes += self.deliver(first..run + 1, None)?;
                first = run + 1;
            }
        }
        let time = began.elapsed();
        if first < batch.end {
            bytes += self.deliver(first..batch.end, None)?;
        }
        let is_small = bytes < BATCH_BYTES && time < BATCH_TIME;
        Some(if is_small { size * 2 } else { size })
    }

    #[inline]
    fn make(&mut self, run: u64, generator: Generator) -> Result<(), Failure> {
        self.producer.run(generator)?;
        if !self.queue.is_verbatim {
            self.format(run)?;
        }
        Ok(())
    }

    fn format(&mut self, run: u64) -> Result<(), Failure> {
        let lines = self.producer.output().text_from(0);
        let between = match self.queue.separator {
            Separator::None => None,
            Separator::Line(text) => Some(text.as_str()),
            Separator::WhereNeeded => {
                let has_several = lines.lines().nth(1).is_some();
                let had_several = std::mem::replace(&mut self.last_had_several_lines, has_several);
                (has_several || had_several).then_some("")
            }
        };
        if let Some(line) = between.filter(|_| run > 0) {
            self.formatted.extend(line.as_bytes());
            self.formatted.push(b'\n');
        }
        self.queue.format.append(run, lines, &mut self.formatted)?;
        self.producer.output().truncate(0);
        Ok(())
    }

    /// Hands over these runs, and gives their size unless the call is over. `failure` is that of the run
    /// after them.
    fn deliver(&mut self, runs: Range<u64>, failure: Option<Failure>) -> Option<usize> {
        let mut warnings = Diagnostics::default();
        let goes_on = failure.is_none();
        self.producer.warn(&mut warnings);
        let bytes = if self.formatted.is_empty() {
            self.producer.output().bytes_from(0)
        } else {
            &self.formatted
        };
        let size = bytes.len();
        let batch = Batch {
            runs,
            bytes: bytes.into(),
            warnings,
            failure,
        };
        let mut writer = self
            .queue
            .has_written
            .wait_while(self.queue.lock(), |writer| !writer.can_take(&batch))
            .unwrap_or_else(PoisonError::into_inner);
        writer.take(batch);
        self.producer.output().truncate(0);
        self.formatted.clear();
        self.queue.has_written.notify_all();
        (goes_on && !writer.has_failed()).then_some(size)
    }

    /// Goes through the runs in order, and keeps those whose text is new.
    fn make_unique(&mut self) {
        let mut seen: HashSet<Box<[u8]>> = HashSet::new();
        let mut written: u64 = 0;
        let mut misses = 0;
        let mut effort = 0;
        let mut failure = None;
        for run in 0.. {
            let found = seen.len() as u64;
            if found == self.queue.runs || failure.is_some() {
                self.deliver(written..found, failure);
                return;
            }
            if self.formatted.len() > BATCH_BYTES {
                if self.deliver(written..found, None).is_none() {
                    return;
                }
                written = found;
            }
            failure = self
                .producer
                .run(self.queue.seed.run(run))
                .err()
                .map(Failure::from);
            let length = self.producer.output().len() as u64;
            let spent = self.producer.effort() + LOOKUP_EFFORT + length / BYTES_PER_EFFORT;
            let text = self.producer.output().bytes_from(0);
            if failure.is_none() && !seen.contains(text) {
                seen.insert(text.into());
                misses = 0;
                effort = 0;
                failure = self.format(run).err();
                continue;
            }
            self.producer.output().truncate(0);
            misses += 1;
            effort += spent;
            if failure.is_none()
                && misses > MAX_MISSES_PER_RESULT * found
                && effort > MAX_FRUITLESS_EFFORT
            {
                let message = format!(
                    "found only {} of the {} asked for",
                    count(seen.len(), "different result"),
                    grouped(self.queue.runs)
                );
                let hint = format!(
                    "{} more runs gave nothing new; `invocat odds` counts what there is",
                    grouped(misses)
                );
                failure = Some(Diagnostic::error("unique", message).hint(hint).into());
            }
        }
    }
}
