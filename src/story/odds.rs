//! Tells a story many times, and counts what the tellings use and how they end.

use super::AutoPlayer;
use super::program::{GoalId, Story};
use super::runtime::Purpose;
use crate::chance::Seed;
use crate::source::limits::{Limits, Stop};
use crate::source::{Diagnostic, Diagnostics, Place};

/// Enough for margins of one in a hundred.
const MAX_TELLINGS: u64 = 10_000;

/// What to ask.
pub(crate) struct OddsQuestion {
    /// How many goals a telling plays, if it can.
    pub(crate) goals: u64,
    /// Without a number, no telling starts once those so far have taken the step limit.
    pub(crate) tellings: Option<u64>,
    /// Without one, a fixed seed.
    pub(crate) seed: Option<Seed>,
}

/// Of a goal or a strategy, in the scenes that were told.
#[derive(Clone, Debug)]
pub(crate) struct Usage {
    pub(crate) label: String,
    pub(crate) place: Place,
    /// How many tellings used it.
    pub(crate) tellings: u64,
    pub(crate) uses: u64,
    /// The sum of the square of each telling's uses.
    pub(crate) squares: f64,
    /// In the telling under way.
    uses_now: u64,
}

pub(crate) struct GoalUsage {
    pub(crate) name: String,
    pub(crate) usage: Usage,
    pub(crate) strategies: Vec<Usage>,
    /// How many tellings had no goal on offer after this one was chosen.
    pub(crate) dead_ends: u64,
}

pub(crate) struct Tellings {
    pub(crate) count: u64,
    pub(crate) goals: Vec<GoalUsage>,
    /// How many ran out of goals before they had played enough, whether at the start or later.
    pub(crate) dead_ends: u64,
    pub(crate) warnings: Diagnostics,
}

impl Usage {
    fn new(label: &str, place: Place) -> Self {
        Self {
            label: label.to_owned(),
            place,
            tellings: 0,
            uses: 0,
            squares: 0.0,
            uses_now: 0,
        }
    }

    fn end_telling(&mut self) {
        let uses = std::mem::take(&mut self.uses_now);
        self.tellings += u64::from(uses > 0);
        self.uses += uses;
        self.squares += (uses as f64).powi(2);
    }
}

impl OddsQuestion {
    /// Each telling is the one that a run with the same seed and number would tell.
    pub(crate) fn ask(&self, story: &Story, limits: &Limits) -> Result<Tellings, Diagnostics> {
        let seed = self.seed.clone().unwrap_or_else(|| "odds".into());
        let mut player = AutoPlayer::new(story, limits);
        player.purpose = Purpose::Counting;
        let mut tellings = Tellings::none(story);
        let mut setting_up = 0;
        let statements: usize = story.state.iter().map(|state| state.statements.len()).sum();
        while match self.tellings {
            Some(wanted) => tellings.count < wanted,
            None => {
                tellings.count < MAX_TELLINGS
                    && player.runtime.steps_taken + setting_up < limits.max_steps
            }
        } {
            player.open(seed.run(tellings.count))?;
            setting_up += statements as u64;
            self.tell(&mut player, &mut tellings, limits)?;
        }
        tellings.warnings = player.take_warnings();
        Ok(tellings)
    }

    fn tell(
        &self,
        player: &mut AutoPlayer,
        tellings: &mut Tellings,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        let mut used = Vec::new();
        let mut last = None;
        let mut budget = limits.budget();
        let stopped = |stop: Stop| match stop {
            Stop::Interrupted => stop.diagnostic(""),
            _ => stop.diagnostic("a telling").hint("ask for fewer goals"),
        };
        for _ in 0..self.goals {
            let scene = player.choose_any();
            let strategies = scene.as_ref().map_or(0, |scene| scene.strategies.len());
            budget.spend(strategies as u64).map_err(stopped)?;
            let Some(scene) = scene else {
                tellings.dead_ends += 1;
                if let Some(GoalId(last)) = last {
                    tellings.goals[last as usize].dead_ends += 1;
                }
                break;
            };
            player.check_memory().map_err(stopped)?;
            last = scene.goal;
            for (GoalId(goal), strategy) in scene.strategies {
                let usage = &mut tellings.goals[goal as usize];
                if usage.strategies[strategy].uses_now == 0 {
                    used.push((goal, strategy));
                }
                usage.usage.uses_now += 1;
                usage.strategies[strategy].uses_now += 1;
            }
        }
        for (goal, strategy) in used {
            let usage = &mut tellings.goals[goal as usize];
            usage.usage.end_telling();
            usage.strategies[strategy].end_telling();
        }
        tellings.count += 1;
        Ok(())
    }
}

impl Tellings {
    fn none(story: &Story) -> Self {
        let goals = story.goals.iter().map(|goal| {
            let strategies = goal.strategies.iter();
            let strategies = strategies.map(|strategy| {
                Usage::new(&strategy.label, strategy.source.place(strategy.heading))
            });
            GoalUsage {
                name: story.symbols.name(goal.name).to_owned(),
                usage: Usage::new(&goal.label, goal.place.clone()),
                strategies: strategies.collect(),
                dead_ends: 0,
            }
        });
        Self {
            count: 0,
            goals: goals.collect(),
            dead_ends: 0,
            warnings: Diagnostics::default(),
        }
    }
}
