//! `never-ends` and `explodes`: recursion that cannot finish, or may not.
//!
//! The chance that each text finishes is a system of equations. Whatever depends on the state, such as a
//! draw or a parameter, is taken to finish.

use hashbrown::HashSet;

use super::Checker;
use crate::chance::dice::Dice;
use crate::grammar::analysis::effort::Effort;
use crate::grammar::analysis::maths::{
    Chance, Components, Factor, Forest, NONE, Term, Ways, solve_cycle, totals,
};
use crate::grammar::analysis::survey::{NodeKind, Reference};
use crate::grammar::program::{Action, Assign, Code, ListId, NameId};
use crate::grammar::syntax::{Operator, Selector, Take};
use crate::source::Diagnostic;
use crate::source::wording::{clip, percent, series};

const STEPS: u64 = 8_000_000;
/// The steps that it costs to put one node of a cycle into its equations.
const SETTING_UP: usize = 8;
/// Recursion on the very edge is certain to finish, but its equations can be solved only this closely.
const CERTAIN: f64 = 1.0 - 1e-5;

/// Its nodes start with the survey's.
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
        let roots: Vec<u32> = names.map(|name| self.survey.name_node(name)).collect();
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
        stuck
            .iter()
            .filter(|(_, cycles)| *cycles)
            .for_each(|(members, _)| self.report_stuck(members));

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
            if effort.spend(SETTING_UP * members.len()).is_err() {
                continue;
            }
            let inside: HashSet<u32> = members.iter().copied().collect();
            let mut terms = members.iter().flat_map(|&node| forest.terms(node));
            let branches = terms.any(|term| term.nodes.iter().all(|node| inside.contains(node)));
            let mut solve = |outside: &dyn Fn(u32) -> Chance| {
                solve_cycle(&forest, members, outside, &mut effort).ok()
            };
            let alone = branches.then(|| solve(&|_| Chance::ONE)).flatten();
            if alone.is_some_and(|alone| alone.iter().any(|chance| chance.to_f64() < CERTAIN))
                && let Some(solved) = solve(&|node| chances[node as usize])
            {
                members
                    .iter()
                    .zip(solved)
                    .for_each(|(&node, chance)| chances[node as usize] = chance);
                self.report_explosion(members, &chances);
            }
        }
    }

    /// Whether each of the recursive lists leads, on average, to no more than one of them.
    /// Then nothing explodes, and no equations need be solved.
    fn cannot_multiply(&self, forest: &Forest, lists: &[u32]) -> bool {
        let mut is_list = vec![false; forest.len()];
        let mut means = vec![0.0; forest.len()];
        lists.iter().for_each(|&list| is_list[list as usize] = true);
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
            !cycles && (!is_list[node as usize] || mean < 1.0 + 1e-12)
        })
    }

    /// The statements of the lists among these nodes, in order.
    fn lists_among(&self, members: &[u32]) -> Vec<&Assign> {
        let name = |&node: &u32| match ((node as usize) < self.survey.size())
            .then(|| self.survey.kind(node))?
        {
            NodeKind::Name(name) => self.last_statement(name),
            _ => None,
        };
        let mut lists: Vec<&Assign> = members.iter().filter_map(name).collect();
        lists.sort_unstable_by_key(|assign| assign.code);
        lists
    }

    fn report_stuck(&mut self, members: &[u32]) {
        let lists = self.lists_among(members);
        let names = series(lists.iter().map(|assign| self.quoted(assign.name)), 5);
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
        let finding = lists.iter().take(4).fold(
            Diagnostic::error("never-ends", message),
            |finding, assign| finding.at(self.place(assign), label),
        );
        self.report(self.name(lists[0].name), finding.hint(hint));
    }

    fn report_explosion(&mut self, members: &[u32], chances: &[Chance]) {
        let chance = |assign: &&Assign| chances[self.survey.name_node(assign.name) as usize];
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
                    clip(name, 40)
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
        let survey = &checker.survey;
        let mut equations = Self {
            checker,
            forest: Forest::default(),
            effort: Effort::of(STEPS, checker.limits),
            guessed: HashSet::new(),
        };
        equations.forest.grow_to(survey.size());
        for &op in &survey.ops {
            let next = Some(program.ops()[op.index()].next).filter(|&next| next != Code::END);
            let term = Term::product(equations.action(op), next.map_or(NONE, |next| next.0));
            equations.forest.add_term(op.0, term);
        }
        for name in program.names.ids() {
            let is_fixed = checker.is_steady(name) && !checker.effects.usage(name).drawn;
            let assign = checker
                .last_statement(name)
                .filter(|assign| is_fixed && !assign.operator.evaluates());
            let list = assign.map_or(NONE, |assign| equations.one_of(assign.list));
            equations
                .forest
                .add_term(survey.name_node(name), Term::product(list, NONE));
        }
        equations
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = (Chance, [u32; 2])>) -> u32 {
        let node = self.forest.len() as u32;
        self.forest.grow_to(node as usize + 1);
        for (chance, nodes) in terms.into_iter().filter(|term| !term.0.is_zero()) {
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
        self.sum((0..list.len()).map(|item| {
            (
                Chance::ratio(list.weights.of(item), list.weights.total()),
                [list.code(item).0, NONE],
            )
        }))
    }

    fn action(&mut self, op: Code) -> u32 {
        let program = self.checker.program;
        match program.site(op).action {
            Action::Choose(list) => self.one_of(list),
            Action::ComputedDice(inner) | Action::Silent(inner) => inner.0,
            Action::Assign(id) => match (program.assign(id).operator, program.assign(id).list) {
                (Operator::SelectEvaluated, list) => self.one_of(list),
                (Operator::DefineEvaluated, list) => (0..program.list(list).len())
                    .fold(NONE, |all, item| {
                        self.both(all, program.list(list).code(item).0)
                    }),
                _ => NONE,
            },
            _ => Reference::at(program, op).map_or(NONE, |reference| self.reference(&reference)),
        }
    }

    fn reference(&mut self, reference: &Reference<'_>) -> u32 {
        let survey = &self.checker.survey;
        let name = reference
            .computed()
            .next()
            .filter(|_| reference.name().is_none())
            .map_or(NONE, |code| code.0);
        let item = match (
            survey.only_target(reference),
            survey.targets(reference.site),
        ) {
            (Some(list), _) => survey.name_node(list),
            (None, Some(targets)) if targets.missing.is_empty() && targets.pattern.is_none() => {
                self.any_of(&targets.lists)
            }
            _ => return name,
        };
        let items = match reference.selector {
            Selector::One if reference.take == Take::Pick => item,
            Selector::Repeat(count, _) if reference.take == Take::Pick => {
                self.repeated(item, count)
            }
            _ => NONE,
        };
        let evaluated = reference
            .computed()
            .chain(reference.parameters.iter().map(|it| it.1));
        evaluated.fold(items, |all, text| self.both(all, text.0))
    }

    fn any_of(&mut self, lists: &[NameId]) -> u32 {
        let survey = &self.checker.survey;
        let share = Chance::ratio(1, lists.len() as u64);
        let node = self.sum(
            lists
                .iter()
                .map(|&list| (share, [survey.name_node(list), NONE])),
        );
        self.guessed.insert(node);
        node
    }

    fn repeated(&mut self, item: u32, count: Code) -> u32 {
        let program = self.checker.program;
        let dice = match (
            program.literal(count),
            program.site(count).action,
            program.walk(count).count(),
        ) {
            (written, Action::Nothing, _) => Dice::parse(written),
            ("", Action::Dice(id), 1) => Some(program.dice(id).clone()),
            _ => None,
        };
        let dice = dice.filter(|dice| dice.bounds().end().abs_diff(*dice.bounds().start()) <= 200);
        let Some(counts) = dice.and_then(|dice| totals::<Chance>(&dice, 0, &mut self.effort).ok())
        else {
            return NONE;
        };
        if counts.error.is_some() || self.effort.spend(16 * counts.each.len()).is_err() {
            return NONE;
        }
        let powers: Vec<_> = counts
            .each
            .iter()
            .map(|&(count, chance)| (chance, [self.power(item, count.max(0)), NONE]))
            .collect();
        self.sum(powers)
    }

    fn power(&mut self, base: u32, exponent: i64) -> u32 {
        (0..i64::BITS - exponent.leading_zeros())
            .rev()
            .fold(NONE, |power, bit| {
                let square = self.both(power, power);
                if exponent >> bit & 1 == 1 {
                    self.both(square, base)
                } else {
                    square
                }
            })
    }
}
