//! Where text goes: through the selections and modifiers under way, and then out or against a target.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::certain::{Remainder, certain_start};
use super::{Aim, Machine, Move, NO_TEXT, Text};
use crate::grammar::analysis::Expected;
use crate::grammar::analysis::cost;
use crate::grammar::analysis::graph::Influence;
use crate::grammar::english::Modifier;
use crate::grammar::program::{NameId, Program};
use crate::grammar::syntax::normal_name;
use crate::intern::{Id, Interner};
use crate::source::limits::Stop;
use crate::source::wording::clip;

/// More things that could come next would not be shown.
const MAX_EXPECTED_TEXTS: usize = 1000;
const MAX_EXPECTED_CHARS: usize = 40;
/// The position under more layers than this is not looked for. It only orders the chart's work.
const MAX_LAYERS_SEARCHED: usize = 8;

/// `Id::FIRST` is `Discard`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) enum Cursor {
    Discard,
    /// Text comes out as what a move has printed.
    Open,
    /// Text must match the target from this byte on.
    At(u32),
    Over(Over),
}

/// A layer that text goes through on its way to the cursor below.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Over {
    pub(super) layer: Layer,
    pub(super) below: Id<Cursor>,
    /// What it has been given.
    pub(super) text: Text,
    /// How many bytes of the changed text have gone on below.
    pub(super) passed: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    /// Its text goes nowhere.
    Discard,
    /// A modifier that has done all that it will do.
    Through,
    /// Text that stands for whatever a selection once gave, and so is certain.
    Reprint,
    /// A computed name or number, or any other text that an action needs whole.
    Private,
    /// The value for a name.
    Kept(NameId, Visibility),
    /// A suffix, which may mean a modifier, a property or either. `property` is `NO_TEXT` if it means none.
    Suffix {
        modifier: Option<Id<Modifier>>,
        property: Text,
    },
}

/// Whether a name's value is also printed as it is evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Visibility {
    Printed,
    Hidden,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Property<'a> {
    /// With its dot.
    owner: &'a str,
    pub(super) suffix: &'a str,
    pub(super) name: NameId,
}

pub(super) struct Cursors<'a> {
    pub(super) all: Interner<Cursor>,
    pub(super) modifiers: Interner<Modifier>,
    /// In order.
    properties: Vec<Property<'a>>,
}

impl<'a> Cursors<'a> {
    pub(super) fn new(program: &'a Program, names: &[NameId]) -> Self {
        let split = |&name: &NameId| {
            let text = program.names.text(name);
            let (owner, suffix) = text.split_at(text.rfind('.')? + 1);
            Some(Property {
                owner,
                suffix,
                name,
            })
        };
        let mut properties: Vec<_> = names.iter().filter_map(split).collect();
        properties.sort_unstable();
        Self {
            all: Interner::starting_with(Cursor::Discard),
            modifiers: Interner::default(),
            properties,
        }
    }

    fn properties_from(&self, owner: &str) -> &[Property<'a>] {
        let first = self
            .properties
            .partition_point(|property| property.owner < owner);
        &self.properties[first..]
    }

    pub(super) fn properties_of(&self, owner: &str) -> &[Property<'a>] {
        let later = self.properties_from(owner);
        &later[..later.partition_point(|property| property.owner == owner)]
    }

    /// Whether text that starts so may turn out to have a property.
    pub(super) fn may_own(&self, start: &str) -> bool {
        let start = normal_name(start);
        self.properties_from(&start)
            .first()
            .is_some_and(|property| property.owner.starts_with(&*start))
    }
}

/// How much of the target any run has matched, and what the runs that came so far wanted next.
pub(in crate::grammar::analysis) struct Frontier {
    pub(crate) target: Rc<str>,
    pub(crate) reached: usize,
    pub(crate) expected: BTreeSet<Expected>,
}

impl Frontier {
    pub(crate) fn new(target: &str) -> Self {
        Self {
            target: target.into(),
            reached: 0,
            expected: BTreeSet::new(),
        }
    }

    pub(crate) fn reach(&mut self, at: usize, expected: impl FnOnce() -> Option<Expected>) {
        if at > self.reached {
            self.reached = at;
            self.expected.clear();
        }
        if at == self.reached && self.expected.len() < MAX_EXPECTED_TEXTS {
            self.expected.extend(expected());
        }
    }

    fn accepts(&mut self, at: usize, text: &str) -> bool {
        let shared = shared_start(&self.target[at..], text);
        self.reach(at + shared, || {
            (shared < text.len())
                .then(|| Expected::Text(clip(&text[shared..], MAX_EXPECTED_CHARS).into()))
        });
        shared == text.len()
    }
}

/// The length in bytes of the whole characters that both start with.
pub(in crate::grammar::analysis) fn shared_start(one: &str, other: &str) -> usize {
    let pairs = one.bytes().zip(other.bytes());
    one.floor_char_boundary(pairs.take_while(|(one, other)| one == other).count())
}

impl Machine<'_> {
    pub(crate) fn cursor(&mut self, cursor: Cursor) -> Id<Cursor> {
        self.cursors.all.intern(cursor)
    }

    pub(crate) fn position(&self, cursor: Id<Cursor>) -> Option<usize> {
        if let Cursor::At(at) = self.cursors.all[cursor] {
            Some(at as usize)
        } else {
            None
        }
    }

    /// How much of the target has been matched, as far as a few layers down.
    pub(crate) fn matched(&self, cursor: Id<Cursor>) -> usize {
        let lowest = self.layers(cursor).take(MAX_LAYERS_SEARCHED).last();
        self.position(lowest.map_or(cursor, |over| over.below))
            .unwrap_or(0)
    }

    pub(crate) fn discards(&self, cursor: Id<Cursor>) -> bool {
        matches!(
            self.cursors.all[cursor],
            Cursor::Discard
                | Cursor::Over(Over {
                    layer: Layer::Discard,
                    ..
                })
        )
    }

    pub(super) fn layers(&self, cursor: Id<Cursor>) -> impl Iterator<Item = Over> {
        std::iter::successors(self.over(cursor), |over| self.over(over.below))
    }

    pub(super) fn is_reprint(&self, cursor: Id<Cursor>) -> bool {
        self.layers(cursor).any(|over| over.layer == Layer::Reprint)
    }

    /// Whether text is being gathered that the target has no say in yet.
    pub(crate) fn holds_text_back(&self, cursor: Id<Cursor>) -> bool {
        self.layers(cursor).any(|over| {
            !matches!(
                over.layer,
                Layer::Through | Layer::Kept(_, Visibility::Printed)
            )
        })
    }

    pub(super) fn over(&self, cursor: Id<Cursor>) -> Option<Over> {
        if let Cursor::Over(over) = self.cursors.all[cursor] {
            Some(over)
        } else {
            None
        }
    }

    pub(super) fn open(&mut self, path: &mut Move, layer: Layer) {
        path.point.cursor = self.lay_over(path.point.cursor, layer);
    }

    pub(super) fn lay_over(&mut self, below: Id<Cursor>, layer: Layer) -> Id<Cursor> {
        self.lay(Over {
            layer,
            below,
            text: NO_TEXT,
            passed: 0,
        })
    }

    /// Takes the top layer off, and gives the text that it holds.
    pub(super) fn close(&mut self, path: &mut Move) -> Text {
        let Some(over) = self.over(path.point.cursor) else {
            return NO_TEXT;
        };
        path.point.cursor = over.below;
        over.text
    }

    /// A layer whose text can make no difference is laid as one that discards it.
    pub(super) fn lay(&mut self, over: Over) -> Id<Cursor> {
        let is_discarded = self.discards(over.below);
        let may_own = || self.cursors.may_own(&self.texts[over.text]);
        let is_idle = match over.layer {
            Layer::Discard | Layer::Private | Layer::Reprint => false,
            Layer::Through => is_discarded,
            Layer::Suffix { property, .. } => is_discarded && (property == NO_TEXT || !may_own()),
            Layer::Kept(name, visibility) if self.aim == Aim::Count => {
                match self.effects.influence(name) {
                    Influence::None => true,
                    Influence::Properties => {
                        (is_discarded || visibility == Visibility::Hidden) && !may_own()
                    }
                    Influence::Spelling => false,
                }
            }
            Layer::Kept(..) => false,
        };
        let discarding = Over {
            layer: Layer::Discard,
            text: NO_TEXT,
            passed: 0,
            ..over
        };
        self.cursor(Cursor::Over(if is_idle { discarding } else { over }))
    }

    /// Sends text down the layers. False if it does not match the target.
    pub(super) fn feed(&mut self, path: &mut Move, text: &str) -> Result<bool, Stop> {
        let mut piece = std::borrow::Cow::Borrowed(text);
        let mut cursor = path.point.cursor;
        let mut fed: Vec<(Over, String)> = Vec::new();
        while !piece.is_empty() && !self.discards(cursor) {
            self.effort.spend(cost::send_text(piece.len()))?;
            match self.cursors.all[cursor] {
                Cursor::At(at) if !self.frontier.accepts(at as usize, &piece) => return Ok(false),
                Cursor::At(at) => cursor = self.cursor(Cursor::At(at + piece.len() as u32)),
                Cursor::Open | Cursor::Discard => path.printed = self.texts.intern_copy(&*piece),
                Cursor::Over(mut over) => {
                    let mut held = [&self.texts[over.text], &*piece].concat();
                    self.effort.spend(cost::hold_text(held.len()))?;
                    piece = self.pass_on(&mut over, &mut held, &piece)?.into();
                    fed.push((over, held));
                    cursor = over.below;
                    continue;
                }
            }
            break;
        }
        for (over, held) in fed.into_iter().rev() {
            let text = self.texts.intern_copy(held.as_str());
            cursor = self.lay(Over {
                below: cursor,
                text,
                ..over
            });
        }
        path.point.cursor = cursor;
        Ok(true)
    }

    /// What a layer sends on, now that its text has grown by `piece` to `held`.
    fn pass_on(&mut self, over: &mut Over, held: &mut String, piece: &str) -> Result<String, Stop> {
        let modifier = match over.layer {
            Layer::Through | Layer::Reprint => {
                held.clear();
                return Ok(piece.into());
            }
            Layer::Kept(_, Visibility::Printed) => return Ok(piece.into()),
            Layer::Suffix {
                modifier: Some(modifier),
                property,
            } if property == NO_TEXT || !self.cursors.may_own(held) => modifier,
            Layer::Suffix { .. }
            | Layer::Kept(_, Visibility::Hidden)
            | Layer::Private
            | Layer::Discard => return Ok(String::new()),
        };
        let (certain, remainder) = certain_start(&self.cursors.modifiers[modifier], held);
        self.effort
            .spend(cost::certain_start(certain.len().max(held.len())))?;
        let fresh = certain.get(over.passed as usize..).unwrap_or_default();
        over.layer = if remainder == Remainder::Unchanged {
            Layer::Through
        } else {
            Layer::Suffix {
                modifier: Some(modifier),
                property: NO_TEXT,
            }
        };
        over.passed += fresh.len() as u32;
        if remainder != Remainder::Dependent {
            over.passed = 0;
            held.clear();
        }
        Ok(fresh.into())
    }
}
