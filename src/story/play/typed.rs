//! Lines typed at the prompt, run against the present state.

use super::record::{Act, Move};
use super::{Play, Turn};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Source};
use crate::story::check::review_typed;
use crate::story::outline::Describer;
use crate::story::planner::{Obstacle, Watch};
use crate::story::program::{Action, Referent, Scope, Strategy};
use crate::story::symbols::Symbol;
use crate::story::syntax::{Statement, parse_typed};
use crate::story::telling::{Scene, next_luck};
use crate::story::world::{EntityId, Value};

pub(crate) enum Answer {
    /// A goal was played.
    Scene(Scene),
    /// Statements succeeded. `bound` has `name = entity` for each name that they bound.
    Done { scene: Scene, bound: Vec<String> },
    /// Of an expression.
    Value(String),
}

/// Of a larger set, the rest are counted.
const MOST_MEMBERS: usize = 1000;

impl Play {
    /// A goal's number, name or label plays it; anything else is statements or an expression. If it fails,
    /// nothing has changed.
    pub(crate) fn enter(&mut self, typed: &Source) -> Result<Answer, Diagnostics> {
        let line = typed.text().trim();
        if line.bytes().all(|byte| byte.is_ascii_digit())
            && let Ok(number) = line.parse()
        {
            return Ok(Answer::Scene(self.choose_number(number)?.clone()));
        }
        if self.means_goal(line) {
            return Ok(Answer::Scene(self.choose(line)?.clone()));
        }
        let turns = self.turns.len();
        let answer = self
            .run(typed, false)
            .map_err(|errors| self.misspelt_goal(line).map_or(errors, Diagnostics::from))?;
        if self.turns.len() > turns {
            self.lapsed.clear();
        }
        Ok(answer)
    }

    /// An entity's name is the entity, unless it is exactly the label of a goal that can be chosen.
    fn means_goal(&self, line: &str) -> bool {
        let Some(goal) = self.story.goals_called(line).first().map(|&id| self.story.goal(id)) else {
            return false;
        };
        let is_entity = self.story.symbols.find(line).and_then(|name| self.entity_called(name)).is_some();
        !line.starts_with('"') && (!is_entity || (goal.parameters.is_empty() && goal.label == line))
    }

    fn misspelt_goal(&self, line: &str) -> Option<Diagnostic> {
        let goals = self.story.choices().map(|id| self.story.goal(id));
        let names = goals.flat_map(|goal| [self.story.symbols.name(goal.name), &goal.label]);
        let near = NearNames::new(names).closest(line).filter(|_| !line.contains(['(', '.', '=']))?;
        Some(Diagnostic::error(
            "unknown-goal",
            format!("no goal is called {}; did you mean {}?", quoted(line), quoted(near)),
        ))
    }

    pub(super) fn entity_called(&self, name: Symbol) -> Option<EntityId> {
        self.names.get(&name).or_else(|| self.story.names.get(&name)).copied()
    }

    /// What changes nothing is a move only if it is being made again.
    pub(super) fn run(&mut self, typed: &Source, is_replayed: bool) -> Result<Answer, Diagnostics> {
        let (statements, mut diagnostics) = parse_typed(typed);
        if diagnostics.has_errors() {
            return Err(diagnostics);
        }
        let (strategy, names) = self.compile(&statements, typed, &mut diagnostics);
        if diagnostics.has_errors() {
            return Err(diagnostics);
        }
        let (stage, luck) = (self.telling.stage.mark(), self.telling.luck);
        let (scene, slots, shown) = self.perform(&strategy)?;
        self.warnings.append(diagnostics);

        let describer = Describer::new(&self.story, &self.telling.stage.world);
        let (mut hidden, mut bound) = (Vec::new(), Vec::new());
        for (name, entity) in names.into_iter().map(|(name, slot)| (name, slots[slot as usize])) {
            if entity != EntityId::NONE {
                hidden.push((name, self.names.insert(name, entity)));
                bound.push(format!("{} = {}", self.story.symbols.name(name), describer.entity(entity)));
            }
        }
        let is_test =
            |action: &Action| matches!(action, Action::Query(query) if query.parameters().is_empty());
        let only_asks = strategy.statements.iter().all(|statement| is_test(&statement.action));
        let answer = match shown.or(only_asks.then(|| true.into())).filter(|_| !statements.is_empty()) {
            Some(value) => Answer::Value(
                value.string().map_or_else(|| describer.value(&value, MOST_MEMBERS), Into::into),
            ),
            None => Answer::Done { scene: scene.clone(), bound },
        };
        let rolls = strategy.statements.iter().any(|statement| !statement.rolls.is_empty());
        if is_replayed || rolls || !(statements.is_empty() || matches!(answer, Answer::Value(_))) {
            self.telling.luck = next_luck(luck);
            self.remember(Turn {
                made: Move { act: Act::Typed(typed.text().into()), luck },
                scene,
                stage,
                hidden,
            });
        }
        Ok(answer)
    }

    /// Also gives the names that the statements leave bound, with their slots.
    fn compile(
        &mut self,
        statements: &[Statement],
        typed: &Source,
        diagnostics: &mut Diagnostics,
    ) -> (Strategy, Vec<(Symbol, u32)>) {
        let cast = std::mem::take(&mut self.story.names);
        let outer = |name| self.names.get(&name).or_else(|| cast.get(&name)).copied();
        let mut scope = Scope::new(&outer);
        let strategy = self.story.compiler(typed, diagnostics).strategy(&[], statements, &mut scope);
        let slot =
            |(name, referent)| if let Referent::Slot(slot) = referent { Some((name, slot)) } else { None };
        let mut names: Vec<_> = scope.into_names().filter_map(slot).collect();
        names.sort_unstable_by_key(|&(_, slot)| slot);
        self.story.names = cast;
        review_typed(
            &self.story,
            &strategy,
            &|entity| self.telling.stage.world.entity(entity).kind,
            diagnostics,
        );
        (strategy, names)
    }

    fn perform(&mut self, strategy: &Strategy) -> Result<(Scene, Vec<EntityId>, Option<Value>), Diagnostic> {
        let mut planner = self.telling.planner(&self.story, "");
        planner.watch = Watch::Obstacle(None);
        let error = match (planner.attempt(strategy), std::mem::take(&mut planner.watch)) {
            (Err(halt), _) => planner.halted(halt, "this statement"),
            (Ok(false), Watch::Obstacle(Some(Obstacle { statements, place, cause, .. }))) => {
                let error = Diagnostic::error("failed", format!("this fails: {cause}"));
                let call = statements.into_iter().next().filter(|call| !call.source.is(&place.source));
                call.into_iter().fold(error, |error, call| error.at(call, "")).at(place, "")
            }
            (Ok(_), _) => {
                let scene = Scene { tree: planner.tree(), html: std::mem::take(&mut planner.narration) };
                return Ok((scene, planner.slots()[..strategy.slots.len()].to_vec(), planner.shown.take()));
            }
        };
        self.telling.stage.pools.discard_warnings();
        Err(error)
    }
}
