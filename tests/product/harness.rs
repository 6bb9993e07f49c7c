//! Runs the binary in a folder of its own.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

use crate::deadline::{MAX_WAIT, Running, Watchdog};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_invocat");

pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder of the project, in order.
pub(crate) fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = project(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .collect();
    files.sort();
    files
}

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2015),
        failure_persistence: None,
        // Shrinking a case that hangs would wait again for each smaller one.
        max_shrink_time: MAX_WAIT.as_millis() as u32,
        ..Config::default()
    }
}

pub(crate) struct Folder {
    root: TempDir,
    /// The words that start the program.
    pub(crate) program: Vec<String>,
    _watchdog: Watchdog,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self {
            root: TempDir::new().unwrap(),
            program: vec![BINARY.into()],
            _watchdog: Watchdog::start(),
        }
    }

    /// One in which the Windows build is run.
    #[cfg(unix)]
    pub(crate) fn for_windows() -> Self {
        let variable = |name| std::env::var(name).expect("`.ci/other-systems` sets it");
        Self {
            program: vec![variable("WINE"), variable("INVOCAT_EXE")],
            ..Self::new()
        }
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    /// With a copy of each file in a folder of the project, under `into`.
    pub(crate) fn with_copy_of(self, folder: &str, into: &str) -> Self {
        for file in files_in(folder) {
            self.write(
                &format!("{into}/{}", file.file_name().unwrap().to_str().unwrap()),
                std::fs::read(&file).unwrap(),
            );
        }
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program[0]);
        command
            .args(&self.program[1..])
            .args(arguments)
            .current_dir(self.path(""))
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR")
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Outcome {
        self.run_with(arguments, "")
    }

    pub(crate) fn run_with(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let mut running = Running::start(self.command(arguments).stdin(Stdio::piped()));
        let mut stdin = running.child.stdin.take().unwrap();
        let input = input.as_ref().to_vec();
        std::thread::spawn(move || stdin.write_all(&input));
        let done = running.finish();
        let out = String::from_utf8(done.stdout).unwrap();
        let err = String::from_utf8(done.stderr).unwrap();
        let status = done
            .status
            .code()
            .filter(|status| *status <= 2)
            .unwrap_or_else(|| panic!("{arguments:?} crashed:\n{err}"));
        Outcome { out, err, status }
    }

    /// Types lines at the prompt, through a pipe, with these files loaded.
    pub(crate) fn prompt(&self, files: &[&str], lines: &str) -> Outcome {
        self.run_with(&[files, &["-i", "-s", "1"]].concat(), lines)
    }

    /// The text of each of `runs` runs.
    pub(crate) fn results(&self, arguments: &[&str], runs: usize) -> Vec<String> {
        let outcome = self
            .run(&[arguments, &["-s", "1", "--json", "-n", &runs.to_string()]].concat())
            .status(0);
        outcome
            .json()
            .iter()
            .map(|run| run["text"].as_str().unwrap().to_owned())
            .collect()
    }
}

/// A folder with this text in `main.inv`.
pub(crate) fn grammar(source: &str) -> Folder {
    Folder::new().with("main.inv", source)
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) out: String,
    pub(crate) err: String,
    pub(crate) status: i32,
}

impl Outcome {
    #[track_caller]
    pub(crate) fn status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    /// All of standard output, less its last line break.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert_eq!(
            self.out.strip_suffix('\n').unwrap_or(&self.out),
            text,
            "{}",
            self.err
        );
        self
    }

    #[track_caller]
    pub(crate) fn shows(self, part: &str) -> Self {
        assert!(
            self.out.contains(part),
            "no {part:?} in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    /// Standard error holds this.
    #[track_caller]
    pub(crate) fn says(self, part: &str) -> Self {
        assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        self
    }

    /// It succeeded, with nothing on standard error.
    #[track_caller]
    pub(crate) fn quietly(self) -> Self {
        assert_eq!(self.err, "");
        self.status(0)
    }

    pub(crate) fn lines(&self) -> Vec<&str> {
        self.out.lines().collect()
    }

    pub(crate) fn json(&self) -> Vec<serde_json::Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// Only these results appear, each within five standard deviations of its share of the weights.
#[track_caller]
pub(crate) fn assert_odds(results: &[String], weights: &[(&str, u32)]) {
    let mut seen: BTreeMap<&str, f64> = BTreeMap::new();
    for result in results {
        *seen.entry(result).or_default() += 1.0;
    }
    let runs = results.len() as f64;
    let total = f64::from(weights.iter().map(|(_, weight)| weight).sum::<u32>());
    for &(text, weight) in weights {
        let times = seen.remove(text).unwrap_or_default();
        let chance = f64::from(weight) / total;
        assert!(
            (times - runs * chance).abs() <= 5.0 * (runs * chance * (1.0 - chance)).sqrt(),
            "{text:?} came {times} times in {runs}"
        );
    }
    assert!(seen.is_empty(), "unexpected: {seen:?}");
}
