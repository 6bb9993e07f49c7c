//! Runs whole processes in a scratch folder, and takes their time and memory.

use std::fmt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait4::Wait4;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_invocat");
/// The first argument that makes this program the supervisor of one measured process.
pub(crate) const MODE: &str = "--supervise";
const ROUNDS: usize = 5;

/// The cost of one process.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) time: Duration,
    pub(crate) peak_bytes: u64,
    pub(crate) status: i32,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} MiB", millis(self.time), self.peak_bytes >> 20)?;
        if self.status == 0 {
            Ok(())
        } else {
            write!(f, ", exit {}", self.status)
        }
    }
}

pub(crate) fn millis(time: Duration) -> String {
    let millis = time.as_secs_f64() * 1e3;
    format!(
        "{millis:.*} ms",
        if millis < 0.1 {
            3
        } else {
            usize::from(millis < 100.0)
        }
    )
}

pub(crate) fn row(measure: &str, result: impl fmt::Display) {
    println!("| {measure} | {result} |");
}

/// The median of five results.
pub(crate) fn median<T: Copy, K: PartialOrd>(
    mut take: impl FnMut() -> T,
    key: impl Fn(&T) -> K,
) -> T {
    let mut all: Vec<T> = (0..ROUNDS).map(|_| take()).collect();
    all.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("a measure is a number"));
    all[ROUNDS / 2]
}

/// The median time of some work in this process.
pub(crate) fn time<T>(mut work: impl FnMut() -> T) -> Duration {
    let once = || {
        let began = Instant::now();
        std::hint::black_box(work());
        began.elapsed()
    };
    median(once, |time| *time)
}

pub(crate) struct Bench(TempDir);

impl Bench {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().expect("a scratch folder"))
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).expect("room for a workload");
    }

    /// The median cost of calling `invocat` so, with its output thrown away.
    pub(crate) fn cost(&self, arguments: &[&str]) -> Cost {
        median(|| self.once(BINARY, arguments), |cost| cost.time)
    }

    /// A child inherits its parent's peak memory, so a fresh, small process starts it.
    pub(crate) fn once(&self, program: &str, arguments: &[&str]) -> Cost {
        let mut supervisor = Command::new(std::env::current_exe().expect("this program's path"));
        let report = supervisor
            .args([MODE, program])
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .expect("a supervisor");
        let figures: Vec<u64> = String::from_utf8_lossy(&report.stdout)
            .split_whitespace()
            .flat_map(str::parse)
            .collect();
        Cost {
            time: Duration::from_nanos(figures[0]),
            peak_bytes: figures[1],
            status: figures[2] as i32,
        }
    }
}

pub(crate) fn supervise(call: &[String]) {
    let mut command = Command::new(&call[0]);
    command
        .args(&call[1..])
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let began = Instant::now();
    let used = command
        .spawn()
        .and_then(|mut child| child.wait4())
        .expect("the measured program");
    println!(
        "{} {} {}",
        began.elapsed().as_nanos(),
        used.rusage.maxrss,
        used.status.code().unwrap_or(255)
    );
}
