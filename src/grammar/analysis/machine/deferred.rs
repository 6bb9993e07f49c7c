//! Defers evaluating a name's value for as long as nothing can tell, and does it when something could.

use super::cursor::{Layer, Visibility};
use super::items::Items;
use super::world::{Binding, Held, Pending, Work};
use super::{Aim, Machine, Move, Node, Note, Stepped};
use crate::grammar::analysis::graph::{Influence, Mask};
use crate::grammar::program::{Action, NameId};
use crate::grammar::syntax::Take;
use crate::source::limits::Stop;

/// True if other work had to come first. The move for that has been made, and comes back to the node.
type Waited = Result<bool, Stop>;

/// Whether deferred work touches changing names, and so has a place among the pending work.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) enum Order {
    Pending,
    Free,
}

/// What becomes of the value that a name has, when it is given another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OldValue {
    ComesBack,
    Lost,
}

impl Machine<'_> {
    pub(super) fn defer(&mut self, work: Work) -> Held {
        if let Work::Text(code) = work
            && let Some(text) = self.program.fixed_text(code)
        {
            let text = self.texts.intern_copy(text);
            return Held::Items(self.one_text(text));
        }
        Held::Deferred(work)
    }

    pub(super) fn evaluate(
        &mut self,
        mut path: Move,
        name: NameId,
        work: Work,
        visibility: Visibility,
    ) -> Stepped {
        path.note = Some(Note::Selection(name, path.rest));
        self.start_work(path, Layer::Kept(name, visibility), work)
    }

    fn start_work(&mut self, mut path: Move, layer: Layer, work: Work) -> Stepped {
        self.open(&mut path, layer);
        path.rest = match work {
            Work::Choose(list) => self.push(path.rest, Node::Choose(list)),
            Work::Text(code) => self.push_text(path.rest, code),
        };
        self.go(path)
    }

    /// Does the work that was deferred for a name.
    pub(super) fn select(
        &mut self,
        mut path: Move,
        name: NameId,
        visibility: Visibility,
    ) -> Stepped {
        let binding = self.binding(&path, name);
        let (Held::Deferred(work) | Held::Reprint(work)) = binding.held else {
            return Ok(());
        };
        let place = self
            .world(&path)
            .pending
            .iter()
            .position(|pending| pending.name == name);
        let steers_nothing =
            self.effects.influence(name) == Influence::None && !self.effects.usage(name).drawn;
        if self.aim == Aim::Bound
            && steers_nothing
            && visibility == Visibility::Printed
            && place.is_none()
        {
            self.alter(&mut path, |world| {
                world.bind(name, binding.holding(Held::Reprint(work)))
            })?;
            path.rest = self.push(path.rest, Node::Close);
            let layer = if binding.held == Held::Reprint(work) {
                Layer::Reprint
            } else {
                Layer::Through
            };
            return self.start_work(path, layer, work);
        }
        self.alter(&mut path, |world| {
            world.bind(name, binding.holding(Held::Nothing));
            if let Some(place) = place {
                world.pending.remove(place);
                for later in &mut world.pending[place..] {
                    later.hidden += 1;
                }
            }
        })?;
        let order = if place.is_some() {
            Order::Pending
        } else {
            Order::Free
        };
        path.rest = self.push(path.rest, Node::Selected(name, order));
        self.evaluate(path, name, work, visibility)
    }

    pub(super) fn after_selection(
        &mut self,
        mut path: Move,
        name: NameId,
        order: Order,
    ) -> Stepped {
        let text = self.close(&mut path);
        let binding = self
            .binding(&path, name)
            .holding(Held::Items(self.one_text(text)));
        self.alter(&mut path, |world| {
            world.bind(name, binding);
            if order == Order::Pending {
                for pending in &mut world.pending {
                    pending.hidden = pending.hidden.saturating_sub(1);
                }
            }
        })?;
        self.go(path)
    }

    fn first_clash(&self, path: &Move, mask: Mask) -> Option<NameId> {
        let mut pending = self.world(path).pending.iter();
        pending
            .find(|pending| pending.hidden == 0 && pending.mask.clashes(mask))
            .map(|pending| pending.name)
    }

    /// Does the deferred work of `first`, if there is such a name, and then comes back to the node.
    fn wait_for(&mut self, path: &Move, node: Node, first: Option<NameId>) -> Waited {
        let Some(name) = first else { return Ok(false) };
        let mut path = path.clone();
        path.rest = self.push(path.rest, node);
        self.select(path, name, Visibility::Hidden)?;
        Ok(true)
    }

    pub(super) fn waits_to_take(
        &mut self,
        path: &Move,
        node: Node,
        name: NameId,
        take: Take,
    ) -> Waited {
        let bit = self.effects.usage(name).bit;
        let draws = take == Take::Draw;
        let own =
            (draws && matches!(self.binding(path, name).held, Held::Deferred(_))).then_some(name);
        let mask = Mask {
            reads: bit,
            writes: if draws { bit } else { 0 },
            binds: false,
        };
        let first = self
            .first_clash(path, mask)
            .filter(|_| !(draws && self.may_draw_out_of_turn(path, name, mask)));
        self.wait_for(path, node, first.or(own))
    }

    /// Cards that are all as likely can be dealt in any order, so long as there are enough for everyone.
    fn may_draw_out_of_turn(&mut self, path: &Move, deck: NameId, mask: Mask) -> bool {
        let binding = self.binding(path, deck);
        let usage = self.effects.usage(deck);
        let Held::Items(items) = binding.held else {
            return false;
        };
        let waiting = self
            .world(path)
            .pending
            .iter()
            .filter(|pending| pending.hidden == 0 && pending.mask.clashes(mask));
        let waiting: Vec<NameId> = waiting.map(|pending| pending.name).collect();
        let grouped = self.grouped_items(items);
        let are_enough =
            grouped.groups.len() > self.worlds.drawn[binding.drawn].len() + waiting.len();
        let list = self.tables.items[items].list();
        let are_plain = !usage.by_row
            && !list.is_some_and(|list| self.program.list(list).is_conditional())
            && match self.tables.items[items] {
                Items::List(list) | Items::One(list, _) => self.list_mask(list).reads == 0,
                Items::Texts(..) => true,
            };
        let program = self.program;
        // Any other work just waits its turn.
        let only_draws = |name: NameId| {
            let Held::Deferred(Work::Text(code)) = self.binding(path, name).held else {
                return false;
            };
            program.walk(code).count() == 1
                && matches!(program.site(code).action, Action::Plain(own, Take::Draw, _) if own == deck)
        };
        grouped.is_even && are_enough && are_plain && waiting.into_iter().all(only_draws)
    }

    /// The name's own pending work is dropped, unless it draws or its value will be wanted again.
    pub(super) fn waits_to_bind(
        &mut self,
        path: &Move,
        node: Node,
        name: NameId,
        old_value: OldValue,
    ) -> Waited {
        let bit = self.effects.usage(name).bit;
        let matters = |pending: &Pending| {
            pending.name == name && (old_value == OldValue::ComesBack || pending.mask.writes != 0)
        };
        let own = self.world(path).pending.iter().any(matters).then_some(name);
        let mask = Mask {
            reads: bit,
            writes: bit,
            binds: true,
        };
        self.wait_for(path, node, self.first_clash(path, mask).or(own))
    }

    /// Makes every selection that text with this mask might cause to be made.
    pub(super) fn waits_for_selections(&mut self, path: &Move, node: Node, mask: Mask) -> Waited {
        let world = self.world(path);
        let is_hidden = |name| {
            world
                .pending
                .iter()
                .any(|pending| pending.name == name && pending.hidden > 0)
        };
        let is_read = |&&(name, binding): &&(NameId, Binding)| {
            matches!(binding.held, Held::Deferred(_))
                && self.effects.usage(name).bit & mask.reads != 0
                && !is_hidden(name)
        };
        let first = self
            .first_clash(path, mask)
            .or_else(|| world.bindings.iter().find(is_read).map(|&(name, _)| name));
        self.wait_for(path, node, first)
    }
}

/// Whether work with this mask can be done after these names have been bound, as well as before.
pub(super) fn can_wait(mask: Mask, bound: u64) -> bool {
    !mask.binds && mask.reads & bound == 0
}
