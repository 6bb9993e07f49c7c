//! Finds an item for a reference with `where` or `distinct`.
//!
//! An item is picked, evaluated and tested, and all that is taken back if the test fails. A fixed text
//! is first probed: tested without being taken. If it fails with no choice made, it is sure to, and
//! costs no try. After a few such misses every item is probed, so that a rare match is always found.
//! With a guide that is done at once, to offer only what may pass.

use hashbrown::HashSet;

use super::condition::{Asker, Candidate, Tested};
use super::fault::NoticeMark;
use super::in_play::{MAX_MISSES, Narrowing, Survivors};
use super::pick::Among;
use super::run::{Depths, Frame, Next, Run, Task};
use super::trace::TraceMark;
use super::{Fault, Mark, Pause, Value};
use crate::chance::Generator;
use crate::grammar::program::{Call, Code, Filter, NameId, Progress};
use crate::grammar::syntax::Take;
use crate::source::Diagnostic;
use crate::source::wording::{grouped, quoted};

/// No journal is this long.
const OUTDATED: usize = usize::MAX;
const MAX_TRIES: u32 = 10_000;
/// To pass over this many items, or to look for one among so many survivors, costs a step.
const ITEMS_PER_STEP: usize = 8;

/// It lasts for all the items of one reference.
#[derive(Debug)]
pub(super) struct Search {
    site: Code,
    name: NameId,
    take: Take,
    filter: Option<Filter>,
    /// With `distinct`, the spellings of the items so far.
    taken: Option<HashSet<String>>,
    row: Option<usize>,
    narrowing: Narrowing,
    /// The journal's length when the last item had been taken. While it is that, the survivors hold.
    /// `OUTDATED` if they never will.
    taken_at: usize,
    /// The survivors so far, while every item is being probed.
    scan: Option<Vec<u32>>,
    /// The item at hand.
    item: usize,
    misses: u32,
    failed_tries: u32,
    /// The stacks before the frames that wait for the item.
    outside: Depths,
    before_try: Option<Checkpoint>,
}

impl Search {
    /// Roughly its memory. What grows with the list has cost a step for each item.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

/// All that a try or a probe may change.
#[derive(Debug)]
struct Checkpoint {
    depths: Depths,
    state: Mark,
    output: usize,
    notices: NoticeMark,
    trace: Option<TraceMark>,
}

#[derive(Debug)]
pub(super) struct Probe {
    before: Checkpoint,
    generator: Generator,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    MayPass,
    Fails,
}

/// What a search does next.
enum Step {
    Probe,
    Try,
    GiveUp,
}

impl Run<'_, '_> {
    /// Only a reference that has begun a search calls for it, and nested ones have ended by then.
    fn search(&mut self) -> &mut Search {
        let innermost = self.engine.searches.len() - 1;
        &mut self.engine.searches[innermost]
    }

    /// Whether a name holds the text that a filter is testing.
    pub(super) fn is_candidate(&self, name: NameId) -> bool {
        let filter = self.engine.searches.last().and_then(|search| search.filter);
        filter.is_some_and(|filter| filter.it == name) && self.state.slot(name).origin.is_none()
    }

    pub(super) fn begin_search(&mut self, site: Code, call: &Call, name: NameId) {
        let outside = self.depths();
        self.engine.searches.push(Search {
            site,
            name,
            take: call.take,
            filter: call.filter,
            taken: call.listing.is_distinct.then(HashSet::new),
            row: None,
            narrowing: Narrowing::NONE,
            taken_at: 0,
            scan: None,
            item: 0,
            misses: 0,
            failed_tries: 0,
            outside,
            before_try: None,
        });
    }

    /// Looks for the reference's next item. `outside` is what to go back to if there is none.
    pub(super) fn find_item(&mut self, row: Option<usize>, outside: Depths) -> Next {
        if self.engine.probe.is_some() {
            return Err(Fault::Uncertain);
        }
        self.engine.suffixed.forget();
        let in_play = self.engine.narrowing.in_play.take();
        let journal = self.state.journal_len();
        let search = self.search();
        if search.taken_at != journal || in_play.is_some() {
            search.narrowing.survivors = None;
        }
        search.narrowing.in_play = in_play;
        search.row = row;
        search.outside = outside;
        search.misses = 0;
        search.failed_tries = 0;
        self.search_on(None)
    }

    /// `verdict` is that on the item at hand, if it has just been probed.
    fn search_on(&mut self, mut verdict: Option<Verdict>) -> Next {
        loop {
            let search = self.search();
            match (verdict, &mut search.scan) {
                (None, _) => {}
                (Some(verdict), Some(found)) => {
                    found.extend((verdict == Verdict::MayPass).then_some(search.item as u32));
                    search.item += 1;
                }
                (Some(Verdict::MayPass), None) => return self.try_item(),
                (Some(Verdict::Fails), None) => search.misses += 1,
            }
            match self.next_step()? {
                Step::Probe => {}
                Step::Try => return self.try_item(),
                Step::GiveUp => return self.give_up(),
            }
            verdict = Some(match self.probe()? {
                Tested::Decided(true) => Verdict::MayPass,
                Tested::Decided(false) => Verdict::Fails,
                Tested::Evaluating(code) => return Ok(code),
            });
        }
    }

    /// Sets the item at hand, unless a guide is to choose it.
    fn next_step(&mut self) -> Result<Step, Fault> {
        let is_guided = self.guide.is_some();
        let innermost = self.engine.searches.len() - 1;
        let search = &mut self.engine.searches[innermost];
        let whole = self.state.contents(self.program, search.name);
        let contents = whole.narrowed(&search.narrowing);
        let probe = |item: Option<usize>, at_hand: &mut usize| {
            *at_hand = item.unwrap_or_default();
            item.map_or(Step::GiveUp, |_| Step::Probe)
        };
        if search.row.is_some() {
            let row = search.row.filter(|&row| contents.offers_row(row));
            return Ok(probe(row.filter(|_| search.misses == 0), &mut search.item));
        }
        if search.scan.is_none() && !is_guided && search.misses < MAX_MISSES {
            let item = contents.pick_in_play(self.generator);
            let step = probe(item, &mut search.item);
            self.spend(1)?;
            return Ok(step);
        }
        if search.narrowing.survivors.is_none() {
            if search.scan.is_none() {
                search.scan = Some(Vec::new());
                search.item = 0;
            }
            let next = (search.item..contents.len()).find(|&item| contents.is_available(item));
            if let Some(item) = next {
                let passed = item - std::mem::replace(&mut search.item, item);
                self.spend((passed / ITEMS_PER_STEP) as u64)?;
                return Ok(Step::Probe);
            }
        }
        self.pick_survivor()
    }

    fn pick_survivor(&mut self) -> Result<Step, Fault> {
        let innermost = self.engine.searches.len() - 1;
        let search = &mut self.engine.searches[innermost];
        let earlier = search.narrowing.survivors.take().unwrap_or_default();
        let mut items = search.scan.take().unwrap_or(earlier.items);
        let whole = self.state.contents(self.program, search.name);
        let contents = whole.narrowed(&search.narrowing);
        let steps = 1 + items.len() / ITEMS_PER_STEP;
        items.retain(|&item| {
            let is_taken = |taken: &HashSet<_>| taken.contains(&*whole.spelled(item as usize));
            contents.is_available(item as usize) && !search.taken.as_ref().is_some_and(is_taken)
        });
        let weights = items
            .iter()
            .map(|&item| contents.present_weight(item as usize));
        let survivors = Survivors {
            total: weights.sum(),
            items,
        };
        let is_empty = survivors.items.is_empty();
        if self.guide.is_none() {
            search.item = survivors.pick(contents, self.generator).unwrap_or_default();
        }
        search.narrowing.survivors = Some(survivors);
        if is_empty && self.guide.is_some() {
            // Without a guide, numbers were taken to find that out.
            whole.narrowed(&search.narrowing).pick(self.generator);
        }
        self.spend(steps as u64)?;
        Ok(if is_empty { Step::GiveUp } else { Step::Try })
    }

    /// Whether the item at hand may pass.
    fn probe(&mut self) -> Result<Tested, Fault> {
        let innermost = self.engine.searches.len() - 1;
        let search = &self.engine.searches[innermost];
        let &Search {
            site,
            name,
            take,
            item,
            ..
        } = search;
        let contents = self.state.contents(self.program, name);
        let is_taken = |taken: &HashSet<_>| taken.contains(&*contents.spelled(item));
        let may_pass = match (&search.narrowing.survivors, search.filter) {
            _ if search.taken.as_ref().is_some_and(is_taken) => false,
            (Some(survivors), _) => survivors.holds(item),
            (None, Some(filter)) if contents.fixed(item).is_some() => {
                // A test may read a list of one, and must then find it drawn.
                let is_last_card = take == Take::Draw && contents.len() == 1;
                let candidate = Candidate {
                    it: filter.it,
                    list: name,
                    item,
                };
                return match self.probe_at_sight(filter, candidate)? {
                    Some(holds) if !is_last_card => Ok(Tested::Decided(holds)),
                    _ => self.begin_probe(site, filter, candidate, take),
                };
            }
            (None, _) => true,
        };
        self.spend(1)?;
        Ok(Tested::Decided(may_pass))
    }

    fn probe_at_sight(&mut self, filter: Filter, item: Candidate) -> Result<Option<bool>, Fault> {
        let mut test = filter.test;
        loop {
            test = match self.compare_at_sight(test, Some(item))? {
                Some(Progress::Undecided(next)) => next,
                Some(Progress::Holds) => return Ok(Some(true)),
                Some(Progress::Fails) => return Ok(Some(false)),
                None => return Ok(None),
            };
        }
    }

    fn begin_probe(
        &mut self,
        site: Code,
        filter: Filter,
        candidate: Candidate,
        take: Take,
    ) -> Result<Tested, Fault> {
        self.hidden_guide = self.guide.take();
        self.is_watched = true;
        self.engine.probe = Some(Probe {
            before: self.checkpoint(),
            generator: self.generator.clone(),
        });
        let start = self.engine.output.len;
        let code = self.take_item(candidate.list, take, candidate.item)?;
        self.print(self.program.literal(self.program.body(code)))?;
        self.bind_candidate(filter.it, start)?;
        Ok(match self.test(site, filter.test, Asker::Probe)? {
            Tested::Decided(holds) => Tested::Decided(self.end_probe(holds) == Verdict::MayPass),
            evaluating @ Tested::Evaluating(_) => evaluating,
        })
    }

    fn end_probe(&mut self, may_hold: bool) -> Verdict {
        let Some(probe) = self.engine.probe.take() else {
            return Verdict::MayPass;
        };
        let threw_dice = *self.generator != probe.generator;
        *self.generator = probe.generator;
        self.go_back(&probe.before);
        self.guide = self.hidden_guide.take();
        self.is_watched = self.guide.is_some();
        if may_hold || threw_dice {
            Verdict::MayPass
        } else {
            Verdict::Fails
        }
    }

    pub(super) fn after_probe(&mut self, holds: bool) -> Next {
        let verdict = self.end_probe(holds);
        self.search_on(Some(verdict))
    }

    /// A probe that meets a choice or an error tells nothing. Only a try, if it comes to that, reports
    /// the error, which is then the same with a guide and without.
    #[cold]
    pub(super) fn recover(&mut self, mut fault: Fault) -> Next {
        while self.engine.probe.is_some() && !matches!(fault, Fault::Stopped(_)) {
            match self.after_probe(true) {
                Ok(code) => return Ok(code),
                Err(next) => fault = next,
            }
        }
        Err(fault)
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            depths: self.depths(),
            state: self.state.mark(),
            output: self.engine.output.len,
            notices: self.engine.notices.mark(),
            trace: self.guide.as_ref().map(|guide| guide.tracer.mark()),
        }
    }

    fn go_back(&mut self, to: &Checkpoint) {
        self.unwind(to.depths);
        self.state.roll_back(to.state);
        self.engine.output.truncate(to.output);
        self.engine.notices.roll_back(to.notices);
        self.engine.narrowing = Narrowing::NONE;
    }

    /// Gives `it` the output from `start` on, which stays where it is.
    fn bind_candidate(&mut self, it: NameId, start: usize) -> Result<(), Fault> {
        let text = self.copy_to_state(start)?;
        self.state.cover(self.program, it);
        self.state.bind(self.program, it, Value::Text(text), None);
        Ok(())
    }

    fn try_item(&mut self) -> Next {
        let checkpoint = self.checkpoint();
        let search = self.search();
        search.before_try = Some(checkpoint);
        let &mut Search {
            site,
            name,
            take,
            filter,
            row,
            mut item,
            ..
        } = search;
        if filter.is_some() {
            self.suspend(self.frame(site, Task::Try));
        }
        if self.guide.is_some() {
            let narrowing = std::mem::take(&mut self.search().narrowing);
            let chosen = self.ask_guide(site, Among::Name(name, take), row, &narrowing);
            self.search().narrowing = narrowing;
            match chosen? {
                Some(chosen) => item = chosen,
                None => return self.give_up(),
            }
        }
        let spelling = self.search().taken.is_some().then(|| {
            let contents = self.state.contents(self.program, name);
            contents.spelled(item).into_owned()
        });
        let code = self.take_item(name, take, item)?;
        let journal = self.state.journal_len();
        let search = self.search();
        search.taken_at = journal;
        search.item = item;
        if let (Some(taken), Some(spelling)) = (&mut search.taken, spelling) {
            taken.insert(spelling);
        }
        Ok(code)
    }

    /// The candidate's text is finished.
    pub(super) fn test_candidate(&mut self, frame: Frame) -> Next {
        let journal = self.state.journal_len();
        let search = self.search();
        let Some(filter) = search.filter else {
            return Ok(Code::END);
        };
        let has_changed = search.taken_at != journal;
        self.bind_candidate(filter.it, frame.start)?;
        let journal = self.state.journal_len();
        // That binding is no change that the survivors depend on.
        self.search().taken_at = if has_changed { OUTDATED } else { journal };
        match self.test(frame.site, filter.test, Asker::Filter)? {
            Tested::Decided(holds) => self.after_filter(holds),
            Tested::Evaluating(code) => Ok(code),
        }
    }

    pub(super) fn after_filter(&mut self, holds: bool) -> Next {
        let journal = self.state.journal_len();
        let search = self.search();
        let has_changed = search.taken_at != journal;
        let (Some(filter), Some(before)) = (search.filter, search.before_try.take()) else {
            return Ok(Code::END);
        };
        if !holds {
            return self.reject(&before);
        }
        if let (Some(guide), Some(mark)) = (&mut self.guide, before.trace) {
            guide.chooser.accept(mark.choices);
        }
        self.state.uncover(self.program, filter.it);
        if !has_changed {
            self.search().taken_at = self.state.journal_len();
        }
        Ok(Code::END)
    }

    fn reject(&mut self, before: &Checkpoint) -> Next {
        self.cut(before.output)?;
        self.go_back(before);
        self.engine.suffixed.forget();
        let innermost = self.engine.searches.len() - 1;
        let search = &mut self.engine.searches[innermost];
        let site = search.site;
        if let Some(taken) = &mut search.taken {
            let contents = self.state.contents(self.program, search.name);
            taken.remove(&*contents.spelled(search.item));
        }
        search.misses = 0;
        search.failed_tries += 1;
        if search.failed_tries == MAX_TRIES {
            let list = quoted(self.program.names.text(search.name));
            let tries = grouped(MAX_TRIES);
            let message = format!("{tries} tries in a row from {list} have failed this filter");
            return Err(Diagnostic::error("filter", message)
                .at(self.program.place(site), "")
                .hint("loosen the test, or give the list more items that pass it")
                .into());
        }
        if let (Some(guide), Some(mark)) = (&mut self.guide, before.trace) {
            guide.tracer.roll_back(mark);
            if !guide.tracer.is_full()
                && let Err(Pause) = guide.chooser.reject(mark.choices)
            {
                return Err(self.pause(site));
            }
        }
        self.search_on(None)
    }

    fn give_up(&mut self) -> Next {
        let &mut Search {
            site,
            name,
            filter,
            outside,
            ..
        } = self.search();
        if filter.is_some() {
            return Err(self.program.nothing_passes(site, name).into());
        }
        self.unwind(outside);
        self.engine.notices.note_too_few(site, name);
        self.lack_item(site)
    }
}
