//! The items that a name holds, in groups that are spelled alike and so are drawn together.

use std::rc::Rc;

use hashbrown::HashMap;

use super::canonical::{KindWeights, Kinds};
use super::weigh::{Factors, Weighing};
use super::{Machine, Text};
use crate::grammar::program::{ListId, NameId, Program};
use crate::grammar::unparse::escape;
use crate::intern::{Id, Interner};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Items {
    List(ListId),
    One(ListId, u32),
    /// Finished texts, with the list that gives their weights and rows.
    Texts(Option<ListId>, Rc<[Text]>),
}

impl Items {
    /// The list that gives their weights, rows, guards and multipliers.
    pub(super) fn list(&self) -> Option<ListId> {
        match *self {
            Self::List(list) => Some(list),
            Self::Texts(list, _) => list,
            Self::One(..) => None,
        }
    }
}

/// What picking an item leads to.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Compiled(ListId, u32),
    Finished(Text),
}

pub(super) struct Group {
    /// The first of them.
    pub(super) item: u32,
    pub(super) weight: u64,
    /// How many of them can come up.
    pub(super) count: u64,
}

pub(super) struct GroupedItems {
    items: Items,
    pub(super) groups: Vec<Group>,
    group_of: Vec<u32>,
    total: u64,
    /// Whether all the groups weigh the same.
    pub(super) is_even: bool,
}

impl GroupedItems {
    pub(super) fn item(&self, group: u32) -> Item {
        let item = self.groups[group as usize].item;
        match &self.items {
            Items::List(list) => Item::Compiled(*list, item),
            Items::One(list, item) => Item::Compiled(*list, *item),
            Items::Texts(_, texts) => Item::Finished(texts[item as usize]),
        }
    }

    pub(super) fn group_of(&self, item: usize) -> u32 {
        self.group_of[item]
    }

    pub(super) fn weight_left(&self, drawn: &[u32]) -> u64 {
        self.total
            - drawn
                .iter()
                .map(|&group| self.groups[group as usize].weight)
                .sum::<u64>()
    }

    /// The group of the row for a number.
    pub(super) fn row(&self, program: &Program, number: i64) -> u32 {
        let list = self.items.list();
        list.map_or(0, |list| self.group_of[program.list(list).row(number)])
    }
}

#[derive(Default)]
pub(super) struct ItemTables {
    pub(super) items: Interner<Items>,
    pub(super) kinds: HashMap<(NameId, Id<Items>, KindWeights), Rc<Kinds>>,
    made: HashMap<Id<Items>, Rc<GroupedItems>>,
    spellings: HashMap<Id<Items>, Rc<[Text]>>,
    pub(super) weighings: Interner<Weighing>,
    pub(super) factors: Interner<Factors>,
}

impl Machine<'_> {
    pub(super) fn grouped_items(&mut self, id: Id<Items>) -> Rc<GroupedItems> {
        let program = self.program;
        let items = &self.tables.items[id];
        let make = || match items {
            Items::List(list) => group_items(program, items, Some(*list), |item| {
                program.spelled(*list, item)
            }),
            Items::Texts(list, texts) => group_items(program, items, *list, |item| {
                let conditions = list.map(|list| program.conditions_written(list, item));
                (conditions, texts[item])
            }),
            Items::One(..) => group_items(program, items, None, |_| ()),
        };
        self.tables
            .made
            .entry(id)
            .or_insert_with(|| Rc::new(make()))
            .clone()
    }

    /// Each group as source, by which `distinct` knows it again in any list.
    pub(super) fn spellings(&mut self, id: Id<Items>) -> Rc<[Text]> {
        if let Some(known) = self.tables.spellings.get(&id) {
            return known.clone();
        }
        let program = self.program;
        let grouped = self.grouped_items(id);
        let mut spell = |group: &Group| {
            let item = group.item as usize;
            let spelling = match &grouped.items {
                Items::List(list) => program.spelled(*list, item).to_owned(),
                Items::One(list, item) => {
                    let body = program.body_written(*list, *item as usize);
                    body.of(program.all_text()).to_owned()
                }
                Items::Texts(list, texts) => {
                    let conditions = list.map_or("", |list| program.conditions_written(list, item));
                    [conditions, &escape(&self.texts[texts[item]])].concat()
                }
            };
            self.texts.intern_copy(spelling.as_str())
        };
        let spellings: Rc<[Text]> = grouped.groups.iter().map(&mut spell).collect();
        self.tables.spellings.insert(id, spellings.clone());
        spellings
    }

    pub(super) fn one_text(&mut self, text: Text) -> Id<Items> {
        self.tables.items.intern(Items::Texts(None, [text].into()))
    }
}

fn group_items<K: std::hash::Hash + Eq>(
    program: &Program,
    items: &Items,
    list: Option<ListId>,
    spelling: impl Fn(usize) -> K,
) -> GroupedItems {
    let weights = list.map(|list| &program.list(list).weights);
    let mut grouped = GroupedItems {
        items: items.clone(),
        groups: Vec::new(),
        group_of: Vec::new(),
        total: 0,
        is_even: true,
    };
    let mut known = HashMap::new();
    for item in 0..weights.map_or(1, |weights| weights.len()) {
        let index = *known.entry(spelling(item)).or_insert_with(|| {
            grouped.groups.push(Group {
                item: item as u32,
                weight: 0,
                count: 0,
            });
            grouped.groups.len() - 1
        });
        let group = &mut grouped.groups[index];
        let weight = weights.map_or(1, |weights| weights.of(item));
        group.weight += weight;
        group.count += u64::from(weight > 0);
        grouped.total += weight;
        grouped.group_of.push(index as u32);
    }
    grouped.is_even = grouped
        .groups
        .iter()
        .all(|group| group.weight == grouped.groups[0].weight);
    grouped
}
