//! The session state, apart from any program: what has been typed, selected and drawn.
//!
//! Everything here is known by name and spelling. So this one record is what a reload carries over,
//! what undo edits, and what a saved session holds; the engine's state is built from it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::provenance::Provenance;
use crate::grammar::engine::{Choice, ChoiceId, ChoiceSpan};
use crate::grammar::program::{KeptList, KeptStatement};
use crate::grammar::syntax::{Dialect, Name, Notation, Operator, StatementKind};

/// How much of the last roll's result is kept.
const MAX_EXCERPT_BYTES: usize = 32 << 10;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SessionState {
    /// The dialect of what is typed.
    pub(super) dialect: Dialect,
    /// The dialect of files that name none, if it is not to be detected.
    pub(super) file_dialect: Option<Dialect>,
    /// What the files' own selections chose, by the statement's fingerprint.
    pub(super) selections: BTreeMap<String, Arc<Binding>>,
    /// The items drawn from the files' lists. They stay while the list is away.
    pub(super) drawn: BTreeMap<Name, BTreeSet<String>>,
    /// The names that are not what the files make them.
    pub(super) overrides: BTreeMap<Name, Override>,
    /// The last good version of each statement that is broken now.
    #[serde(rename = "stand_ins")]
    pub(super) fallbacks: BTreeMap<Name, Arc<KeptStatement>>,
    pub(super) roll: Option<Arc<Roll>>,
    /// The edits that take the last roll back, to be applied last first.
    pub(super) roll_effects: Vec<Effect>,
    #[serde(default)]
    pub(super) files_run: FilesRun,
    /// Whether it has just been read from format 1, whose selections do not say what they read.
    #[serde(skip)]
    pub(super) lacks_provenance: bool,
}

/// What `:new` needs of the files' last run, apart from their selections and the last roll.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FilesRun {
    /// Their closing lines, once typed text has become the last roll.
    pub(super) roll: Option<Arc<Roll>>,
    /// The edits that take the run back, to be applied last first.
    pub(super) effects: Vec<Effect>,
}

/// A statement, and the value that running it gave its name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Binding {
    pub(super) statement: KeptStatement,
    /// None for `::`, whose value is its list.
    pub(super) value: Option<KeptList>,
    /// What the name held before, for a statement that may read it, as `hp <! [[(hp)-d4]]` does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) before: Option<KeptList>,
    /// What it drew, which goes back if it is made anew.
    pub(super) draws: Vec<Card>,
    /// Whether the statement was typed at the prompt.
    pub(super) typed: bool,
    #[serde(default, skip_serializing_if = "Provenance::is_unknown")]
    pub(super) provenance: Provenance,
}

/// An item that can be drawn and put back, known by its list and its spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Card {
    pub(super) list: Name,
    pub(super) pile: Pile,
    pub(super) item: String,
}

/// Which of a name's lists a card is from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Pile {
    File,
    /// The top layer of the name's override.
    Override,
}

/// What a name is in place of what the files make it. With no layers and no file below them, it
/// means that the name is forgotten.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Override {
    /// The fingerprint of the files' definition when this was made. It ends when that is edited.
    #[serde(rename = "against")]
    pub(super) file_fingerprint: Option<String>,
    /// Whether the layers only cover the files' list, as Tracery's pushes do.
    pub(super) over_file: bool,
    /// From the bottom up. Only pushes make more than one.
    pub(super) layers: Vec<Layer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layer {
    #[serde(rename = "made")]
    pub(super) binding: Arc<Binding>,
    pub(super) drawn: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Roll {
    pub(super) text: String,
    pub(super) notation: Notation,
    #[serde(rename = "of_files")]
    pub(super) origin: TextOrigin,
    /// The start of its result.
    pub(super) result: String,
    pub(super) choices: Vec<Choice>,
    /// False if it made too many choices to keep them all.
    pub(super) complete: bool,
    /// Which choice gave which bytes of `result`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) spans: Vec<ChoiceSpan>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) locks: BTreeSet<ChoiceId>,
    /// The selections that its conditions and guards read, which no choice shows.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) consulted: BTreeSet<Name>,
}

/// Where a roll's text is from. It is saved as whether that is the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "bool", into = "bool")]
pub(super) enum TextOrigin {
    Typed,
    /// Rolling it again follows edits to them.
    Files,
}

impl From<bool> for TextOrigin {
    fn from(of_files: bool) -> Self {
        if of_files { Self::Files } else { Self::Typed }
    }
}

impl From<TextOrigin> for bool {
    fn from(origin: TextOrigin) -> Self {
        origin == TextOrigin::Files
    }
}

/// Sets one fact about lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Effect {
    Draw(Card),
    Return(Card),
    Override(Name, Option<Override>),
    Selection(String, Option<Arc<Binding>>),
}

/// Sets one fact of the session state. Applying it gives the edit that sets it back.
pub(crate) enum Edit {
    Effect(Effect),
    Roll(Option<Arc<Roll>>, Vec<Effect>),
    FilesRun(FilesRun),
    Dialect(Dialect),
}

impl Effect {
    pub(super) fn card(&self) -> Option<&Card> {
        match self {
            Self::Draw(card) | Self::Return(card) => Some(card),
            Self::Override(..) | Self::Selection(..) => None,
        }
    }

    pub(super) fn overridden(&self) -> Option<&Name> {
        match self {
            Self::Override(name, _) => Some(name),
            Self::Draw(_) | Self::Return(_) | Self::Selection(..) => None,
        }
    }
}

impl Override {
    /// Whether it was typed or forgotten at the prompt, and not made by the files' statements in place.
    pub(super) fn is_typed(&self) -> bool {
        self.layers.is_empty() || self.layers.iter().any(|layer| layer.binding.typed)
    }
}

impl SessionState {
    pub(in crate::session) fn migrate_from_format_1(&mut self) {
        self.lacks_provenance = true;
    }

    /// The last roll, and the files' own if that is another.
    pub(super) fn rolls(&self) -> impl Iterator<Item = &Arc<Roll>> {
        self.roll.iter().chain(&self.files_run.roll)
    }

    pub(super) fn is_out(&self, card: &Card) -> bool {
        let drawn = match card.pile {
            Pile::File => self.drawn.get(&card.list),
            Pile::Override => {
                let over = self.overrides.get(&card.list);
                over.and_then(|over| over.layers.last())
                    .map(|layer| &layer.drawn)
            }
        };
        drawn.is_some_and(|drawn| drawn.contains(&card.item))
    }

    /// Gives the effect that sets it back, which is the same one if it changed nothing.
    pub(super) fn apply(&mut self, effect: Effect) -> Effect {
        match effect {
            Effect::Override(name, new) => {
                let old = replace_entry(&mut self.overrides, &name, new);
                Effect::Override(name, old)
            }
            Effect::Selection(key, new) => {
                let old = replace_entry(&mut self.selections, &key, new);
                Effect::Selection(key, old)
            }
            Effect::Draw(card) => {
                let was_drawn = self
                    .drawn_from(&card)
                    .is_some_and(|drawn| !drawn.insert(card.item.clone()));
                if was_drawn {
                    Effect::Draw(card)
                } else {
                    Effect::Return(card)
                }
            }
            Effect::Return(card) => {
                let was_drawn = self
                    .drawn_from(&card)
                    .is_some_and(|drawn| drawn.remove(&card.item));
                if self.drawn.get(&card.list).is_some_and(BTreeSet::is_empty) {
                    self.drawn.remove(&card.list);
                }
                if was_drawn {
                    Effect::Draw(card)
                } else {
                    Effect::Return(card)
                }
            }
        }
    }

    /// The items that are out of a card's list.
    fn drawn_from(&mut self, card: &Card) -> Option<&mut BTreeSet<String>> {
        match card.pile {
            Pile::File => Some(self.drawn.entry(card.list.clone()).or_default()),
            Pile::Override => {
                Some(&mut self.overrides.get_mut(&card.list)?.layers.last_mut()?.drawn)
            }
        }
    }

    /// Every item that is out of a list that can be seen or may come back.
    pub(super) fn cards_out(&self) -> impl Iterator<Item = Card> + '_ {
        let files = self
            .drawn
            .iter()
            .map(|(list, items)| (list, Pile::File, items));
        let tops = self
            .overrides
            .iter()
            .filter_map(|(list, over)| Some((list, Pile::Override, &over.layers.last()?.drawn)));
        files.chain(tops).flat_map(|(list, pile, items)| {
            items.iter().map(move |item| Card {
                list: list.clone(),
                pile,
                item: item.clone(),
            })
        })
    }

    pub(super) fn bindings(&self) -> impl Iterator<Item = &Arc<Binding>> {
        let layers = self.overrides.values().flat_map(|over| &over.layers);
        self.selections
            .values()
            .chain(layers.map(|layer| &layer.binding))
    }

    /// Says what is wrong with a state that only a damaged file could hold.
    pub(in crate::session) fn check(&self) -> Result<(), String> {
        for binding in self.bindings() {
            check_statement(&binding.statement)?;
            if let Some(definition) = binding.as_definition() {
                check_statement(&definition)?;
            }
        }
        for statement in self.fallbacks.values() {
            check_statement(statement)?;
        }
        for roll in self.rolls() {
            check_choices(&roll.choices, &roll.locks, &roll.spans, "its last roll")?;
        }
        let effects = self.roll_effects.iter().chain(&self.files_run.effects);
        for binding in self.bindings().chain(effects.flat_map(bindings_in)) {
            let provenance = &binding.provenance;
            let owner = format!("its selection `{}`", binding.statement.name);
            check_choices(
                provenance.known_choices(),
                &provenance.locks,
                &provenance.spans,
                &owner,
            )?;
        }
        Ok(())
    }
}

fn bindings_in(effect: &Effect) -> Vec<&Arc<Binding>> {
    match effect {
        Effect::Override(_, Some(over)) => over.layers.iter().map(|layer| &layer.binding).collect(),
        Effect::Selection(_, Some(binding)) => vec![binding],
        _ => Vec::new(),
    }
}

fn check_choices(
    choices: &[Choice],
    locks: &BTreeSet<ChoiceId>,
    spans: &[ChoiceSpan],
    owner: &str,
) -> Result<(), String> {
    for (id, choice) in choices.iter().enumerate() {
        if choice.parent.is_some_and(|parent| parent >= id) {
            return Err(format!(
                "choice {} of {owner} comes before its parent",
                id + 1
            ));
        }
    }
    let mut named = locks
        .iter()
        .copied()
        .chain(spans.iter().map(|span| span.choice));
    if named.any(|id| id >= choices.len()) {
        return Err(format!("{owner} names a choice that it did not make"));
    }
    Ok(())
}

impl Edit {
    pub(in crate::session) fn sets_last_roll(&self) -> bool {
        matches!(self, Self::Roll(..))
    }

    /// Roughly the memory that it holds.
    pub(in crate::session) fn bytes(&self) -> usize {
        let held = match self {
            Self::Roll(roll, effects) | Self::FilesRun(FilesRun { roll, effects }) => {
                roll.as_deref().map_or(0, Roll::bytes) + size_of_val(&effects[..])
            }
            Self::Effect(Effect::Override(_, Some(over))) => {
                over.layers.iter().map(|layer| layer.binding.bytes()).sum()
            }
            Self::Effect(Effect::Selection(_, Some(binding))) => binding.bytes(),
            Self::Effect(_) | Self::Dialect(_) => 0,
        };
        size_of::<Self>() + held
    }
}

impl Roll {
    /// Keeps as much of a result as fits.
    pub(super) fn keep_result(&mut self, result: &str, spans: &[ChoiceSpan]) {
        self.result = result[..result.floor_char_boundary(MAX_EXCERPT_BYTES)].to_owned();
        let fits = |span: &&ChoiceSpan| {
            span.range.end <= self.result.len() && span.choice < self.choices.len()
        };
        self.spans = spans.iter().filter(fits).cloned().collect();
    }

    fn bytes(&self) -> usize {
        self.result.len() + size_of_val(&self.choices[..]) + size_of_val(&self.spans[..])
    }
}

impl Binding {
    /// A `::` that gives the same value, unless the statement is one itself.
    pub(super) fn as_definition(&self) -> Option<KeptStatement> {
        Some(KeptStatement {
            name: self.statement.name.clone(),
            operator: Operator::Define,
            list: self.value.clone()?,
        })
    }

    fn bytes(&self) -> usize {
        let read = self.provenance.reads.iter().map(|read| &read.value);
        let items = self
            .value
            .iter()
            .chain(&self.before)
            .chain(read)
            .flat_map(|list| &list.items);
        items.map(|item| item.text.len()).sum::<usize>()
            + size_of_val(self.provenance.known_choices())
    }
}

fn replace_entry<K: Ord + Clone, V>(
    map: &mut BTreeMap<K, V>,
    key: &K,
    value: Option<V>,
) -> Option<V> {
    match value {
        Some(value) => map.insert(key.clone(), value),
        None => map.remove(key),
    }
}

fn check_statement(kept: &KeptStatement) -> Result<(), String> {
    let (_, statement) = kept.parse("");
    if matches!(statement.kind, StatementKind::Assignment(_)) {
        return Ok(());
    }
    Err(format!(
        "its list `{}` has no items, or impossible weights",
        kept.name
    ))
}
