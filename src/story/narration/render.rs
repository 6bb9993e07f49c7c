//! Runs a template over the world.

use std::fmt::Write;

use rust_decimal::Decimal;

use super::{LoopFact, Markup, Part, Path, Section, Start, StepKind, Template};
use crate::chance::Generator;
use crate::source::escape_with_quotes;
use crate::source::limits::{Budget, MAX_TEXT_BYTES, Stop};
use crate::story::lists::{Halt, Lists, Pools};
use crate::story::symbols::{PRONOUNS, Symbol, Symbols};
use crate::story::world::{EntityId, Link, Member, Owner, Value, World};

/// In the order of [`PRONOUNS`].
const HE: [&str; PRONOUNS.len()] = [
    "he", "He", "him", "Him", "his", "His", "his", "His", "himself", "Himself",
];
const SHE: [&str; PRONOUNS.len()] = [
    "she", "She", "her", "Her", "hers", "Hers", "her", "Her", "herself", "Herself",
];
const IT: [&str; PRONOUNS.len()] = [
    "it", "It", "it", "It", "its", "Its", "its", "Its", "itself", "Itself",
];
const THEY: [&str; PRONOUNS.len()] = [
    "they",
    "They",
    "them",
    "Them",
    "theirs",
    "Theirs",
    "their",
    "Their",
    "themselves",
    "Themselves",
];

/// Writing so many bytes, or following so many attributes, counts as one step.
const BYTES_IN_A_STEP: u64 = 256;
const ATTRIBUTES_IN_A_STEP: u64 = 4;

pub(in crate::story) struct Renderer<'a, 'b> {
    pub(in crate::story) world: &'a World,
    pub(in crate::story) symbols: &'a Symbols,
    pub(in crate::story) slots: &'a [EntityId],
    pub(in crate::story) lists: &'a Lists,
    pub(in crate::story) pools: &'a mut Pools,
    pub(in crate::story) random: &'a mut Generator,
    pub(in crate::story) budget: &'a mut Budget<'b>,
    pub(in crate::story) html: &'a mut String,
}

/// An open `#with` or `#each`.
struct Context {
    items: Vec<Value>,
    index: usize,
    is_loop: bool,
}

impl Renderer<'_, '_> {
    /// Adds to the scene's HTML, after a space unless it starts with punctuation that closes a phrase.
    pub(in crate::story) fn narrate(&mut self, template: &Template) -> Result<(), Halt> {
        let start = self.html.len();
        self.run(template)?;
        let added = &self.html[start..];
        let closes = added.starts_with([',', ';', ':', '!', '?', ')', '.'])
            && !added.starts_with("..")
            && !added.starts_with(". .");
        let steps = added.len() as u64 / BYTES_IN_A_STEP;
        if start > 0 && !added.is_empty() && !closes {
            self.html.insert(start, ' ');
        }
        Ok(self.budget.spend(steps)?)
    }

    fn run(&mut self, template: &Template) -> Result<(), Halt> {
        let mut stack = Vec::<Value>::new();
        let mut contexts = Vec::<Context>::new();
        let mut at = 0;
        while let Some(part) = template.parts.get(at) {
            at += 1;
            // Half a step a part. The statement has paid for the first.
            self.budget.spend(u64::from(at > 1 && at % 2 == 1))?;
            let mut pop = || stack.pop().unwrap_or_default();
            match *part {
                Part::Text(ref text) => self.write(text, Markup::Raw)?,
                Part::Constant(ref value) => stack.push(value.clone()),
                Part::Path(ref path) => {
                    self.budget
                        .spend(path.steps.len() as u64 / ATTRIBUTES_IN_A_STEP)?;
                    let value = self.follow(path, &contexts, &mut stack)?;
                    stack.push(value);
                }
                Part::Roll(ref roll) => stack.push(
                    self.pools
                        .roll(self.lists, roll, self.random, self.budget)?
                        .into(),
                ),
                Part::Gendered(words) => {
                    let mut words = stack
                        .split_off(stack.len().saturating_sub(words))
                        .into_iter();
                    let entity = stack.pop().unwrap_or_default();
                    let variant = self.world.variant_for(entity.entity());
                    stack.push(words.nth(variant).unwrap_or_default());
                }
                Part::Lookup => {
                    let key = pop();
                    let owner = pop();
                    stack.push(self.look_up(&owner, &key)?);
                }
                Part::Print(markup) => self.print(&pop(), markup)?,
                Part::Branch { truth, otherwise } => {
                    if is_true(&pop()) != truth {
                        at = otherwise;
                    }
                }
                Part::Enter { section, otherwise } => {
                    match Context::new(section, pop(), contexts.last()) {
                        Some(context) => {
                            self.budget.spend(context.items.len() as u64)?;
                            contexts.push(context);
                        }
                        None => at = otherwise,
                    }
                }
                Part::Leave { body } => match contexts.last_mut() {
                    Some(context) if context.index + 1 < context.items.len() => {
                        context.index += 1;
                        at = body;
                    }
                    _ => drop(contexts.pop()),
                },
                Part::Jump(to) => at = to,
            }
        }
        Ok(())
    }

    fn follow(
        &mut self,
        path: &Path,
        contexts: &[Context],
        stack: &mut Vec<Value>,
    ) -> Result<Value, Stop> {
        let this = |level: usize| &contexts[level].items[contexts[level].index];
        // A bound entity, or one member of a loop, is not a set whose size could be meant.
        let mut is_set = true;
        let mut value = match path.start {
            Start::Bound(referent) => referent.entity(self.slots).into(),
            Start::Unbound => Value::Empty,
            Start::This(level) => {
                is_set = !contexts[level].is_loop;
                this(level).clone()
            }
            Start::Either {
                level,
                name,
                bound,
                is_length,
            } => match (self.attribute(this(level), name), bound) {
                (Value::Empty, Some(referent)) => {
                    is_set = false;
                    referent.entity(self.slots).into()
                }
                (Value::Empty, None) if is_length && !contexts[level].is_loop => size(this(level)),
                (value, _) => value,
            },
            Start::Loop {
                fact,
                level,
                passed_over,
            } => {
                let mut loops = contexts
                    .iter()
                    .take(level + 1)
                    .filter(|context| context.is_loop);
                let found = loops.nth_back(passed_over);
                found.map(|context| context.fact(fact)).unwrap_or_default()
            }
            Start::Link(direction, name) => {
                let mut end = || stack.pop().and_then(|end| end.entity());
                match (end(), end()) {
                    (Some(right), Some(left)) => {
                        let link = Link::new(left, direction, right);
                        self.world.get(Owner::Link(link), name).clone()
                    }
                    _ => Value::Empty,
                }
            }
        };
        for step in &path.steps {
            value = match (step.kind, self.attribute(&value, step.name)) {
                (StepKind::Member(index), _) => self.member(&value, index)?,
                (StepKind::Length, Value::Empty) if is_set || value.entity().is_none() => {
                    size(&value)
                }
                (_, attribute) => attribute,
            };
            is_set = !matches!(step.kind, StepKind::Member(_));
        }
        Ok(value)
    }

    fn look_up(&mut self, owner: &Value, key: &Value) -> Result<Value, Stop> {
        let whole = key.number().filter(Decimal::is_integer);
        if let Some(index) = whole.and_then(|number| usize::try_from(number).ok()) {
            return self.member(owner, index);
        }
        Ok(match key.string() {
            Some("length") if owner.entity().is_none() => size(owner),
            name => {
                let name = name.and_then(|name| self.symbols.find(name));
                name.map(|name| self.attribute(owner, name))
                    .unwrap_or_default()
            }
        })
    }

    fn member(&mut self, set: &Value, index: usize) -> Result<Value, Stop> {
        self.budget
            .spend(index.min(set.len()) as u64 / ATTRIBUTES_IN_A_STEP)?;
        Ok(set
            .members()
            .nth(index)
            .cloned()
            .map_or(Value::Empty, Value::One))
    }

    fn attribute(&self, owner: &Value, name: Symbol) -> Value {
        let Some(entity) = owner.entity() else {
            return Value::Empty;
        };
        match (self.world.get(Owner::Entity(entity), name), name.pronoun()) {
            (Value::Empty, Some(form)) => {
                let table = [
                    ("male", HE),
                    ("female", SHE),
                    ("neuter", IT),
                    ("nonbinary", THEY),
                    ("plural", THEY),
                ];
                let row = table
                    .iter()
                    .find(|(gender, _)| self.world.has_gender(entity, gender));
                row.map(|(_, pronouns)| pronouns[form].into())
                    .unwrap_or_default()
            }
            (value, _) => value.clone(),
        }
    }

    fn print(&mut self, value: &Value, markup: Markup) -> Result<(), Stop> {
        for (index, member) in value.members().enumerate() {
            if index > 0 {
                self.budget.spend(1)?;
                self.html.push_str(", ");
            }
            match member {
                Member::Boolean(truth) => {
                    self.write(if *truth { "true" } else { "false" }, Markup::Raw)?
                }
                Member::Number(number) => {
                    let _ = write!(self.html, "{}", number.normalize());
                    self.check_room(0)?;
                }
                Member::String(text) => self.write(text, markup)?,
                Member::Entity(entity) => {
                    let world = self.world;
                    let symbols = self.symbols;
                    let name = world.get(Owner::Entity(*entity), Symbol::NAME).string();
                    let name = name.unwrap_or_else(|| symbols.name(world.entity(*entity).name));
                    self.write(name, markup)?;
                }
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &str, markup: Markup) -> Result<(), Stop> {
        self.check_room(text.len())?;
        match markup {
            Markup::Raw => self.html.push_str(text),
            Markup::Escaped => escape_with_quotes(text, self.html),
        }
        Ok(())
    }

    fn check_room(&self, bytes: usize) -> Result<(), Stop> {
        if self.html.len() + bytes > MAX_TEXT_BYTES {
            return Err(Stop::Text);
        }
        Ok(())
    }
}

impl Context {
    fn fact(&self, fact: LoopFact) -> Value {
        match fact {
            LoopFact::Index => Decimal::from(self.index).into(),
            LoopFact::First => (self.index == 0).into(),
            LoopFact::Last => (self.index + 1 == self.items.len()).into(),
        }
    }

    fn new(section: Section, value: Value, outer: Option<&Self>) -> Option<Self> {
        let single = |item| {
            Some(Self {
                items: vec![item],
                index: 0,
                is_loop: false,
            })
        };
        match section {
            Section::With if is_true(&value) || value.number().is_some() => single(value),
            Section::With => None,
            Section::Bare if !is_true(&value) => None,
            Section::Bare if value.boolean().is_some() => single(
                outer
                    .map(|outer| outer.items[outer.index].clone())
                    .unwrap_or_default(),
            ),
            _ if value.is_empty() => None,
            _ => Some(Self {
                items: value.members().cloned().map(Value::One).collect(),
                index: 0,
                is_loop: true,
            }),
        }
    }
}

fn size(set: &Value) -> Value {
    Decimal::from(set.len()).into()
}

fn is_true(value: &Value) -> bool {
    match value {
        Value::Empty => false,
        Value::One(Member::Boolean(truth)) => *truth,
        Value::One(Member::Number(number)) => !number.is_zero(),
        Value::One(Member::String(text)) => !text.is_empty(),
        _ => true,
    }
}
