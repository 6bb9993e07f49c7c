//! `never-ends` and `explodes`: recursion that cannot finish, or may not.
//!
//! The chance that each text finishes is a system of equations. Whatever depends on the state, such as a
//! draw, a parameter or a test, is taken to finish.

use hashbrown::HashSet;

use super::Checker;
use crate::chance::dice::Dice;
use crate::grammar::analysis::cost;
use crate::grammar::analysis::effort::Effort;
use crate::grammar::analysis::graph::next_op;
use crate::grammar::analysis::maths::{
    Chance, Factor, Forest, NONE, Term, Ways, solve_cycle, totals,
};
use crate::grammar::program::{Action, Assign, Code, Content, ListId, NameId, Reference};
use crate::grammar::syntax::{Selector, Take};
use crate::maths::Components;
use crate::source::Diagnostic;
use crate::source::wording::{clip, percent, series};

const MAX_STEPS: u64 = 8_000_000;
/// A repeat whose counts lie further apart than this is taken to finish.
const MAX_COUNT_RANGE: u64 = 200;
const MAX_LISTS_NAMED: usize = 5;
const MAX_LISTS_SHOWN: usize = 4;
const MAX_NAME_CHARS: usize = 40;
/// A mean of exactly 1 may come out this much higher.
const ROUNDING_ERROR: f64 = 1e-12;
/// Recursion on the very edge is certain to finish, but its equations can be solved only this closely.
const CERTAIN: f64 = 1.0 - 1e-5;

/// Its nodes start with the graph's.
struct Equations<'c, 'a> {
    checker: &'c Checker<'a>,
    forest: Forest,
    effort: Effort<'a>,
    /// The nodes of computed names, which finish if any of their lists does, with a made-up chance.
    guessed: HashSet<u32>,
}

impl Checker<'_> {
    pub(super) fn find_endless(&mut self) {
        let names = self
            .program
            .names
            .ids()
            .filter(|&name| self.effects.is_recursive_name(name));
        let roots: Vec<u32> = names.map(|name| self.graph.name_node(name)).collect();
        if roots.is_empty() {
            return;
        }
        let Equations {
            forest,
            mut effort,
            guessed,
            ..
        } = Equations::new(self);
        let possible = forest.possible();
        let is_stuck = |node: &u32| !possible[*node as usize];
        let stuck = Components::default().visit(
            forest.len(),
            roots.iter().copied().filter(is_stuck),
            |node, out| {
                out.extend(forest.terms(node).flat_map(Term::inputs).filter(is_stuck));
            },
        );
        for (members, cycles) in stuck.iter() {
            if cycles {
                self.report_stuck(members);
            }
        }

        if self.cannot_multiply(&forest, &roots) {
            return;
        }
        let mut chances = vec![Chance::ONE; forest.len()];
        for (members, cycles) in forest.order(&mut Components::default(), roots).iter() {
            // What never ends has been reported, and is not held against those that lead to it.
            if members
                .iter()
                .any(|node| is_stuck(node) || guessed.contains(node))
            {
                continue;
            }
            if !cycles {
                chances[members[0] as usize] = forest
                    .terms(members[0])
                    .map(|term| forest.chance(term, |node| chances[node as usize]))
                    .sum();
                continue;
            }
            if effort.spend(cost::EQUATION * members.len()).is_err() {
                continue;
            }
            let inside: HashSet<u32> = members.iter().copied().collect();
            let mut terms = members.iter().flat_map(|&node| forest.terms(node));
            let branches = terms.any(|term| term.nodes.iter().all(|node| inside.contains(node)));
            if !branches {
                continue;
            }
            // The cycle is to blame only if it may not finish even when all else does.
            let Ok(alone) = solve_cycle(&forest, members, |_| Chance::ONE, &mut effort) else {
                continue;
            };
            if alone.iter().any(|chance| chance.to_f64() < CERTAIN)
                && let Ok(solved) =
                    solve_cycle(&forest, members, |node| chances[node as usize], &mut effort)
            {
                for (&node, chance) in members.iter().zip(solved) {
                    chances[node as usize] = chance;
                }
                self.report_explosion(members, &chances);
            }
        }
    }

    /// Whether each of the recursive lists leads, on average, to no more than one of them.
    /// Then nothing explodes, and no equations need be solved.
    fn cannot_multiply(&self, forest: &Forest, lists: &[u32]) -> bool {
        let mut is_list = vec![false; forest.len()];
        let mut means = vec![0.0; forest.len()];
        for &list in lists {
            is_list[list as usize] = true;
        }
        let order =
            Components::default().visit(forest.len(), lists.iter().copied(), |node, out| {
                out.extend(
                    forest
                        .terms(node)
                        .flat_map(Term::inputs)
                        .filter(|&input| !is_list[input as usize]),
                );
            });
        order.iter().all(|(members, cycles)| {
            let node = members[0];
            let of_input = |input: u32| {
                if is_list[input as usize] {
                    1.0
                } else {
                    means[input as usize]
                }
            };
            let of_term = |term: Term| {
                forest.factor(term).to_f64() * term.inputs().map(of_input).sum::<f64>()
            };
            let mean: f64 = forest.terms(node).map(of_term).sum();
            means[node as usize] = mean;
            !cycles && (!is_list[node as usize] || mean < 1.0 + ROUNDING_ERROR)
        })
    }

    /// The statements of the lists among these nodes, in order.
    fn lists_among(&self, members: &[u32]) -> Vec<&Assign> {
        let statement = |&node: &u32| self.last_statement(self.graph.name_at(node)?);
        let mut lists: Vec<&Assign> = members.iter().filter_map(statement).collect();
        lists.sort_unstable_by_key(|assign| assign.code);
        lists
    }

    fn report_stuck(&mut self, members: &[u32]) {
        let lists = self.lists_among(members);
        let names = series(
            lists.iter().map(|assign| self.quoted(assign.name)),
            MAX_LISTS_NAMED,
        );
        let (message, label, hint) = match lists.len() {
            0 => return,
            1 => (
                format!("{names} has no way to finish"),
                "every item leads back to this list",
                "give it an item that does not",
            ),
            _ => (
                format!("{names} have no way to finish"),
                "every item leads back to one of them",
                "give one of these lists an item that does not lead back",
            ),
        };
        let mut finding = Diagnostic::error("never-ends", message);
        for assign in lists.iter().take(MAX_LISTS_SHOWN) {
            finding = finding.at(self.place(assign), label);
        }
        self.report(self.name(lists[0].name), finding.hint(hint));
    }

    fn report_explosion(&mut self, members: &[u32], chances: &[Chance]) {
        let chance = |assign: &&Assign| chances[self.graph.name_node(assign.name) as usize];
        let Some(worst) = self.lists_among(members).into_iter().min_by_key(chance) else {
            return;
        };
        let name = self.name(worst.name);
        let share = percent(chance(&worst).to_f64());
        let message = format!(
            "{} may grow for ever: it finishes only {share} of the time",
            self.quoted(worst.name)
        );
        let finding = Diagnostic::warning("explodes", message)
            .at(
                self.place(worst),
                format!(
                    "on average, each ({0}) leads to more than one new ({0})",
                    clip(name, MAX_NAME_CHARS)
                ),
            )
            .hint(
                "give the items that do not lead back more weight, or the others fewer references",
            );
        self.report(name, finding);
    }
}

impl<'c, 'a> Equations<'c, 'a> {
    fn new(checker: &'c Checker<'a>) -> Self {
        let program = checker.program;
        let graph = &checker.graph;
        let mut equations = Self {
            checker,
            forest: Forest::default(),
            effort: Effort::of(MAX_STEPS, checker.limits),
            guessed: HashSet::new(),
        };
        equations.forest.grow_to(graph.size());
        for &op in &graph.ops {
            let next = next_op(program, op).map_or(NONE, |next| next.0);
            let term = Term::product(equations.action(op), next);
            equations.forest.add_term(op.0, term);
        }
        for name in program.names.ids() {
            let is_fixed = checker.has_only_statements(name) && !checker.effects.usage(name).drawn;
            let assign = checker
                .last_statement(name)
                .filter(|assign| is_fixed && !assign.operator.evaluates());
            let list = assign.map_or(NONE, |assign| equations.one_of(assign.list));
            equations
                .forest
                .add_term(graph.name_node(name), Term::product(list, NONE));
        }
        equations
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = (Chance, [u32; 2])>) -> u32 {
        let node = self.forest.len() as u32;
        self.forest.grow_to(node as usize + 1);
        for (chance, nodes) in terms.into_iter().filter(|(chance, _)| !chance.is_zero()) {
            let factor = self.forest.add_factor(Factor {
                chance,
                ways: Ways::ONE,
            });
            self.forest.add_term(node, Term { factor, nodes });
        }
        node
    }

    fn both(&mut self, left: u32, right: u32) -> u32 {
        if left == NONE || right == NONE {
            left.min(right)
        } else {
            self.sum([(Chance::ONE, [left, right])])
        }
    }

    fn one_of(&mut self, id: ListId) -> u32 {
        let list = self.checker.program.list(id);
        if list.is_conditional() {
            return NONE;
        }
        self.sum((0..list.len()).map(|item| {
            (
                Chance::ratio(list.weights.of(item), list.weights.total()),
                [list.code(item).0, NONE],
            )
        }))
    }

    /// The node for the chance that an action finishes: its items must, and all that it evaluates.
    fn action(&mut self, op: Code) -> u32 {
        let program = self.checker.program;
        let description = program.describe(op);
        let mut all = NONE;
        if let Some(reference) = description.reference {
            let Some(item) = self.item(&reference) else {
                return reference.computed_name().map_or(NONE, |text| text.0);
            };
            all = match (reference.take, reference.selector) {
                _ if reference.listing.is_distinct => NONE,
                (Take::Pick, Selector::One) => item,
                (Take::Pick, Selector::Repeat(count, _)) => self.repeated(item, count),
                (Take::Draw, _) | (_, Selector::Row(_)) => NONE,
            };
        }
        for child in description.children {
            match child.content {
                Content::OneItem(list) => {
                    let item = self.one_of(list);
                    all = self.both(all, item);
                }
                Content::Text(_) | Content::EveryItem(_) => {
                    for text in program.texts_in(child.content) {
                        all = self.both(all, text.0);
                    }
                }
                Content::Sometimes(_) | Content::Unevaluated(_) => {}
            }
        }
        all
    }

    /// The node for one item of a reference. None if it may find no list.
    fn item(&mut self, reference: &Reference<'_>) -> Option<u32> {
        let graph = &self.checker.graph;
        if let Some(list) = graph.only_target(reference) {
            return Some(graph.name_node(list));
        }
        let targets = graph.targets(reference.site)?;
        (targets.missing.is_empty() && targets.pattern.is_none())
            .then(|| self.any_of(&targets.lists))
    }

    fn any_of(&mut self, lists: &[NameId]) -> u32 {
        let graph = &self.checker.graph;
        let share = Chance::ratio(1, lists.len() as u64);
        let node = self.sum(
            lists
                .iter()
                .map(|&list| (share, [graph.name_node(list), NONE])),
        );
        self.guessed.insert(node);
        node
    }

    fn repeated(&mut self, item: u32, count: Code) -> u32 {
        let program = self.checker.program;
        let is_one_action = program.literal(count).is_empty() && program.walk(count).count() == 1;
        // Any other count is taken to let the repeat finish.
        let dice = if is_one_action && let Action::Dice(id) = program.site(count).action {
            Some(program.dice(id).clone())
        } else {
            program.fixed_text(count).and_then(Dice::parse_whole)
        };
        let dice = dice
            .filter(|dice| dice.bounds().end().abs_diff(*dice.bounds().start()) <= MAX_COUNT_RANGE);
        let Some(counts) = dice.and_then(|dice| totals::<Chance>(&dice, 0, &mut self.effort).ok())
        else {
            return NONE;
        };
        if counts.error.is_some() || self.effort.spend(cost::POWER * counts.each.len()).is_err() {
            return NONE;
        }
        let powers: Vec<_> = counts
            .each
            .iter()
            .map(|&(count, chance)| (chance, [self.power(item, count.floor().max(0)), NONE]))
            .collect();
        self.sum(powers)
    }

    /// By squaring.
    fn power(&mut self, base: u32, exponent: i64) -> u32 {
        let mut power = NONE;
        for bit in (0..i64::BITS - exponent.leading_zeros()).rev() {
            power = self.both(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.both(power, base);
            }
        }
        power
    }
}
