//! Draws replies as terminal text. It returns strings, and prints nothing.
//!
//! Each kind of entry has a file that lays it out as [`Block`]s. A block is then fitted to the screen of its
//! own stream.

mod block;
mod braille;
mod diagnostic;
mod files;
mod findings;
mod help;
mod inputs;
mod lists;
mod numbers;
mod odds;
mod parse;
mod rules;
mod story;
mod story_odds;
mod style;
mod table;
mod text;
mod trace;
mod tree;
mod world;

use block::{Block, Layout};
pub(crate) use style::{paint, plain};

use crate::session::reply::{Entry, Reply, Scene, Styled};
use crate::source::Role;

/// What is known of the place where text will be shown.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Screen {
    pub(crate) color: bool,
    /// None if it is not a terminal.
    pub(crate) columns: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stream {
    Output,
    Error,
}

/// Whole lines for one stream.
pub(crate) struct Lines {
    pub(crate) stream: Stream,
    pub(crate) text: String,
}

/// A reply in the order in which to write it, given the screens of standard output and standard error.
pub(crate) fn draw(reply: &Reply, output: Screen, error: Screen) -> Vec<Lines> {
    let mut layout = Layout::new(output);
    for entry in &reply.entries {
        lay_out(entry, &mut layout);
    }
    let mut drawn = Vec::new();
    for blocks in layout
        .blocks
        .chunk_by(|one, next| one.stream() == next.stream())
    {
        let stream = blocks[0].stream();
        let screen = match stream {
            Stream::Output => output,
            Stream::Error => error,
        };
        let text = blocks.iter().map(|block| block.draw(screen)).collect();
        drawn.push(Lines { stream, text });
    }
    drawn
}

impl Screen {
    /// The part of a reply that goes to one stream, or all of it.
    pub(crate) fn draw_all(self, reply: &Reply, only: Option<Stream>) -> String {
        draw(reply, self, self)
            .into_iter()
            .filter(|lines| only.is_none_or(|stream| lines.stream == stream))
            .map(|lines| lines.text)
            .collect()
    }

    /// A scene as whole lines, with nothing to set it apart.
    pub(crate) fn draw_scene(self, scene: Scene) -> String {
        Block::Result(scene.text).draw(self)
    }

    fn is_terminal(self) -> bool {
        self.columns.is_some()
    }
}

fn lay_out<'a>(entry: &'a Entry, layout: &mut Layout<'a>) {
    match entry {
        Entry::Result(result) => {
            let changed = result.changed.iter();
            let marks = changed.map(|range| (range.clone(), Role::Changed));
            layout.result(Styled::marked(&result.text, marks));
        }
        Entry::Gap if layout.output.is_terminal() => layout.line(""),
        Entry::Gap => {}
        Entry::Recalled(entry) => {
            let first = layout.blocks.len();
            lay_out(entry, layout);
            for block in &mut layout.blocks[first..] {
                if let Block::Result(text) | Block::Line(text) = block {
                    *block = Block::Remark(std::mem::take(text));
                }
            }
        }
        Entry::Value(value) => layout.line(value),
        Entry::Remark(text) => layout.remark(text.clone()),
        Entry::Diagnostic(diagnostic) => layout.blocks.push(Block::Diagnostic(diagnostic)),
        Entry::Help(parts) => help::page(parts, layout),
        Entry::Files(loaded) => files::loaded(loaded, layout),
        Entry::Tree(choices) => tree::choices(choices, layout),
        Entry::Locks(locks) => tree::locks(locks, layout),
        Entry::Odds(chart) => odds::chart(chart, layout),
        Entry::Parse(parsed) => parse::answer(parsed, layout),
        Entry::Findings(found) => findings::summary(found, layout),
        Entry::Lists(summaries) => lists::summaries(summaries, layout),
        Entry::List(detail) => lists::detail(detail, layout),
        Entry::Inputs(inputs) => inputs::table(inputs, layout),
        Entry::Pools(pools) => lists::pools(pools, layout),
        Entry::ListStep(step) => lists::step(step, layout),
        Entry::Procedures(summaries) => rules::summaries(summaries, layout),
        Entry::Procedure(detail) => rules::detail(detail, layout),
        Entry::WordRule(rule) => rules::word_rule(rule, layout),
        Entry::RuleStep(step) => rules::step(step, layout),
        Entry::Words(words) => layout.prose(words),
        Entry::Drawing(drawing) => layout.line(layout.output.draw_picture(drawing)),
        Entry::Tune { notation, .. } => layout.result(notation),
        Entry::Title(title) => story::title(title, layout),
        Entry::Scene(scene) => story::scene(scene, layout),
        Entry::Recap(scene) => story::recap(scene, layout),
        Entry::ReadersTurn => story::gap(layout),
        Entry::Menu(menu) => story::menu(menu, layout),
        Entry::Goals(menu) => story::goals(menu, layout),
        Entry::World(state) => world::state(state, layout),
        Entry::Plan(plan) => story::plan(plan, layout),
        Entry::Reasons(goals) => story::reasons(goals, layout),
        Entry::StoryOdds(odds) => story_odds::report(odds, layout),
        Entry::Trace(entry) => trace::entry(entry, layout),
    }
}
