//! For counting: which items no later choice can tell apart, and points with such differences wiped out.
//!
//! After two cards have been drawn from 78 plain ones, all that matters is that 76 are left.

use std::rc::Rc;

use hashbrown::HashMap;

use super::cursor::Over;
use super::stock::{Item, Items};
use super::world::{Binding, Held, World};
use super::{Machine, NO_TEXT, Point};
use crate::grammar::analysis::intern::Id;
use crate::grammar::analysis::survey::Care;
use crate::grammar::engine::Value;
use crate::grammar::program::{Action, Code, NameId};
use crate::grammar::syntax::normal_name;
use crate::source::limits::Stop;

/// The groups of a list, sorted into kinds whose members are as good as each other.
pub(super) struct Kinds {
    pub(super) members: Vec<Vec<u32>>,
    pub(super) kind_of: Vec<usize>,
}

impl Machine<'_> {
    /// Unless `by_weight`, a kind may hold groups of any weight, and the heaviest come first.
    pub(super) fn kinds(
        &mut self,
        name: NameId,
        items: Id<Items>,
        by_weight: bool,
    ) -> Result<Rc<Kinds>, Stop> {
        if let Some(known) = self.stocks.kinds.get(&(name, items, by_weight)) {
            return Ok(known.clone());
        }
        let stock = self.stock(items);
        let mut known = HashMap::new();
        let mut kinds = Kinds {
            members: Vec::new(),
            kind_of: Vec::new(),
        };
        for (index, group) in (0..).zip(&stock.groups) {
            let shape = self
                .shape(stock.item(index), self.effects.care(name))
                .ok_or(index);
            self.effort
                .spend(2 + shape.as_ref().map_or(0, |shape| shape.len() / 16))?;
            let kind = *known
                .entry((by_weight.then_some(group.weight), group.count, shape))
                .or_insert_with(|| {
                    kinds.members.push(Vec::new());
                    kinds.members.len() - 1
                });
            kinds.members[kind].push(index);
            kinds.kind_of.push(kind);
        }
        for members in &mut kinds.members {
            members.sort_by_key(|&group| std::cmp::Reverse(stock.groups[group as usize].weight));
        }
        let kinds = Rc::new(kinds);
        self.stocks
            .kinds
            .insert((name, items, by_weight), kinds.clone());
        Ok(kinds)
    }

    /// The same for items that lead to the same choices. None for one of a kind.
    fn shape(&self, item: Item, care: Care) -> Option<String> {
        let program = self.program;
        let text = match (item, care) {
            (_, Care::Spelling) => return None,
            (Item::Finished(_), Care::None) => return Some(String::new()),
            (Item::Compiled(list, item), Care::None) => {
                return Some(self.actions(program.list(list).code(item as usize)));
            }
            (Item::Finished(text), Care::Properties) => &self.texts[text],
            (Item::Compiled(list, item), Care::Properties) => {
                let code = program.list(list).code(item as usize);
                (program.site(code).action == Action::Nothing).then(|| program.literal(code))?
            }
        };
        let mut shape = String::new();
        for &(_, suffix, property) in self
            .cursors
            .properties_of(&normal_name(&[text, "."].concat()))
        {
            let is_fixed =
                self.effects.usage(property).bit == 0 && self.effects.care(property) == Care::None;
            let contents = self.state.contents(program, property);
            let Value::List(id) = contents.value else {
                return None;
            };
            (is_fixed && contents.drawn_count() == 0 && contents.len() <= 64).then_some(())?;
            shape.extend(["\n.", suffix]);
            for item in 0..contents.len() {
                let actions = self.actions(program.list(id).code(item));
                shape.push_str(&format!(
                    "\n{:?} {} {actions}",
                    program.list(id).notation,
                    contents.weight(item)
                ));
            }
        }
        Some(shape)
    }

    /// A text without its words.
    fn actions(&self, code: Code) -> String {
        let acting = self
            .program
            .walk(code)
            .filter(|&op| self.program.site(op).action != Action::Nothing);
        acting
            .flat_map(|op| [self.program.written(op), "\0"])
            .collect()
    }

    /// A point for counting that has the same ways ahead of it as this one. The aim must be to count.
    pub(crate) fn blur(&mut self, point: Point) -> Result<Point, Stop> {
        let layers: Vec<Over> = self.layers(point.cursor).collect();
        self.effort.spend(2 * layers.len())?;
        let cursor = layers
            .into_iter()
            .rfold(Id::FIRST, |below, over| self.lay(Over { below, ..over }));
        if let Some(&world) = self.worlds.blurred.get(&point.world) {
            return Ok(Point { world, cursor });
        }
        let mut world: World = self.worlds.all[point.world].clone();
        for (name, binding) in &mut world.bindings {
            *binding = self.blur_binding(*name, *binding)?;
        }
        let world = self.worlds.all.intern(world);
        self.worlds.blurred.insert(point.world, world);
        Ok(Point { world, cursor })
    }

    fn blur_binding(&mut self, name: NameId, mut binding: Binding) -> Result<Binding, Stop> {
        let Held::Items(items) = binding.held else {
            return Ok(binding);
        };
        self.effort
            .spend(2 + self.worlds.drawn[binding.drawn].len() / 2)?;
        if let Items::Texts(None, texts) = &self.stocks.items[items] {
            let steers = match self.effects.care(name) {
                Care::None => false,
                Care::Properties => self.cursors.may_own(&self.texts[texts[0]]),
                Care::Spelling => true,
            };
            binding.held = Held::Items(if steers {
                items
            } else {
                self.one_text(NO_TEXT)
            });
        } else if binding.drawn != Id::FIRST {
            let (kinds, mut taken) = (
                self.kinds(name, items, true)?,
                HashMap::<usize, usize>::new(),
            );
            let first_of_kind = |&group: &u32| {
                let kind = kinds.kind_of[group as usize];
                kinds.members[kind][*taken
                    .entry(kind)
                    .and_modify(|taken| *taken += 1)
                    .or_default()]
            };
            let mut drawn: Box<[u32]> = self.worlds.drawn[binding.drawn]
                .iter()
                .map(first_of_kind)
                .collect();
            drawn.sort_unstable();
            binding.drawn = self.worlds.drawn.intern(drawn);
        }
        Ok(binding)
    }
}
