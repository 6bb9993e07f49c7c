//! Makes one choice from a list, and says what a reference gives when there is nothing to choose.

use super::run::{Next, Run};
use super::{Contents, Fault, Narrowing, Notice, Offer, Pause, State, Value};
use crate::grammar::program::{Code, ListId, Missing, NameId, Program};
use crate::grammar::syntax::Take;

/// A draw takes an item's duplicates with it, and this many of them cost a step.
const DUPLICATES_PER_STEP: u64 = 8;

/// Where a choice is made from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Among {
    Name(NameId, Take),
    List(ListId),
}

impl Among {
    #[inline(always)]
    pub(super) fn contents<'a>(self, program: &'a Program, state: &'a State) -> Contents<'a> {
        match self {
            Self::Name(name, _) => state.contents(program, name),
            Self::List(list) => Contents::of_list(program, state, list),
        }
    }
}

impl Run<'_, '_> {
    /// A simple draw has code of its own, for speed.
    #[inline(always)]
    pub(super) fn plain(&mut self, site: Code, name: NameId, take: Take) -> Next {
        if take == Take::Draw
            && !self.is_watched
            && self.fuel > 0
            && let Value::List(id) = self.state.slot(name).value
            && self.program.duplicates(id).is_empty()
            && !self.program.list(id).is_conditional()
        {
            let list = self.program.list(id);
            if let Some(item) =
                self.state
                    .draw_single(self.program, name, &list.weights, self.generator)
            {
                self.fuel -= 1;
                return Ok(list.code(item));
            }
        }
        let among = Among::Name(name, take);
        if let Some(list) = self.unweighed(among) {
            return self.weigh_and_repeat(site, among, list);
        }
        match self.choose(site, name, take, None)? {
            Some(code) => Ok(code),
            None => self.missing(site),
        }
    }

    /// Chooses from a defined name, and gives the item to evaluate. None if the list is empty.
    pub(super) fn choose(
        &mut self,
        site: Code,
        name: NameId,
        take: Take,
        row: Option<usize>,
    ) -> Result<Option<Code>, Fault> {
        let Some(item) = self.decide(site, Among::Name(name, take), row)? else {
            if take == Take::Draw || row.is_some() {
                self.engine.notices.note_empty(site, name);
            }
            return Ok(None);
        };
        self.take_item(name, take, item).map(Some)
    }

    /// Takes an item that has been chosen, and gives what is left of it to evaluate.
    #[inline(always)]
    pub(super) fn take_item(&mut self, name: NameId, take: Take, item: usize) -> Next {
        let value = self.state.slot(name).value;
        if take == Take::Draw {
            let before = self.state.journal_len();
            self.state.set_drawn(self.program, name, item, true);
            self.spend((self.state.journal_len() - before) as u64 / DUPLICATES_PER_STEP)?;
        }
        match value.compiled(item) {
            Some((list, item)) => Ok(self.program.list(list).code(item)),
            None => {
                self.print_kept(value, item)?;
                Ok(Code::END)
            }
        }
    }

    #[inline(always)]
    pub(super) fn choose_in_place(&mut self, site: Code, list: ListId) -> Next {
        if self.unweighed(Among::List(list)).is_some() {
            return self.weigh_and_repeat(site, Among::List(list), list);
        }
        let item = self.decide(site, Among::List(list), None)?;
        Ok(item.map_or(Code::END, |item| self.program.list(list).code(item)))
    }

    /// Takes a step and chooses an item. `row` is the item if a number has already chosen it.
    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        site: Code,
        among: Among,
        row: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        self.spend(1)?;
        if self.is_watched || self.engine.narrowing.in_play.is_some() {
            return self.decide_slowly(site, among, row);
        }
        let contents = among.contents(self.program, self.state);
        Ok(match row {
            None => contents.pick_as_written(self.generator),
            Some(row) => (!contents.is_drawn(row)).then_some(row),
        })
    }

    #[cold]
    fn decide_slowly(
        &mut self,
        site: Code,
        among: Among,
        row: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let narrowing = std::mem::take(&mut self.engine.narrowing);
        if self.engine.probe.is_none() {
            return self.ask_guide(site, among, row, &narrowing);
        }
        let contents = among
            .contents(self.program, self.state)
            .narrowed(&narrowing);
        match row {
            Some(row) => Ok(contents.offers_row(row).then_some(row)),
            None if contents.len() == 1 => Ok(contents.is_available(0).then_some(0)),
            None => Err(Fault::Uncertain),
        }
    }

    /// Chooses at random if there is no guide to ask.
    #[cold]
    pub(super) fn ask_guide(
        &mut self,
        site: Code,
        among: Among,
        row: Option<usize>,
        narrowing: &Narrowing,
    ) -> Result<Option<usize>, Fault> {
        let contents = among.contents(self.program, self.state).narrowed(narrowing);
        if row.map_or(contents.weight_left() == 0, |row| !contents.offers_row(row)) {
            return Ok(None);
        }
        // A filter's look at its candidate is no choice of the roll's.
        let is_candidate = matches!(among, Among::Name(name, _) if self.is_candidate(name));
        let Some(guide) = self
            .guide
            .as_mut()
            .filter(|guide| !guide.tracer.is_full() && !is_candidate)
        else {
            return Ok(row.or_else(|| contents.pick(self.generator)));
        };
        let (list, take, origin) = match among {
            Among::Name(name, take) => (Some(name), take, self.state.slot(name).origin),
            Among::List(_) => (None, Take::Pick, None),
        };
        let moment = guide.tracer.moment(self.program, site);
        let offer = Offer {
            moment,
            list: list.map(|name| self.program.names.text(name)),
            take,
            contents,
            row,
        };
        match guide.chooser.choose(&offer, self.generator) {
            Err(Pause) => Err(self.pause(site)),
            Ok(None) => Ok(None),
            Ok(Some(decision)) => {
                let start = self.engine.output.len;
                guide
                    .tracer
                    .enter(self.program, &offer, origin, decision, start);
                self.return_to(Code::LEAVE);
                Ok(Some(decision.value))
            }
        }
    }

    /// Prints what the reference at `site` gives when its list is undefined or empty.
    pub(super) fn missing(&mut self, site: Code) -> Next {
        if let Some(error) = self.program.failure_at(site) {
            return Err(error.clone().into());
        }
        let reference = self.program.reference(site);
        match reference.map_or(Missing::AsWritten, |reference| reference.missing) {
            Missing::AsWritten | Missing::Grouping => {
                self.print_written(self.program.written(site))?
            }
            Missing::Nothing => {}
            Missing::Doubled => {
                let name = reference.and_then(|reference| reference.name());
                let name = name.map_or("", |name| self.program.names.text(name));
                self.engine
                    .notices
                    .note(site, || Notice::Symbol(site, name.into()));
                self.print_all(&["((", name, "))"])?;
            }
        }
        self.spend(1)?;
        Ok(Code::END)
    }
}
