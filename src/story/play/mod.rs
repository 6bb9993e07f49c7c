//! A story with a reader: the menu, the moves made so far, and ways to go back over them.

mod inspect;
mod record;
mod typed;

#[cfg(test)]
mod tests;

use foldhash::HashMap;
pub(crate) use record::Record;
use record::{Act, Move};
pub(crate) use typed::Answer;

use super::planner::Mark;
use super::program::{GoalId, Story};
use super::symbols::Symbol;
use super::teller::left_off_the_menu;
use super::telling::{Purpose, Scene, Telling, next_luck};
use super::world::EntityId;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::count;
use crate::source::{Diagnostic, Diagnostics};

pub(crate) struct Play {
    story: Story,
    telling: Telling,
    /// The luck with which the state was set up.
    opening: u64,
    turns: Vec<Turn>,
    /// Moves that held before the story was edited, and may again.
    lapsed: Vec<Move>,
    /// The names bound at the prompt.
    names: HashMap<Symbol, EntityId>,
    /// The goals on offer, once they have been looked for.
    menu: Option<Vec<GoalId>>,
    warnings: Diagnostics,
}

/// A move that has been made, and how to take it back.
struct Turn {
    made: Move,
    scene: Scene,
    stage: Mark,
    /// What the names that it bound were before.
    hidden: Vec<(Symbol, Option<EntityId>)>,
}

/// How many times a reroll looks for a scene that reads differently.
const REROLLS: usize = 24;

impl Play {
    pub(crate) fn story(&self) -> &Story {
        &self.story
    }

    /// Warnings that play has given rise to since they were last taken.
    pub(crate) fn take_warnings(&mut self) -> Diagnostics {
        std::mem::take(&mut self.warnings)
    }

    /// Decides the scenes to come.
    pub(crate) fn set_luck(&mut self, luck: u64) {
        (self.telling.luck, self.menu) = (luck, None);
    }

    fn new(story: Story, opening: u64, limits: &Limits) -> Result<Self, Diagnostics> {
        let (mut telling, mut warnings) = (Telling::new(&story, limits), Diagnostics::default());
        telling.open(&story, opening)?;
        telling.stage.pools.report(&story.lists, &mut warnings);
        Ok(Self {
            story,
            telling,
            opening,
            turns: Vec::new(),
            lapsed: Vec::new(),
            names: HashMap::default(),
            menu: None,
            warnings,
        })
    }

    fn offered(&mut self) -> Result<&[GoalId], Diagnostic> {
        if self.menu.is_none() {
            let mut menu = Vec::new();
            for goal in self.story.choices() {
                match self.telling.plan(&self.story, goal, Purpose::Trial) {
                    Ok(scene) => menu.extend(scene.map(|_| goal)),
                    Err(_) if self.telling.limits.interrupted() => {
                        return Err(Stop::Interrupted.diagnostic(""));
                    }
                    Err(trouble) => self.warnings.push(left_off_the_menu(&trouble)),
                }
            }
            self.menu = Some(menu);
        }
        Ok(self.menu.as_deref().unwrap_or_default())
    }

    /// The labels of the goals that can be satisfied now. It fails only on Ctrl-C.
    pub(crate) fn menu(&mut self) -> Result<Vec<&str>, Diagnostic> {
        let offered = self.offered()?.to_vec();
        Ok(offered.into_iter().map(|goal| self.story.goal(goal).label.as_str()).collect())
    }

    /// Plays the goal with this number on the menu, from 1.
    pub(crate) fn choose_number(&mut self, number: usize) -> Result<&Scene, Diagnostic> {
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

    /// Plays a goal by its name or label.
    pub(crate) fn choose(&mut self, wanted: &str) -> Result<&Scene, Diagnostic> {
        let goals = self.story.choices_called(wanted)?;
        self.choose_among(&goals)
    }

    fn choose_among(&mut self, goals: &[GoalId]) -> Result<&Scene, Diagnostic> {
        for &goal in goals {
            if self.play(goal)? {
                self.lapsed.clear();
                return Ok(&self.turns[self.turns.len() - 1].scene);
            }
        }
        Err(self.telling.refusal(&self.story, goals[0]))
    }

    fn play(&mut self, id: GoalId) -> Result<bool, Diagnostic> {
        let (stage, luck) = (self.telling.stage.mark(), self.telling.luck);
        let Some(scene) = self.telling.plan(&self.story, id, Purpose::Inspection)? else { return Ok(false) };
        let goal = self.story.goal(id);
        let act = Act::Goal { name: self.story.symbols.name(goal.name).into(), label: goal.label.clone() };
        self.remember(Turn { made: Move { act, luck }, scene, stage, hidden: Vec::new() });
        Ok(true)
    }

    fn remember(&mut self, turn: Turn) {
        self.telling.stage.pools.report(&self.story.lists, &mut self.warnings);
        self.turns.push(turn);
        self.menu = None;
    }

    /// Takes back the last move, luck and all.
    fn take_back(&mut self) -> Option<(Move, Scene)> {
        let Turn { made, scene, stage, hidden } = self.turns.pop()?;
        self.telling.stage.roll_back(&self.story, stage);
        for (name, before) in hidden.into_iter().rev() {
            self.names.remove(&name);
            self.names.extend(before.map(|entity| (name, entity)));
        }
        self.set_luck(made.luck);
        Some((made, scene))
    }

    /// Takes the last move back and makes it with other luck: to another text, if one turns up.
    pub(crate) fn reroll(&mut self) -> Result<&Scene, Diagnostic> {
        let Some((made, scene)) = self.take_back() else {
            return Err(Diagnostic::error("nothing", "no scene has been played yet")
                .hint("choose a goal by its number"));
        };
        let (mut again, mut kept) = (made.clone(), made);
        for _ in 0..REROLLS {
            again.luck = next_luck(again.luck.rotate_left(1));
            match self.make(&again) {
                Ok(true) => {
                    kept.luck = again.luck;
                    if self.take_back().is_some_and(|(_, fresh)| fresh.html != scene.html) {
                        break;
                    }
                }
                Ok(false) => {}
                Err(_) => break,
            }
        }
        self.remake(&kept);
        self.turns.last().map(|turn| &turn.scene).ok_or_else(|| Stop::Interrupted.diagnostic(""))
    }

    /// The narration so far, a scene at a time.
    pub(crate) fn scenes(&self) -> impl Iterator<Item = &Scene> {
        self.turns.iter().map(|turn| &turn.scene)
    }
}
