//! Gives names their values, and defers evaluating those values for as long as nothing can tell.

use super::cursor::{Layer, Visibility};
use super::items::Items;
use super::stack::Target;
use super::world::{Binding, Held, Pending, Work};
use super::{Aim, Machine, Move, NO_TEXT, Node, Note, Stepped, Text};
use crate::grammar::analysis::graph::{Influence, Mask};
use crate::grammar::program::{Action, AssignId, Effect, NameId};
use crate::grammar::syntax::{Operator, Take};
use crate::intern::Id;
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
    pub(super) fn assign(&mut self, mut path: Move, id: AssignId, done: u32) -> Stepped {
        let assign = self.program.assign(id);
        let name = assign.name;
        let list = self.program.list(assign.list);
        let mask = self.list_mask(assign.list);
        // Texts that are evaluated now keep their guards and multipliers for later.
        let keeps_list = assign.operator == Operator::DefineEvaluated
            && (list.len() > 1 || list.is_conditional());
        let work = if list.len() == 1 && !list.is_conditional() {
            Work::Text(list.code(0))
        } else {
            Work::Choose(assign.list)
        };
        let texts = if assign.operator == Operator::DefineEvaluated {
            list.len() as u32
        } else {
            1
        };
        let is_deferred = !keeps_list && can_wait(mask, self.effects.usage(name).bit);
        if assign.operator.evaluates() && !is_deferred && done < texts {
            path.rest = self.push(path.rest, Node::Assign { id, done: done + 1 });
            let work = if keeps_list {
                Work::Text(list.code(done as usize))
            } else {
                work
            };
            return self.evaluate(path, name, work, Visibility::Hidden);
        }
        let covers = assign.effect == Effect::Cover && self.effects.usage(name).is_layered();
        let (effect, old_value) = if covers {
            (Effect::Cover, OldValue::ComesBack)
        } else {
            (Effect::Replace, OldValue::Lost)
        };
        if self.waits_to_bind(&path, Node::Assign { id, done }, name, old_value)? {
            return Ok(());
        }
        let held = match assign.operator {
            Operator::Define => self.holding_items(Items::List(assign.list)),
            Operator::Select => {
                let node = Node::Assign { id, done };
                let Some(factors) = self.weights(&path, assign.list, None, node)?.ready() else {
                    return Ok(());
                };
                let choices = self.choices(assign.list, factors)?;
                if choices.is_empty() {
                    let held = Held::Items(self.one_text(NO_TEXT));
                    self.bind(&mut path, name, held, effect)?;
                    return self.go(path);
                }
                for (item, factor) in choices {
                    let mut path =
                        path.branch(factor, Some(Note::Selected(name, assign.list, item)));
                    let held = self.holding_items(Items::One(assign.list, item));
                    self.bind(&mut path, name, held, effect)?;
                    self.go(path)?;
                }
                return Ok(());
            }
            Operator::DefineEvaluated | Operator::SelectEvaluated if is_deferred => {
                self.defer(work)
            }
            Operator::DefineEvaluated | Operator::SelectEvaluated => {
                let list = keeps_list.then_some(assign.list);
                let texts = self.close_all(&mut path, texts)?;
                self.holding_items(Items::Texts(list, texts.into()))
            }
        };
        self.bind(&mut path, name, held, effect)?;
        self.go(path)
    }

    fn holding_items(&mut self, items: Items) -> Held {
        Held::Items(self.tables.items.intern(items))
    }

    /// Evaluates the next parameter or, once all are `done`, binds them and takes the items.
    pub(super) fn bind_parameters(
        &mut self,
        mut path: Move,
        target: Target,
        number: i64,
        done: u32,
    ) -> Stepped {
        let parameters = self.reference(target.site).parameters;
        self.effort.spend(parameters.len())?;
        let bits = parameters.iter().fold(0_u64, |bits, &(name, _)| {
            bits | self.effects.usage(name).bit
        });
        let are_distinct = bits.count_ones() as usize == parameters.len();
        let are_deferred = are_distinct
            && parameters
                .iter()
                .all(|&(_, value)| can_wait(self.effects.of_text(value), bits));
        if !are_deferred && let Some(&(name, value)) = parameters.get(done as usize) {
            path.rest = self.push(
                path.rest,
                Node::Parameters {
                    target,
                    number,
                    done: done + 1,
                },
            );
            return self.evaluate(path, name, Work::Text(value), Visibility::Hidden);
        }
        for &(name, _) in parameters {
            if self.waits_to_bind(
                &path,
                Node::Parameters {
                    target,
                    number,
                    done,
                },
                name,
                OldValue::ComesBack,
            )? {
                return Ok(());
            }
        }
        let texts = self.close_all(&mut path, done)?;
        for (index, &(name, value)) in parameters.iter().enumerate() {
            let held = match texts.get(index) {
                Some(&text) => Held::Items(self.one_text(text)),
                None => self.defer(Work::Text(value)),
            };
            self.bind_for_now(&mut path, name, held)?;
        }
        self.take_items(path, target, number)
    }

    /// Binds a name until the work that is added next has been done.
    pub(super) fn bind_for_now(&mut self, path: &mut Move, name: NameId, held: Held) -> Stepped {
        let covers = self.effects.usage(name).is_layered();
        let old = self.binding(path, name);
        let old = (!covers).then(|| self.worlds.bindings.intern(old));
        path.rest = self.push(path.rest, Node::Restore(name, old));
        let effect = if covers {
            Effect::Cover
        } else {
            Effect::Replace
        };
        self.bind(path, name, held, effect)
    }

    pub(super) fn restore(
        &mut self,
        mut path: Move,
        name: NameId,
        old: Option<Id<Binding>>,
    ) -> Stepped {
        if self.waits_to_bind(&path, Node::Restore(name, old), name, OldValue::Lost)? {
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
    pub(super) fn close_all(&mut self, path: &mut Move, count: u32) -> Result<Vec<Text>, Stop> {
        self.effort.spend(count as usize)?;
        let mut texts: Vec<Text> = (0..count).map(|_| self.close(path)).collect();
        texts.reverse();
        Ok(texts)
    }

    fn defer(&mut self, work: Work) -> Held {
        if let Work::Text(code) = work
            && let Some(text) = self.program.fixed_text(code)
        {
            let text = self.texts.intern_copy(text);
            return Held::Items(self.one_text(text));
        }
        Held::Deferred(work)
    }

    fn bind(&mut self, path: &mut Move, name: NameId, held: Held, effect: Effect) -> Stepped {
        let old = self.binding(path, name);
        let covered = match effect {
            Effect::Cover => self.worlds.bindings.intern(old),
            Effect::Replace => old.covered,
        };
        let mask = match held {
            Held::Deferred(Work::Choose(list)) => self.list_mask(list),
            Held::Deferred(Work::Text(code)) => self.effects.of_text(code),
            Held::Nothing | Held::Items(_) | Held::Reprint(_) => Mask::default(),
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

    fn evaluate(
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
fn can_wait(mask: Mask, bound: u64) -> bool {
    !mask.binds && mask.reads & bound == 0
}
