//! Makes a hang a failure.

use std::io::{Read, Write};
use std::process::{Child, Command, ExitStatus, Output};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The longest wait for the binary. Only a failing test waits this long, even on a busy machine.
pub(crate) const MAX_WAIT: Duration = Duration::from_secs(90);
/// Longer, so that a binary that hangs fails only its own test.
const MAX_TEST_TIME: Duration = Duration::from_secs(600);
const POLL_PAUSE: Duration = Duration::from_millis(1);

/// Asks until there is an answer.
#[track_caller]
pub(crate) fn poll<T>(awaited: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(began.elapsed() < MAX_WAIT, "gave up waiting for {awaited}");
        thread::sleep(POLL_PAUSE);
    }
}

/// Reads a stream to its end on another thread.
pub(crate) struct Reading(JoinHandle<Vec<u8>>);

impl Reading {
    pub(crate) fn start(mut stream: impl Read + Send + 'static) -> Self {
        Self(thread::spawn(move || {
            let mut bytes = Vec::new();
            stream.read_to_end(&mut bytes).unwrap();
            bytes
        }))
    }

    /// Call it once the writer has ended.
    pub(crate) fn finish(self) -> Vec<u8> {
        self.0.join().unwrap()
    }
}

/// A process, which is killed if the test ends first.
pub(crate) struct Running {
    pub(crate) child: Child,
    call: String,
}

impl Running {
    pub(crate) fn start(command: &mut Command) -> Self {
        Self {
            child: command.spawn().unwrap(),
            call: format!("{command:?}"),
        }
    }

    #[track_caller]
    pub(crate) fn wait(&mut self) -> ExitStatus {
        poll(&self.call, || self.child.try_wait().unwrap())
    }

    /// Waits, and gives what came through whichever of its outputs are piped.
    #[track_caller]
    pub(crate) fn finish(mut self) -> Output {
        let stdout = self.child.stdout.take().map(Reading::start);
        let stderr = self.child.stderr.take().map(Reading::start);
        Output {
            status: self.wait(),
            stdout: stdout.map(Reading::finish).unwrap_or_default(),
            stderr: stderr.map(Reading::finish).unwrap_or_default(),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Ends the whole run if it is not dropped in time. Nothing less stops a loop in the library, which
/// runs on the test's own thread.
pub(crate) struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    pub(crate) fn start() -> Self {
        let test = thread::current().name().unwrap_or("a test").to_owned();
        let (alive, dropped) = mpsc::channel();
        thread::spawn(move || {
            if dropped.recv_timeout(MAX_TEST_TIME) == Err(RecvTimeoutError::Timeout) {
                // `eprintln!` would be captured, and lost.
                let _ = writeln!(std::io::stderr(), "{test} has hung");
                std::process::exit(1);
            }
        });
        Self { _alive: alive }
    }
}
