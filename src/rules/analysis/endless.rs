//! Finds rules that can never finish, and rules that may not.

use super::flow::{Flow, Readers, Turn};
use super::grammar::{Finish, Grammar, Meaning};
use super::solve::finishing_chances;
use crate::maths::Condensation;
use crate::rules::rewrite::{Element, PieceKind, Rule, RuleSet, Symbol, orbit};
use crate::source::wording::{percent, quoted, series};
use crate::source::{Diagnostic, Diagnostics, Severity};

const MAX_NAMED: usize = 4;

pub(super) fn find(readers: &Readers, flow: &Flow, found: &mut Diagnostics) {
    let errors = found.error_count();
    never_ending(readers, flow, found);
    if found.error_count() == errors {
        exploding(readers, flow, found);
        self_feeding(readers, flow, found);
    }
    if found.error_count() == errors {
        circling(readers.set, found);
    }
}

/// Rules of several words that undo one another.
fn circling(set: &RuleSet, found: &mut Diagnostics) {
    let has_context = set.rules.iter().any(|rule| rule.sole_word().is_none());
    let rules = if has_context { orbit(set) } else { Vec::new() };
    if !rules.is_empty() {
        found.push_with(Severity::Error, || {
            let message = format!(
                "{} can never finish once it has {}",
                quoted(set.name()),
                words(&rules)
            );
            at_rules(
                Diagnostic::error("never-ends", message),
                &rules,
                "the same list keeps coming back here",
            )
            .hint("change one of the words, or stop it with `CONTROL PASSES` and a number")
        });
    }
}

/// The turn that is sure to take a word, in a grammar that has one name for each rule. When passes
/// are counted, only a rule that scans its own work can go on for ever.
fn sure_turn(readers: &Readers, symbol: Symbol, made: Option<Turn>) -> Option<Turn> {
    let turn = readers.first_turn(symbol, made)?;
    readers.set.rules[turn.rule as usize].sole_word()?;
    (readers.set.passes.is_none() || is_rescan(readers, made, turn)).then_some(turn)
}

/// Whether the word is met again in the very turn that made it, before any other rule can see it.
fn is_rescan(readers: &Readers, made: Option<Turn>, met: Turn) -> bool {
    readers.set.rescan && made == Some(met)
}

/// Whether a rule without `#` may take words away without naming them.
fn has_swallowing_wildcard(set: &RuleSet) -> bool {
    set.rules
        .iter()
        .filter(|rule| !rule.is_transformation())
        .any(|rule| {
            let kept = rule
                .right
                .clone()
                .filter(|&piece| matches!(set.piece(piece).kind, PieceKind::Capture(_)));
            kept.count()
                < rule
                    .pattern
                    .iter()
                    .filter(|&&element| element == Element::Wildcard)
                    .count()
        })
}

fn live_turns(flow: &Flow) -> impl Iterator<Item = Turn> {
    flow.live
        .iter()
        .zip(0..)
        .filter(|&(&live, _)| live)
        .map(|(_, rule)| Turn { pass: 0, rule })
}

/// A word that has a rule of its own always gives some rule work. If every rule that can take it
/// puts in another such word, there is no end.
fn never_ending(readers: &Readers, flow: &Flow, found: &mut Diagnostics) {
    let swallows = has_swallowing_wildcard(readers.set);
    let fate = |symbol, made| match sure_turn(readers, symbol, made) {
        Some(turn) => {
            (!swallows || is_rescan(readers, made, turn)).then_some(Meaning::Rewrite(turn))
        }
        None => {
            (!swallows && readers.is_gone_by_the_end(symbol)).then_some(Meaning::AnyRuleFor(symbol))
        }
    };
    let rules_for = |symbol| {
        let live = readers
            .plain(symbol)
            .iter()
            .filter(|&&rule| flow.live[rule as usize]);
        live.map(|&rule| Turn { pass: 0, rule }).collect()
    };
    let Ok(grammar) = Grammar::new(readers.set, live_turns(flow), fate, rules_for) else {
        return;
    };
    let ways = grammar.ways_out(Finish::InAnyWords);
    for (_, rules) in first_causes(&grammar, readers.set, |name| ways[name].is_none()) {
        found.push_with(Severity::Error, || {
            let message = format!("{} can never finish once it has {}", quoted(readers.set.name()), words(&rules));
            let hint = match rules[..] {
                [_] if readers.set.rescan => "with `CONTROL RESCAN` it rewrites what it has just put in: add a choice without that word",
                _ => "add a choice that leads out, or stop it with `CONTROL PASSES` and a number",
            };
            at_rules(Diagnostic::error("never-ends", message), &rules, "every choice here leads back").hint(hint)
        });
    }
}

/// Only where each word goes its own way: `R.ONCE` and context can end all of them together.
fn exploding(readers: &Readers, flow: &Flow, found: &mut Diagnostics) {
    let set = readers.set;
    let swallows = has_swallowing_wildcard(set);
    let fate = |symbol, made| {
        let turn = sure_turn(readers, symbol, made)
            .filter(|&turn| !swallows || is_rescan(readers, made, turn))?;
        (!set.rules[turn.rule as usize].once).then_some(Meaning::Rewrite(turn))
    };
    let Ok(grammar) = Grammar::new(set, live_turns(flow), fate, |_| Vec::new()) else {
        return;
    };
    let Some(chances) = finishing_chances(&grammar, Finish::InAnyWords) else {
        return;
    };
    for (name, rules) in first_causes(&grammar, set, |name| chances[name] < 1.0 - 1e-6) {
        found.push_with(Severity::Warning, || {
            let message = format!(
                "{} may grow for ever: it finishes {} of the time",
                words(&rules),
                percent(chances[name])
            );
            at_rules(
                Diagnostic::warning("explodes", message),
                &rules,
                "on average, this puts back more than it takes",
            )
            .hint("make the way out likelier by writing it more than once")
        });
    }
}

/// The rules of each cycle that is in trouble on its own account, with the name of the first.
fn first_causes<'a>(
    grammar: &Grammar,
    set: &'a RuleSet,
    in_trouble: impl Fn(usize) -> bool,
) -> Vec<(usize, Vec<&'a Rule>)> {
    let used = |name: usize| {
        let alternatives = grammar.names[name]
            .alternatives
            .iter()
            .filter(|_| in_trouble(name));
        alternatives
            .flat_map(|&first| grammar.names_from(first))
            .filter(|&used| in_trouble(used as usize))
            .collect()
    };
    let edges: Vec<Vec<u32>> = (0..grammar.names.len()).map(used).collect();
    let components = Condensation::new(&edges);
    let mut causes = Vec::new();
    for members in components.cycles() {
        let first = members[0] as usize;
        let mut targets = members.iter().flat_map(|&name| &edges[name as usize]);
        if targets.any(|&target| components.of(target as usize) != components.of(first)) {
            continue;
        }
        let rule = |&name: &u32| match grammar.names[name as usize].meaning {
            Meaning::Rewrite(turn) => Some((turn.rule, name as usize)),
            _ => None,
        };
        let mut rules: Vec<(u32, usize)> = members.iter().filter_map(rule).collect();
        rules.sort_unstable();
        causes.extend(rules.first().map(|&first| {
            (
                first,
                rules
                    .iter()
                    .map(|&(rule, _)| &set.rules[rule as usize])
                    .collect(),
            )
        }));
    }
    causes.sort_by_key(|&(first, _)| first);
    causes
        .into_iter()
        .map(|((_, name), rules)| (name, rules))
        .collect()
}

/// The two loops that no grammar shows: a rule of several words that puts them all back, and
/// `R.ONCE` meeting its own work.
fn self_feeding(readers: &Readers, flow: &Flow, found: &mut Diagnostics) {
    let set = readers.set;
    let swallows = has_swallowing_wildcard(readers.set);
    for (rule, _) in set.rules.iter().zip(&flow.live).filter(|&(_, &live)| live) {
        if let Some(symbol) = rule.sole_word() {
            if let Some(word) = set
                .words_of(rule)
                .find(|&word| set.rescan && rule.once && set.symbol(word) == symbol)
            {
                found.push_with(Severity::Warning, || {
                    Diagnostic::warning("explodes", format!("{} may grow for ever", words(&[rule])))
                        .at(set.place(word), "once this is chosen, it is chosen for itself too")
                        .hint("`R.ONCE` needs the next pass to choose again: take out `CONTROL RESCAN`")
                });
            }
            continue;
        }
        let is_alone = rule
            .literals()
            .all(|symbol| readers.plain(symbol).len() == 1);
        let goes_on = set.passes.is_none() && is_alone && !swallows;
        if !rule.is_transformation() && (goes_on || set.rescan) && puts_back_its_match(set, rule) {
            found.push_with(Severity::Error, || {
                let message = format!(
                    "{} can never finish once it has {}",
                    quoted(set.name()),
                    words(&[rule])
                );
                at_rules(
                    Diagnostic::error("never-ends", message),
                    &[rule],
                    "this puts back what it looks for",
                )
                .hint("change one of the words, so that the rule does not match again")
            });
        }
    }
}

fn puts_back_its_match(set: &RuleSet, rule: &Rule) -> bool {
    const MAX_COMPARED: usize = 1 << 20;
    let element = |piece| match set.piece(piece).kind {
        PieceKind::Word => Some(Element::Word(set.symbol(piece))),
        PieceKind::Capture(_) => Some(Element::Wildcard),
        PieceKind::Choice(_) => None,
    };
    let right: Vec<Option<Element>> = rule.right.clone().map(element).collect();
    let mut windows = right
        .windows(rule.pattern.len())
        .take(MAX_COMPARED / rule.pattern.len());
    windows.any(|window| {
        window
            .iter()
            .zip(&rule.pattern)
            .all(|(put, sought)| *put == Some(*sought))
    })
}

fn words(rules: &[&Rule]) -> String {
    series(rules.iter().map(|rule| quoted(rule.left_text())), MAX_NAMED)
}

fn at_rules(finding: Diagnostic, rules: &[&Rule], text: &str) -> Diagnostic {
    rules.iter().take(MAX_NAMED).fold(finding, |finding, rule| {
        finding.at(rule.line.place.clone(), text)
    })
}
