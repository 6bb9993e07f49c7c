//! Text whose parts have roles.

use std::ops::Range;

use serde::Serialize;

use crate::source::Role;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Run {
    pub(crate) role: Role,
    pub(crate) text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub(crate) struct Styled {
    pub(crate) runs: Vec<Run>,
}

impl Styled {
    pub(crate) fn new(role: Role, text: impl Into<String>) -> Self {
        Self::default().and(role, text)
    }

    pub(crate) fn and(mut self, role: Role, text: impl Into<String>) -> Self {
        let text = text.into();
        self.runs.push(Run { role, text });
        self
    }

    pub(crate) fn followed_by(mut self, more: Self) -> Self {
        self.runs.extend(more.runs);
        self
    }

    /// Plain text in which some ranges have a role. Of ranges that overlap, the earlier one wins.
    pub(crate) fn marked(
        text: &str,
        marks: impl IntoIterator<Item = (Range<usize>, Role)>,
    ) -> Self {
        let mut styled = Self::default();
        let mut done = 0;
        for (range, role) in marks {
            if let Some(before) = text.get(done..range.start)
                && let Some(marked) = text.get(range.clone())
            {
                styled = styled.and(Role::Plain, before).and(role, marked);
                done = range.end;
            }
        }
        styled.and(Role::Plain, &text[done..])
    }
}

impl<T: Into<String>> From<T> for Styled {
    fn from(text: T) -> Self {
        Self::new(Role::Plain, text)
    }
}
