//! A story with a reader: the menu, the moves made so far, and ways to go back over them.

mod enter;
mod inspect;
mod record;
mod typing;

#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering;

pub(crate) use enter::Answer;
use foldhash::HashMap;
use record::Act;
pub(crate) use record::{Move, Record};

use super::TraceEntry;
use super::autoplay::left_off_the_menu;
use super::narration::{Headings, Page};
use super::planner::Mark;
use super::program::{GoalId, Story};
use super::runtime::{Purpose, Runtime, Scene};
use super::symbols::Symbol;
use super::world::EntityId;
use crate::chance::Generator;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::count;
use crate::source::{Diagnostic, Diagnostics, Source};

pub(crate) struct Playthrough {
    story: Story,
    runtime: Runtime,
    /// The seed with which the state was set up.
    opening_seed: u64,
    history: Vec<HistoryEntry>,
    /// Moves that held before the story was edited, and may again.
    lapsed: Vec<Move>,
    /// The names bound at the prompt.
    names: HashMap<Symbol, EntityId>,
    /// The goals on offer, once they have been looked for.
    menu: Option<Vec<GoalId>>,
    warnings: Diagnostics,
}

/// A move that has been made, and how to take it back.
struct HistoryEntry {
    made: Move,
    scene: Scene,
    /// Of an expression.
    value: Option<String>,
    state: Mark,
    /// What the names that it bound were before.
    hidden: Vec<(Symbol, Option<EntityId>)>,
}

/// How many times a reroll looks for a scene that reads differently.
const MAX_REROLL_TRIES: usize = 24;

impl Playthrough {
    pub(crate) fn story(&self) -> &Story {
        &self.story
    }

    /// Warnings that play has given rise to since they were last taken.
    pub(crate) fn take_warnings(&mut self) -> Diagnostics {
        std::mem::take(&mut self.warnings)
    }

    /// From now on, keeps each state and attempt for [`Self::take_trace`].
    pub(crate) fn start_tracing(&mut self) {
        self.runtime.trace = Some(Vec::new());
    }

    pub(crate) fn take_trace(&mut self) -> Vec<TraceEntry> {
        self.runtime.take_trace()
    }

    /// Decides the next scene. Give another after each move.
    pub(crate) fn set_scene_seed(&mut self, scene_seed: u64) {
        if self.runtime.scene_seed != scene_seed {
            self.runtime.scene_seed = scene_seed;
            self.menu = None;
        }
    }

    fn new(story: Story, opening_seed: u64, limits: &Limits) -> Result<Self, Diagnostics> {
        let mut runtime = Runtime::new(&story, limits);
        let mut warnings = Diagnostics::default();
        runtime.open(&story, opening_seed)?;
        runtime.state.pools.report(&story.lists, &mut warnings);
        Ok(Self {
            story,
            runtime,
            opening_seed,
            history: Vec::new(),
            lapsed: Vec::new(),
            names: HashMap::default(),
            menu: None,
            warnings,
        })
    }

    fn offered(&mut self) -> Result<&[GoalId], Diagnostic> {
        if self.menu.is_none() {
            self.runtime.trace_state(&self.story);
            let mut menu = Vec::new();
            self.runtime.unsatisfiable.clear();
            for goal in self.story.choices() {
                if self.runtime.unsatisfiable.contains(&goal) {
                    continue;
                }
                match self.runtime.plan(&self.story, goal, Purpose::Trial) {
                    Ok(scene) => menu.extend(scene.map(|_| goal)),
                    Err(_) if self.runtime.limits.interrupted() => {
                        return Err(Stop::Interrupted.diagnostic(""));
                    }
                    Err(error) => self.warnings.push(left_off_the_menu(&error)),
                }
            }
            self.menu = Some(menu);
        }
        Ok(self.menu.as_deref().unwrap_or_default())
    }

    /// The labels of the goals that can be satisfied now. It fails only on Ctrl-C.
    pub(crate) fn menu(&mut self) -> Result<Vec<&str>, Diagnostic> {
        let offered = self.offered()?.to_vec();
        Ok(offered
            .into_iter()
            .map(|goal| self.story.goal(goal).label.as_str())
            .collect())
    }

    /// Plays the goal with this number on the menu, from 1.
    fn choose_number(&mut self, number: usize) -> Result<(), Diagnostic> {
        let offered = self.offered()?;
        let Some(&goal) = number.checked_sub(1).and_then(|index| offered.get(index)) else {
            let message = format!(
                "the menu has no number {number}: {} on offer",
                match offered.len() {
                    0 => "no goal is".into(),
                    1 => "1 goal is".into(),
                    goals => count(goals, "goal") + " are",
                }
            );
            return Err(Diagnostic::error("not-offered", message)
                .hint("`:goals` lists them, and `:why GOAL` says what stops another"));
        };
        self.choose_among(&[goal])
    }

    fn choose_among(&mut self, goals: &[GoalId]) -> Result<(), Diagnostic> {
        for &goal in goals {
            if self.play(goal)? {
                return Ok(());
            }
        }
        Err(self.runtime.refusal(&self.story, goals[0]))
    }

    fn play(&mut self, id: GoalId) -> Result<bool, Diagnostic> {
        let state = self.runtime.state.mark();
        let scene_seed = self.runtime.scene_seed;
        let Some(scene) = self.runtime.plan(&self.story, id, Purpose::Inspection)? else {
            return Ok(false);
        };
        let goal = self.story.goal(id);
        let act = Act::Goal {
            name: self.story.symbols.name(goal.name).into(),
            label: goal.label.clone(),
        };
        self.remember(HistoryEntry {
            made: Move { act, scene_seed },
            scene,
            value: None,
            state,
            hidden: Vec::new(),
        });
        Ok(true)
    }

    fn remember(&mut self, entry: HistoryEntry) {
        self.runtime
            .state
            .pools
            .report(&self.story.lists, &mut self.warnings);
        self.history.push(entry);
        self.menu = None;
    }

    /// Takes back the last move, and its seed.
    fn take_back(&mut self) -> Option<HistoryEntry> {
        let entry = self.history.pop()?;
        self.runtime.state.roll_back(entry.state);
        for &(name, before) in entry.hidden.iter().rev() {
            match before {
                Some(entity) => self.names.insert(name, entity),
                None => self.names.remove(&name),
            };
        }
        self.runtime.scene_seed = entry.made.scene_seed;
        self.menu = None;
        Some(entry)
    }

    /// Makes the last move once more, on top of itself.
    pub(crate) fn again(&mut self) -> Result<Answer, Diagnostics> {
        let last = self.history.last().ok_or_else(nothing_played)?;
        match last.made.act.clone() {
            Act::Goal { name, label } => {
                let goal = self
                    .recorded_goal(&name, &label)
                    .ok_or_else(nothing_played)?;
                self.choose_among(&[goal])?;
            }
            Act::Typed(text) => drop(self.run(&Source::new("prompt", text))?),
        }
        Ok(self.last_answer())
    }

    /// Takes the last move back and makes it with another seed: to another text, if there is one.
    pub(crate) fn reroll(&mut self) -> Result<Answer, Diagnostics> {
        let mut scene_seeds = Generator::from_key(self.runtime.scene_seed);
        let old = self.take_back().ok_or_else(nothing_played)?;
        let mut kept = old.made.clone();
        let trace = self.runtime.trace.take();
        for _ in 0..MAX_REROLL_TRIES {
            let again = Move {
                scene_seed: scene_seeds.bits(),
                ..kept.clone()
            };
            match self.make(&again) {
                Ok(true) => kept = again,
                Ok(false) => continue,
                Err(_) => break,
            }
            if self
                .take_back()
                .is_some_and(|new| new.scene.html != old.scene.html || new.value != old.value)
            {
                break;
            }
        }
        // The move has been made before, and giving up on it now would lose it.
        let was_interrupted = self.runtime.limits.interrupt.swap(false, Ordering::Relaxed);
        self.runtime.trace = trace;
        self.make(if was_interrupted { &old.made } else { &kept })?;
        if was_interrupted {
            Err(Stop::Interrupted.diagnostic("").into())
        } else {
            Ok(self.last_answer())
        }
    }

    /// The story so far as a whole page.
    pub(crate) fn page(&self, headings: Headings) -> String {
        let scenes = self.history.iter().map(|entry| &entry.scene);
        Page::start(self.story.title())
            + &Page::default().telling(&self.story, scenes, headings)
            + Page::END
    }

    /// The HTML of each move's scene.
    pub(crate) fn narration(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.history.iter().map(|entry| entry.scene.html.as_str())
    }
}

fn nothing_played() -> Diagnostic {
    Diagnostic::error("nothing", "no scene has been played yet").hint("choose a goal by its number")
}
