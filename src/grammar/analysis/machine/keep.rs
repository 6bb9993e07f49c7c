//! Gives names their values, and puts off evaluating those values for as long as nothing can tell.

use super::cursor::Layer;
use super::stack::Target;
use super::stock::Items;
use super::world::{Binding, Held, Pending, Work};
use super::{Aim, Machine, Move, Node, Note, Stepped, Text};
use crate::grammar::analysis::intern::Id;
use crate::grammar::analysis::survey::{Care, Mask};
use crate::grammar::program::{Action, AssignId, Effect, NameId};
use crate::grammar::syntax::{Operator, Take};
use crate::source::limits::Stop;

/// True if other work had to come first. The move for that has been made, and comes back to the node.
type Waited = Result<bool, Stop>;

impl Machine<'_> {
    pub(super) fn assign(&mut self, mut path: Move, id: AssignId, done: u32) -> Stepped {
        let assign = self.program.assign(id);
        let name = assign.name;
        let list = self.program.list(assign.list);
        let mask = self.list_mask(assign.list);
        let work = if list.len() == 1 {
            Work::Text(list.code(0))
        } else {
            Work::Choose(assign.list)
        };
        let texts = if assign.operator == Operator::DefineEvaluated {
            list.len() as u32
        } else {
            1
        };
        let is_put_off = texts == 1 && can_wait(mask, self.effects.usage(name).bit);
        if assign.operator.evaluates() && !is_put_off && done < texts {
            path.rest = self.push(path.rest, Node::Assign(id, done + 1));
            let work = if texts == 1 {
                work
            } else {
                Work::Text(list.code(done as usize))
            };
            return self.evaluate(path, name, work, false);
        }
        let covers = assign.effect == Effect::Cover && self.effects.usage(name).is_layered();
        if self.makes_way_to_bind(&path, Node::Assign(id, done), name, covers)? {
            return Ok(());
        }
        let items = match assign.operator {
            Operator::Define => Items::List(assign.list),
            Operator::Select => {
                return self
                    .choices(assign.list)
                    .into_iter()
                    .try_for_each(|(item, factor)| {
                        let note = Some(Note::Selected(name, assign.list, item));
                        let mut path = Move {
                            factor,
                            note,
                            ..path.clone()
                        };
                        let held =
                            Held::Items(self.stocks.items.intern(Items::One(assign.list, item)));
                        self.bind(&mut path, name, held, covers)?;
                        self.go(path)
                    });
            }
            _ if is_put_off => {
                let held = self.put_off(work);
                self.bind(&mut path, name, held, covers)?;
                return self.go(path);
            }
            _ => Items::Texts(
                (texts > 1).then_some(assign.list),
                self.close_all(&mut path, texts)?.into(),
            ),
        };
        let held = Held::Items(self.stocks.items.intern(items));
        self.bind(&mut path, name, held, covers)?;
        self.go(path)
    }

    pub(super) fn lend(
        &mut self,
        mut path: Move,
        target: Target,
        number: i64,
        done: u32,
    ) -> Stepped {
        let parameters = self.reference(target.site).parameters;
        self.effort.spend(parameters.len())?;
        let bits = parameters
            .iter()
            .fold(0_u64, |bits, it| bits | self.effects.usage(it.0).bit);
        let are_distinct = bits.count_ones() as usize == parameters.len();
        let are_put_off = are_distinct
            && parameters
                .iter()
                .all(|it| can_wait(self.effects.of_text(it.1), bits));
        if let Some(&(name, value)) = parameters.get(done as usize).filter(|_| !are_put_off) {
            path.rest = self.push(path.rest, Node::Lend(target, number, done + 1));
            return self.evaluate(path, name, Work::Text(value), false);
        }
        for &(name, _) in parameters {
            if self.makes_way_to_bind(&path, Node::Lend(target, number, done), name, true)? {
                return Ok(());
            }
        }
        let texts = self.close_all(&mut path, done)?;
        for (index, &(name, value)) in parameters.iter().enumerate() {
            let held = match texts.get(index) {
                Some(&text) => Held::Items(self.one_text(text)),
                None => self.put_off(Work::Text(value)),
            };
            let covers = self.effects.usage(name).is_layered();
            let old = self.binding(&path, name);
            let old = (!covers).then(|| self.worlds.bindings.intern(old));
            path.rest = self.push(path.rest, Node::Restore(name, old));
            self.bind(&mut path, name, held, covers)?;
        }
        self.take_items(path, target, number)
    }

    pub(super) fn restore(
        &mut self,
        mut path: Move,
        name: NameId,
        old: Option<Id<Binding>>,
    ) -> Stepped {
        if self.makes_way_to_bind(&path, Node::Restore(name, old), name, false)? {
            return Ok(());
        }
        let old = old.unwrap_or(self.binding(&path, name).covered);
        let old = self.worlds.bindings[old];
        self.alter(&mut path, |world| {
            world.pending.retain(|pending| pending.name != name);
            world.bind(name, old);
        })?;
        self.go(path)
    }

    /// The texts of the top layers, oldest first.
    fn close_all(&mut self, path: &mut Move, count: u32) -> Result<Vec<Text>, Stop> {
        self.effort.spend(count as usize)?;
        let mut texts: Vec<Text> = (0..count).map(|_| self.close(path)).collect();
        texts.reverse();
        Ok(texts)
    }

    fn put_off(&mut self, work: Work) -> Held {
        match work {
            Work::Text(code) if self.program.site(code).action == Action::Nothing => {
                let text = self.texts.intern_copy(self.program.literal(code));
                Held::Items(self.one_text(text))
            }
            _ => Held::PutOff(work),
        }
    }

    fn bind(&mut self, path: &mut Move, name: NameId, held: Held, covers: bool) -> Stepped {
        let old = self.binding(path, name);
        let covered = if covers {
            self.worlds.bindings.intern(old)
        } else {
            old.covered
        };
        let mask = match held {
            Held::PutOff(Work::Choose(list)) => self.list_mask(list),
            Held::PutOff(Work::Text(code)) => self.effects.of_text(code),
            _ => Mask::default(),
        };
        self.alter(path, |world| {
            world.bind(
                name,
                Binding {
                    covered,
                    ..old.holding(held)
                },
            );
            world.pending.retain(|pending| pending.name != name);
            if mask.reads != 0 {
                let at = world.pending.partition_point(|pending| pending.hidden == 0);
                world.pending.insert(
                    at,
                    Pending {
                        name,
                        mask,
                        hidden: 0,
                    },
                );
            }
        })
    }

    fn evaluate(&mut self, mut path: Move, name: NameId, work: Work, shown: bool) -> Stepped {
        path.note = Some(Note::Selection(name, path.rest));
        self.start_work(path, Layer::Kept(name, shown), work)
    }

    fn start_work(&mut self, mut path: Move, layer: Layer, work: Work) -> Stepped {
        self.open(&mut path, layer);
        path.rest = match work {
            Work::Choose(list) => self.push(path.rest, Node::Choose(list)),
            Work::Text(code) => self.push_text(path.rest, code),
        };
        self.go(path)
    }

    /// Does the work that was put off for a name.
    pub(super) fn select(&mut self, mut path: Move, name: NameId, shown: bool) -> Stepped {
        let binding = self.binding(&path, name);
        let (Held::PutOff(work) | Held::Echo(work)) = binding.held else {
            return Ok(());
        };
        let place = self
            .world(&path)
            .pending
            .iter()
            .position(|pending| pending.name == name);
        let is_decoration =
            self.effects.care(name) == Care::None && !self.effects.usage(name).drawn;
        if self.aim == Aim::Bound && is_decoration && shown && place.is_none() {
            self.alter(&mut path, |world| {
                world.bind(name, binding.holding(Held::Echo(work)))
            })?;
            path.rest = self.push(path.rest, Node::Close);
            return self.start_work(
                path,
                if binding.held == Held::Echo(work) {
                    Layer::Echo
                } else {
                    Layer::Through
                },
                work,
            );
        }
        self.alter(&mut path, |world| {
            world.bind(name, binding.holding(Held::Nothing));
            if let Some(place) = place {
                world.pending.remove(place);
                world.pending[place..]
                    .iter_mut()
                    .for_each(|later| later.hidden += 1);
            }
        })?;
        path.rest = self.push(path.rest, Node::Selected(name, place.is_some()));
        self.evaluate(path, name, work, shown)
    }

    pub(super) fn after_selection(
        &mut self,
        mut path: Move,
        name: NameId,
        was_pending: bool,
    ) -> Stepped {
        let text = self.close(&mut path);
        let binding = self
            .binding(&path, name)
            .holding(Held::Items(self.one_text(text)));
        self.alter(&mut path, |world| {
            world.bind(name, binding);
            for pending in world.pending.iter_mut().filter(|_| was_pending) {
                pending.hidden = pending.hidden.saturating_sub(1);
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

    fn wait_for(&mut self, path: &Move, node: Node, first: Option<NameId>) -> Waited {
        let Some(name) = first else { return Ok(false) };
        let rest = self.push(path.rest, node);
        self.select(
            Move {
                rest,
                ..path.clone()
            },
            name,
            false,
        )
        .map(|()| true)
    }

    pub(super) fn makes_way_to_take(
        &mut self,
        path: &Move,
        node: Node,
        name: NameId,
        take: Take,
    ) -> Waited {
        let bit = self.effects.usage(name).bit;
        let draws = take == Take::Draw;
        let own =
            (draws && matches!(self.binding(path, name).held, Held::PutOff(_))).then_some(name);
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
            .filter(|it| it.hidden == 0 && it.mask.clashes(mask));
        let waiting: Vec<NameId> = waiting.map(|it| it.name).collect();
        let stock: _ = self.stock(items);
        let are_enough =
            stock.groups.len() > self.worlds.drawn[binding.drawn].len() + waiting.len();
        let are_plain = !usage.by_row
            && match self.stocks.items[items] {
                Items::List(list) | Items::One(list, _) => self.list_mask(list).reads == 0,
                Items::Texts(..) => true,
            };
        let program = self.program;
        let only_draws = |name: NameId| match self.binding(path, name).held {
            Held::PutOff(Work::Text(code)) => {
                program.walk(code).count() == 1
                    && matches!(program.site(code).action, Action::Plain(own, Take::Draw, _) if own == deck)
            }
            _ => false,
        };
        stock.is_even && are_enough && are_plain && waiting.into_iter().all(only_draws)
    }

    /// The name's own pending work is dropped, unless it draws or its value will be wanted again.
    fn makes_way_to_bind(
        &mut self,
        path: &Move,
        node: Node,
        name: NameId,
        comes_back: bool,
    ) -> Waited {
        let bit = self.effects.usage(name).bit;
        let matters =
            |pending: &Pending| pending.name == name && (comes_back || pending.mask.writes != 0);
        let own = self.world(path).pending.iter().any(matters).then_some(name);
        self.wait_for(
            path,
            node,
            self.first_clash(
                path,
                Mask {
                    reads: bit,
                    writes: bit,
                    binds: true,
                },
            )
            .or(own),
        )
    }

    /// Makes every selection that text with this mask might cause to be made.
    pub(super) fn catches_up(&mut self, path: &Move, node: Node, mask: Mask) -> Waited {
        let world = self.world(path);
        let is_hidden = |name| {
            world
                .pending
                .iter()
                .any(|pending| pending.name == name && pending.hidden > 0)
        };
        let is_read = |&&(name, binding): &&(NameId, Binding)| {
            matches!(binding.held, Held::PutOff(_))
                && self.effects.usage(name).bit & mask.reads != 0
                && !is_hidden(name)
        };
        let first = self
            .first_clash(path, mask)
            .or_else(|| world.bindings.iter().find(is_read).map(|entry| entry.0));
        self.wait_for(path, node, first)
    }
}

/// Whether work with this mask can be done after these names have been bound, as well as before.
fn can_wait(mask: Mask, bound: u64) -> bool {
    !mask.binds && mask.reads & bound == 0
}
