//! One view of whatever a name holds: its items, their weights, and which are drawn.

use std::borrow::Cow;

use super::{Narrowing, State, Value};
use crate::chance::{Generator, Pool, Weights};
use crate::grammar::program::{Code, KeptItem, KeptList, ListId, Program};
use crate::grammar::syntax::{Die, Faces, Notation};
use crate::grammar::unparse::escape;
use crate::source::{Place, Span};

static NO_ITEMS: Weights = Weights::even(0);
static ONE_ITEM: Weights = Weights::even(1);

impl Value {
    #[inline]
    pub(super) fn weights(self, program: &Program) -> &Weights {
        match self {
            Self::Undefined => &NO_ITEMS,
            Self::Item(..) | Self::Text(_) => &ONE_ITEM,
            Self::List(id) | Self::Texts(id, _) => &program.list(id).weights,
        }
    }

    /// The compiled item behind an item of this value, if it is still to be evaluated.
    #[inline]
    pub(crate) fn compiled(self, item: usize) -> Option<(ListId, usize)> {
        match self {
            Self::List(id) => Some((id, item)),
            Self::Item(id, item) => Some((id, item as usize)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Contents<'a> {
    pub(super) program: &'a Program,
    pub(super) state: &'a State,
    pub(crate) value: Value,
    pub(super) pool: Option<&'a Pool>,
    pub(super) narrowing: &'a Narrowing,
}

impl<'a> Contents<'a> {
    /// A compiled list, with nothing drawn.
    #[inline]
    pub(super) fn of_list(program: &'a Program, state: &'a State, list: ListId) -> Self {
        Self {
            program,
            state,
            value: Value::List(list),
            pool: None,
            narrowing: &Narrowing::NONE,
        }
    }

    /// As it is for one pick.
    pub(crate) fn narrowed(self, narrowing: &'a Narrowing) -> Self {
        Self { narrowing, ..self }
    }

    /// The list that gives its guards and multipliers, if it has any.
    #[inline(always)]
    pub(crate) fn conditional_list(&self) -> Option<ListId> {
        self.table()
            .filter(|&id| self.program.list(id).is_conditional())
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.value.weights(self.program).len()
    }

    pub(crate) fn drawn_count(&self) -> usize {
        self.pool.map_or(0, Pool::drawn_count)
    }

    #[inline]
    pub(crate) fn is_drawn(&self, item: usize) -> bool {
        self.pool.is_some_and(|pool| pool.is_drawn(item))
    }

    /// The item's weight as written, drawn or not.
    pub(crate) fn weight(&self, item: usize) -> u64 {
        self.value.weights(self.program).of(item)
    }

    /// The item's share of `weight_left`.
    pub(crate) fn present_weight(&self, item: usize) -> u64 {
        let Narrowing { in_play, survivors } = self.narrowing;
        let is_rejected = survivors.as_ref().is_some_and(|all| !all.holds(item));
        match in_play {
            _ if self.is_drawn(item) || is_rejected => 0,
            Some(in_play) => in_play.weight(item, self.weight(item)),
            None => self.weight(item),
        }
    }

    /// Whether the item could come up now.
    pub(crate) fn is_available(&self, item: usize) -> bool {
        item < self.len() && self.present_weight(item) > 0
    }

    /// Whether a number could bring the item up now.
    pub(super) fn offers_row(&self, item: usize) -> bool {
        let in_play = self.narrowing.in_play.as_ref();
        !self.is_drawn(item) && in_play.is_none_or(|in_play| in_play.holds(item))
    }

    #[inline]
    pub(crate) fn weight_left(&self) -> u64 {
        match (
            &self.narrowing.survivors,
            &self.narrowing.in_play,
            self.pool,
        ) {
            (Some(survivors), ..) => survivors.total,
            (_, Some(in_play), _) => in_play.total,
            (.., Some(pool)) => pool.weight_left(),
            _ => self.value.weights(self.program).total(),
        }
    }

    /// The item's chance now.
    pub(crate) fn chance(&self, item: usize) -> f64 {
        if self.is_available(item) {
            self.present_weight(item) as f64 / self.weight_left() as f64
        } else {
            0.0
        }
    }

    /// Picks by written weight among the items not drawn, with one number from the generator.
    #[inline(always)]
    pub(super) fn pick_as_written(&self, generator: &mut Generator) -> Option<usize> {
        let weights = self.value.weights(self.program);
        match self.pool {
            None => (weights.len() > 0).then(|| weights.find(generator.below(weights.total()))),
            Some(pool) => pool.pick(weights, generator),
        }
    }

    /// The item that holds a ticket in such a pick.
    pub(super) fn holder(&self, ticket: u64) -> usize {
        let weights = self.value.weights(self.program);
        match self.pool {
            None => weights.find(ticket),
            Some(pool) => pool.find(weights, ticket),
        }
    }

    /// The item for `(name @ number)`, drawn or not.
    pub(crate) fn row(&self, number: i64) -> usize {
        self.table()
            .map_or(0, |id| self.program.list(id).row(number))
    }

    pub(crate) fn die(&self) -> Option<Die> {
        self.program.list(self.table()?).die()
    }

    pub(crate) fn faces(&self, item: usize) -> Option<Faces> {
        self.program.list(self.table()?).faces(item)
    }

    #[inline(always)]
    fn table(&self) -> Option<ListId> {
        if let Value::List(id) | Value::Texts(id, _) = self.value {
            Some(id)
        } else {
            None
        }
    }

    /// The item's ops, unless it is finished text.
    #[inline]
    pub(crate) fn code(&self, item: usize) -> Option<Code> {
        self.value
            .compiled(item)
            .map(|(id, item)| self.program.list(id).code(item))
    }

    /// Where the item is spelled in the program's text, unless it is finished text. An item that has
    /// been selected has left its guards and multipliers behind.
    #[inline]
    pub(super) fn written(&self, item: usize) -> Option<Span> {
        match self.value {
            Value::List(id) => Some(self.program.item_written(id, item)),
            Value::Item(id, item) => Some(self.program.body_written(id, item as usize)),
            _ => None,
        }
    }

    /// The item's finished text, or else its spelling.
    #[inline]
    pub(crate) fn plain(&self, item: usize) -> &'a str {
        match self.written(item) {
            Some(span) => span.of(self.program.all_text()),
            None => {
                let span = self.state.text_span(self.value, item);
                str::from_utf8(&self.state.text.buffer[span.range()]).unwrap_or_default()
            }
        }
    }

    /// The item's text, if it is always the same.
    #[inline]
    pub(super) fn fixed(&self, item: usize) -> Option<&'a str> {
        match self.code(item) {
            Some(code) => self.program.fixed_text(self.program.body(code)),
            None => Some(self.plain(item)),
        }
    }

    /// The text that a pick is sure to give, because there is one item and it is fixed.
    #[inline]
    pub(super) fn only_text(&self) -> Option<&'a str> {
        let is_sure = self.len() == 1 && !self.is_drawn(0) && self.conditional_list().is_none();
        if is_sure { self.fixed(0) } else { None }
    }

    /// The item as source, by which it is known again after a reload.
    pub(crate) fn spelled(&self, item: usize) -> Cow<'a, str> {
        if self.code(item).is_some() {
            return self.plain(item).into();
        }
        let mut spelled = escape(self.plain(item));
        if let Some(list) = self.conditional_list() {
            spelled.insert_str(0, self.program.conditions_written(list, item));
        }
        spelled.into()
    }

    /// The item for a reader: its text if that is all it is, else its spelling.
    pub(crate) fn shown(&self, item: usize) -> Cow<'a, str> {
        // An evaluated item keeps its guards, and must look the same once it has been restored.
        if let (None, Some(list)) = (self.code(item), self.conditional_list())
            && !self.program.conditions_written(list, item).is_empty()
        {
            return self.spelled(item);
        }
        let fixed = self
            .code(item)
            .and_then(|code| self.program.fixed_text(code));
        match fixed.unwrap_or(self.plain(item)) {
            "" => "\\e".into(),
            text => text.into(),
        }
    }

    pub(crate) fn place(&self, item: usize) -> Option<Place> {
        self.value
            .compiled(item)
            .map(|(id, item)| self.program.item_place(id, item))
    }

    /// A list that behaves as this value does.
    pub(crate) fn keep(&self) -> KeptList {
        let notation = match self.value.compiled(0) {
            Some((list, _)) => self.program.list(list).notation,
            None => Notation::Invocat2017,
        };
        let item = |item| KeptItem {
            text: self.spelled(item).into_owned(),
            weight: self.weight(item),
            faces: self.faces(item),
        };
        KeptList {
            notation,
            die: self.die(),
            items: (0..self.len()).map(item).collect(),
            form: self
                .table()
                .map(|list| self.program.form(list).clone())
                .unwrap_or_default(),
        }
    }
}
