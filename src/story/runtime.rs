//! One run of a story: its world, its seed, and the goals that it can go on with.
//!
//! A scene's seed is one number. Each goal is planned with a generator made from that number and the goal's
//! name, so trying a goal for the menu disturbs nothing, and playing it repeats the plan that was found.

use foldhash::HashSet;

use super::TraceEntry;
use super::lists::Pools;
use super::planner::{Mark, Observer, Planner, PlayState, Trace, Tree};
use super::program::{GoalId, Story};
use super::state::describe_world;
use super::world::World;
use crate::chance::{Generator, fingerprint};
use crate::source::limits::Limits;
use crate::source::wording::{clip, quoted};
use crate::source::{Diagnostic, Diagnostics};

/// A message shows no more of a label.
const MAX_LABEL_CHARS: usize = 80;

pub(super) struct Runtime {
    pub(super) state: PlayState,
    pub(super) limits: Limits,
    /// Decides the next scene.
    pub(super) scene_seed: u64,
    /// The point just after a `state` that is the same in every run.
    fixed_opening: Option<Mark>,
    /// While there is one, every state and attempt is added to it.
    pub(super) trace: Option<Vec<TraceEntry>>,
    /// Goals that other goals' searches have ruled out. Clear it when the state changes.
    pub(super) unsatisfiable: HashSet<GoalId>,
    /// How many strategies have been tried, by searches that did not use up a limit.
    pub(super) strategies_tried: u64,
    /// By all the searches for goals.
    pub(super) steps_taken: u64,
}

/// What becomes of a plan that is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// It is taken back.
    Trial,
    Narration,
    /// Its tree is kept too.
    Inspection,
    /// Its strategies are kept too.
    Counting,
}

#[derive(Clone, Default)]
pub(crate) struct Scene {
    pub(crate) html: String,
    /// None if it came of statements from outside the story.
    pub(super) goal: Option<GoalId>,
    pub(super) tree: Tree,
    /// Each use of a strategy, by its goal and its index there.
    pub(super) strategies: Vec<(GoalId, usize)>,
}

impl Scene {
    /// The label of the goal that was chosen.
    pub(crate) fn heading<'a>(&self, story: &'a Story) -> Option<&'a str> {
        self.goal.map(|goal| story.goal(goal).label.as_str())
    }
}

impl Runtime {
    /// It cannot be used until it has been opened.
    pub(super) fn new(story: &Story, limits: &Limits) -> Self {
        let state = PlayState {
            world: World::default(),
            pools: Pools::new(&story.lists, limits),
        };
        Self {
            state,
            limits: limits.clone(),
            scene_seed: 0,
            fixed_opening: None,
            trace: None,
            unsatisfiable: HashSet::default(),
            strategies_tried: 0,
            steps_taken: 0,
        }
    }

    /// Starts from the story's `state`.
    pub(super) fn open(&mut self, story: &Story, opening_seed: u64) -> Result<(), Diagnostics> {
        let mut random = Generator::from_key(opening_seed);
        match self.fixed_opening {
            Some(opening) => self.state.roll_back(opening),
            None => self.state.world.roll_back(0),
        }
        self.state.pools.start_over(&story.lists, &mut random)?;
        if self.fixed_opening.is_none() {
            self.set_up_state(story, random)?;
        }
        Ok(())
    }

    fn set_up_state(&mut self, story: &Story, random: Generator) -> Result<(), Diagnostics> {
        for entity in &story.entities {
            self.state.world.create(entity.kind, entity.name);
        }
        let mut planner = Planner::new(story, &mut self.state, &self.limits, random);
        let mut errors = Diagnostics::default();
        for state in &story.state {
            if let Err(halt) = planner.set_up_state(state, &mut errors) {
                errors.push(planner.halted(halt, "the story's state"));
                break;
            }
        }
        if errors.has_errors() {
            return Err(errors);
        }
        let is_fixed = story
            .state
            .iter()
            .flat_map(|state| &state.statements)
            .all(|statement| statement.rolls.is_empty());
        self.fixed_opening = is_fixed.then(|| self.state.mark());
        Ok(())
    }

    pub(super) fn planner<'a>(&'a mut self, story: &'a Story, name: &str) -> Planner<'a> {
        Planner::new(
            story,
            &mut self.state,
            &self.limits,
            Generator::from_key(self.scene_seed ^ fingerprint(name)),
        )
    }

    /// Looks for a way to satisfy a goal without parameters. Unless it is a trial, the story moves on.
    pub(super) fn plan(
        &mut self,
        story: &Story,
        id: GoalId,
        purpose: Purpose,
    ) -> Result<Option<Scene>, Diagnostic> {
        let goal = story.goal(id);
        let before = self.state.mark();
        let is_traced = self.trace.is_some();
        let name = story.symbols.name(goal.name);
        let mut planner = self.planner(story, name);
        if is_traced {
            planner.observer = Observer::Trace(Trace::default());
        }
        let scene = match planner.satisfy(goal) {
            Ok(true) => {
                let tree = if purpose == Purpose::Inspection {
                    planner.tree()
                } else {
                    Tree::default()
                };
                let mut strategies = Vec::new();
                if purpose == Purpose::Counting {
                    strategies = planner.strategies();
                }
                Ok(Some(Scene {
                    strategies,
                    goal: Some(id),
                    html: std::mem::take(&mut planner.narration),
                    tree,
                }))
            }
            Ok(false) => Ok(None),
            Err(halt) => Err(planner.halted(halt, &format!("the goal {}", story.mention(id)))),
        };
        let steps = planner.steps_taken();
        let Planner {
            observer,
            unsatisfiable,
            strategies_tried,
            ..
        } = planner;
        if scene.is_ok() || !unsatisfiable.is_empty() {
            self.strategies_tried += strategies_tried;
        }
        self.steps_taken = self.steps_taken.saturating_add(steps);
        self.unsatisfiable.extend(unsatisfiable);
        if let (Observer::Trace(trace), Some(entries)) = (observer, &mut self.trace) {
            entries.push(trace.into_entry());
        }
        if purpose == Purpose::Trial || !matches!(scene, Ok(Some(_))) {
            self.state.roll_back(before);
            self.state.pools.discard_warnings();
        }
        scene
    }

    pub(super) fn take_trace(&mut self) -> Vec<TraceEntry> {
        self.trace.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(super) fn trace_state(&mut self, story: &Story) {
        if let Some(entries) = &mut self.trace {
            entries.push(TraceEntry::World(describe_world(story, &self.state.world)));
        }
    }
}

impl Story {
    /// The goals that a reader could be offered.
    pub(super) fn choices(&self) -> impl Iterator<Item = GoalId> {
        self.goals()
            .filter(|(_, goal)| goal.parameters.is_empty())
            .map(|(id, _)| id)
    }

    /// For messages: the name, and the label if that is different.
    pub(super) fn mention(&self, id: GoalId) -> String {
        let name = self.symbols.name(self.goal(id).name);
        let label = &self.goal(id).label;
        if name == label {
            quoted(name)
        } else {
            format!("{} (\"{}\")", quoted(name), clip(label, MAX_LABEL_CHARS))
        }
    }
}
