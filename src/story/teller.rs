//! Tells a story with no reader: the goals that were asked for, then some at random.

use foldhash::{HashMap, HashSet};

use super::outline::Row;
use super::program::{GoalId, Story};
use super::telling::{Purpose, Scene, Telling};
use super::typed::{Errand, Outcome};
use crate::chance::Generator;
use crate::source::limits::{Limits, MAX_KEPT_BYTES, Stop};
use crate::source::{Diagnostic, Diagnostics, escape_with_quotes};

/// A survey may try this many strategies, however low the step limit is.
const LEAST_SURVEY: u64 = 50_000;

/// Makes tellings one after another. Each thread has its own.
pub(crate) struct Teller<'a> {
    story: &'a Story,
    telling: Telling,
    /// Gives each scene its luck.
    generator: Generator,
    /// The goals that have been reported as passing a limit.
    troublesome: HashSet<GoalId>,
    is_surveyed: bool,
    /// What the survey of this scene found of the goals that cannot be played, so as not to search twice.
    dead_ends: HashMap<GoalId, Result<(), Diagnostic>>,
    warnings: Diagnostics,
}

impl<'a> Teller<'a> {
    /// If `is_traced`, each state and attempt is kept for [`Self::take_trace`].
    pub(crate) fn new(story: &'a Story, limits: &Limits, is_traced: bool) -> Self {
        let mut telling = Telling::new(story, limits);
        let generator = Generator::from_key(0);
        telling.trace = is_traced.then(Vec::new);
        Self {
            story,
            telling,
            generator,
            troublesome: HashSet::default(),
            dead_ends: HashMap::default(),
            is_surveyed: false,
            warnings: Diagnostics::default(),
        }
    }

    /// Starts a new telling.
    pub(crate) fn open(&mut self, mut generator: Generator) -> Result<(), Diagnostics> {
        self.telling.open(self.story, generator.bits())?;
        self.generator = generator;
        self.move_on();
        Ok(())
    }

    fn move_on(&mut self) {
        self.is_surveyed = false;
        self.dead_ends.clear();
        self.telling.hopeless.clear();
        self.telling.luck = self.generator.bits();
        self.telling
            .stage
            .pools
            .report(&self.story.lists, &mut self.warnings);
    }

    /// Tries every goal, as the menu would, so as to trace them and name those that pass a limit. It has no
    /// effect on what is told, so unless it is traced it gives up once the sound goals have taken long.
    pub(crate) fn survey(&mut self) {
        if std::mem::replace(&mut self.is_surveyed, true) {
            return;
        }
        self.telling.trace_state(self.story);
        let enough = self.telling.effort + (self.telling.limits.max_steps / 8).max(LEAST_SURVEY);
        for goal in self.story.choices() {
            if self.telling.effort > enough && self.telling.trace.is_none() {
                break;
            }
            if self.troublesome.contains(&goal) || self.telling.hopeless.contains(&goal) {
                continue;
            }
            match self.telling.plan(self.story, goal, Purpose::Trial) {
                Ok(Some(_)) => {}
                Ok(None) => drop(self.dead_ends.insert(goal, Ok(()))),
                Err(trouble) => {
                    self.warn(goal, &trouble);
                    self.dead_ends.insert(goal, Err(trouble));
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
        Err(self.telling.refusal(self.story, goals[0]))
    }

    /// Plays one of the goals on offer, each as likely as another. `None` if there is none.
    pub(crate) fn choose_any(&mut self) -> Option<Scene> {
        let mut goals = Vec::from_iter(self.story.choices());
        let mut random = Generator::from_key(!self.telling.luck);
        while !goals.is_empty() {
            let goal = goals.swap_remove(random.index(goals.len()));
            if self.telling.hopeless.contains(&goal) {
                continue;
            }
            match self.play(goal) {
                Ok(None) => {}
                Ok(scene) => return scene,
                Err(trouble) => self.warn(goal, &trouble),
            }
        }
        None
    }

    fn play(&mut self, goal: GoalId) -> Result<Option<Scene>, Diagnostic> {
        if let Some(dead_end) = self.dead_ends.get(&goal) {
            return dead_end.clone().map(|()| None);
        }
        Ok(self
            .telling
            .plan(self.story, goal, Purpose::Narration)?
            .inspect(|_| self.move_on()))
    }

    /// Gives the errand's narration or value, as HTML.
    pub(crate) fn run(&mut self, errand: &Errand) -> Result<String, Diagnostic> {
        let Outcome {
            scene: Scene { mut html, .. },
            value,
            ..
        } = self.telling.run(self.story, errand)?;
        if let Some(value) = &value {
            escape_with_quotes(value, &mut html);
        }
        if !errand.only_asks() {
            self.move_on();
        }
        Ok(html)
    }

    fn warn(&mut self, goal: GoalId, trouble: &Diagnostic) {
        if self.troublesome.insert(goal) {
            self.warnings.push(left_off_the_menu(trouble));
        }
    }

    /// Says why a telling could not start: in a note, or an error if some goal passed a limit.
    pub(crate) fn nothing_on_offer(&self) -> Result<Diagnostic, Diagnostic> {
        if !self.troublesome.is_empty() {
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
        if self.telling.stage.bytes() > MAX_KEPT_BYTES {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }

    pub(crate) fn take_warnings(&mut self) -> Diagnostics {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn take_trace(&mut self) -> Vec<Row> {
        self.telling.take_trace()
    }
}

/// The same trouble as a warning, since the other goals still play.
pub(super) fn left_off_the_menu(trouble: &Diagnostic) -> Diagnostic {
    let warning = Diagnostic::warning(
        "limit",
        format!("{}, so it is left off the menu", trouble.message()),
    );
    let warning = trouble.labels().iter().fold(warning, |warning, label| {
        warning.at(label.place.clone(), &label.text)
    });
    trouble.hints().iter().fold(warning, Diagnostic::hint)
}
