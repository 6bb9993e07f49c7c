//! A procedure seen as a context-free grammar, in which each word leads to the turn that rewrites it.

use std::ops::Range;

use foldhash::HashMap;

use super::flow::Turn;
use crate::maths::Condensation;
use crate::rules::rewrite::{PieceId, PieceKind, RuleSet, Symbol};
use crate::source::limits::Stop;

/// Each pass has its own copy of the rules when passes are counted.
const MAX_SLOTS: usize = 3_000_000;
/// A procedure so large that one copy passes that limit still gets room for one.
const SLOTS_PER_PIECE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Start,
    Rewrite(Turn),
    Choice {
        piece: PieceId,
        turn: Turn,
    },
    /// A word that any of several rules may take, depending on what is beside it.
    AnyRuleFor(Symbol),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    /// One that stays as it is.
    Word(PieceId),
    Name(u32),
    /// Ends an alternative of this name.
    End(u32),
}

impl Slot {
    pub(super) fn word(self) -> Option<PieceId> {
        match self {
            Self::Word(word) => Some(word),
            _ => None,
        }
    }

    pub(super) fn name(self) -> Option<u32> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }
}

/// What counts as finishing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Finish {
    InAnyWords,
    InNoWords,
}

/// A nonterminal. Its alternatives are equally likely.
pub(super) struct Name {
    pub(super) meaning: Meaning,
    /// The first slot of each.
    pub(super) alternatives: Vec<u32>,
    pub(super) weight: f64,
}

pub(super) struct Grammar {
    pub(super) names: Vec<Name>,
    pub(super) slots: Vec<Slot>,
}

impl Grammar {
    /// The name that a run starts from.
    pub(super) const START: u32 = 0;

    /// `meaning_of` says what becomes of a word that is put in during a turn; `rules_for` lists the turns
    /// that [`Meaning::AnyRuleFor`] stands for.
    pub(super) fn new(
        set: &RuleSet,
        roots: impl Iterator<Item = Turn>,
        meaning_of: impl Fn(PieceId, Option<Turn>) -> Option<Meaning>,
        rules_for: impl Fn(Symbol) -> Vec<Turn>,
    ) -> Result<Self, Stop> {
        let mut builder = Builder {
            grammar: Self {
                names: Vec::new(),
                slots: Vec::new(),
            },
            known: HashMap::default(),
        };
        builder.name(Meaning::Start);
        for root in roots {
            builder.name(Meaning::Rewrite(root));
        }
        let mut next = 0;
        while let Some(&Name { meaning, .. }) = builder.grammar.names.get(next as usize) {
            let mut sequence = |pieces: Range<PieceId>, turn: Option<Turn>| {
                let part = |piece| match set.piece(piece).kind {
                    PieceKind::Word => (piece, meaning_of(piece, turn)),
                    PieceKind::Choice(_) => {
                        (piece, turn.map(|turn| Meaning::Choice { piece, turn }))
                    }
                    PieceKind::Capture(_) => (piece, None),
                };
                builder.alternative(next, pieces.map(part));
            };
            match meaning {
                Meaning::Start => sequence(RuleSet::START..RuleSet::START + 1, None),
                Meaning::Rewrite(turn) => {
                    sequence(set.rules[turn.rule as usize].right.clone(), Some(turn))
                }
                Meaning::Choice { piece, turn } => {
                    for item in set.items_of(piece) {
                        sequence(item.pieces.clone(), Some(turn));
                    }
                }
                Meaning::AnyRuleFor(symbol) => {
                    for turn in rules_for(symbol) {
                        let part = (RuleSet::START, Some(Meaning::Rewrite(turn)));
                        builder.alternative(next, std::iter::once(part));
                    }
                }
            }
            if builder.grammar.slots.len() > MAX_SLOTS.max(SLOTS_PER_PIECE * set.pieces.len()) {
                return Err(Stop::Memory);
            }
            next += 1;
        }
        Ok(builder.grammar)
    }

    /// The slots of the alternative that `first` is in, from there on, without its end.
    pub(super) fn from(&self, first: u32) -> impl Iterator<Item = Slot> {
        self.slots[first as usize..]
            .iter()
            .copied()
            .take_while(|slot| !matches!(slot, Slot::End(_)))
    }

    pub(super) fn names_from(&self, first: u32) -> impl Iterator<Item = u32> {
        self.from(first).filter_map(Slot::name)
    }

    pub(super) fn components(&self) -> Condensation {
        let used = |name: &Name| {
            name.alternatives
                .iter()
                .flat_map(|&first| self.names_from(first))
                .collect()
        };
        Condensation::new(&self.names.iter().map(used).collect::<Vec<_>>())
    }

    /// For each name that can finish, an alternative by which it does. Following these never goes
    /// in a circle.
    pub(super) fn ways_out(&self, finish: Finish) -> Vec<Option<u32>> {
        let mut users = vec![Vec::new(); self.names.len()];
        let mut unknown = vec![0_u32; self.slots.len()];
        let mut ready = Vec::new();
        for (name, entry) in self.names.iter().enumerate() {
            for &first in &entry.alternatives {
                if finish == Finish::InNoWords
                    && self.from(first).any(|slot| matches!(slot, Slot::Word(_)))
                {
                    continue;
                }
                for used in self.names_from(first) {
                    users[used as usize].push((name, first));
                    unknown[first as usize] += 1;
                }
                if unknown[first as usize] == 0 {
                    ready.push((name, first));
                }
            }
        }
        let mut ways = vec![None; self.names.len()];
        while let Some((name, first)) = ready.pop() {
            ways[name].get_or_insert(first);
            for (user, first) in std::mem::take(&mut users[name]) {
                unknown[first as usize] -= 1;
                if unknown[first as usize] == 0 {
                    ready.push((user, first));
                }
            }
        }
        ways
    }

    /// Drops the alternatives that can never finish. The others keep their chances.
    pub(super) fn prune(&mut self) {
        let ways = self.ways_out(Finish::InAnyWords);
        for name in 0..self.names.len() {
            let mut alternatives = std::mem::take(&mut self.names[name].alternatives);
            alternatives.retain(|&first| {
                self.names_from(first)
                    .all(|used| ways[used as usize].is_some())
            });
            self.names[name].alternatives = alternatives;
        }
    }
}

struct Builder {
    grammar: Grammar,
    known: HashMap<Meaning, u32>,
}

impl Builder {
    fn name(&mut self, meaning: Meaning) -> u32 {
        *self.known.entry(meaning).or_insert_with(|| {
            self.grammar.names.push(Name {
                meaning,
                alternatives: Vec::new(),
                weight: 1.0,
            });
            self.grammar.names.len() as u32 - 1
        })
    }

    fn alternative(&mut self, name: u32, parts: impl Iterator<Item = (PieceId, Option<Meaning>)>) {
        let entry = &mut self.grammar.names[name as usize];
        entry.alternatives.push(self.grammar.slots.len() as u32);
        entry.weight = 1.0 / entry.alternatives.len() as f64;
        for (piece, meaning) in parts {
            let slot = meaning.map_or(Slot::Word(piece), |meaning| Slot::Name(self.name(meaning)));
            self.grammar.slots.push(slot);
        }
        self.grammar.slots.push(Slot::End(name));
    }
}
