//! Gives names their values: by assignments, and as parameters.

use super::cursor::Visibility;
use super::deferred::{OldValue, can_wait};
use super::items::Items;
use super::stack::Target;
use super::world::{Binding, Held, Pending, Work};
use super::{Machine, Move, NO_TEXT, Node, Note, Stepped, Text};
use crate::grammar::analysis::graph::Mask;
use crate::grammar::program::{AssignId, Effect, NameId};
use crate::grammar::syntax::Operator;
use crate::intern::Id;
use crate::source::limits::Stop;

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
}
