//! Finds rules that can never finish, and rules that may not.

use std::collections::BTreeMap;

use super::flow::{Flow, RulesByWord, Turn};
use super::grammar::{Finish, Grammar, Meaning};
use super::solve::finishing_chances;
use crate::maths::Condensation;
use crate::rules::rewrite::{
    Element, PieceId, PieceKind, Rule, RuleSet, Symbol, deterministic_cycle,
};
use crate::source::wording::{percent, quoted, series};
use crate::source::{Diagnostic, Diagnostics, Severity};

const MAX_RULES_NAMED: usize = 4;
/// A chance of finishing above this may be 1, as far as rounding lets us tell.
const SURE_TO_FINISH: f64 = 1.0 - 1e-6;

pub(super) fn find(by_word: &RulesByWord, flow: &Flow, found: &mut Diagnostics) {
    let errors = found.error_count();
    never_ending(by_word, flow, found);
    if found.error_count() == errors {
        growing_on_average(by_word, flow, found);
        self_feeding(by_word, flow, found);
    }
    if found.error_count() == errors {
        undoing_one_another(by_word.set, found);
    }
}

/// Rules of several words that undo one another.
fn undoing_one_another(set: &RuleSet, found: &mut Diagnostics) {
    let has_context = set.rules.iter().any(|rule| rule.sole_word().is_none());
    let rules = if has_context {
        deterministic_cycle(set)
    } else {
        Vec::new()
    };
    if !rules.is_empty() {
        found.push_with(Severity::Error, || {
            never_finishes(set, &rules, "the same list keeps coming back here")
                .hint("change one of the words, or stop it with `CONTROL PASSES` and a number")
        });
    }
}

/// The turn that is sure to take a word, in a grammar that has one name for each rule. When passes
/// are counted, only a rule that scans its own work can go on for ever.
fn sure_turn(by_word: &RulesByWord, symbol: Symbol, made: Option<Turn>) -> Option<Turn> {
    let turn = by_word.first_turn(symbol, made)?;
    by_word.set.rules[turn.rule as usize].sole_word()?;
    (by_word.set.control.passes.is_none() || is_rescan(by_word, made, turn)).then_some(turn)
}

/// Whether the word is met again in the very turn that made it, before any other rule can see it.
fn is_rescan(by_word: &RulesByWord, made: Option<Turn>, met: Turn) -> bool {
    by_word.set.control.rescan && made == Some(met)
}

/// Whether a rule without `#` may take words away without naming them.
fn has_dropping_wildcard(set: &RuleSet) -> bool {
    let drops_words = |rule: &Rule| {
        let is_capture = |&piece: &PieceId| matches!(set.piece(piece).kind, PieceKind::Capture(_));
        let kept = rule.right.clone().filter(is_capture).count();
        let wildcards = rule
            .pattern
            .iter()
            .filter(|&&element| element == Element::Wildcard);
        kept < wildcards.count()
    };
    set.rules
        .iter()
        .any(|rule| !rule.is_transformation() && drops_words(rule))
}

fn live_turns(flow: &Flow) -> impl Iterator<Item = Turn> {
    flow.live
        .iter()
        .zip(0..)
        .filter(|&(&live, _)| live)
        .map(|(_, rule)| Turn::of(rule))
}

/// A word that has a rule of its own always gives some rule work. If every rule that can take it
/// puts in another such word, there is no end.
fn never_ending(by_word: &RulesByWord, flow: &Flow, found: &mut Diagnostics) {
    let may_drop_words = has_dropping_wildcard(by_word.set);
    let meaning_of = |word, made| {
        let symbol = by_word.set.symbol(word);
        match sure_turn(by_word, symbol, made) {
            Some(turn) => (!may_drop_words || is_rescan(by_word, made, turn))
                .then_some(Meaning::Rewrite(turn)),
            None => (!may_drop_words && by_word.is_gone_by_the_end(symbol))
                .then_some(Meaning::AnyRuleFor(symbol)),
        }
    };
    let rules_for = |symbol| {
        let live = by_word
            .plain(symbol)
            .iter()
            .filter(|&&rule| flow.live[rule as usize]);
        live.map(|&rule| Turn::of(rule)).collect()
    };
    let Ok(grammar) = Grammar::new(by_word.set, live_turns(flow), meaning_of, rules_for) else {
        return;
    };
    let ways = grammar.ways_out(Finish::InAnyWords);
    for Cause { rules, .. } in first_causes(&grammar, by_word.set, |name| ways[name].is_none()) {
        found.push_with(Severity::Error, || {
            let hint = match rules[..] {
                [_] if by_word.set.control.rescan => "with `CONTROL RESCAN` it rewrites what it has just put in: add a choice without that word",
                _ => "add a choice that leads out, or stop it with `CONTROL PASSES` and a number",
            };
            never_finishes(by_word.set, &rules, "every choice here leads back").hint(hint)
        });
    }
}

/// Only where each word goes its own way: `R.ONCE` and context can end all of them together.
fn growing_on_average(by_word: &RulesByWord, flow: &Flow, found: &mut Diagnostics) {
    let set = by_word.set;
    let may_drop_words = has_dropping_wildcard(set);
    let meaning_of = |word, made| {
        let turn = sure_turn(by_word, set.symbol(word), made)
            .filter(|&turn| !may_drop_words || is_rescan(by_word, made, turn))?;
        (!set.rules[turn.rule as usize].once).then_some(Meaning::Rewrite(turn))
    };
    let Ok(grammar) = Grammar::new(set, live_turns(flow), meaning_of, |_| Vec::new()) else {
        return;
    };
    let Some(chances) = finishing_chances(&grammar, Finish::InAnyWords) else {
        return;
    };
    for Cause { name, rules } in first_causes(&grammar, set, |name| chances[name] < SURE_TO_FINISH)
    {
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

/// The rules of a cycle, in order.
struct Cause<'a> {
    /// The grammar's name for the first.
    name: usize,
    rules: Vec<&'a Rule>,
}

/// The cycles that are in trouble on their own account, in the order of their first rules.
fn first_causes<'a>(
    grammar: &Grammar,
    set: &'a RuleSet,
    in_trouble: impl Fn(usize) -> bool,
) -> Vec<Cause<'a>> {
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
    let mut causes = BTreeMap::new();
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
        if let Some(&(first_rule, name)) = rules.first() {
            let rules = rules
                .iter()
                .map(|&(rule, _)| &set.rules[rule as usize])
                .collect();
            causes.insert((first_rule, name), Cause { name, rules });
        }
    }
    causes.into_values().collect()
}

/// The two loops that no grammar shows: a rule of several words that puts them all back, and
/// `R.ONCE` meeting its own work.
fn self_feeding(by_word: &RulesByWord, flow: &Flow, found: &mut Diagnostics) {
    let set = by_word.set;
    let may_drop_words = has_dropping_wildcard(by_word.set);
    for (rule, _) in set.rules.iter().zip(&flow.live).filter(|&(_, &live)| live) {
        if let Some(symbol) = rule.sole_word() {
            if set.control.rescan
                && rule.once
                && let Some(word) = set.words_of(rule).find(|&word| set.symbol(word) == symbol)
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
            .all(|symbol| by_word.plain(symbol).len() == 1);
        let goes_on = set.control.passes.is_none() && is_alone && !may_drop_words;
        if !rule.is_transformation()
            && (goes_on || set.control.rescan)
            && puts_back_its_match(set, rule)
        {
            found.push_with(Severity::Error, || {
                never_finishes(set, &[rule], "this puts back what it looks for")
                    .hint("change one of the words, so that the rule does not match again")
            });
        }
    }
}

fn puts_back_its_match(set: &RuleSet, rule: &Rule) -> bool {
    const MAX_WORDS_COMPARED: usize = 1 << 20;
    let element = |piece| match set.piece(piece).kind {
        PieceKind::Word => Some(Element::Word(set.symbol(piece))),
        PieceKind::Capture(_) => Some(Element::Wildcard),
        PieceKind::Choice(_) => None,
    };
    let right: Vec<Option<Element>> = rule.right.clone().map(element).collect();
    let mut windows = right
        .windows(rule.pattern.len())
        .take(MAX_WORDS_COMPARED / rule.pattern.len());
    windows.any(|window| {
        window
            .iter()
            .zip(&rule.pattern)
            .all(|(put, sought)| *put == Some(*sought))
    })
}

fn never_finishes(set: &RuleSet, rules: &[&Rule], label: &str) -> Diagnostic {
    let message = format!(
        "{} can never finish once it has {}",
        quoted(set.name()),
        words(rules)
    );
    at_rules(Diagnostic::error("never-ends", message), rules, label)
}

fn words(rules: &[&Rule]) -> String {
    series(
        rules.iter().map(|rule| quoted(rule.left_text())),
        MAX_RULES_NAMED,
    )
}

fn at_rules(finding: Diagnostic, rules: &[&Rule], text: &str) -> Diagnostic {
    rules
        .iter()
        .take(MAX_RULES_NAMED)
        .fold(finding, |finding, rule| {
            finding.at(rule.line.place.clone(), text)
        })
}
