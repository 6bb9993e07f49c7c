//! The prompt's delays, from a line or a save to the answer, over a pipe.

use std::io::{BufRead, BufReader, PipeReader, Write};
use std::process::{Child, Command, Stdio};

use crate::measure::{BINARY, Bench, millis, row, time};
use crate::workloads::Workload;

pub(crate) struct Prompt {
    child: Child,
    answers: BufReader<PipeReader>,
}

impl Prompt {
    pub(crate) fn open(bench: &Bench, arguments: &[&str]) -> Self {
        let (answers, writer) = std::io::pipe().expect("a pipe");
        let mut command = Command::new(BINARY);
        command
            .args(arguments)
            .current_dir(bench.path(""))
            .stdin(Stdio::piped());
        let child = command
            .stdout(writer.try_clone().expect("a pipe"))
            .stderr(writer)
            .spawn()
            .expect("the binary");
        let mut prompt = Self {
            child,
            answers: BufReader::new(answers),
        };
        prompt.ask("~ready", "~ready");
        prompt
    }

    pub(crate) fn ask(&mut self, line: &str, answer: &str) {
        writeln!(self.child.stdin.as_ref().expect("a pipe"), "{line}").expect("a live prompt");
        self.wait_for(answer);
    }

    pub(crate) fn wait_for(&mut self, answer: &str) {
        assert!(
            (&mut self.answers)
                .lines()
                .map_while(Result::ok)
                .any(|line| line.contains(answer)),
            "no {answer}"
        );
    }
}

impl Drop for Prompt {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        self.child.wait().expect("the prompt to end");
    }
}

pub(crate) fn run(bench: &Bench) {
    let wide = Workload::wide(10_000).invocat();
    bench.write("wide.inv", &wide);
    for (mode, label) in [
        (&["-i"][..], ""),
        (&["--session", "s.json"], ", with its autosave"),
    ] {
        let mut prompt = Prompt::open(bench, &[&["wide.inv", "-s", "1"], mode].concat());
        for (what, line, answer) in [
            ("a roll", "~(l0) {l1}", "~"),
            ("a re-roll", ":reroll 1", "~"),
            ("an undo", ":undo", "undid"),
        ] {
            row(
                &format!("10,000 lists: {what}{label}"),
                millis(time(|| prompt.ask(line, answer))),
            );
        }
    }
    for (label, source) in [
        ("`tavern.inv`", include_str!("../../grammars/tavern.inv")),
        ("10,000 lists", &wide),
    ] {
        bench.write("live.inv", source);
        let mut prompt = Prompt::open(bench, &["live.inv", "-i"]);
        let mut version = 0;
        let save = || {
            version += 1;
            bench.write("draft", format!("{source}\nversion :: {version}\n"));
            std::fs::rename(bench.path("draft"), bench.path("live.inv")).expect("a save");
            prompt.wait_for("reloaded");
        };
        row(
            &format!("From saving {label} to the report"),
            millis(time(save)),
        );
    }
}
