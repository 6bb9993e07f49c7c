//! Runs a template over the world.

use std::fmt::Write;

use rust_decimal::Decimal;

use super::{Markup, Part, Path, Section, Start, Template};
use crate::chance::Generator;
use crate::source::escape_with_quotes;
use crate::source::limits::{Budget, MAX_TEXT_BYTES, Stop};
use crate::story::lists::{Halt, Lists, Pools};
use crate::story::symbols::{PRONOUNS, Symbol, Symbols};
use crate::story::world::{EntityId, Member, Owner, Value, World};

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
                        .spend(path.attributes.len() as u64 / ATTRIBUTES_IN_A_STEP)?;
                    stack.push(self.follow(path, &contexts));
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
                    let genders = ["male", "female"];
                    let place = genders
                        .iter()
                        .position(|gender| self.has_gender(&entity, gender));
                    stack.push(
                        words
                            .nth(place.unwrap_or(genders.len()))
                            .unwrap_or_default(),
                    );
                }
                Part::Lookup => {
                    let name = pop();
                    let owner = pop();
                    let name = name.string().and_then(|name| self.symbols.find(name));
                    stack.push(
                        name.map(|name| self.attribute(&owner, name))
                            .unwrap_or_default(),
                    );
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

    fn follow(&self, path: &Path, contexts: &[Context]) -> Value {
        let this = |level: usize| &contexts[level].items[contexts[level].index];
        let counted = |level: usize, fact: fn(&Context) -> Value| {
            contexts[..=level]
                .iter()
                .rfind(|context| context.is_loop)
                .map(fact)
                .unwrap_or_default()
        };
        let start = match path.start {
            Start::Bound(referent) => referent.entity(self.slots).into(),
            Start::Unbound => Value::Empty,
            Start::This(level) => this(level).clone(),
            Start::Either { level, name, bound } => {
                match (self.attribute(this(level), name), bound) {
                    (Value::Empty, Some(referent)) => referent.entity(self.slots).into(),
                    (value, _) => value,
                }
            }
            Start::Index(level) => counted(level, |context| Decimal::from(context.index).into()),
            Start::First(level) => counted(level, |context| (context.index == 0).into()),
            Start::Last(level) => counted(level, |context| {
                (context.index + 1 == context.items.len()).into()
            }),
        };
        path.attributes
            .iter()
            .fold(start, |value, &(name, _)| self.attribute(&value, name))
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
                    .find(|(gender, _)| self.has_gender(owner, gender));
                row.map(|(_, pronouns)| pronouns[form].into())
                    .unwrap_or_default()
            }
            (value, _) => value.clone(),
        }
    }

    fn has_gender(&self, owner: &Value, gender: &str) -> bool {
        let held = owner.entity().and_then(|entity| {
            self.world
                .get(Owner::Entity(entity), Symbol::GENDER)
                .string()
        });
        held.is_some_and(|held| held.eq_ignore_ascii_case(gender))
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
    fn new(section: Section, value: Value, outer: Option<&Self>) -> Option<Self> {
        let single = |item| {
            Some(Self {
                items: vec![item],
                index: 0,
                is_loop: false,
            })
        };
        match section {
            Section::With | Section::Bare if !is_true(&value) => None,
            Section::With => single(value),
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

fn is_true(value: &Value) -> bool {
    match value {
        Value::Empty => false,
        Value::One(Member::Boolean(truth)) => *truth,
        Value::One(Member::Number(number)) => !number.is_zero(),
        Value::One(Member::String(text)) => !text.is_empty(),
        _ => true,
    }
}
