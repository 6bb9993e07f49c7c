//! The tree of a run's rewrites and choices, and changing some choices while the others stay.

use std::ops::Range;
use std::sync::Arc;

use super::observer::PresetChooser;
use super::tracer::{Node, Tracer};
use super::{Choices, PieceId, Rewriter, RuleSet};
use crate::chance::Generator;
use crate::rules::prose::Typesetter;
use crate::source::limits::Limits;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Place};

/// The bytes of a branch's text that are worth gathering.
const MAX_TEXT_BYTES_SHOWN: usize = 240;

/// A longer left side or choice is cut short where it is shown.
pub(in crate::rules) const MAX_LABEL_CHARS: usize = 60;

/// One line of a tree: a rewrite, or a choice within one.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// From 0.
    pub(crate) depth: usize,
    /// The left side, or the choice as it is written.
    pub(crate) label: String,
    /// What it came to in the end.
    pub(crate) text: String,
    pub(crate) place: Place,
}

/// A word of a run's text, and the branch that put it in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WordSpan {
    /// In bytes.
    pub(crate) range: Range<usize>,
    pub(crate) branch: usize,
}

/// A finished run, with how it came about. Its branches are indexed from 0 in reading order.
pub(crate) struct Trace {
    rules: Arc<RuleSet>,
    rewriter: Rewriter<u32>,
    nodes: Vec<Node>,
    /// By branch.
    order: Vec<Row>,
}

#[derive(Clone, Copy)]
struct Row {
    node: u32,
    depth: u32,
}

impl Trace {
    pub(in crate::rules) fn record(
        rules: &Arc<RuleSet>,
        given: &Choices,
        generator: &mut Generator,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut rewriter = Rewriter::default();
        let mut tracer = Tracer::new(rules);
        rewriter.run(
            rules,
            &mut PresetChooser { given, generator },
            &mut tracer,
            limits,
        )?;
        let nodes = tracer.nodes;
        let mut children: Vec<u32> = (1..nodes.len() as u32).collect();
        children.sort_by_key(|&child| (nodes[child as usize].parent, nodes[child as usize].offset));
        let mut order = Vec::with_capacity(children.len());
        let mut waiting = vec![(0, 0)];
        while let Some((node, depth)) = waiting.pop() {
            if node > 0 {
                order.push(Row {
                    node,
                    depth: depth - 1,
                });
            }
            let parent = |child: &u32| nodes[*child as usize].parent;
            let from = children.partition_point(|child| parent(child) < node);
            let to = children.partition_point(|child| parent(child) <= node);
            waiting.extend(
                children[from..to]
                    .iter()
                    .rev()
                    .map(|&child| (child, depth + 1)),
            );
        }
        Ok(Self {
            rules: rules.clone(),
            rewriter,
            nodes,
            order,
        })
    }

    pub(in crate::rules) fn words(&self) -> impl Iterator<Item = PieceId> + Clone {
        self.rewriter.words()
    }

    /// For each word that `SAY` prints, unless it is the starting word that no rule has touched.
    pub(crate) fn word_spans(&self) -> Vec<WordSpan> {
        let mut branch_of_node = vec![None; self.nodes.len()];
        for (branch, &Row { node, .. }) in self.order.iter().enumerate() {
            branch_of_node[node as usize] = Some(branch);
        }
        let mut spans = Vec::new();
        let mut typesetter = Typesetter::new(self.rules.control.style);
        let mut text = String::new();
        for cell in self.rewriter.list.cells() {
            let Some(word) = cell.as_word() else { continue };
            let range = typesetter.write(self.rules.spelling(word), &mut text);
            if let Some(branch) = branch_of_node[cell.tag as usize] {
                spans.push(WordSpan { range, branch });
            }
        }
        spans
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// For each branch, the one that it hangs from.
    pub(crate) fn parents(&self) -> Vec<Option<usize>> {
        let mut above: Vec<usize> = Vec::new();
        let mut parents = Vec::with_capacity(self.len());
        for (branch, row) in self.order.iter().enumerate() {
            above.truncate(row.depth as usize);
            parents.push(above.last().copied());
            above.push(branch);
        }
        parents
    }

    pub(crate) fn branches(&self, shown: &[usize]) -> Vec<Branch> {
        // For each node, the nearest of those shown at or above it. Parents come before children.
        let mut nearest = vec![None; self.nodes.len()];
        for (&branch, row) in shown.iter().zip(0_u32..) {
            nearest[self.order[branch].node as usize] = Some(row);
        }
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            nearest[index] = nearest[index].or(nearest[node.parent as usize]);
        }
        let mut texts = vec![String::new(); shown.len()];
        for cell in self.rewriter.list.cells() {
            let Some(word) = cell.as_word() else { continue };
            let mut above = nearest[cell.tag as usize];
            while let Some(row) = above
                .map(|row| row as usize)
                .filter(|&row| texts[row].len() <= MAX_TEXT_BYTES_SHOWN)
            {
                texts[row].extend([&*clip(self.rules.spelling(word), MAX_TEXT_BYTES_SHOWN), " "]);
                above = nearest[self.node(shown[row]).parent as usize];
            }
        }
        shown
            .iter()
            .zip(texts)
            .map(|(&branch, text)| self.branch(branch, &text))
            .collect()
    }

    fn branch(&self, branch: usize, text: &str) -> Branch {
        let node = self.node(branch);
        let rule = &self.rules.rules[node.rule as usize];
        let (label, place) = match node.pick.filter(|_| !node.is_rewrite) {
            Some(pick) => (
                rule.line.text(self.rules.piece(pick.choice).span),
                self.rules.place(pick.choice),
            ),
            None => (rule.left_text(), rule.line.place.clone()),
        };
        // A rule of several words may have taken all that this one put in: then show what was chosen.
        let text = match node.pick.filter(|_| text.is_empty()) {
            Some(pick) => rule
                .line
                .text(self.rules.items_of(pick.choice)[pick.item as usize].span),
            None => text.trim_end(),
        };
        let depth = self.order[branch].depth as usize;
        Branch {
            depth,
            label: clip(label, MAX_LABEL_CHARS).into(),
            text: clip(text, MAX_TEXT_BYTES_SHOWN).into(),
            place,
        }
    }

    fn node(&self, branch: usize) -> &Node {
        &self.nodes[self.order[branch].node as usize]
    }

    /// The item that the branch took, and how many there were.
    pub(crate) fn item(&self, branch: usize) -> (usize, usize) {
        self.node(branch).pick.map_or((0, 1), |pick| {
            (pick.item as usize, self.rules.items_of(pick.choice).len())
        })
    }

    /// The items that the branch chose among, as written.
    pub(crate) fn items(&self, branch: usize) -> Vec<String> {
        let node = self.node(branch);
        let line = &self.rules.rules[node.rule as usize].line;
        let items = node
            .pick
            .iter()
            .flat_map(|pick| self.rules.items_of(pick.choice));
        items.map(|item| line.text(item.span).to_owned()).collect()
    }

    /// Names a branch by how it came about, as `Choices` does, so that another run can be searched for it.
    pub(crate) fn key(&self, branch: usize) -> u64 {
        let node = self.node(branch);
        node.pick.map_or(node.key, |pick| pick.key)
    }

    /// The rewrites whose left side is `word`, or failing that `word` in another case.
    pub(crate) fn rewrites_of(&self, word: &str) -> Vec<usize> {
        let exact = self.rules.rewrites(word);
        let is_it = |left: &str| {
            if exact {
                left == word
            } else {
                left.to_uppercase() == word.to_uppercase()
            }
        };
        let wanted: Vec<bool> = self
            .rules
            .rules
            .iter()
            .map(|rule| is_it(rule.left_text()))
            .collect();
        (0..self.len())
            .filter(|&at| self.node(at).is_rewrite && wanted[self.node(at).rule as usize])
            .collect()
    }

    /// The choices of a run like this one, but for `branches` (in order), which each take another
    /// item if there is one.
    pub(crate) fn rerolled(&self, branches: &[usize], generator: &mut Generator) -> Choices {
        let mut choices = self.choices_outside(branches);
        for &branch in branches {
            let Some(pick) = self.node(branch).pick else {
                continue;
            };
            let line = &self.rules.rules[self.node(branch).rule as usize].line;
            let items = self.rules.items_of(pick.choice);
            // An item is written twice to make it likelier, so another index may not be another item.
            let taken = line.text(items[pick.item as usize].span);
            let mut others = (0..items.len()).filter(|&item| line.text(items[item].span) != taken);
            let count = others.clone().count();
            if count > 0
                && let Some(item) = others.nth(generator.index(count))
            {
                choices.set(pick.key, item);
            }
        }
        choices
    }

    /// The choices of a run like this one, but in which `branch` takes `item`.
    pub(crate) fn picked(&self, branch: usize, item: usize) -> Choices {
        let mut choices = self.choices_outside(&[branch]);
        if let Some(pick) = self.node(branch).pick {
            choices.set(pick.key, item);
        }
        choices
    }

    /// Every choice that it made.
    pub(crate) fn choices(&self) -> Choices {
        let picks = self.nodes.iter().filter_map(|node| node.pick);
        let pairs: Vec<_> = picks.map(|pick| (pick.key, pick.item)).collect();
        pairs.into()
    }

    pub(crate) fn says_the_same(&self, other: &Self) -> bool {
        self.words()
            .map(|word| self.rules.spelling(word))
            .eq(other.words().map(|word| other.rules.spelling(word)))
    }

    fn choices_outside(&self, branches: &[usize]) -> Choices {
        let mut choices = self.choices();
        let mut done = 0;
        for &branch in branches {
            if branch < done {
                continue;
            }
            let below = self.order[branch + 1..]
                .iter()
                .take_while(|row| row.depth > self.order[branch].depth);
            done = branch + 1 + below.count();
            for node in (branch..done).map(|inside| self.node(inside)) {
                // What `R.ONCE` chose may also hold outside this branch, so it changes only when asked.
                let is_shared = branch > 0
                    && self.rules.rules[node.rule as usize].once
                    && node.key != self.node(branch).key;
                if !is_shared && let Some(pick) = node.pick {
                    choices.remove(pick.key);
                }
            }
        }
        choices
    }
}
