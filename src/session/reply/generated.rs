//! Generated text, which knows the choice that made each stretch of it.

use std::cmp::Reverse;
use std::ops::Range;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::{Choice, ChoiceNumber};
use crate::grammar::engine::ChoiceSpan;

#[derive(Clone, Debug, Default)]
pub(crate) struct Generated {
    pub(crate) text: String,
    /// The bytes that a re-roll changed, in order.
    pub(crate) changed: Vec<Range<usize>>,
    /// Empty unless the text is the last roll's, or part of it.
    pub(crate) choices: Vec<Choice>,
    /// Each has an index into `choices`. Two spans lie apart, or one inside the other.
    pub(crate) spans: Vec<ChoiceSpan>,
}

#[derive(Debug, Serialize)]
struct Stretch<'a> {
    text: &'a str,
    /// The number of the innermost choice that gave it.
    choice: Option<&'a ChoiceNumber>,
    is_changed: bool,
}

impl Generated {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    /// The whole text, cut wherever a span or a change starts or ends.
    fn stretches(&self) -> Vec<Stretch<'_>> {
        let mut cuts = vec![0, self.text.len()];
        let spans = self.spans.iter().map(|span| &span.range);
        for range in spans.chain(&self.changed) {
            cuts.extend([range.start, range.end]);
        }
        cuts.retain(|&cut| self.text.is_char_boundary(cut));
        cuts.sort_unstable();
        cuts.dedup();

        let mut outermost_first: Vec<&ChoiceSpan> = self.spans.iter().collect();
        outermost_first
            .sort_by_key(|span| (span.range.start, Reverse(span.range.end), span.choice));
        let mut waiting = outermost_first.into_iter().peekable();
        let mut open: Vec<&ChoiceSpan> = Vec::new();
        let mut stretches = Vec::new();
        for (&start, &end) in cuts.iter().zip(&cuts[1..]) {
            while open.pop_if(|span| span.range.end <= start).is_some() {}
            while let Some(span) = waiting.next_if(|span| span.range.start <= start) {
                open.push(span);
            }
            let innermost = open.last().and_then(|span| self.choices.get(span.choice));
            stretches.push(Stretch {
                text: &self.text[start..end],
                choice: innermost.map(|choice| &choice.number),
                is_changed: self.is_changed_at(start),
            });
        }
        stretches
    }

    fn is_changed_at(&self, offset: usize) -> bool {
        let next = self.changed.partition_point(|range| range.end <= offset);
        self.changed
            .get(next)
            .is_some_and(|range| range.contains(&offset))
    }
}

/// As stretches, so that a reader need not count bytes of UTF-8.
impl Serialize for Generated {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Generated", 2)?;
        fields.serialize_field("stretches", &self.stretches())?;
        fields.serialize_field("choices", &self.choices)?;
        fields.end()
    }
}
