//! Works out a list's guards and multipliers, just before a pick from it.
//!
//! They may need text to be evaluated, so whatever wants the pick suspends itself, and starts again
//! once the weights are in `Engine::narrowing`. Nothing has changed by then, so it comes to the same pick.

use super::Fault;
use super::condition::{Asker, Tested};
use super::in_play::InPlay;
use super::pick::Among;
use super::run::{Frame, Next, Run, Task};
use crate::chance::Number;
use crate::grammar::program::{Code, Factor, ListId};

const PASSED_ITEMS_PER_STEP: u64 = 8;
const ENTRIES_PER_STEP: u64 = 8;

#[derive(Debug)]
pub(super) struct Weighing {
    among: Among,
    list: ListId,
    /// One for each of the list's conditional items that is done.
    factors: Vec<Number>,
    /// How many of the next item's guards and multipliers are done, and their product.
    done: usize,
    product: Number,
    /// The journal's length when it began.
    since: usize,
}

impl Weighing {
    /// Roughly its memory.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.factors.capacity() * size_of::<Number>()
    }
}

impl Run<'_, '_> {
    /// The list whose guards and multipliers must be worked out before a pick, if there is one.
    #[inline(always)]
    pub(super) fn unweighed(&self, among: Among) -> Option<ListId> {
        let list = among
            .contents(self.program, self.state)
            .conditional_list()?;
        self.engine.narrowing.in_play.is_none().then_some(list)
    }

    /// Weighs a list, and then does the action at `site` again.
    #[cold]
    pub(super) fn weigh_and_repeat(&mut self, site: Code, among: Among, list: ListId) -> Next {
        self.suspend(self.frame(site, Task::Again));
        self.weigh(among, list)
    }

    /// Weighs a list, and then goes on as if a text had ended.
    pub(super) fn weigh(&mut self, among: Among, list: ListId) -> Next {
        self.engine.weighings.push(Weighing {
            among,
            list,
            factors: Vec::new(),
            done: 0,
            product: Number::ONE,
            since: self.state.journal_len(),
        });
        self.weigh_on(None)
    }

    /// Goes on with the innermost weighing. `factor` is what its last guard or multiplier came to.
    pub(super) fn weigh_on(&mut self, mut factor: Option<Number>) -> Next {
        while let Some(site) = self.next_condition(factor)? {
            let done = self.engine.weighings.last().map_or(0, |own| own.done);
            factor = Some(match &self.program.factors(site)[done] {
                Factor::Guard(test) => match self.test(site, *test, Asker::Guard)? {
                    Tested::Decided(holds) => i64::from(holds).into(),
                    Tested::Evaluating(code) => return Ok(code),
                },
                Factor::Multiplier(number) => {
                    self.spend(1)?;
                    self.suspend(self.frame(site, Task::Multiplier));
                    return self.begin_side(number);
                }
            });
        }
        Ok(Code::END)
    }

    pub(super) fn finish_multiplier(&mut self, frame: Frame) -> Next {
        let Some(number) = self.take_decimal(frame)? else {
            let text = self.engine.output.text_from(frame.start);
            return Err(self.program.bad_multiplier(frame.site, text).into());
        };
        self.weigh_on(Some(number.max(Number::ZERO)))
    }

    /// Takes in a factor, and gives the item whose guard or multiplier comes next. If none does, the
    /// weighing is over.
    fn next_condition(&mut self, mut factor: Option<Number>) -> Result<Option<Code>, Fault> {
        // Guards inside guards look through the same part of the journal again.
        let journal = self.state.journal_len();
        let since = self
            .engine
            .weighings
            .last()
            .map_or(journal, |own| own.since);
        self.spend((journal - since) as u64 / ENTRIES_PER_STEP)?;
        let program = self.program;
        let Some(weighing) = self.engine.weighings.last_mut() else {
            return Ok(None);
        };
        let list = program.list(weighing.list);
        let contents = weighing.among.contents(program, self.state);
        while let Some(&item) = list.conditional.get(weighing.factors.len()) {
            let site = list.code(item as usize);
            if let Some(factor) = factor.take() {
                if self.state.has_changed_since(weighing.since) {
                    return Err(program.impure_conditions(site).into());
                }
                weighing.since = self.state.journal_len();
                let product = weighing.product.times(factor);
                weighing.product = product.ok_or_else(|| program.huge_weights(site))?;
                weighing.done += 1;
            }
            let is_out = weighing.product == Number::ZERO || contents.is_drawn(item as usize);
            if !is_out && weighing.done < program.factors(site).len() {
                return Ok(Some(site));
            }
            weighing.factors.push(weighing.product);
            weighing.done = 0;
            weighing.product = Number::ONE;
        }
        let Some(in_play) = InPlay::new(contents, &list.conditional, &weighing.factors) else {
            let size = |factor: &Number| {
                let (numerator, denominator) = factor.fraction();
                numerator.max(denominator)
            };
            let items = list.conditional.iter().zip(&weighing.factors);
            let largest = items.max_by_key(|(_, factor)| size(factor));
            let item = largest.map_or(0, |(&item, _)| item as usize);
            return Err(program.huge_weights(list.code(item)).into());
        };
        self.engine.narrowing.in_play = Some(in_play);
        self.engine.weighings.pop();
        // Drawn items are passed over without a test, but not for nothing.
        self.spend(list.conditional.len() as u64 / PASSED_ITEMS_PER_STEP)?;
        Ok(None)
    }
}
