//! Statements and expressions from outside the story's files: the prompt, or the command line.

use foldhash::HashMap;

use super::check::review_typed;
use super::describe::Describer;
use super::planner::{Observer, Obstacle};
use super::program::{Action, Scope, Story, Strategy};
use super::runtime::{Runtime, Scene};
use super::symbols::Symbol;
use super::syntax::parse_typed;
use super::world::{EntityId, World};
use crate::source::{Diagnostic, Diagnostics, Source};

pub(crate) struct Snippet {
    strategy: Strategy,
    /// The names that it leaves bound, in order, with their slots.
    names: Vec<(Symbol, u32)>,
}

/// What came of a snippet.
pub(crate) struct Outcome {
    pub(crate) scene: Scene,
    /// Of an expression, or of conditions alone.
    pub(crate) value: Option<String>,
    pub(super) bound: Vec<(Symbol, EntityId)>,
}

/// Of a larger set, the rest are counted.
const MAX_MEMBERS: usize = 1000;

impl Story {
    /// Compiles text that sees the names of `state`. It must not be run if there are errors.
    pub(crate) fn compile_snippet(
        &mut self,
        text: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Snippet {
        self.compile_snippet_in(text, &HashMap::default(), None, diagnostics)
    }

    /// `more` are names for entities of `world`, which hide those of `state`.
    pub(super) fn compile_snippet_in(
        &mut self,
        text: &Source,
        more: &HashMap<Symbol, EntityId>,
        world: Option<&World>,
        diagnostics: &mut Diagnostics,
    ) -> Snippet {
        let (statements, errors) = parse_typed(text);
        let is_whole = !errors.has_errors();
        diagnostics.append(errors);

        let state_names = std::mem::take(&mut self.names);
        let outer = |name| more.get(&name).or_else(|| state_names.get(&name)).copied();
        let mut scope = Scope::new(&outer);
        let strategy = self
            .compiler(text, diagnostics)
            .strategy(&[], &statements, &mut scope);
        let mut names: Vec<_> = scope
            .into_names()
            .filter_map(|(name, referent)| Some((name, referent.slot()?)))
            .collect();
        names.sort_unstable_by_key(|&(_, slot)| slot);
        self.names = state_names;
        self.gendered |= strategy.gendered();

        let kind_of = |entity: EntityId| {
            world.map_or_else(
                || self.entities[entity.0 as usize].kind,
                |world| world.entity(entity).kind,
            )
        };
        if is_whole {
            review_typed(self, &strategy, &kind_of, diagnostics);
        }
        Snippet { strategy, names }
    }
}

impl Snippet {
    /// Whether it neither changes nor tells anything.
    pub(super) fn only_asks(&self) -> bool {
        self.strategy.statements.iter().all(|statement| {
            statement.is_inert() && matches!(statement.action, Action::Query(_) | Action::Show(_))
        })
    }
}

impl Runtime {
    /// If it fails, nothing has changed.
    pub(super) fn run(&mut self, story: &Story, snippet: &Snippet) -> Result<Outcome, Diagnostic> {
        let mut planner = self.planner(story, "");
        planner.observer = Observer::Obstacle(None);
        let error = match (
            planner.attempt(&snippet.strategy),
            std::mem::take(&mut planner.observer),
        ) {
            (Err(halt), _) => planner.halted(halt, "this statement"),
            (
                Ok(false),
                Observer::Obstacle(Some(Obstacle {
                    statements,
                    place,
                    cause,
                    ..
                })),
            ) => {
                let error = Diagnostic::error("failed", format!("this fails: {cause}"));
                let call = statements
                    .into_iter()
                    .next()
                    .filter(|call| !call.source.is(&place.source));
                match call {
                    Some(call) => error.at(call, "").at(place, ""),
                    None => error.at(place, ""),
                }
            }
            (Ok(_), _) => {
                let scene = Scene {
                    tree: planner.tree(),
                    strategies: Vec::new(),
                    goal: None,
                    html: std::mem::take(&mut planner.narration),
                };
                let bound = snippet
                    .names
                    .iter()
                    .map(|&(name, slot)| (name, planner.slots()[slot as usize]));
                let bound = bound
                    .filter(|&(_, entity)| entity != EntityId::NONE)
                    .collect();
                let holds = snippet.only_asks() && !snippet.strategy.statements.is_empty();
                let value = planner.shown.take().or(holds.then(|| true.into()));
                let describer = Describer::new(story, &self.state.world);
                let value = value.map(|value| {
                    value
                        .string()
                        .map_or_else(|| describer.value(&value, MAX_MEMBERS), Into::into)
                });
                return Ok(Outcome {
                    scene,
                    value,
                    bound,
                });
            }
        };
        self.state.pools.discard_warnings();
        Err(error)
    }
}
