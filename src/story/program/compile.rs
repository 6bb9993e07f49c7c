//! Turns statements as written into statements to run: names become slots, and blocks disappear.

use std::ops::Range;

use foldhash::HashMap;

use super::{Action, Binding, Code, Flaw, GoalId, Mask, Op, Referent, Scope, Statement, Strategy};
use crate::source::{Diagnostic, Diagnostics, Source, Span};
use crate::story::lists::{Lists, Roll};
use crate::story::narration::Template;
use crate::story::query::{Parameter, Query};
use crate::story::symbols::{Symbol, Symbols};
use crate::story::syntax::{
    self, Direction, Expression, Form, Node, Term, Unquoted, Update, operands,
};
use crate::story::world::Value;

pub(in crate::story) struct Compiler<'a> {
    pub(in crate::story) source: &'a Source,
    pub(in crate::story) symbols: &'a mut Symbols,
    pub(in crate::story) goal_ids: &'a HashMap<Symbol, GoalId>,
    pub(in crate::story) lists: &'a mut Lists,
    pub(in crate::story) diagnostics: &'a mut Diagnostics,
}

/// An entity's or a relationship's block, while it is open.
struct Block {
    /// Whose attributes it sets: an entity, or two ends.
    owner: Vec<Op>,
    direction: Option<Direction>,
    /// Names that entities declared in it hide, and what they were.
    hidden: Vec<(Symbol, Option<Referent>)>,
}

/// What is known of the strategy being compiled.
struct Progress<'a, 'b> {
    scope: &'a mut Scope<'b>,
    slots: Vec<Option<Binding>>,
    declared: std::vec::IntoIter<Option<Referent>>,
    blocks: Vec<Block>,
    rolls: Vec<Roll>,
    entities: Vec<(Referent, Span)>,
}

impl Compiler<'_> {
    /// Leaves in `scope` the names as they are after the last statement.
    pub(in crate::story) fn strategy(
        &mut self,
        parameters: &[Binding],
        statements: &[syntax::Statement],
        scope: &mut Scope,
    ) -> Strategy {
        scope.local.extend(
            parameters
                .iter()
                .zip(0..)
                .map(|(binding, slot)| (binding.name, Referent::Slot(slot))),
        );
        let mut slots: Vec<_> = parameters.iter().copied().map(Some).collect();
        let declared = scope.hoist(statements, self.source, self.symbols, |binding| {
            slots.push(Some(binding));
            Referent::Slot(slots.len() as u32 - 1)
        });
        let made = parameters.len() as u32..slots.len() as u32;
        Strategy {
            declared: made,
            ..self.hoisted(statements, scope, slots, declared)
        }
    }

    /// Compiles statements whose entities have been given their names.
    pub(super) fn hoisted(
        &mut self,
        statements: &[syntax::Statement],
        scope: &mut Scope,
        slots: Vec<Option<Binding>>,
        declared: Vec<Option<Referent>>,
    ) -> Strategy {
        let mut progress = Progress {
            scope,
            slots,
            declared: declared.into_iter(),
            blocks: Vec::new(),
            rolls: Vec::new(),
            entities: Vec::new(),
        };
        let mut compiled = Vec::with_capacity(statements.len());
        for written in statements {
            let first_slot = progress.slots.len() as u32;
            if let Some(action) = self.action(written, &mut progress) {
                let binds = first_slot..progress.slots.len() as u32;
                let rolls = std::mem::take(&mut progress.rolls);
                compiled.push(Statement::new(action, written.span, rolls, binds));
            }
        }
        Strategy {
            statements: compiled,
            source: self.source.clone(),
            heading: Span::default(),
            goal: None,
            index: 0,
            entities: progress.entities,
            label: String::new(),
            slots: progress.slots,
            declared: 0..0,
        }
    }

    fn symbol(&mut self, name: Span) -> Symbol {
        self.symbols.intern(name.of(self.source.text()))
    }

    fn action(&mut self, written: &syntax::Statement, progress: &mut Progress) -> Option<Action> {
        Some(match &written.form {
            Form::Assignment {
                target,
                update,
                value,
            } => match self.target(target, progress) {
                Some(target) => Action::Assign {
                    target,
                    update: *update,
                    value: self.code(value, progress),
                },
                None => Action::Fail(Flaw::NotAnAttribute, target[0].span),
            },
            Form::Gendered {
                target,
                update,
                words,
            } => match self.target(target, progress) {
                Some(target) => {
                    self.check_gendered(&target, *update, words.len(), written.span);
                    let words = words.iter().map(|word| self.code(word, progress));
                    Action::AssignGendered {
                        target,
                        words: words.collect(),
                    }
                }
                None => Action::Fail(Flaw::NotAnAttribute, target[0].span),
            },
            Form::Entity(entity) => self.entity(entity.name, progress),
            Form::Relationship(pair) => {
                let (left, right) = operands(pair);
                let ends = [left, right].map(|end| self.code(end, progress));
                let owner = [0, 1]
                    .map(|end| Op::Slot(progress.slots.len() as u32 + end))
                    .into();
                let direction = pair.iter().find_map(|node| {
                    if let Term::Pair(way) = node.term {
                        Some(way)
                    } else {
                        None
                    }
                });
                progress.slots.extend([None, None]);
                progress.blocks.push(Block {
                    owner,
                    direction,
                    hidden: Vec::new(),
                });
                Action::Relate(ends)
            }
            Form::End => {
                for (name, before) in progress.blocks.pop()?.hidden.into_iter().rev() {
                    match before {
                        Some(referent) => progress.scope.local.insert(name, referent),
                        None => progress.scope.local.remove(&name),
                    };
                }
                return None;
            }
            Form::Query {
                parameters,
                every,
                some,
            } => {
                let first_slot = progress.slots.len() as u32;
                let parameters = parameters
                    .iter()
                    .map(|&written| self.parameter(written, progress))
                    .collect();
                let [every, some] =
                    [every, some].map(|part| part.as_ref().map(|part| self.code(part, progress)));
                Action::Query(Box::new(Query::new(first_slot, parameters, every, some)))
            }
            Form::Show(value) => Action::Show(self.code(value, progress)),
            Form::Narration => {
                Action::Narrate(Template::compile(written.span, self, progress.scope))
            }
            Form::Subgoal { name, arguments } => Action::Call {
                name: *name,
                goal: self.goal_ids.get(&self.symbol(*name)).copied(),
                arguments: arguments
                    .iter()
                    .map(|argument| self.code(argument, progress))
                    .collect(),
            },
        })
    }

    fn check_gendered(&mut self, target: &Code, update: Update, words: usize, statement: Span) {
        let message = match target.last().map(|root| &root.term) {
            _ if update != Update::Set => "`gendered` goes after `:=`",
            Some(Op::Link(..)) => "a relationship has no gender for `gendered` to follow",
            Some(&Op::Attribute(Symbol::GENDER)) => "`gender` cannot follow itself",
            _ if !matches!(words, 2 | 3) => {
                "`gendered` takes values for male, female and any other"
            }
            _ => return,
        };
        self.diagnostics.push(
            Diagnostic::error("syntax", message)
                .at(self.source.place(statement), "")
                .hint("write `hero.child := gendered(\"boy\", \"girl\", \"child\")`"),
        );
    }

    fn parameter(&mut self, written: syntax::Parameter, progress: &mut Progress) -> Parameter {
        let binding = Binding::new(written, self.source, self.symbols);
        let hides = progress.scope.find(binding.name);
        progress
            .scope
            .local
            .insert(binding.name, Referent::Slot(progress.slots.len() as u32));
        progress.slots.push(Some(binding));
        Parameter {
            kind: binding.kind,
            hides,
        }
    }

    /// Declared inside another's block, an entity is also that one's attribute.
    fn entity(&mut self, name: Span, progress: &mut Progress) -> Action {
        let symbol = self.symbol(name);
        let referent = progress.declared.next().flatten();
        progress
            .entities
            .extend(referent.map(|referent| (referent, name)));
        let action = match (referent, progress.blocks.last_mut()) {
            (None, _) => Action::Fail(Flaw::NameTaken, name),
            (Some(_), None) => Action::Declare,
            (Some(referent), Some(block)) => {
                block
                    .hidden
                    .push((symbol, progress.scope.local.insert(symbol, referent)));
                let value = vec![Node {
                    term: referent.op(),
                    span: name,
                    size: 1,
                }];
                Action::Assign {
                    target: block.attribute(symbol, name),
                    update: Update::Set,
                    value,
                }
            }
        };
        let owner = vec![referent.map_or(Op::Constant(Value::Empty), Referent::op)];
        progress.blocks.push(Block {
            owner,
            direction: None,
            hidden: Vec::new(),
        });
        action
    }

    fn target(&mut self, written: &Expression, progress: &mut Progress) -> Option<Vec<Node<Op>>> {
        let is_plain_path = !written
            .iter()
            .any(|node| matches!(node.term, Term::Link(..)));
        match (progress.blocks.last(), written[0].term) {
            (Some(block), Term::Name(name)) if is_plain_path => {
                let mut code = block.attribute(self.symbol(name), name);
                for node in self.code(&written[1..], progress) {
                    code.push(Node {
                        size: code.len() as u32 + 1,
                        ..node
                    });
                }
                Some(code)
            }
            _ => (written.len() > 1).then(|| self.code(written, progress)),
        }
    }

    fn code(&mut self, written: &[Node<Term>], progress: &mut Progress) -> Vec<Node<Op>> {
        let text = self.source.text();
        let Progress { scope, rolls, .. } = progress;
        let mut op = |term| match term {
            Term::Empty | Term::Pair(_) => Op::Constant(Value::Empty),
            Term::Boolean(truth) => Op::Constant(truth.into()),
            Term::Number(number) => Op::Constant(number.into()),
            Term::String(span) => Op::Constant(Unquoted::new(span, text).text.as_str().into()),
            Term::Roll(span) => {
                rolls.push(self.lists.compile(
                    span.inside().of(text),
                    self.source.place(span.inside()),
                    self.diagnostics,
                ));
                Op::Rolled(rolls.len() as u32 - 1)
            }
            Term::Name(name) => scope
                .find(self.symbol(name))
                .map_or(Op::Unbound, Referent::op),
            Term::Attribute(name) => Op::Attribute(self.symbol(name)),
            Term::Link(direction, name) => Op::Link(direction, self.symbol(name)),
            Term::Unary(operator) => Op::Unary(operator),
            Term::Binary(operator) => Op::Binary(operator),
            Term::Shortcut(logic, skip) => Op::Shortcut(logic, skip),
            Term::Logic(logic) => Op::Logic(logic),
        };
        // A name in brackets is reported without them.
        let span = |node: &Node<Term>| {
            if let Term::Name(name) = node.term {
                name
            } else {
                node.span
            }
        };
        written
            .iter()
            .map(|node| Node {
                term: op(node.term),
                span: span(node),
                size: node.size,
            })
            .collect()
    }
}

impl Block {
    fn attribute(&self, name: Symbol, span: Span) -> Vec<Node<Op>> {
        let mut code: Vec<_> = self
            .owner
            .iter()
            .map(|op| Node {
                term: op.clone(),
                span,
                size: 1,
            })
            .collect();
        let term = self
            .direction
            .map_or(Op::Attribute(name), |direction| Op::Link(direction, name));
        code.push(Node {
            term,
            span,
            size: code.len() as u32 + 1,
        });
        code
    }
}

impl Action {
    /// The attribute that it sets, as an expression.
    pub(in crate::story) fn target(&self) -> Option<&Code> {
        match self {
            Self::Assign { target, .. } | Self::AssignGendered { target, .. } => Some(target),
            _ => None,
        }
    }

    pub(in crate::story) fn expressions(&self) -> Vec<&Code> {
        match self {
            Self::Declare | Self::Narrate(_) | Self::Fail(..) => Vec::new(),
            Self::Show(value) => vec![value],
            Self::Relate([left, right]) => vec![left, right],
            Self::Assign { target, value, .. } => vec![target, value],
            Self::AssignGendered { target, words } => std::iter::once(target)
                .chain(words)
                .map(Vec::as_slice)
                .collect(),
            Self::Query(query) => query.every().into_iter().chain(query.some()).collect(),
            Self::Call { arguments, .. } => arguments.iter().map(Vec::as_slice).collect(),
        }
    }
}

impl Statement {
    /// Whether nothing that comes later can depend on it. A subgoal is not asked.
    pub(in crate::story) fn is_inert(&self) -> bool {
        self.writes == Mask::default() && self.binds.is_empty()
    }

    /// Works out what the statement depends on and what it may change.
    fn new(action: Action, span: Span, rolls: Vec<Roll>, binds: Range<u32>) -> Self {
        let pools = if rolls.is_empty() {
            Mask::default()
        } else {
            Mask::POOLS
        };
        let mut reads = pools;
        let mut writes = pools;
        let mut uses = Vec::new();
        for node in action.expressions().into_iter().flatten() {
            match node.term {
                Op::Attribute(name) | Op::Link(_, name) => reads |= Mask::of(name),
                Op::Slot(slot) => uses.push(slot),
                _ => {}
            }
        }

        match &action {
            Action::Assign { target, .. } | Action::AssignGendered { target, .. } => {
                if let Some(Node {
                    term: Op::Attribute(name) | Op::Link(_, name),
                    ..
                }) = target.last()
                {
                    writes |= Mask::of(*name);
                }
            }
            Action::Query(query) => {
                for parameter in query.parameters() {
                    reads |= Mask::of(parameter.kind);
                    uses.extend(parameter.hides.and_then(Referent::slot));
                }
            }
            Action::Narrate(template) if template.rolls().next().is_some() => {
                reads = Mask::ALL;
                writes = Mask::POOLS;
                uses.extend(template.paths().filter_map(|path| path.bound()?.slot()));
            }
            _ => {}
        }
        uses.retain(|&slot| slot < binds.start);
        uses.sort_unstable();
        uses.dedup();
        Self {
            action,
            span,
            rolls,
            reads,
            writes,
            uses,
            binds,
        }
    }
}
