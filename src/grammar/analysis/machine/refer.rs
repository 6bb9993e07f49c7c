//! References: the name, then the number, the parameters, and each item.

use super::cursor::Layer;
use super::stack::{Target, Undo};
use super::{Machine, Move, NO_TEXT, Node, Stepped};
use crate::grammar::analysis::survey::{Mask, Reference};
use crate::grammar::program::{Action, Callee, Code, Missing};
use crate::grammar::syntax::{Selector, Take, normal_name, unescape};

impl Machine<'_> {
    /// Starts a reference or computed dice. `before` is the path without the text that follows them.
    pub(super) fn begin(&mut self, before: Move, path: Move, site: Code) -> Stepped {
        let reference = Reference::at(self.program, site);
        let inside = if let Action::ComputedDice(code) = self.program.site(site).action {
            Some(code)
        } else {
            None
        };
        let computed = reference.iter().flat_map(Reference::computed).chain(inside);
        let mask = computed.fold(Mask::default(), |mask, code| {
            mask | self.effects.of_text(code)
        });
        // What may be taken back must not include selections that were made before it.
        if mask.writes != 0 && self.catches_up(&before, Node::Act(site), mask)? {
            return Ok(());
        }
        let undo = (mask.writes != 0).then_some(path.point.world);
        match (reference.map(|reference| reference.callee), inside) {
            (Some(Callee::Named(name)), _) => {
                match self.resolve(&path, site, self.program.names.text(name)) {
                    Some(target) => self.after_name(path, target, undo),
                    None => self.missing(path, site),
                }
            }
            (Some(Callee::Computed(code)), _) => self.work_out(path, code, Node::Named(site, undo)),
            (None, code) => {
                self.work_out(path, code.unwrap_or(Code::END), Node::Summed(site, undo))
            }
        }
    }

    /// Evaluates text for an action's own use.
    fn work_out(&mut self, mut path: Move, code: Code, then: Node) -> Stepped {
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
        self.effort.spend(text.len() / 8)?;
        match self.resolve(&path, site, &normal_name(&text)) {
            Some(target) => self.after_name(path, target, undo),
            None if reference.missing == Missing::Grouping && reference.number().is_none() => {
                self.say(path, &format!("({text})"))
            }
            None => self.give_up(path, site, undo),
        }
    }

    fn after_name(&mut self, path: Move, target: Target, undo: Undo) -> Stepped {
        match self.reference(target.site).number() {
            Some(code) => self.work_out(path, code, Node::Numbered(target, undo)),
            None => self.lend(path, target, 1, 0),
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
            Selector::Repeat(..) => self.repeat(path, target, number),
        }
    }

    pub(super) fn repeat(&mut self, mut path: Move, target: Target, left: i64) -> Stepped {
        if let (Selector::Repeat(_, joiner), 2..) = (self.reference(target.site).selector, left) {
            let between = self.texts.intern_copy(joiner.before(left == 2));
            path.rest = self.push(path.rest, Node::Repeat(target, left - 1));
            path.rest = self.push(path.rest, Node::Say(between));
        }
        if left > 0 {
            self.refer(path, target, None)
        } else {
            self.go(path)
        }
    }

    pub(super) fn refer(&mut self, mut path: Move, target: Target, row: Option<i64>) -> Stepped {
        let reference = self.reference(target.site);
        if self.makes_way_to_take(&path, Node::Refer(target, row), target.name, reference.take)? {
            return Ok(());
        }
        match (
            self.offers(&path, target.name, row),
            self.program.site(target.site).action,
        ) {
            (Some(only), _) => {
                self.open_suffixes(&mut path, target)?;
                self.go_to(path, Node::Pick(target.name, reference.take, only))
            }
            (None, Action::Call(id)) if matches!(reference.selector, Selector::Repeat(..)) => {
                let name = unescaped(
                    self.program
                        .call(id)
                        .name_written
                        .of(self.program.all_text()),
                );
                self.say(
                    path,
                    &if reference.take == Take::Draw {
                        format!("{{{name}}}")
                    } else {
                        format!("({name})")
                    },
                )
            }
            (None, _) => self.missing(path, target.site),
        }
    }

    /// What an action gives when its list is undefined or empty.
    fn missing(&mut self, mut path: Move, site: Code) -> Stepped {
        let text = match Reference::at(self.program, site).map(|it| (it.missing, it.name())) {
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
        self.say(path, &text)
    }
}

fn unescaped(written: &str) -> String {
    let mut text = String::new();
    unescape(written, |piece| text.push_str(piece));
    text
}
