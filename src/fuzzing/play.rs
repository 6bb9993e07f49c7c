//! Plays with an input as a user might, and draws every reply.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use super::input::Input;
use super::limits;
use crate::grammar::Grammar;
use crate::grammar::import::{Chaining, train};
use crate::host::{Host, MemoryHost};
use crate::project::Project;
use crate::session::{Audience, Completion, LoadReason, Refresh, Reply, Session};
use crate::source::{DiagnosticRecord, Diagnostics, Language, Source};
use crate::view::{Screen, Stream};

const NARROW_TERMINAL: Screen = Screen {
    color: true,
    columns: Some(40),
};
/// How many of a file's names are rolled.
const MAX_NAMES: usize = 2;
/// Keeps one input from being a long session.
const MAX_TYPED_LINES: usize = 40;

const ON_THE_LAST_ROLL: [&str; 8] = [
    ":tree all",
    ":reroll 2",
    ":lock 1",
    ":new",
    ":pick 3 1",
    ":undo 2",
    ":redo",
    ":lists",
];
const IN_A_STORY: [&str; 10] = [
    "1",
    ":tree",
    ":reroll",
    "2",
    ":why",
    ":state",
    "1",
    ":goals",
    ":export! out.html",
    ":undo",
];

struct Player {
    session: Session,
    host: MemoryHost,
}

impl Player {
    fn new(host: MemoryHost) -> Self {
        let mut session = Session::new(Arc::new(host.clone()), "1".into(), None, limits());
        session.set_audience(Audience::Person);
        Self { session, host }
    }

    /// Gives what went to standard output.
    fn enter(&mut self, line: &str) -> String {
        let reply = self.session.enter(line);
        draw(&reply);
        Screen::default().draw_all(&reply, Some(Stream::Output))
    }

    fn enter_all(&mut self, lines: &[&str]) {
        for line in lines {
            self.enter(line);
        }
    }

    /// Tells whether it loaded with no error.
    fn start(&mut self, path: &Path) -> bool {
        let started = self.session.start(&[path.into()], LoadReason::Start);
        started.is_ok_and(|reply| {
            draw(&reply);
            !reply.has_errors()
        })
    }

    fn names(&self, typed: &str) -> Vec<String> {
        let Completion::Words(_, mut names) = self.session.complete(typed) else {
            return Vec::new();
        };
        names.truncate(MAX_NAMES);
        names
    }

    fn play(&mut self) {
        match self.session.language() {
            Language::Story => self.enter_all(&IN_A_STORY),
            Language::Invocat => {
                self.enter_all(&ON_THE_LAST_ROLL);
                for name in self.names(":show ") {
                    self.ask_about(&name, &format!("({name})"));
                    self.enter(&format!("{{{name}}}"));
                }
                self.enter_all(&[":pools", ":set", ":export! out.inv"]);
            }
            Language::Rules => {
                self.enter_all(&ON_THE_LAST_ROLL);
                self.enter_all(&[":export! out.svg", ":export! out.mid"]);
                for name in self.names(":show ") {
                    self.ask_about(&name, &name);
                }
                self.enter(":export! out.rules");
            }
        }
        self.save_and_open();
    }

    fn ask_about(&mut self, name: &str, roll: &str) {
        let result = self.enter(roll);
        let result = result.lines().next().unwrap_or_default();
        self.enter(":reroll");
        self.enter(&format!(":show {name}"));
        self.enter(&format!(":odds {roll}"));
        self.enter(&format!(":parse {roll} = {result}"));
    }

    /// Whatever is saved must open.
    fn save_and_open(&mut self) {
        draw(&self.session.abandon());
        let path = Path::new("/home/saved.json");
        if self.session.enter(":save! ~/saved.json").has_errors() {
            return;
        }
        if let Err(refusal) = Self::new(self.host.clone()).session.keep_in(path) {
            panic!("a saved session does not open: {refusal:?}");
        }
    }
}

fn draw(reply: &Reply) {
    NARROW_TERMINAL.draw_all(reply, None);
    serde_json::to_writer(std::io::sink(), &reply.entries).expect("a reply serialises");
}

/// As `invocat check` and `invocat convert` would.
fn check_and_convert(host: &MemoryHost, path: &Path) {
    let Ok(source) = host.read(path) else {
        return;
    };
    let language = Language::of(path);
    let files = [source];
    if let Ok(checked) = Project::new(host, &files).check(language, &limits()) {
        checked.tokens(&files[0], &checked.index());
        DiagnosticRecord::all(&checked.diagnostics);
        let mut reply = Reply::default();
        for diagnostic in checked.diagnostics {
            reply.report(diagnostic);
        }
        draw(&reply);
    }
    if language == Language::Invocat {
        Grammar::convert(&files[0], None, host, &mut Diagnostics::default());
    }
}

fn open(host: MemoryHost, path: &Path) {
    check_and_convert(&host, path);
    let mut player = Player::new(host);
    if player.start(path) {
        player.play();
    }
}

pub(super) fn files(input: &Input) {
    open(input.host(), Path::new(&input.first.name));
}

pub(super) fn folder(input: &Input) {
    open(input.host(), Path::new("."));
}

pub(super) fn training(input: &Input) {
    let texts = [Source::new("text", input.first.text())];
    for chaining in [Chaining::WordsOfFiles, Chaining::LettersOfLines] {
        if let Ok(chain) = train(&texts, NonZeroUsize::MIN, chaining) {
            let chain = [Source::new("chain", chain)];
            let loaded = Project::new(&MemoryHost::default(), &chain).load_lists();
            assert!(!loaded.diagnostics.has_errors(), "a chain must load");
        }
    }
}

pub(super) fn saved_session(input: &Input) {
    let mut player = Player::new(input.host());
    if let Ok(Some(reply)) = player.session.keep_in(Path::new(&input.first.name)) {
        draw(&reply);
        player.enter(":again");
        player.play();
    }
}

/// The first file is what is typed. A line `%%` saves the last file over the one before it.
pub(super) fn typing(input: &Input) {
    let mut player = Player::new(input.host());
    for line in input.first.text().lines().take(MAX_TYPED_LINES) {
        if let ("%%", [.., edited, edit]) = (line, &input.others[..]) {
            player.host.write(&edited.name, &edit.bytes);
            draw(&player.session.refresh(Refresh::All));
        } else if line.is_empty() {
            draw(&player.session.enter_nothing());
        } else {
            let half = line.floor_char_boundary(line.len() / 2);
            player.session.complete(&line[..half]);
            player.session.highlight(line);
            player.enter(line);
        }
    }
    player.save_and_open();
}
