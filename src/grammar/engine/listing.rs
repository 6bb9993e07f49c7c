//! `sorted`: puts the items of a repeat in order, once all of them are in the output.

use std::ops::Range;

use super::Fault;
use super::run::Run;
use crate::grammar::english::sorted_order;

/// Sorting costs this many steps for each item.
const STEPS_PER_ITEM: usize = 4;

impl Run<'_, '_> {
    /// The output from `start` on is items with gaps between them, which end at `ends[first_end..]`.
    /// The gaps keep their order.
    pub(super) fn sort_items(&mut self, start: usize, first_end: usize) -> Result<(), Fault> {
        let ends = self.engine.ends.split_off(first_end);
        let starts = std::iter::once(start).chain(ends.iter().copied());
        let pieces: Vec<Range<usize>> = starts.zip(&ends).map(|(from, &to)| from..to).collect();
        self.spend((pieces.len().div_ceil(2) * STEPS_PER_ITEM) as u64)?;
        let whole = self.engine.output.text_from(start);
        let text = |piece: &Range<usize>| &whole[piece.start - start..piece.end - start];
        let texts: Vec<&str> = pieces.iter().map(text).collect();
        let mut sorted = String::with_capacity(whole.len());
        let mut new_starts = vec![0; pieces.len()];
        for piece in sorted_order(&texts) {
            new_starts[piece] = start + sorted.len();
            sorted.push_str(texts[piece]);
        }
        if let Some(guide) = &mut self.guide {
            guide.tracer.relocate(start, |range| {
                let piece = ends.partition_point(|&end| end <= range.start);
                let new_start = new_starts[piece] + (range.start - pieces[piece].start);
                new_start..new_start + range.len()
            });
        }
        self.replace_output(start, &sorted)
    }
}
