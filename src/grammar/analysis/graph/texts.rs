//! Lists every text that some code may give, where they are few.

use std::rc::Rc;

use super::{Definition, Graph};
use crate::chance::dice::{Dice, Term};
use crate::grammar::analysis::cost;
use crate::grammar::analysis::maths::{Chance, totals};
use crate::grammar::analysis::unescaped;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Callee, Code, ListId, Missing, NameId, Reference};
use crate::grammar::syntax::{Selector, Take, normal_name};

const MAX_TEXTS: usize = 20_000;
/// The listing recurses, and gives up this deep.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Default)]
pub(in crate::grammar::analysis) struct Texts {
    pub(crate) each: Vec<Rc<str>>,
    /// Whether which one comes may depend on what came before: a selection, a parameter or a draw.
    pub(crate) remembered: bool,
    /// Whether some of them may be impossible for that reason.
    pub(crate) may_be_impossible: bool,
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

impl Graph<'_> {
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
            let count = texts.each.len() * ends.each.len();
            if count > MAX_TEXTS {
                return None;
            }
            let mut joined = Vec::with_capacity(count);
            for start in &texts.each {
                for end in &ends.each {
                    self.effort
                        .spend(cost::new_text(start.len() + literal.len() + end.len()))
                        .ok()?;
                    joined.push([start, literal, end].concat().into());
                }
            }
            texts.each = joined;
            texts.may_be_impossible |=
                ends.may_be_impossible || (texts.remembered && ends.remembered);
            texts.remembered |= ends.remembered;
        }
        Some(texts)
    }

    fn texts_of_action(&mut self, site: Code, depth: usize) -> Option<Texts> {
        if depth > MAX_DEPTH {
            return None;
        }
        match self.program.site(site).action {
            Action::Plain(..) | Action::Call(_) | Action::Tag(_) => {
                let reference = self.program.reference(site)?;
                match reference.selector {
                    Selector::One | Selector::Row(_) => self.texts_of_item(reference, depth),
                    Selector::Repeat(..) => None,
                }
            }
            Action::Choose(list) => self.texts_of_list(list, depth),
            Action::Dice(id) => self.texts_of_dice(self.program.dice(id)),
            Action::ComputedDice(_) | Action::Quoted(_) | Action::Agree(..) => None,
            Action::Conditional(id) => {
                let conditional = self.program.conditional(id);
                let branches = conditional.branches.iter().map(|&(_, text)| text);
                let mut all = Texts {
                    may_be_impossible: true,
                    ..Texts::default()
                };
                for text in branches.chain([conditional.otherwise]) {
                    let texts = self.texts_of(text, depth)?;
                    self.add_texts(&mut all, &texts)?;
                }
                Some(all)
            }
            Action::Nothing
            | Action::Conditions(_)
            | Action::Assign(_)
            | Action::Pop(_)
            | Action::Silent(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => Some(Texts::one("")),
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
            texts.may_be_impossible |= list.weights.of(item) == 0;
            self.add_texts(&mut all, &texts)?;
        }
        // With no item in play, a choice or a selection gives nothing.
        if list.is_conditional() {
            all.may_be_impossible = true;
            all.each.push("".into());
        }
        Some(all)
    }

    fn add_texts(&mut self, all: &mut Texts, more: &Texts) -> Option<()> {
        self.effort.spend(1 + more.each.len()).ok()?;
        all.each.extend(more.each.iter().cloned());
        all.remembered |= more.remembered;
        all.may_be_impossible |= more.may_be_impossible;
        (all.each.len() <= MAX_TEXTS).then_some(())
    }

    fn texts_of_name(&mut self, name: NameId, depth: usize) -> Option<Rc<Texts>> {
        if let Some(known) = self.texts.get(&name) {
            return known.clone();
        }
        // A name that is met again on the way has no end of texts.
        self.texts.insert(name, None);
        let mut all = Texts {
            may_be_impossible: self.definitions(name).len() > 1,
            ..Texts::default()
        };
        for definition in self.definitions(name).to_vec() {
            all.remembered |= !matches!(definition, Definition::List(_));
            let texts = match definition {
                Definition::List(list) | Definition::Evaluated(list) => {
                    self.texts_of_list(list, depth)?
                }
                Definition::Parameter(value) => self.texts_of(value, depth)?,
                Definition::Text(text) => Texts::one(&text),
                Definition::Candidate => return None,
            };
            self.add_texts(&mut all, &texts)?;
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
        if !program.changes(reference.site).is_empty() {
            return None;
        }
        let names = match reference.callee {
            Callee::Named(name) => Texts::one(program.names.text(name)),
            Callee::Computed(code) => self.texts_of(code, depth)?,
        };
        let remembered = names.remembered || reference.take == Take::Draw;
        let mut all = Texts {
            remembered,
            may_be_impossible: names.may_be_impossible
                || reference.filter.is_some()
                || matches!(reference.selector, Selector::Row(_)),
            ..Texts::default()
        };
        for written in &names.each {
            let name = program.names.meant_at(reference.site, normal_name(written));
            let found = program.names.resolve(&name, |id| self.is_defined(id));
            let number = program.suffixed_number(reference.site, &name);
            let texts = match found {
                None if number.is_some() => Texts::one(&number?),
                Some((stem, suffixes))
                    if suffixes.is_empty() || reference.missing.has_suffixes() =>
                {
                    let texts = self.texts_of_name(stem, depth)?;
                    self.effort.spend(texts.each.len()).ok()?;
                    let mut texts = Texts::clone(&texts);
                    for suffix in suffixes.split('.').skip(1) {
                        texts = self.apply_suffix(
                            texts,
                            Some(suffix),
                            Modifier::from_suffix(suffix).as_ref(),
                            depth,
                        )?;
                    }
                    for modifier in reference.modifiers {
                        texts = self.apply_suffix(texts, None, Some(modifier), depth)?;
                    }
                    texts
                }
                _ => match reference.missing {
                    Missing::Nothing => Texts::one(""),
                    Missing::Grouping => Texts::one(&format!("({written})")),
                    Missing::Doubled => return None,
                    Missing::AsWritten => Texts {
                        may_be_impossible: true,
                        ..Texts::one(&unescaped(program.written(reference.site)))
                    },
                },
            };
            self.add_texts(&mut all, &texts)?;
            all.absent.extend(texts.absent);
        }
        Some(all)
    }

    /// Applies a property where there is one, and else a modifier.
    fn apply_suffix(
        &mut self,
        mut texts: Texts,
        suffix: Option<&str>,
        modifier: Option<&Modifier>,
        depth: usize,
    ) -> Option<Texts> {
        for text in std::mem::take(&mut texts.each) {
            self.effort.spend(cost::list_suffix(text.len())).ok()?;
            let name = suffix.map(|suffix| normal_name(&format!("{text}.{suffix}")).into_owned());
            let property = name.as_ref().and_then(|name| self.program.names.find(name));
            match (property.filter(|&id| self.is_defined(id)), modifier) {
                (Some(property), _) => {
                    let more = self.texts_of_name(property, depth)?;
                    self.add_texts(&mut texts, &more)?;
                }
                (None, Some(modifier)) => {
                    let mut changed = String::new();
                    modifier.apply(&text, &mut changed);
                    self.effort.spend(cost::copy(changed.len())).ok()?;
                    texts.each.push(changed.into());
                }
                (None, None) => texts.absent.extend(name.map(Rc::from)),
            }
        }
        Some(texts)
    }
}
