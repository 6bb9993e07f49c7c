//! Lists every text that some code may give, where they are few.

use std::rc::Rc;

use super::{Giver, Reference, Survey};
use crate::chance::dice::{Dice, Term};
use crate::grammar::analysis::maths::{Chance, totals};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Callee, Code, ListId, Missing, NameId};
use crate::grammar::syntax::{Selector, Take, normal_name, unescape};

const MAX_TEXTS: usize = 20_000;
/// The listing recurses, and gives up this deep.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Default)]
pub(in crate::grammar::analysis) struct Texts {
    pub(crate) each: Vec<Rc<str>>,
    /// Whether which one comes may depend on what came before: a selection, a parameter or a draw.
    pub(crate) remembered: bool,
    /// Whether some of them may be impossible for that reason.
    pub(crate) loose: bool,
    /// The properties that were looked up for them and that nothing defines.
    pub(crate) absent: Vec<Rc<str>>,
}

impl Texts {
    fn one(text: &str) -> Self {
        Self {
            each: vec![text.into()],
            ..Self::default()
        }
    }
}

impl Survey<'_> {
    /// None if they are too many, or too much work.
    pub(in crate::grammar::analysis) fn texts_of(
        &mut self,
        code: Code,
        depth: usize,
    ) -> Option<Texts> {
        let program = self.program;
        let mut texts = Texts::one("");
        for op in program.walk(code) {
            let literal = program.literal(op);
            let ends = self.texts_of_action(op, depth + 1)?;
            let count =
                Some(texts.each.len() * ends.each.len()).filter(|&count| count <= MAX_TEXTS)?;
            let mut joined = Vec::with_capacity(count);
            for (start, end) in texts
                .each
                .iter()
                .flat_map(|start| ends.each.iter().map(move |end| (start, end)))
            {
                self.effort
                    .spend(2 + (start.len() + literal.len() + end.len()) / 16)
                    .ok()?;
                joined.push([start, literal, end].concat().into());
            }
            texts.loose |= ends.loose || (texts.remembered && ends.remembered);
            (texts.each, texts.remembered) = (joined, texts.remembered || ends.remembered);
        }
        Some(texts)
    }

    fn texts_of_action(&mut self, site: Code, depth: usize) -> Option<Texts> {
        match self.program.site(site).action {
            _ if depth > MAX_DEPTH => None,
            Action::Plain(..) | Action::Call(_) | Action::Tag(_) => {
                let single = Reference::at(self.program, site)
                    .filter(|it| !matches!(it.selector, Selector::Repeat(..)));
                self.texts_of_item(single?, depth)
            }
            Action::Choose(list) => self.texts_of_list(list, depth),
            Action::Dice(id) => self.texts_of_dice(self.program.dice(id)),
            Action::ComputedDice(_) => None,
            _ => Some(Texts::one("")),
        }
    }

    fn texts_of_dice(&mut self, dice: &Dice) -> Option<Texts> {
        let bounds = dice.bounds();
        let explodes = dice
            .terms()
            .iter()
            .any(|term| matches!(term, Term::Throw(throw) if throw.explodes));
        if explodes || bounds.end().abs_diff(*bounds.start()) > MAX_TEXTS as u64 {
            return None;
        }
        let totals = totals::<Chance>(dice, 0, &mut self.effort).ok()?;
        Some(Texts {
            each: totals
                .each
                .iter()
                .map(|(total, _)| total.to_string().into())
                .collect(),
            ..Texts::default()
        })
    }

    fn texts_of_list(&mut self, id: ListId, depth: usize) -> Option<Texts> {
        let list = self.program.list(id);
        let mut all = Texts::default();
        for item in 0..list.len() {
            let mut texts = self.texts_of(list.code(item), depth)?;
            // Only a row number can bring such an item up.
            texts.loose |= list.weights.of(item) == 0;
            self.gather(&mut all, &texts)?;
        }
        Some(all)
    }

    fn gather(&mut self, all: &mut Texts, more: &Texts) -> Option<()> {
        self.effort.spend(1 + more.each.len()).ok()?;
        all.each.extend(more.each.iter().cloned());
        all.remembered |= more.remembered;
        all.loose |= more.loose;
        (all.each.len() <= MAX_TEXTS).then_some(())
    }

    fn texts_of_name(&mut self, name: NameId, depth: usize) -> Option<Rc<Texts>> {
        if let Some(known) = self.texts.get(&name) {
            return known.clone();
        }
        // A name that is met again on the way has no end of texts.
        self.texts.insert(name, None);
        let mut all = Texts {
            loose: self.givers(name).len() > 1,
            ..Texts::default()
        };
        for giver in self.givers(name).to_vec() {
            all.remembered |= !matches!(giver, Giver::List(_));
            let texts = match giver {
                Giver::List(list) | Giver::Evaluated(list) => self.texts_of_list(list, depth)?,
                Giver::Parameter(value) => self.texts_of(value, depth)?,
                Giver::Text(text) => Texts::one(&text),
            };
            self.gather(&mut all, &texts)?;
        }
        all.each.sort_unstable();
        all.each.dedup();
        let all = Rc::new(all);
        self.texts.insert(name, Some(all.clone()));
        Some(all)
    }

    /// Those of one item that a reference takes, with its suffixes applied.
    pub(in crate::grammar::analysis) fn texts_of_item(
        &mut self,
        reference: Reference<'_>,
        depth: usize,
    ) -> Option<Texts> {
        let program = self.program;
        let names = match reference.callee {
            Callee::Named(name) => Texts::one(program.names.text(name)),
            Callee::Computed(code) => self.texts_of(code, depth)?,
        };
        let remembered = names.remembered || reference.take == Take::Draw;
        let mut all = Texts {
            remembered,
            loose: names.loose || matches!(reference.selector, Selector::Row(_)),
            ..Texts::default()
        };
        for written in &names.each {
            let name = normal_name(written);
            let found = program.names.resolve(&name, |id| self.is_defined(id));
            let texts = match found
                .filter(|found| found.1.is_empty() || reference.missing.has_suffixes())
            {
                Some((stem, suffixes)) => {
                    let texts = self.texts_of_name(stem, depth)?;
                    self.effort.spend(texts.each.len()).ok()?;
                    let mut texts = Texts::clone(&texts);
                    for suffix in suffixes.split('.').skip(1) {
                        texts = self.change(
                            texts,
                            Some(suffix),
                            Modifier::from_suffix(suffix).as_ref(),
                            depth,
                        )?;
                    }
                    for modifier in reference.modifiers {
                        texts = self.change(texts, None, Some(modifier), depth)?;
                    }
                    texts
                }
                None if reference.missing == Missing::Nothing => Texts::one(""),
                None if reference.missing == Missing::Grouping => {
                    Texts::one(&format!("({written})"))
                }
                None if reference.missing == Missing::Doubled => return None,
                None => {
                    let mut text = String::new();
                    unescape(program.written(reference.site), |piece| {
                        text.push_str(piece)
                    });
                    Texts {
                        loose: true,
                        ..Texts::one(&text)
                    }
                }
            };
            self.gather(&mut all, &texts)?;
            all.absent.extend(texts.absent);
        }
        Some(all)
    }

    /// Applies a property where there is one, and else a modifier.
    fn change(
        &mut self,
        mut texts: Texts,
        suffix: Option<&str>,
        modifier: Option<&Modifier>,
        depth: usize,
    ) -> Option<Texts> {
        for text in std::mem::take(&mut texts.each) {
            self.effort.spend(8 + text.len() / 8).ok()?;
            let name = suffix.map(|suffix| normal_name(&format!("{text}.{suffix}")).into_owned());
            let property = name.as_ref().and_then(|name| self.program.names.find(name));
            match (property.filter(|&id| self.is_defined(id)), modifier) {
                (Some(property), _) => {
                    let more = self.texts_of_name(property, depth)?;
                    self.gather(&mut texts, &more)?;
                }
                (None, Some(modifier)) => {
                    let mut changed = String::new();
                    modifier.apply(&text, &mut changed);
                    self.effort.spend(changed.len() / 16).ok()?;
                    texts.each.push(changed.into());
                }
                (None, None) => texts.absent.extend(name.map(Rc::from)),
            }
        }
        Some(texts)
    }
}
