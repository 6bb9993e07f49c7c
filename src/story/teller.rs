//! Tells a story with no reader: the goals that were asked for, then some at random.

use foldhash::HashSet;

use super::outline::Row;
use super::program::{GoalId, Story};
use super::telling::{Purpose, Scene, Telling};
use crate::chance::Generator;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics};

/// Makes tellings one after another. Each thread has its own.
pub(crate) struct Teller<'a> {
    story: &'a Story,
    telling: Telling,
    /// The goals that have been reported as passing a limit.
    troublesome: HashSet<GoalId>,
    warnings: Diagnostics,
}

impl<'a> Teller<'a> {
    pub(crate) fn new(story: &'a Story, limits: &Limits) -> Self {
        Self {
            story,
            telling: Telling::new(story, limits),
            troublesome: HashSet::default(),
            warnings: Diagnostics::default(),
        }
    }

    /// From now on, keeps each state and attempt for [`Self::take_trace`].
    pub(crate) fn start_tracing(&mut self) {
        self.telling.trace = Some(Vec::new());
    }

    /// Starts a new telling.
    pub(crate) fn open(&mut self, mut generator: Generator) -> Result<(), Diagnostics> {
        self.telling.open(self.story, generator.bits())?;
        self.telling.stage.pools.report(&self.story.lists, &mut self.warnings);
        Ok(())
    }

    /// Tries every goal, as the menu would, so as to trace them and name those that pass a limit. It has no
    /// effect on what is told.
    pub(crate) fn survey(&mut self) {
        self.telling.trace_state(self.story);
        for goal in self.story.choices() {
            if !self.troublesome.contains(&goal)
                && let Err(trouble) = self.telling.plan(self.story, goal, Purpose::Trial)
            {
                self.warn(goal, &trouble);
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
        Err(self.telling.refusal(self.story, goals[0]))
    }

    /// Plays one of the goals on offer, each as likely as another. `None` if there is none.
    pub(crate) fn choose_any(&mut self) -> Option<Scene> {
        let (mut goals, mut random) =
            (Vec::from_iter(self.story.choices()), Generator::from_key(!self.telling.luck));
        while !goals.is_empty() {
            let goal = goals.swap_remove(random.index(goals.len()));
            match self.play(goal) {
                Ok(None) => {}
                Ok(scene) => return scene,
                Err(trouble) => self.warn(goal, &trouble),
            }
        }
        None
    }

    fn play(&mut self, goal: GoalId) -> Result<Option<Scene>, Diagnostic> {
        let scene = self.telling.plan(self.story, goal, Purpose::Narration)?;
        self.telling.stage.pools.report(&self.story.lists, &mut self.warnings);
        Ok(scene)
    }

    fn warn(&mut self, goal: GoalId, trouble: &Diagnostic) {
        if self.troublesome.insert(goal) {
            self.warnings.push(left_off_the_menu(trouble));
        }
    }

    /// Whether some goal has been left off the menu for passing a limit.
    pub(crate) fn has_met_a_limit(&self) -> bool {
        !self.troublesome.is_empty()
    }

    pub(crate) fn take_warnings(&mut self) -> Diagnostics {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn take_trace(&mut self) -> Vec<Row> {
        self.telling.trace.as_mut().map(std::mem::take).unwrap_or_default()
    }
}

/// The same trouble as a warning, since the other goals still play.
pub(super) fn left_off_the_menu(trouble: &Diagnostic) -> Diagnostic {
    let warning = Diagnostic::warning("limit", format!("{}, so it is left off the menu", trouble.message()));
    let warning =
        trouble.labels().iter().fold(warning, |warning, label| warning.at(label.place.clone(), &label.text));
    trouble.hints().iter().fold(warning, Diagnostic::hint)
}
