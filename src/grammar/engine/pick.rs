//! Makes one choice from a list, and says what a reference gives when there is nothing to choose.

use super::run::{Next, Run};
use super::{Contents, Fault, Notice, Offer, Pause, State, Value};
use crate::grammar::program::{Code, ListId, Missing, NameId, Program};
use crate::grammar::syntax::Take;

/// A draw takes an item's duplicates with it, and this many of them cost a step.
const DUPLICATES_PER_STEP: u64 = 8;

/// Where a choice is made from.
#[derive(Clone, Copy)]
pub(super) enum Among {
    Name(NameId, Take),
    List(ListId),
}

impl Among {
    #[inline(always)]
    fn contents<'a>(self, program: &'a Program, state: &'a State) -> Contents<'a> {
        match self {
            Self::Name(name, _) => state.contents(program, name),
            Self::List(list) => Contents::of_list(program, state, list),
        }
    }
}

impl Run<'_, '_> {
    /// The two commonest cases have code of their own, for speed: reading a selection, and drawing.
    #[inline(always)]
    pub(super) fn plain(&mut self, site: Code, name: NameId, take: Take) -> Next {
        if self.guide.is_none() && self.fuel > 0 {
            let slot = self.state.slot(name);
            match (slot.value, take) {
                (value @ Value::Text(_), Take::Pick) if slot.is_untouched() => {
                    // Every pick takes a number, even from a list of one.
                    self.generator.below(1);
                    self.fuel -= 1;
                    self.print_kept(value, 0)?;
                    return Ok(Code::END);
                }
                (Value::List(id), Take::Draw) if self.program.duplicates(id).is_empty() => {
                    let list = self.program.list(id);
                    if let Some(item) =
                        self.state
                            .draw_single(self.program, name, &list.weights, self.generator)
                    {
                        self.fuel -= 1;
                        return Ok(list.code(item));
                    }
                }
                _ => {}
            }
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
        let value = self.state.slot(name).value;
        let Some(item) = self.decide(site, Among::Name(name, take), row)? else {
            if take == Take::Draw || row.is_some() {
                self.engine.notices.note_empty(site, name);
            }
            return Ok(None);
        };
        if take == Take::Draw {
            let before = self.state.journal_len();
            self.state.set_drawn(self.program, name, item, true);
            self.spend((self.state.journal_len() - before) as u64 / DUPLICATES_PER_STEP)?;
        }
        match value.compiled(item) {
            Some((list, item)) => Ok(Some(self.program.list(list).code(item))),
            None => {
                self.print_kept(value, item)?;
                Ok(Some(Code::END))
            }
        }
    }

    #[inline(always)]
    pub(super) fn choose_in_place(&mut self, site: Code, list: ListId) -> Next {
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
        if self.guide.is_some() {
            return self.ask_guide(site, among, row);
        }
        let contents = among.contents(self.program, self.state);
        Ok(match row {
            None => contents.pick(self.generator),
            Some(row) => (!contents.is_drawn(row)).then_some(row),
        })
    }

    #[cold]
    fn ask_guide(
        &mut self,
        site: Code,
        among: Among,
        row: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let contents = among.contents(self.program, self.state);
        if row.map_or(contents.weight_left() == 0, |row| contents.is_drawn(row)) {
            return Ok(None);
        }
        let Some(guide) = self.guide.as_mut().filter(|guide| !guide.tracer.is_full()) else {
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
