//! `overdrawn`: text that draws more items than a list holds, whichever way its choices go.

use hashbrown::{HashMap, HashSet};

use super::{Checker, Line};
use crate::chance::dice::Dice;
use crate::grammar::analysis::graph::Definition;
use crate::grammar::program::{Assign, Code, Content, ListId, NameId, Reference, Role};
use crate::grammar::syntax::{Operator, Selector, Take};
use crate::maths::Components;
use crate::source::Diagnostic;
use crate::source::wording::{count, grouped};

/// A list that draws from more lists than this passes only these on to those that use it.
const MAX_DECKS: usize = 32;

/// The least number of items that some text draws from each list.
type Needs = HashMap<NameId, u64>;

struct DrawCounter<'c, 'a> {
    checker: &'c mut Checker<'a>,
    /// How many items each list holds whose every definition is known.
    sizes: HashMap<NameId, u64>,
    of_names: HashMap<NameId, Vec<(NameId, u64)>>,
}

impl Checker<'_> {
    pub(super) fn find_overdrawn(&mut self) {
        let program = self.program;
        let decks = self
            .statements
            .iter()
            .filter(|&(&name, _)| self.effects.usage(name).drawn && self.has_only_statements(name));
        let largest = |statements: &[_]| {
            statements
                .iter()
                .map(|&id| self.size(program.assign(id)))
                .max()
        };
        let sizes: HashMap<_, _> = decks
            .filter_map(|(&name, statements)| Some((name, largest(statements)?)))
            .collect();
        if sizes.is_empty() {
            return;
        }
        let graph = &self.graph;
        // Going by the items, since a list that nothing refers to has no effects of its own.
        let writes = |definition: &Definition| matches!(*definition, Definition::List(list) if self.may_write(list));
        let names = program
            .names
            .ids()
            .filter(|&name| graph.definitions(name).iter().any(writes));
        let roots = names.map(|name| graph.name_node(name));
        let order = Components::default()
            .visit(graph.size(), roots, |node, out| graph.successors(node, out));
        let names: Vec<NameId> = order
            .nodes()
            .iter()
            .filter_map(|&node| graph.name_at(node))
            .collect();
        let mut counter = DrawCounter {
            checker: self,
            sizes,
            of_names: HashMap::new(),
        };
        for name in names {
            counter.name(name);
        }
        counter.script();
    }

    /// How many draws it takes to empty the list that a statement makes.
    fn size(&self, assign: &Assign) -> u64 {
        let list = self.program.list(assign.list);
        let possible = (0..list.len()).filter(|&item| list.weights.of(item) > 0);
        match assign.operator {
            Operator::Define => possible
                .map(|item| self.program.spelled(assign.list, item))
                .collect::<HashSet<_>>()
                .len() as u64,
            Operator::DefineEvaluated => possible.count() as u64,
            Operator::Select | Operator::SelectEvaluated => 1,
        }
    }
}

/// It recurses over brackets, whose depth the parser has bounded.
impl DrawCounter<'_, '_> {
    fn name(&mut self, name: NameId) {
        let definitions = self.checker.graph.definitions(name).to_vec();
        for definition in &definitions {
            let Definition::List(list) = *definition else {
                continue;
            };
            let mut needs: Vec<_> = self.one_of(list).into_iter().collect();
            // A list that is itself drawn from may have lost the very items that were counted on.
            if definitions.len() == 1 && !self.checker.effects.usage(name).drawn {
                needs.sort_unstable();
                needs.truncate(MAX_DECKS);
                self.of_names.insert(name, needs);
            }
        }
    }

    fn script(&mut self) {
        let program = self.checker.program;
        let mut drawn = Needs::new();
        for line in self.checker.script.clone() {
            match line {
                Line::Printed(code) => self.add_text(code, &mut drawn),
                Line::Muted(_) => {}
                Line::Statement(id) => {
                    let assign = program.assign(id);
                    self.add_text(assign.code, &mut drawn);
                    drawn.remove(&assign.name);
                    self.sizes
                        .entry(assign.name)
                        .and_modify(|size| *size = self.checker.size(assign));
                }
            }
        }
    }

    fn text(&mut self, code: Code) -> Needs {
        let mut needs = Needs::new();
        self.add_text(code, &mut needs);
        // What has been reported here is not reported again wherever this text is used.
        needs.retain(|deck, drawn| *drawn <= self.sizes[deck]);
        needs
    }

    fn add_text(&mut self, code: Code, drawn: &mut Needs) {
        let program = self.checker.program;
        for op in program.walk(code) {
            if self.checker.effects.of_text(op).writes == 0 {
                break;
            }
            let mut needs: Vec<_> = self.action(op).into_iter().collect();
            needs.sort_unstable();
            for (deck, more) in needs {
                let size = self.sizes[&deck];
                let total = drawn.entry(deck).or_default();
                let before = std::mem::replace(total, total.saturating_add(more));
                if before <= size && *total > size {
                    self.report(op, deck, *total, size);
                }
            }
        }
    }

    fn one_of(&mut self, id: ListId) -> Needs {
        let list = self.checker.program.list(id);
        // It may have no item in play.
        let is_sure = |&item: &usize| {
            list.weights.of(item) > 0 && self.checker.program.factors(list.code(item)).is_empty()
        };
        let may_be_empty = list.is_conditional() && !(0..list.len()).any(|item| is_sure(&item));
        let each = (0..list.len())
            .filter(|&item| list.weights.of(item) > 0)
            .map(|item| self.text(list.code(item)));
        let least = |one: Needs, other: Needs| {
            one.into_iter()
                .filter_map(|(deck, drawn)| Some((deck, drawn.min(*other.get(&deck)?))))
                .collect()
        };
        let needs = each.reduce(least).filter(|_| !may_be_empty);
        needs.unwrap_or_default()
    }

    fn action(&mut self, op: Code) -> Needs {
        let program = self.checker.program;
        let description = program.describe(op);
        let mut needs = Needs::new();
        if let Some(reference) = description.reference {
            let Some(name) = self.checker.graph.only_target(&reference) else {
                return needs;
            };
            needs = self.reference(&reference, name);
        }
        for child in description.children {
            match child.role {
                // Its draws are taken back if the action is printed as written.
                Role::Steers => continue,
                Role::Printed | Role::Dropped | Role::Assigned(_) | Role::Parameter(_) => {}
            }
            match child.content {
                Content::OneItem(list) => add(&mut needs, self.one_of(list)),
                Content::Text(_) | Content::EveryItem(_) => {
                    for text in program.texts_in(child.content) {
                        add(&mut needs, self.text(text));
                    }
                }
                Content::Sometimes(_) | Content::Unevaluated(_) => {}
            }
        }
        needs
    }

    fn reference(&mut self, reference: &Reference<'_>, name: NameId) -> Needs {
        let mut times = self.least_times(reference.selector);
        // It may run out of items before it has drawn so many.
        if reference.listing.is_distinct && reference.take == Take::Pick {
            times = times.min(1);
        }
        if reference.take == Take::Draw && self.sizes.contains_key(&name) {
            return Needs::from([(name, times)]);
        }
        let each = self.of_names.get(&name).into_iter().flatten();
        each.map(|&(deck, drawn)| (deck, drawn.saturating_mul(times)))
            .collect()
    }

    fn least_times(&mut self, selector: Selector<Code>) -> u64 {
        let least = |count: &str| {
            Dice::parse_whole(count)
                .and_then(|dice| u64::try_from(*dice.bounds().start()).ok())
                .unwrap_or(0)
        };
        match selector {
            Selector::One => 1,
            Selector::Row(_) => 0,
            Selector::Repeat(count, _) => {
                let counts = self.checker.graph.texts_of(count, 0);
                counts
                    .and_then(|counts| counts.each.iter().map(|count| least(count)).min())
                    .unwrap_or(0)
            }
        }
    }

    fn report(&mut self, op: Code, deck: NameId, drawn: u64, size: u64) {
        let checker = &mut *self.checker;
        let message = format!(
            "{} holds {}, but by here at least {} are always drawn",
            checker.quoted(deck),
            count(size as usize, "item"),
            grouped(drawn)
        );
        let mut finding = Diagnostic::warning("overdrawn", message).at(
            checker.program.place(op),
            "the list runs out here, and a draw is printed as written",
        );
        if let Some(assign) = checker.last_statement(deck) {
            finding = finding.at(checker.place(assign), "this list");
        }
        checker.report(
            checker.name(deck),
            finding.hint("add items, or pick with ( ), which leaves the item in its list"),
        );
    }
}

fn add(needs: &mut Needs, more: Needs) {
    for (deck, count) in more {
        let drawn = needs.entry(deck).or_default();
        *drawn = drawn.saturating_add(count);
    }
}
