//! A prompt that stays open on a pipe, so that files can be changed between its lines.

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};

use serde_json::Value;

use crate::deadline::Running;
use crate::harness::Folder;

pub(crate) struct Conversation {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    _running: Running,
}

impl Conversation {
    /// Waits until it has opened.
    pub(crate) fn start(folder: &Folder, inside: &str, arguments: &[&str]) -> Self {
        let mut command = folder.command(&[arguments, &["-i", "--json", "-s", "1"]].concat());
        let command = command.current_dir(folder.path(inside));
        let mut running = Running::start(command.stdin(Stdio::piped()).stderr(Stdio::null()));
        let mut conversation = Self {
            input: running.child.stdin.take().unwrap(),
            output: BufReader::new(running.child.stdout.take().unwrap()),
            _running: running,
        };
        conversation.answer("");
        conversation
    }

    fn answer(&mut self, line: &str) -> Value {
        writeln!(self.input, "{line}").unwrap();
        let mut answer = String::new();
        self.output.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap()
    }

    /// Types a line that must get no diagnostic, and gives its text.
    #[track_caller]
    pub(crate) fn enter(&mut self, line: &str) -> String {
        let answer = self.answer(line);
        assert_eq!(answer["diagnostics"].to_string(), "[]", "{line}");
        answer["text"].as_str().unwrap().to_owned()
    }

    /// Types a line whose diagnostics must say this.
    #[track_caller]
    pub(crate) fn is_told(&mut self, line: &str, part: &str) {
        let said = self.answer(line)["diagnostics"].to_string();
        assert!(said.contains(part), "no {part:?} in {said}");
    }
}
