//! Observes a run, and notes each rewrite and choice with the one that it came from.

use foldhash::HashMap;

use super::observer::{Expansion, Key, Observer, Pick, derive_key};
use super::word_list::Cell;
use super::{PieceId, Rule, RuleSet};
use crate::source::limits::Stop;

/// Keeps a traced run inside the limit on working memory.
const MAX_NODES: usize = 1_500_000;

/// Node 0 stands for the starting word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) parent: u32,
    pub(super) rule: u32,
    /// Where it is in its parent's right side, for reading order.
    pub(super) offset: u32,
    pub(super) key: Key,
    /// A rule whose right side is one choice makes one node, not two.
    pub(super) pick: Option<Pick>,
    pub(super) is_rewrite: bool,
}

pub(super) struct Tracer<'a> {
    rules: &'a RuleSet,
    pub(super) nodes: Vec<Node>,
    /// How often each key has been given out: copies of a word start with the same one.
    repeats: HashMap<Key, u32>,
    latest_rewrite: u32,
    /// By piece: the node of the choice, when it was last made.
    latest_choice: Vec<u32>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(rules: &'a RuleSet) -> Self {
        let nodes = vec![Node::default()];
        let latest_choice = vec![0; rules.pieces.len()];
        Self {
            rules,
            nodes,
            repeats: HashMap::default(),
            latest_rewrite: 0,
            latest_choice,
        }
    }
}

impl Observer for Tracer<'_> {
    /// The node that put the word in.
    type Tag = u32;

    fn key(&mut self, rule: &Rule, first: Option<Cell<u32>>) -> Key {
        // A procedure makes the same choices at the head of a list as by itself, so that a drawing stays
        // as it is when more is added to it.
        let list = self
            .rules
            .list_rule
            .map(|list| &self.rules.rules[list as usize]);
        let head = list
            .filter(|list| !list.right.is_empty())
            .map(|list| list.right.start);
        let origin = first.map_or(0, |cell| {
            let is_head = head.is_some() && cell.as_word() == head;
            let maker = &self.nodes[if is_head { 0 } else { cell.tag as usize }];
            let word = cell
                .as_word()
                .filter(|&word| word != RuleSet::START && !is_head);
            let slot = word.map_or(0, |word| {
                word - self.rules.rules[maker.rule as usize].pieces.start + 1
            });
            derive_key(maker.key, slot.into())
        });
        let key = derive_key(origin, rule.fingerprint);
        let repeats = self.repeats.entry(key).or_default();
        *repeats += 1;
        derive_key(key, u64::from(*repeats))
    }

    fn rewrites(
        &mut self,
        rule: u32,
        key: Key,
        first: Cell<u32>,
        expansion: &Expansion,
    ) -> Result<(), Stop> {
        if self.nodes.len() + expansion.picks.len() > MAX_NODES {
            return Err(Stop::Memory);
        }
        let offset = first
            .as_word()
            .map_or(u32::MAX, |word| self.rules.piece(word).span.start);
        self.latest_rewrite = self.nodes.len() as u32;
        self.nodes.push(Node {
            parent: first.tag,
            rule,
            offset,
            key,
            pick: None,
            is_rewrite: true,
        });
        let right = &self.rules.rules[rule as usize].right;
        for &pick in &expansion.picks {
            if *right == (pick.choice..pick.choice + 1) {
                self.nodes[self.latest_rewrite as usize].pick = Some(pick);
            } else {
                let parent = self.tag(pick.choice);
                let offset = self.rules.piece(pick.choice).span.start;
                self.nodes.push(Node {
                    parent,
                    rule,
                    offset,
                    key,
                    pick: Some(pick),
                    is_rewrite: false,
                });
            }
            self.latest_choice[pick.choice as usize] = self.nodes.len() as u32 - 1;
        }
        Ok(())
    }

    fn tag(&self, word: PieceId) -> u32 {
        self.rules
            .piece(word)
            .within
            .map_or(self.latest_rewrite, |choice| {
                self.latest_choice[choice as usize]
            })
    }
}
