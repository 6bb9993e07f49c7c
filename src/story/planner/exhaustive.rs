//! On small random stories, the planner must offer what exhaustive search finds, and play to a world that
//! exhaustive search can reach. The search here shares no code with it, and copies the world at every turn.

use std::collections::{BTreeMap, BTreeSet};

use crate::chance::Generator;
use crate::story::Story;
use crate::story::runtime::{Purpose, Runtime};
use crate::story::testing::{limits, story};
use crate::story::world::{Owner, World};

/// A name is an index into the entities in scope: first those of the state, then each one bound since.
type Name = usize;

const CAST: usize = 3;
const ATTRIBUTES: [&str; 3] = ["red", "tall", "owes"];

/// An entity's attribute, or with `owes`, a one-way relationship's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
struct Place(usize, Name, Name);

enum Condition {
    Is(Place, Option<u64>),
    Less(Place, Place),
    Same(Name, Name),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
}

enum Statement {
    Set(Place, Option<u64>),
    Copy(Place, Place),
    /// With how many names it binds.
    Some(usize, Condition),
    Every(Condition),
    Call(usize, Vec<Name>),
}

/// If it declares an entity, that is the first name after its parameters.
struct Strategy(bool, Vec<Statement>);

struct Goal(usize, Vec<Strategy>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
struct Model(usize, BTreeMap<Place, u64>);

struct Author(Generator);

impl Author {
    fn place(&mut self, names: usize) -> Place {
        Place(
            self.0.index(ATTRIBUTES.len()),
            self.name(names),
            self.name(names),
        )
    }

    /// The latest names are the likeliest.
    fn name(&mut self, names: usize) -> Name {
        self.0.index(names).max(self.0.index(names))
    }

    fn value(&mut self) -> Option<u64> {
        self.0.below(3).checked_sub(1)
    }

    fn condition(&mut self, names: usize) -> Condition {
        match self.0.below(12) {
            0 => Condition::And(Box::new([self.condition(names), self.condition(names)])),
            1 => Condition::Or(Box::new([self.condition(names), self.condition(names)])),
            2..=3 => Condition::Not(Box::new(self.condition(names))),
            4 => Condition::Less(self.place(names), self.place(names)),
            5..=6 => Condition::Same(self.name(names), self.name(names)),
            _ => Condition::Is(self.place(names), self.value()),
        }
    }

    /// `later` holds the parameter counts of the goals that it may call.
    fn strategy(&mut self, parameters: usize, later: &[usize]) -> Strategy {
        let declares = self.0.below(8) == 0;
        let mut names = CAST + parameters + usize::from(declares);
        let mut statements = Vec::new();
        for _ in 0..=self.0.below(5) {
            let binds = self.0.index(3) * usize::from(names < CAST + 3);
            let statement = match self.0.below(12) {
                0..=3 if !later.is_empty() => {
                    let goal = self.0.index(later.len());
                    Statement::Call(goal, (0..later[goal]).map(|_| self.name(names)).collect())
                }
                0..=4 => Statement::Set(self.place(names), self.value()),
                5 => Statement::Copy(self.place(names), self.place(names)),
                6 => Statement::Every(self.condition(names + 1)),
                7..=8 => Statement::Some(0, self.condition(names)),
                _ => Statement::Some(binds, self.condition(names + binds)),
            };
            names += match statement {
                Statement::Some(binds, _) => binds,
                Statement::Every(_) => 1,
                _ => 0,
            };
            statements.push(statement);
        }
        Strategy(declares, statements)
    }

    /// A goal calls only those before it, so every search ends.
    fn goals(&mut self) -> Vec<Goal> {
        let counts = [self.0.index(3), self.0.index(2), self.0.index(2), 0, 0];
        let mut goal = |at: usize| {
            (0..=self.0.below(2))
                .map(|_| self.strategy(counts[at], &counts[..at]))
                .collect()
        };
        (0..counts.len())
            .map(|at| Goal(counts[at], goal(at)))
            .collect()
    }
}

impl Place {
    fn written(self) -> String {
        let Self(attribute, left, right) = self;
        if attribute == 2 {
            format!("(n{left}->n{right}).owes")
        } else {
            format!("n{left}.{}", ATTRIBUTES[attribute])
        }
    }

    fn among(self, scope: &[usize]) -> Self {
        Self(
            self.0,
            scope[self.1],
            if self.0 == 2 { scope[self.2] } else { 0 },
        )
    }
}

fn literal(value: Option<u64>) -> String {
    value.map_or("empty".into(), |number| number.to_string())
}

fn parameters(first: Name, count: usize) -> String {
    (first..first + count)
        .map(|name| format!("p n{name}"))
        .collect::<Vec<_>>()
        .join(", ")
}

impl Condition {
    fn written(&self) -> String {
        match self {
            Self::Is(place, value) => format!("{} == {}", place.written(), literal(*value)),
            Self::Less(left, right) => format!("{} < {}", left.written(), right.written()),
            Self::Same(left, right) => format!("n{left} == n{right}"),
            Self::Not(inner) => format!("not ({})", inner.written()),
            Self::And(both) => format!("({} and {})", both[0].written(), both[1].written()),
            Self::Or(both) => format!("({} or {})", both[0].written(), both[1].written()),
        }
    }

    fn truth(&self, model: &Model, scope: &[usize]) -> Option<bool> {
        let get = |place: &Place| model.1.get(&place.among(scope)).copied();
        Some(match self {
            Self::Is(place, value) => get(place) == *value,
            Self::Less(left, right) => get(left)? < get(right)?,
            Self::Same(left, right) => scope[*left] == scope[*right],
            Self::Not(inner) => !inner.truth(model, scope)?,
            Self::And(both) => both[0].truth(model, scope)? && both[1].truth(model, scope)?,
            Self::Or(both) => both[0].truth(model, scope)? || both[1].truth(model, scope)?,
        })
    }
}

fn written(goals: &[Goal]) -> String {
    let mut text = "state { p n0 { red := 1 } p n1 { red := 0 tall := 1 } p n2 { } }\n".to_owned();
    for (at, Goal(count, strategies)) in goals.iter().enumerate() {
        text += &format!("goal g{at}({}) {{\n", parameters(CAST, *count));
        for Strategy(declares, statements) in strategies {
            let mut names = CAST + count + usize::from(*declares);
            text += " strategy {\n";
            for statement in statements {
                let mut bind = |count| parameters((names, names += count).0, count);
                text += &match statement {
                    Statement::Set(place, value) => {
                        format!("  {} := {}\n", place.written(), literal(*value))
                    }
                    Statement::Copy(to, from) => {
                        format!("  {} := {}\n", to.written(), from.written())
                    }
                    Statement::Some(binds, condition) => {
                        format!("  {} ?= {}\n", bind(*binds), condition.written())
                    }
                    Statement::Every(condition) => {
                        format!("  {} ? {}\n", bind(1), condition.written())
                    }
                    Statement::Call(goal, names) => {
                        format!(
                            "  g{goal}({})\n",
                            names
                                .iter()
                                .map(|name| format!("n{name}"))
                                .collect::<Vec<_>>()
                                .join(", ")
                        )
                    }
                };
            }
            text += &if *declares {
                format!("  p n{} {{ }} }}\n", CAST + count)
            } else {
                " }\n".into()
            };
        }
        text += "}\n";
    }
    text
}

/// Every world in which the goal can end.
fn endings(goals: &[Goal], goal: usize, arguments: &[usize], start: &Model) -> BTreeSet<Model> {
    let mut endings = BTreeSet::new();
    for Strategy(declares, statements) in &goals[goal].1 {
        let scope: Vec<usize> = (0..CAST)
            .chain(arguments.iter().copied())
            .chain(declares.then_some(start.0))
            .collect();
        let mut ways = BTreeSet::from([(
            Model(start.0 + usize::from(*declares), start.1.clone()),
            scope,
        )]);
        for statement in statements {
            ways = ways
                .iter()
                .flat_map(|(model, scope)| successors(goals, statement, model, scope))
                .collect();
        }
        endings.extend(ways.into_iter().map(|(model, _)| model));
    }
    endings
}

fn successors(
    goals: &[Goal],
    statement: &Statement,
    model: &Model,
    scope: &[usize],
) -> Vec<(Model, Vec<usize>)> {
    let set = |place: &Place, value: Option<u64>| {
        let mut model = model.clone();
        model.1.remove(&place.among(scope));
        model
            .1
            .extend(value.map(|value| (place.among(scope), value)));
        vec![(model, scope.to_vec())]
    };
    let meeting = |binds: usize, condition: &Condition| -> Vec<_> {
        let wider = |scopes: Vec<Vec<usize>>, _| {
            scopes
                .iter()
                .flat_map(|it| (0..model.0).map(move |next| [it, &[next][..]].concat()))
                .collect()
        };
        let scopes = (0..binds).fold(vec![scope.to_vec()], wider).into_iter();
        scopes
            .filter(|scope| condition.truth(model, scope) == Some(true))
            .map(|scope| (model.clone(), scope))
            .collect()
    };
    match statement {
        Statement::Set(place, value) => set(place, *value),
        Statement::Copy(to, from) => set(to, model.1.get(&from.among(scope)).copied()),
        Statement::Some(binds, condition) => meeting(*binds, condition),
        Statement::Every(condition) => Some(meeting(1, condition))
            .filter(|all| all.len() == model.0)
            .unwrap_or_default(),
        Statement::Call(goal, names) => {
            let arguments: Vec<usize> = names.iter().map(|&name| scope[name]).collect();
            endings(goals, *goal, &arguments, model)
                .into_iter()
                .map(|ending| (ending, scope.to_vec()))
                .collect()
        }
    }
}

fn model_of(story: &Story, world: &World) -> Model {
    let entities = world.entities().map(|(id, _)| (Owner::Entity(id), id.0, 0));
    let links = world
        .links()
        .into_iter()
        .map(|link| (Owner::Link(link), link.left.0, link.right.0));
    let mut facts = BTreeMap::new();
    for (owner, left, right) in entities.chain(links) {
        for (name, value) in world.attributes(owner) {
            let attribute = ATTRIBUTES
                .iter()
                .position(|&it| it == story.symbols.name(*name))
                .unwrap();
            facts.insert(
                Place(attribute, left as usize, right as usize),
                value.number().unwrap().try_into().unwrap(),
            );
        }
    }
    Model(world.entities().count(), facts)
}

#[test]
fn the_menu_is_what_exhaustive_search_finds() {
    let mut verdicts = [0, 0];
    for seed in 0..250 {
        let goals = Author(Generator::from_key(seed)).goals();
        let text = written(&goals);
        let limits = limits(1_000_000);
        let story = story(&text);
        let mut runtime = Runtime::new(&story, &limits);
        runtime.open(&story, seed).unwrap();
        for id in story.choices() {
            let before = model_of(&story, &runtime.state.world);
            let expected = endings(&goals, id.0 as usize, &[], &before);
            for purpose in [Purpose::Trial, Purpose::Narration] {
                let is_offered = runtime.plan(&story, id, purpose).unwrap().is_some();
                let after = model_of(&story, &runtime.state.world);
                assert_eq!(is_offered, !expected.is_empty(), "g{} of\n{text}", id.0);
                let has_played = is_offered && purpose == Purpose::Narration;
                assert!(
                    if has_played {
                        expected.contains(&after)
                    } else {
                        after == before
                    },
                    "g{} of\n{text}",
                    id.0
                );
            }
            verdicts[usize::from(expected.is_empty())] += 1;
        }
    }
    assert!(
        verdicts.iter().all(|&times| times > 150),
        "the stories are too easy or too hard: {verdicts:?}"
    );
}
