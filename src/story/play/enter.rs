//! Lines typed at the prompt, run against the present state.

use super::record::{Act, Move};
use super::{HistoryEntry, Playthrough};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Source};
use crate::story::describe::Describer;
use crate::story::snippet::Outcome;
use crate::story::symbols::Symbol;
use crate::story::syntax::{Kind, lex};
use crate::story::world::EntityId;

#[derive(Default)]
pub(crate) struct Answer {
    pub(crate) html: String,
    /// Of an expression.
    pub(crate) value: Option<String>,
    /// `name = entity` for each name that was bound.
    pub(crate) bound: Vec<String>,
    /// Whether a goal was chosen, rather than statements run.
    pub(crate) is_scene: bool,
}

impl Playthrough {
    /// A goal's number, name or label plays it; anything else is statements or an expression. If it fails,
    /// nothing has changed.
    pub(crate) fn enter(&mut self, typed: &Source) -> Result<Answer, Diagnostics> {
        let line = typed.text().trim();
        if line.bytes().all(|byte| byte.is_ascii_digit())
            && let Ok(number) = line.parse()
        {
            self.choose_number(number)?;
        } else if self.means_goal(line) {
            self.choose_among(&self.story.choices_called(line)?)?;
        } else {
            return self
                .run(typed)
                .map_err(|errors| self.misspelt_goal(line).map_or(errors, Diagnostics::from));
        }
        Ok(self.last_answer())
    }

    /// What a line would give. Nothing changes.
    pub(crate) fn sample(&mut self, typed: &Source) -> Result<Answer, Diagnostics> {
        let moves_before = self.history.len();
        let answer = self.enter(typed);
        if self.history.len() > moves_before {
            self.take_back();
        }
        answer
    }

    /// An entity's name is the entity, unless it is exactly the label of a goal that can be chosen.
    pub(crate) fn means_goal(&self, line: &str) -> bool {
        let Some(goal) = self
            .story
            .goals_called(line)
            .first()
            .map(|&id| self.story.goal(id))
        else {
            return false;
        };
        let is_entity = self
            .story
            .symbols
            .find(line)
            .and_then(|name| self.entity_called(name))
            .is_some();
        !line.starts_with('"') && (!is_entity || (goal.parameters.is_empty() && goal.label == line))
    }

    fn misspelt_goal(&self, line: &str) -> Option<Diagnostic> {
        let is_words = line
            .chars()
            .all(|c| c.is_alphanumeric() || " '’-".contains(c));
        let goals = self.story.choices().map(|id| self.story.goal(id));
        let names = goals.flat_map(|goal| [self.story.symbols.name(goal.name), &goal.label]);
        let error = Diagnostic::error(
            "unknown-goal",
            format!("no goal is called {}", quoted(line)),
        );
        match NearNames::new(names).closest(line).filter(|_| is_words) {
            Some(near) => Some(error.adding(&format!("; did you mean {}?", quoted(near)))),
            None if line.contains(' ') && lex(line).iter().all(|&(kind, _)| kind == Kind::Name) => {
                Some(error.hint("type a number from `:goals`, or a statement: `:help` shows them"))
            }
            None => None,
        }
    }

    pub(super) fn entity_called(&self, name: Symbol) -> Option<EntityId> {
        self.names
            .get(&name)
            .or_else(|| self.story.names.get(&name))
            .copied()
    }

    pub(super) fn run(&mut self, typed: &Source) -> Result<Answer, Diagnostics> {
        let mut diagnostics = Diagnostics::default();
        let snippet = self.story.compile_snippet_in(
            typed,
            &self.names,
            Some(&self.runtime.state.world),
            &mut diagnostics,
        );
        if diagnostics.has_errors() {
            return Err(diagnostics);
        }
        let state = self.runtime.state.mark();
        let scene_seed = self.runtime.scene_seed;
        let Outcome {
            scene,
            value,
            bound,
        } = self.runtime.run(&self.story, &snippet)?;
        self.warnings.append(diagnostics);
        if snippet.only_asks() {
            return Ok(Answer {
                value,
                ..Answer::default()
            });
        }
        let hidden = bound
            .into_iter()
            .map(|(name, entity)| (name, self.names.insert(name, entity)))
            .collect();
        self.remember(HistoryEntry {
            made: Move {
                act: Act::Typed(typed.text().into()),
                scene_seed,
            },
            scene,
            value,
            state,
            hidden,
        });
        Ok(self.last_answer())
    }

    pub(super) fn last_answer(&self) -> Answer {
        let Some(entry) = self.history.last() else {
            return Answer::default();
        };
        let describer = Describer::new(&self.story, &self.runtime.state.world);
        let binding = |&(name, _): &(Symbol, _)| {
            format!(
                "{} = {}",
                self.story.symbols.name(name),
                describer.entity(self.names[&name])
            )
        };
        Answer {
            html: entry.scene.html.clone(),
            value: entry.value.clone(),
            bound: entry.hidden.iter().map(binding).collect(),
            is_scene: matches!(entry.made.act, Act::Goal { .. }),
        }
    }
}
