//! Reads a story's files, and those that they use, into one story.

use foldhash::HashMap;

use super::{Action, Binding, Compiler, Goal, GoalId, Mask, Referent, Schema, Scope, Story};
use crate::chance::Seed;
use crate::grammar::{Directive, Grammar, Include, Included, Voice};
use crate::host::Host;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Language, Source};
use crate::story::check::{self, Strictness};
use crate::story::lists::Lists;
use crate::story::symbols::Symbols;
use crate::story::syntax::{self, Form, Unit, Unquoted, parse_file};
use crate::story::world::EntityId;

impl Story {
    /// Makes one story of the sources. It must not be played if there are errors.
    pub(crate) fn load(
        sources: &[Source],
        host: &dyn Host,
        strictness: Strictness,
    ) -> (Self, Diagnostics) {
        let mut reader = Reader {
            host,
            grammar: Grammar::new(None),
            units: Vec::new(),

            included: Included::default(),
            diagnostics: Diagnostics::default(),
        };
        for source in sources {
            reader.read(source);
        }
        let Reader {
            mut grammar,
            units,
            mut diagnostics,
            ..
        } = reader;
        grammar.link(host, &mut diagnostics);
        grammar.report_folder_remarks(&[], &mut diagnostics);

        let is_whole = !diagnostics.has_errors();
        let mut symbols = Symbols::default();
        let schema = Schema::new(&units, &mut symbols, &mut diagnostics);
        let mut story = Self {
            title: String::new(),
            seed: None,
            symbols,
            schema,
            lists: Lists::new(grammar),
            entities: Vec::new(),
            names: HashMap::default(),
            state: Vec::new(),
            goals: Vec::new(),
            goal_ids: HashMap::default(),
            gendered: Mask::default(),
        };
        story.read_header(sources, &units);
        let owners = story.declare_goals(&units, &mut diagnostics);
        story.compile_state(&units, &mut diagnostics);
        story.compile_goals(&units, owners, &mut diagnostics);
        story.spread_writes();
        // Where something could not be read, names that it would have defined are not missing.
        if is_whole {
            story.lists.warn_of_undefined(&mut diagnostics);
        }
        check::review(&story, is_whole.then_some(strictness), &mut diagnostics);
        (story, diagnostics)
    }

    /// The seed in a file's header.
    pub(crate) fn seed_in(source: &Source) -> Option<Seed> {
        let (unit, _) = parse_file(source);
        unit.header_seed(source)
    }

    /// A package's header is not the story's.
    fn read_header(&mut self, sources: &[Source], units: &[(Source, Unit)]) {
        let named = units
            .iter()
            .filter(|(source, _)| sources.iter().any(|named| named.is(source)));
        if let Some((source, unit)) = named.rev().find(|(_, unit)| unit.title.is_some()) {
            self.title = unit
                .title
                .map(|title| Unquoted::new(title, source.text()).text)
                .unwrap_or_default();
            self.seed = unit.header_seed(source);
        } else {
            let stem = sources
                .last()
                .and_then(Source::path)
                .and_then(|path| path.file_stem());
            self.title = stem.map_or("Untitled".into(), |stem| {
                stem.to_string_lossy().into_owned()
            });
        }
    }

    pub(in crate::story) fn compiler<'a>(
        &'a mut self,
        source: &'a Source,
        diagnostics: &'a mut Diagnostics,
    ) -> Compiler<'a> {
        Compiler {
            source,
            symbols: &mut self.symbols,
            goal_ids: &self.goal_ids,
            lists: &mut self.lists,
            diagnostics,
        }
    }

    fn parameters(&mut self, goal: &syntax::Goal, source: &Source) -> Vec<Binding> {
        goal.parameters
            .iter()
            .map(|&parameter| Binding::new(parameter, source, &mut self.symbols))
            .collect()
    }

    /// Gives the goal that each declaration belongs to. Those with one name and the same types share a
    /// goal, unless they would be different lines of the menu.
    fn declare_goals(
        &mut self,
        units: &[(Source, Unit)],
        diagnostics: &mut Diagnostics,
    ) -> Vec<GoalId> {
        let mut owners = Vec::new();
        let mut by_signature = HashMap::default();
        let mut latest = HashMap::<_, GoalId>::default();
        for (source, written) in units
            .iter()
            .flat_map(|(source, unit)| unit.goals.iter().map(move |goal| (source, goal)))
        {
            let text = written.name.of(source.text());
            let parameters = self.parameters(written, source);
            let name = self.symbols.intern(text);
            let place = source.place(written.name);
            let fresh = GoalId(self.goals.len() as u32);
            let label = written
                .label
                .map(|label| one_line(&Unquoted::new(label, source.text()).text))
                .filter(|label| !label.is_empty());
            let kinds: Vec<_> = parameters.iter().map(|parameter| parameter.kind).collect();
            let first = *by_signature.entry((name, kinds)).or_insert(fresh);
            if first != fresh {
                let merges = !parameters.is_empty()
                    || label
                        .as_ref()
                        .is_none_or(|label| *label == self.goal(first).label);
                let warning = Diagnostic::warning(
                    "redefined",
                    format!("there is already a goal called {}", quoted(text)),
                );
                let effect = if merges {
                    "its strategies join the first one's"
                } else {
                    "a subgoal of this name means the first"
                };
                diagnostics.push(
                    warning
                        .at(place.clone(), effect)
                        .at(self.goal(first).place.clone(), "the first")
                        .hint("rename one of them"),
                );
                if merges {
                    owners.push(first);
                    continue;
                }
            }
            match latest.insert(name, fresh) {
                Some(earlier) => self.goals[earlier.index()].namesake = Some(fresh),
                None => drop(self.goal_ids.insert(name, fresh)),
            }
            let label = label.unwrap_or_else(|| text.into());
            self.goals.push(Goal {
                name,
                label,
                place,
                parameters,
                strategies: Vec::new(),
                namesake: None,
                writes: Mask::default(),
            });
            owners.push(fresh);
        }
        owners
    }

    fn compile_state(&mut self, units: &[(Source, Unit)], diagnostics: &mut Diagnostics) {
        let mut scope = Scope::new(&|_| None);
        let mut declared = Vec::new();
        for (source, unit) in units {
            declared.push(
                scope.hoist(&unit.state, source, &mut self.symbols, |binding| {
                    self.entities.push(binding);
                    Referent::Entity(EntityId(self.entities.len() as u32 - 1))
                }),
            );
        }
        for ((source, unit), declared) in units.iter().zip(declared) {
            let state = self.compiler(source, diagnostics).hoisted(
                &unit.state,
                &mut scope,
                Vec::new(),
                declared,
            );
            self.gendered |= state.gendered();
            self.state.push(state);
        }
        self.names = scope
            .into_names()
            .map(|(name, referent)| (name, referent.entity(&[])))
            .collect();
    }

    fn compile_goals(
        &mut self,
        units: &[(Source, Unit)],
        owners: Vec<GoalId>,
        diagnostics: &mut Diagnostics,
    ) {
        let names = std::mem::take(&mut self.names);
        let outer = |name| names.get(&name).copied();
        let goals = units
            .iter()
            .flat_map(|(source, unit)| unit.goals.iter().map(move |goal| (source, goal)));
        for ((source, goal), owner) in goals.zip(owners) {
            let parameters = self.parameters(goal, source);
            self.goals[owner.index()]
                .strategies
                .reserve_exact(goal.strategies.len());
            for written in &goal.strategies {
                let mut strategy = self.compiler(source, diagnostics).strategy(
                    &parameters,
                    &written.statements,
                    &mut Scope::new(&outer),
                );
                let strategies = &mut self.goals[owner.index()].strategies;
                let label = written
                    .label
                    .map(|label| one_line(&Unquoted::new(label, source.text()).text));
                strategy.label =
                    label.unwrap_or_else(|| format!("strategy {}", strategies.len() + 1));
                strategy.heading = written.heading;
                strategy.goal = Some(owner);
                strategy.index = strategies.len();
                self.gendered |= strategy.gendered();
                strategies.push(strategy);
            }
        }
        self.names = names;
    }

    /// Works out what each goal may change, through its subgoals too.
    fn spread_writes(&mut self) {
        let mut callers = vec![Vec::new(); self.goals.len()];
        let mut waiting = Vec::new();
        for goal in &self.goals {
            let first = self.goal_ids[&goal.name].index();
            let mut writes = Mask::default();
            for strategy in &goal.strategies {
                let declared = strategy
                    .declared
                    .clone()
                    .filter_map(|slot| strategy.slots[slot as usize]);
                for entity in declared {
                    writes |= Mask::of(entity.kind);
                }
                for statement in &strategy.statements {
                    writes |= statement.writes;
                    if let Action::Call {
                        goal: Some(callee), ..
                    } = statement.action
                    {
                        callers[callee.index()].push(first);
                    }
                }
            }
            waiting.push((first, writes));
        }
        while let Some((goal, more)) = waiting.pop() {
            let writes = &mut self.goals[goal].writes;
            let before = *writes;
            *writes |= more;
            if *writes != before {
                waiting.extend(callers[goal].iter().map(|&caller| (caller, *writes)));
            }
        }
    }
}

fn one_line(label: &str) -> String {
    label.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Follows `use`.
struct Reader<'a> {
    host: &'a dyn Host,
    grammar: Grammar,
    /// Each comes after those that it uses.
    units: Vec<(Source, Unit)>,

    included: Included,
    diagnostics: Diagnostics,
}

struct OpenFile {
    source: Source,
    unit: Unit,
    uses_followed: usize,
}

impl Reader<'_> {
    fn read(&mut self, source: &Source) {
        if !self.included.insert(source, self.host) {
            return;
        }

        let mut open = Vec::from_iter(self.take(source.clone()));
        while let Some(mut file) = open.pop() {
            let Some(&written) = file.unit.uses.get(file.uses_followed) else {
                self.units.push((file.source, file.unit));
                continue;
            };
            let include = Include {
                directive: Directive::Use,
                path: Unquoted::new(written, file.source.text()).text,
                place: file.source.place(written),
            };
            file.uses_followed += 1;
            open.push(file);
            if let Some(source) = self
                .included
                .follow(include, self.host, &mut self.diagnostics)
            {
                open.extend(self.take(source));
            }
        }
    }

    /// Parses a story's file. Any other gives lists.
    fn take(&mut self, source: Source) -> Option<OpenFile> {
        if source
            .path()
            .is_some_and(|path| Language::of(path) != Language::Story)
        {
            self.grammar
                .add(&source, Voice::Muted, self.host, &mut self.diagnostics);
            return None;
        }
        let (unit, errors) = parse_file(&source);
        self.diagnostics.append(errors);
        Some(OpenFile {
            source,
            unit,
            uses_followed: 0,
        })
    }
}

impl Unit {
    fn header_seed(&self, source: &Source) -> Option<Seed> {
        self.seed.map(|seed| {
            seed.of(source.text())
                .replace(char::is_whitespace, "")
                .into()
        })
    }

    /// Every place that gives an entity's type.
    pub(super) fn parameters(&self) -> impl Iterator<Item = &syntax::Parameter> {
        let strategies = self.goals.iter().flat_map(|goal| &goal.strategies);
        let statements = self
            .state
            .iter()
            .chain(strategies.flat_map(|strategy| &strategy.statements));
        let in_statements = statements.flat_map(|statement| match &statement.form {
            Form::Entity(entity) => std::slice::from_ref(entity),
            Form::Query { parameters, .. } => parameters,
            _ => &[],
        });
        in_statements.chain(self.goals.iter().flat_map(|goal| &goal.parameters))
    }
}
