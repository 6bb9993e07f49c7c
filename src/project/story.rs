//! Loads stories.

use std::path::PathBuf;

use super::{Loaded, Project};
use crate::chance::Seed;
use crate::host::{FileKind, Host};
use crate::source::{Language, Source};
use crate::story::{Snippet, Story, Strictness};

pub(crate) struct StoryAndSnippets {
    pub(crate) story: Story,
    /// One for each of the project's texts.
    pub(crate) snippets: Vec<Snippet>,
}

impl Project<'_> {
    pub(crate) fn load_story(&self) -> Loaded<StoryAndSnippets> {
        let (mut story, mut diagnostics) = Story::load(self.files, self.host, Strictness::Play);
        diagnostics.extend(self.files.iter().filter_map(Source::encoding_note));
        let compile = |text| story.compile_snippet(text, &mut diagnostics);
        let snippets = self.texts.iter().map(compile).collect();
        story.set_values(self.values, &mut diagnostics);
        Loaded {
            compiled: StoryAndSnippets { story, snippets },
            diagnostics,
        }
    }
}

/// The seed in the header of the last story that has one. A pipe is passed over, because it gives
/// its text only once.
pub(crate) fn header_seed(host: &dyn Host, paths: &[PathBuf]) -> Option<Seed> {
    let is_story = |path: &&PathBuf| {
        Language::of(path) == Language::Story && host.kind(path) == Some(FileKind::File)
    };
    paths
        .iter()
        .rev()
        .filter(is_story)
        .find_map(|path| Story::seed_in(&host.read(path).ok()?))
}
