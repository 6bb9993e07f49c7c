//! The names that one text leads to. It looks only at those, where `analysis::graph` reads the whole program.

use hashbrown::{HashMap, HashSet};

use super::{Code, Content, ListId, NameId, Program, Write};
use crate::grammar::english::Modifier;

#[derive(Default)]
pub(crate) struct Reach {
    /// Defined or not, and without suffixes.
    pub(crate) names: HashSet<NameId>,
    /// Those that are written in the first texts themselves.
    pub(crate) direct: Vec<NameId>,
    /// Whether there may be others: a name is computed, or the search was cut short.
    pub(crate) is_partial: bool,
}

impl Program {
    /// From the items of a list, which is itself among the names.
    pub(crate) fn reach_of(&self, name: NameId, max_ops: usize) -> Reach {
        let own = self.assigns().filter(|(_, assign)| assign.name == name);
        let items = own.flat_map(|(_, assign)| self.texts_in(Content::Unevaluated(assign.list)));
        let mut reach = self.reach(items.collect(), max_ops);
        reach.names.insert(name);
        reach
    }

    pub(crate) fn reach(&self, mut texts: Vec<Code>, max_ops: usize) -> Reach {
        let mut lists: HashMap<NameId, Vec<ListId>> = HashMap::new();
        for (_, assign) in self.assigns() {
            lists.entry(assign.name).or_default().push(assign.list);
        }
        let mut reach = Reach::default();
        let mut ops = 0;
        let mut is_first_round = true;
        while !texts.is_empty() {
            let mut found = Vec::new();
            while let Some(text) = texts.pop() {
                for op in self.walk(text) {
                    ops += 1;
                    reach.is_partial |= self.add_mentions(op, &mut found, &mut texts);
                }
                if ops > max_ops {
                    reach.is_partial = true;
                    texts.clear();
                }
            }
            found.retain(|&name| reach.names.insert(name));
            if std::mem::take(&mut is_first_round) {
                reach.direct.clone_from(&found);
            }
            for &list in found.iter().filter_map(|name| lists.get(name)).flatten() {
                texts.extend(self.texts_in(Content::Unevaluated(list)));
            }
        }
        reach
    }

    /// Adds the names that an op mentions, and the texts inside it. True if it computes a name.
    fn add_mentions(&self, op: Code, names: &mut Vec<NameId>, texts: &mut Vec<Code>) -> bool {
        let description = self.describe(op);
        for child in &description.children {
            texts.extend(self.texts_in(child.content));
        }
        if let Some(Write::Assign(assign)) = description.write {
            names.push(assign.name);
        }
        let Some(reference) = description.reference else {
            return false;
        };
        let Some(written) = reference.name() else {
            return true;
        };
        let text = self.names.text(written);
        let is_defined = |name| self.names.definitions(name) > 0;
        match self.names.resolve(text, is_defined) {
            Some((stem, suffixes)) => {
                names.push(stem);
                for suffix in suffixes.split('.') {
                    names.extend(self.names.ending_in(suffix));
                }
            }
            None => names.extend(self.names.find(without_suffixes(text))),
        }
        false
    }
}

/// `beast` in `beast.a.cap`, whether or not it is defined.
pub(crate) fn without_suffixes(mut name: &str) -> &str {
    while let Some((stem, suffix)) = name.rsplit_once('.')
        && Modifier::from_suffix(suffix).is_some()
    {
        name = stem;
    }
    name
}
