//! The items that a name holds, in groups that are spelled alike and so are drawn together.

use std::rc::Rc;

use hashbrown::HashMap;

use super::blur::Kinds;
use super::{Machine, Text};
use crate::grammar::analysis::intern::{Id, Interner};
use crate::grammar::program::{ListId, NameId, Program};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Items {
    List(ListId),
    One(ListId, u32),
    /// Finished texts, with the list that gives their weights and rows.
    Texts(Option<ListId>, Rc<[Text]>),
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

pub(super) struct Stock {
    items: Items,
    pub(super) groups: Vec<Group>,
    group_of: Vec<u32>,
    total: u64,
    /// Whether all the groups weigh the same.
    pub(super) is_even: bool,
}

impl Stock {
    pub(super) fn item(&self, group: u32) -> Item {
        let item = self.groups[group as usize].item;
        match &self.items {
            Items::List(list) => Item::Compiled(*list, item),
            Items::One(list, item) => Item::Compiled(*list, *item),
            Items::Texts(_, texts) => Item::Finished(texts[item as usize]),
        }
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
        match self.items {
            Items::List(list) | Items::Texts(Some(list), _) => {
                self.group_of[program.list(list).row(number)]
            }
            _ => 0,
        }
    }
}

pub(super) struct Stocks {
    pub(super) items: Interner<Items>,
    pub(super) kinds: HashMap<(NameId, Id<Items>, bool), Rc<Kinds>>,
    made: HashMap<Id<Items>, Rc<Stock>>,
}

impl Default for Stocks {
    fn default() -> Self {
        Self {
            items: Interner::empty(),
            kinds: HashMap::new(),
            made: HashMap::new(),
        }
    }
}

impl Machine<'_> {
    pub(super) fn stock(&mut self, id: Id<Items>) -> Rc<Stock> {
        let program = self.program;
        let items = &self.stocks.items[id];
        let make = || match items {
            Items::List(list) => grouped(program, items, Some(*list), |item| {
                program.spelled(*list, item)
            }),
            Items::Texts(list, texts) => grouped(program, items, *list, |item| texts[item]),
            Items::One(..) => grouped(program, items, None, |_| ()),
        };
        self.stocks
            .made
            .entry(id)
            .or_insert_with(|| Rc::new(make()))
            .clone()
    }

    pub(super) fn one_text(&mut self, text: Text) -> Id<Items> {
        self.stocks.items.intern(Items::Texts(None, [text].into()))
    }
}

fn grouped<K: std::hash::Hash + Eq>(
    program: &Program,
    items: &Items,
    list: Option<ListId>,
    spelling: impl Fn(usize) -> K,
) -> Stock {
    let weights = list.map(|list| &program.list(list).weights);
    let mut stock = Stock {
        items: items.clone(),
        groups: Vec::new(),
        group_of: Vec::new(),
        total: 0,
        is_even: true,
    };
    let mut known = HashMap::new();
    for item in 0..weights.map_or(1, |weights| weights.len()) {
        let index = *known.entry(spelling(item)).or_insert_with(|| {
            stock.groups.push(Group {
                item: item as u32,
                weight: 0,
                count: 0,
            });
            stock.groups.len() - 1
        });
        let group = &mut stock.groups[index];
        let weight = weights.map_or(1, |weights| weights.of(item));
        group.weight += weight;
        group.count += u64::from(weight > 0);
        stock.total += weight;
        stock.group_of.push(index as u32);
    }
    Stock {
        is_even: stock
            .groups
            .iter()
            .all(|group| group.weight == stock.groups[0].weight),
        ..stock
    }
}
