//! The tracer: writes down every choice of a roll, in terms that outlive the program.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::spans::realign;
use super::{ChoiceSpan, Decision, Moment, Offer, Output};
use crate::chance::dice::Dice;
use crate::chance::{Number, fingerprint};
use crate::grammar::program::{AssignId, Code, Line, NameId, Program};
use crate::grammar::syntax::Take;
use crate::source::Place;
use crate::source::wording::clip;

/// A roll may make millions of choices. Past this many, the rest go unrecorded.
pub(crate) const MAX_CHOICES: usize = 250_000;
/// How many characters are kept of any text that is only for showing.
const MAX_EXCERPT_CHARS: usize = 100;

/// The index of a choice in its roll, in the order made.
pub(crate) type ChoiceId = usize;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Choice {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) parent: Option<ChoiceId>,
    pub(crate) offset: u32,
    /// The start of the reference, as spelled.
    pub(crate) written: Arc<str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) list: Option<Arc<str>>,
    pub(crate) outcome: Outcome,
    /// The start of the text that it gave.
    pub(crate) text: Box<str>,
    /// The selection in place that it helped to make.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) selection: Option<Arc<str>>,
    /// Where the item is. Empty for one typed at the prompt.
    pub(crate) file: Arc<str>,
    pub(crate) line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    /// `spelling` is the item's fingerprint, cut to the 53 bits that any JSON reader keeps.
    Item {
        index: usize,
        of: usize,
        spelling: u64,
        chance: f64,
        drawn: bool,
    },
    /// `dice` tells apart the expressions that one computed `[[ ]]` can be.
    Total { total: Number, dice: u64 },
}

impl Outcome {
    pub(crate) fn spelling(text: &str) -> u64 {
        fingerprint(text) >> (u64::BITS - f64::MANTISSA_DIGITS)
    }

    pub(crate) fn dice(dice: &Dice) -> u64 {
        Self::spelling(&dice.to_string())
    }
}

struct Open {
    id: ChoiceId,
    /// Where its item is spelled in the program's text, and where its text starts in the output.
    spelled_at: u32,
    start: usize,
    changed: bool,
}

/// The part of a trace in which a statement gave its name a value.
#[derive(Clone, Debug)]
pub(crate) struct Making {
    pub(crate) statement: AssignId,
    /// How many statements had ended before it did.
    pub(crate) order: usize,
    pub(crate) choices: Range<ChoiceId>,
    /// How far into the item or line around it the statement is spelled.
    pub(crate) offset: u32,
    /// Which choice gave which bytes of the value, if that is one finished text.
    pub(crate) spans: Vec<ChoiceSpan>,
    pub(crate) consulted: Consulted,
}

/// The names that tests have read without making a choice, each with how many choices came before that.
pub(crate) type Consulted = BTreeMap<NameId, usize>;

/// A point that a trace can be taken back to, once every choice since has ended.
#[derive(Clone, Copy, Debug)]
pub(super) struct TraceMark {
    pub(super) choices: usize,
    makings_ended: usize,
}

pub(crate) struct Tracer {
    pub(crate) choices: Vec<Choice>,
    /// The parts of the output that changed choices gave, in order.
    pub(crate) changed: Vec<Range<usize>>,
    /// The part of the output that each choice gave, if it gave any, in the order in which they ended.
    pub(crate) spans: Vec<ChoiceSpan>,
    /// The last making of each statement that has been run.
    pub(crate) makings: HashMap<AssignId, Making>,
    pub(crate) consulted: Consulted,
    makings_ended: usize,
    open: Vec<Open>,
    /// The choices that were open when the record filled up.
    open_when_full: Vec<ChoiceId>,
    line_at: u32,
    selections: Vec<Making>,
    shared: HashSet<Arc<str>>,
}

impl Tracer {
    pub(crate) fn new(line: Line) -> Self {
        Self {
            choices: Vec::new(),
            changed: Vec::new(),
            spans: Vec::new(),
            makings: HashMap::new(),
            consulted: Consulted::new(),
            makings_ended: 0,
            open: Vec::new(),
            open_when_full: Vec::new(),
            line_at: line.written.start,
            selections: Vec::new(),
            shared: HashSet::new(),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.choices.len() >= MAX_CHOICES
    }

    /// The choices under way when recording ended, outermost first.
    pub(super) fn unfinished(&self) -> Vec<ChoiceId> {
        if self.is_full() {
            self.open_when_full.clone()
        } else {
            self.open.iter().map(|open| open.id).collect()
        }
    }

    pub(super) fn moment(&self, program: &Program, site: Code) -> Moment {
        let spelled_at = self
            .open
            .last()
            .map_or(self.line_at, |open| open.spelled_at);
        let offset = program.site(site).written.start.saturating_sub(spelled_at);
        Moment {
            id: self.choices.len(),
            parent: self.open.last().map(|open| open.id),
            offset,
            site,
        }
    }

    pub(super) fn enter(
        &mut self,
        program: &Program,
        offer: &Offer<'_>,
        origin: Option<AssignId>,
        decision: Decision<usize>,
        start: usize,
    ) {
        let contents = offer.contents;
        let index = decision.value;
        let outcome = Outcome::Item {
            index,
            of: contents.len(),
            spelling: Outcome::spelling(&contents.spelled(index)),
            chance: if offer.row.is_some() {
                1.0
            } else {
                contents.chance(index)
            },
            drawn: offer.take == Take::Draw,
        };
        let spelled_at = contents.written(index).map_or(0, |span| span.start);
        let item = contents
            .place(index)
            .filter(|place| place.source.path().is_some());
        let place = item
            .or(origin.map(|id| program.assign_place(id)))
            .unwrap_or_else(|| program.place(offer.moment.site));
        self.open.push(Open {
            id: offer.moment.id,
            spelled_at,
            start,
            changed: decision.changed,
        });
        self.record(program, offer.moment, offer.list, outcome, &place);
    }

    pub(super) fn leave(&mut self, output: &Output) {
        let Some(open) = self.open.pop() else { return };
        let text = output.bytes_from(open.start);
        // One character more than is kept shows `clip` that there is more.
        let enough = (MAX_EXCERPT_CHARS + 1) * char::MAX.len_utf8();
        let start = String::from_utf8_lossy(&text[..text.len().min(enough)]);
        self.retell(open.id, &start);
        self.note_span(open.id, open.start..output.len());
        if open.changed {
            self.mark_changed(open.start..output.len());
        }
    }

    /// The choice that ends next, and where its text starts in the output.
    pub(super) fn innermost(&self) -> Option<(ChoiceId, usize)> {
        self.open.last().map(|open| (open.id, open.start))
    }

    /// Says what text a choice gave.
    pub(super) fn retell(&mut self, id: ChoiceId, text: &str) {
        self.choices[id].text = clip(text, MAX_EXCERPT_CHARS).into();
    }

    pub(super) fn mark(&self) -> TraceMark {
        TraceMark {
            choices: self.choices.len(),
            makings_ended: self.makings_ended,
        }
    }

    /// Their text must have been cut.
    pub(super) fn roll_back(&mut self, mark: TraceMark) {
        self.choices.truncate(mark.choices);
        if self.makings_ended > mark.makings_ended {
            self.makings
                .retain(|_, making| making.order < mark.makings_ended);
        }
    }

    /// Moves each stretch of the output that ends after `start` to where its text is now.
    pub(super) fn relocate(&mut self, start: usize, moved: impl Fn(Range<usize>) -> Range<usize>) {
        let first = self.spans.partition_point(|span| span.range.end <= start);
        let mut spans = self.spans.split_off(first);
        for span in &mut spans {
            span.range = moved(span.range.clone());
        }
        spans.sort_by_key(|span| span.range.end);
        for span in spans {
            self.note_span(span.choice, span.range);
        }
        let first = self.changed.partition_point(|range| range.end <= start);
        let changed = self.changed.split_off(first);
        let changed = changed.into_iter().map(moved);
        self.changed
            .extend(changed.filter(|range| !range.is_empty()));
        self.changed[first..].sort_by_key(|range| range.start);
    }

    pub(super) fn threw(
        &mut self,
        program: &Program,
        moment: Moment,
        dice: &Dice,
        decision: Decision<Number>,
        start: usize,
    ) {
        let outcome = Outcome::Total {
            total: decision.value,
            dice: Outcome::dice(dice),
        };
        self.record(program, moment, None, outcome, &program.place(moment.site));
        let text = decision.value.to_string();
        // A count's dice print nothing, and what they do change is marked by its own choices.
        if program.written(moment.site).starts_with('[') {
            let range = start..start + text.len();
            self.note_span(moment.id, range.clone());
            if decision.changed {
                self.mark_changed(range);
            }
        }
        self.choices[moment.id].text = text.into();
    }

    fn record(
        &mut self,
        program: &Program,
        moment: Moment,
        list: Option<&str>,
        outcome: Outcome,
        place: &Place,
    ) {
        let statement = self.selections.last().map(|making| making.statement);
        let choice = Choice {
            parent: moment.parent,
            offset: moment.offset,
            written: self.share(&clip(program.written(moment.site), MAX_EXCERPT_CHARS)),
            list: list.map(|list| self.share(list)),
            outcome,
            text: Box::default(),
            selection: statement.map(|id| self.share(program.names.text(program.assign(id).name))),
            file: self.share(place.source.path().map_or("", |_| place.source.name())),
            line: place.line(),
        };
        self.choices.push(choice);
        if self.is_full() {
            self.open_when_full = self.open.iter().map(|open| open.id).collect();
        }
    }

    fn share(&mut self, text: &str) -> Arc<str> {
        self.shared
            .get_or_insert_with(text, |text| text.into())
            .clone()
    }

    pub(super) fn begin_selection(&mut self, program: &Program, site: Code, statement: AssignId) {
        let moment = self.moment(program, site);
        self.selections.push(Making {
            statement,
            order: 0,
            choices: moment.id..moment.id,
            offset: moment.offset,
            spans: Vec::new(),
            consulted: Consulted::new(),
        });
    }

    /// The output from `start` on is about to become the value of the selection under way.
    pub(super) fn keep_spans(&mut self, start: usize) {
        let mut spans = self.spans.split_off(self.first_span_from(start));
        for ChoiceSpan { range, .. } in &mut spans {
            *range = range.start - start..range.end - start;
        }
        if let Some(making) = self.selections.last_mut() {
            making.spans = spans;
        }
    }

    pub(super) fn consult(&mut self, name: NameId) {
        let choices = self.choices.len();
        self.innermost_consulted().entry(name).or_insert(choices);
    }

    fn innermost_consulted(&mut self) -> &mut Consulted {
        match self.selections.last_mut() {
            Some(making) => &mut making.consulted,
            None => &mut self.consulted,
        }
    }

    pub(super) fn end_selection(&mut self) {
        let Some(mut making) = self.selections.pop() else {
            return;
        };
        making.choices.end = self.choices.len();
        for (&name, &choices) in &making.consulted {
            self.innermost_consulted().entry(name).or_insert(choices);
        }
        making.order = self.makings_ended;
        self.makings_ended += 1;
        self.makings.insert(making.statement, making);
    }

    fn note_span(&mut self, choice: ChoiceId, range: Range<usize>) {
        if !range.is_empty() {
            self.spans.push(ChoiceSpan { choice, range });
        }
    }

    /// The output from `start` on has been taken back.
    pub(super) fn cut(&mut self, start: usize) {
        self.unmark_from(start);
        self.spans.truncate(self.first_span_from(start));
    }

    /// The output from `start` on, which was `old`, is being replaced by `new`.
    pub(super) fn rewrite(&mut self, start: usize, old: &[u8], new: &str) {
        if self.changed.last().is_some_and(|last| last.start >= start) {
            self.mark_changed(start..start + new.len());
        }
        let first = self.first_span_from(start);
        let mut moved = self.spans.split_off(first);
        realign(&mut moved, start, old, new);
        for span in moved {
            self.note_span(span.choice, span.range);
        }
    }

    fn first_span_from(&self, start: usize) -> usize {
        let earlier = |span: &ChoiceSpan| span.range.start < start;
        self.spans.iter().rposition(earlier).map_or(0, |at| at + 1)
    }

    fn unmark_from(&mut self, start: usize) {
        while self.changed.pop_if(|range| range.start >= start).is_some() {}
    }

    fn mark_changed(&mut self, range: Range<usize>) {
        self.unmark_from(range.start);
        if !range.is_empty() {
            self.changed.push(range);
        }
    }
}
