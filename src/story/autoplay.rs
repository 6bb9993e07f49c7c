//! Tells a story with no reader: the goals that were asked for, then some at random.

use foldhash::{HashMap, HashSet};

use super::TraceEntry;
use super::program::{GoalId, Story};
use super::runtime::{Purpose, Runtime, Scene};
use super::snippet::{Outcome, Snippet};
use crate::chance::Generator;
use crate::source::limits::{Limits, MAX_KEPT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, escape_with_quotes};

/// Trying every goal may start this many strategies, however low the step limit is.
const MIN_TRIAL_STRATEGIES: u64 = 50_000;
/// Otherwise it may start one for every so many steps of the limit.
const TRIAL_SHARE_OF_STEPS: u64 = 8;

/// Makes runs of a story one after another. Each thread has its own.
pub(crate) struct AutoPlayer<'a> {
    story: &'a Story,
    pub(super) runtime: Runtime,
    /// Of the goals that it plays.
    pub(super) purpose: Purpose,
    /// Gives each scene its seed.
    generator: Generator,
    /// The goals that have been reported as passing a limit.
    over_limit: HashSet<GoalId>,
    has_tried_every_goal: bool,
    /// The goals that have been tried in this scene and cannot be played, so as not to search twice.
    unplayable: HashMap<GoalId, Result<(), Diagnostic>>,
    warnings: Diagnostics,
}

impl<'a> AutoPlayer<'a> {
    pub(crate) fn new(story: &'a Story, limits: &Limits) -> Self {
        Self {
            story,
            runtime: Runtime::new(story, limits),
            purpose: Purpose::Narration,
            generator: Generator::from_key(0),
            over_limit: HashSet::default(),
            unplayable: HashMap::default(),
            has_tried_every_goal: false,
            warnings: Diagnostics::default(),
        }
    }

    /// Keeps each state and attempt for [`Self::take_trace`].
    pub(crate) fn traced(mut self) -> Self {
        self.runtime.trace = Some(Vec::new());
        self
    }

    /// Starts a new run.
    pub(crate) fn open(&mut self, mut generator: Generator) -> Result<(), Diagnostics> {
        self.runtime.open(self.story, generator.bits())?;
        self.generator = generator;
        self.start_next_scene();
        Ok(())
    }

    fn start_next_scene(&mut self) {
        self.has_tried_every_goal = false;
        self.unplayable.clear();
        self.runtime.unsatisfiable.clear();
        self.runtime.scene_seed = self.generator.bits();
        self.runtime
            .state
            .pools
            .report(&self.story.lists, &mut self.warnings);
    }

    /// Tries every goal, as the menu would, so as to trace them and name those that pass a limit. It has no
    /// effect on what is told, so unless it is traced it gives up once the sound goals have taken long.
    pub(crate) fn try_every_goal(&mut self) {
        if std::mem::replace(&mut self.has_tried_every_goal, true) {
            return;
        }
        self.runtime.trace_state(self.story);
        let enough = self.runtime.strategies_tried
            + (self.runtime.limits.max_steps / TRIAL_SHARE_OF_STEPS).max(MIN_TRIAL_STRATEGIES);
        for goal in self.story.choices() {
            if self.runtime.strategies_tried > enough && self.runtime.trace.is_none() {
                break;
            }
            if self.over_limit.contains(&goal) || self.runtime.unsatisfiable.contains(&goal) {
                continue;
            }
            match self.runtime.plan(self.story, goal, Purpose::Trial) {
                Ok(Some(_)) => {}
                Ok(None) => drop(self.unplayable.insert(goal, Ok(()))),
                Err(error) => {
                    self.warn(goal, &error);
                    self.unplayable.insert(goal, Err(error));
                }
            }
        }
    }

    /// Plays a goal by its name or label.
    pub(crate) fn choose(&mut self, wanted: &str) -> Result<Scene, Diagnostic> {
        let goals = self.story.choices_called(wanted)?;
        for &goal in &goals {
            if let Some(scene) = self.play(goal)? {
                return Ok(scene);
            }
        }
        Err(self.runtime.refusal(self.story, goals[0]))
    }

    /// Plays one of the goals on offer, each as likely as another. `None` if there is none.
    pub(crate) fn choose_any(&mut self) -> Option<Scene> {
        let mut goals = Vec::from_iter(self.story.choices());
        let mut random = Generator::from_key(!self.runtime.scene_seed);
        while !goals.is_empty() {
            let goal = goals.swap_remove(random.index(goals.len()));
            if self.runtime.unsatisfiable.contains(&goal) {
                continue;
            }
            match self.play(goal) {
                Ok(None) => {}
                Ok(scene) => return scene,
                Err(error) => self.warn(goal, &error),
            }
        }
        None
    }

    fn play(&mut self, goal: GoalId) -> Result<Option<Scene>, Diagnostic> {
        if let Some(failure) = self.unplayable.get(&goal) {
            return failure.clone().map(|()| None);
        }
        Ok(self
            .runtime
            .plan(self.story, goal, self.purpose)?
            .inspect(|_| self.start_next_scene()))
    }

    /// Gives the snippet's narration, and after it any value.
    pub(crate) fn run(&mut self, snippet: &Snippet) -> Result<Scene, Diagnostic> {
        let Outcome {
            mut scene, value, ..
        } = self.runtime.run(self.story, snippet)?;
        if let Some(value) = &value {
            escape_with_quotes(value, &mut scene.html);
        }
        if !snippet.only_asks() {
            self.start_next_scene();
        }
        Ok(scene)
    }

    fn warn(&mut self, goal: GoalId, error: &Diagnostic) {
        if self.over_limit.insert(goal) {
            self.warnings.push(left_off_the_menu(error));
        }
    }

    /// Says why a run could not start: in a note, or an error if some goal passed a limit.
    pub(crate) fn nothing_on_offer(&self) -> Result<Diagnostic, Diagnostic> {
        if !self.over_limit.is_empty() {
            return Err(Diagnostic::error(
                "limit",
                "no goal could be played within the limits",
            ));
        }
        Ok(
            Diagnostic::note("silent", "no goal is on offer, so there is nothing to tell").hint(
                match self.story.choices().next() {
                    Some(_) => "`--choose GOAL` says what stops one",
                    None => {
                        "the reader chooses among goals without parameters, and this story has none"
                    }
                },
            ),
        )
    }

    /// Whether the scenes so far have made the world too large.
    pub(crate) fn check_memory(&self) -> Result<(), Stop> {
        if self.runtime.state.bytes() > MAX_KEPT_BYTES {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    pub(crate) fn take_warnings(&mut self) -> Diagnostics {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn take_trace(&mut self) -> Vec<TraceEntry> {
        self.runtime.take_trace()
    }
}

/// The same error as a warning, since the other goals still play.
pub(super) fn left_off_the_menu(error: &Diagnostic) -> Diagnostic {
    let warning = Diagnostic::warning(
        "limit",
        format!("{}, so it is left off the menu", error.message()),
    );
    let warning = error.labels().iter().fold(warning, |warning, label| {
        warning.at(label.place.clone(), &label.text)
    });
    error.hints().iter().fold(warning, Diagnostic::hint)
}
