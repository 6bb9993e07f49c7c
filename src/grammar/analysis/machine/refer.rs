//! References: the name, then the number, the parameters, and each item.

use super::cursor::Layer;
use super::search::Request;
use super::stack::{Target, Undo};
use super::{Machine, Move, NO_TEXT, Node, Stepped};
use crate::grammar::analysis::graph::Mask;
use crate::grammar::analysis::{bracketed, cost, unescaped};
use crate::grammar::program::{Action, Callee, Code, Content, Missing, Role};
use crate::grammar::syntax::{Selector, normal_name};
use crate::intern::Id;

impl Machine<'_> {
    /// Starts an action that may print as written after all, and must then leave no trace.
    /// `before` is the path with the action taken off, and without the text that follows it.
    pub(super) fn with_undo(
        &mut self,
        before: &Move,
        site: Code,
        start: impl FnOnce(&mut Self, Undo) -> Stepped,
    ) -> Stepped {
        let mut mask = Mask::default();
        for child in self.program.describe(site).children {
            // A filter is tested only once the action is sure to go ahead.
            if child.role == Role::Steers && !matches!(child.content, Content::Sometimes(_)) {
                for text in self.program.texts_in(child.content) {
                    mask = mask | self.effects.of_text(text);
                }
            }
        }
        if mask.writes == 0 {
            return start(self, None);
        }
        // What may be taken back must not include selections that were made before it.
        if self.waits_for_selections(before, Node::Act(site), mask)? {
            return Ok(());
        }
        start(self, Some(before.point.world))
    }

    pub(super) fn begin_reference(&mut self, path: Move, site: Code, undo: Undo) -> Stepped {
        if !self.program.knows_suffixes(self.program.changes(site)) {
            return self.missing(path, site);
        }
        match self.reference(site).callee {
            Callee::Named(name) => match self.resolve(&path, site, self.program.names.text(name)) {
                Some(target) => self.after_name(path, target, undo),
                None => match self
                    .program
                    .suffixed_number(site, self.program.names.text(name))
                {
                    Some(text) => self.print(path, &text),
                    None => self.missing(path, site),
                },
            },
            Callee::Computed(text) => self.work_out(path, text, Node::Named(site, undo)),
        }
    }

    /// Evaluates text for an action's own use.
    pub(super) fn work_out(&mut self, mut path: Move, code: Code, then: Node) -> Stepped {
        self.open(&mut path, Layer::Private);
        path.rest = self.push(path.rest, then);
        self.enter(path, code)
    }

    fn resolve(&mut self, path: &Move, site: Code, name: &str) -> Option<Target> {
        let (name, suffixes) = self
            .program
            .names
            .resolve(name, |id| self.is_defined(path, id))?;
        if suffixes.is_empty() {
            return Some(Target {
                site,
                name,
                suffixes: NO_TEXT,
            });
        }
        let suffixes = self.texts.intern_copy(suffixes);
        self.reference(site)
            .missing
            .has_suffixes()
            .then_some(Target {
                site,
                name,
                suffixes,
            })
    }

    pub(super) fn after_computed_name(
        &mut self,
        mut path: Move,
        site: Code,
        undo: Undo,
    ) -> Stepped {
        let text = self.close(&mut path);
        let text = self.texts[text].clone();
        let reference = self.reference(site);
        self.effort.spend(cost::normalise_name(text.len()))?;
        let name = self.program.names.meant_at(site, normal_name(&text));
        if let Some(target) = self.resolve(&path, site, &name) {
            self.after_name(path, target, undo)
        } else if let Some(number) = self.program.suffixed_number(site, &name) {
            self.print(path, &number)
        } else if reference.missing == Missing::Grouping && reference.number().is_none() {
            self.print(path, &format!("({text})"))
        } else {
            self.give_up(path, site, undo)
        }
    }

    fn after_name(&mut self, path: Move, target: Target, undo: Undo) -> Stepped {
        match self.reference(target.site).number() {
            Some(code) => self.work_out(path, code, Node::Numbered(target, undo)),
            None => self.bind_parameters(path, target, 1, 0),
        }
    }

    pub(super) fn give_up(&mut self, mut path: Move, site: Code, undo: Undo) -> Stepped {
        path.point.world = undo.unwrap_or(path.point.world);
        self.missing(path, site)
    }

    /// With the parameters in force.
    pub(super) fn take_items(&mut self, path: Move, target: Target, number: i64) -> Stepped {
        match self.reference(target.site).selector {
            Selector::One => self.refer(path, target, None),
            Selector::Row(_) => self.refer(path, target, Some(number)),
            Selector::Repeat(..) => self.begin_repeat(path, target, number),
        }
    }

    pub(super) fn refer(&mut self, mut path: Move, target: Target, row: Option<i64>) -> Stepped {
        let reference = self.reference(target.site);
        if reference.searches() {
            let request = Request {
                target,
                row,
                later: 0,
                taken: Id::FIRST,
            };
            return self.search(path, request);
        }
        let node = Node::Refer { target, row };
        if self.waits_to_take(&path, node, target.name, reference.take)? {
            return Ok(());
        }
        let Some(factors) = self.weights_of_name(&path, target.name, node)?.ready() else {
            return Ok(());
        };
        let Some(allowed) = self.offers(&path, target.name, row, factors)? else {
            return self.lack_item(path, target);
        };
        self.open_suffixes(&mut path, target)?;
        self.go_to(path, Node::Pick(target.name, reference.take, allowed))
    }

    pub(super) fn lack_item(&mut self, path: Move, target: Target) -> Stepped {
        let reference = self.reference(target.site);
        // Only a call can repeat. Each item that it lacks is printed as a plain reference.
        if let Selector::Repeat(..) = reference.selector
            && let Action::Call(id) = self.program.site(target.site).action
        {
            let name = self
                .program
                .call(id)
                .name_written
                .of(self.program.all_text());
            return self.print(path, &bracketed(&unescaped(name), reference.take));
        }
        self.missing(path, target.site)
    }

    /// What an action gives when its list is undefined or empty.
    pub(super) fn missing(&mut self, mut path: Move, site: Code) -> Stepped {
        if let Some(error) = self.program.failure_at(site) {
            self.mistake.get_or_insert_with(|| error.clone());
            return Ok(());
        }
        let reference = self.program.reference(site);
        let text = match reference.map(|reference| (reference.missing, reference.name())) {
            Some((Missing::Nothing, _)) => String::new(),
            Some((Missing::Doubled, Some(name))) => {
                self.open_suffixes(
                    &mut path,
                    Target {
                        site,
                        name,
                        suffixes: NO_TEXT,
                    },
                )?;
                format!("(({}))", self.program.names.text(name))
            }
            _ => unescaped(self.program.written(site)),
        };
        self.print(path, &text)
    }
}
