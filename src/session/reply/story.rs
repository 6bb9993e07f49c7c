//! A story's scenes and menus.

use serde::{Serialize, Serializer};

use super::Styled;
use crate::source::{Emphasis, Role};
use crate::story::{Page, Prose};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scene {
    pub(crate) text: Styled,
    /// As the story wrote it, which may be anything. It is sanitised as it is serialised.
    #[serde(serialize_with = "sanitised")]
    html: String,
}

impl Scene {
    /// None if there is nothing to read in it.
    pub(crate) fn from_html(html: &str) -> Option<Self> {
        let prose = Prose::from_html(html);
        if prose.text().is_empty() {
            return None;
        }
        let mut text = Styled::default();
        for (emphasis, run) in prose.runs() {
            let role = if emphasis == Emphasis::default() {
                Role::Plain
            } else {
                Role::Narrated(emphasis)
            };
            text = text.and(role, run);
        }
        let html = html.to_owned();
        Some(Self { text, html })
    }
}

fn sanitised<S: Serializer>(html: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&Page::default().article([html]))
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Menu {
    /// The labels of the goals on offer. The first has number 1.
    pub(crate) goals: Vec<String>,
    /// If there are none: what that means, and what to do next.
    pub(crate) ending: Option<&'static str>,
}
