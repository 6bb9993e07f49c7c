//! Finds mistakes without making any choice. What it reports is certain: a sound program gets no finding.

use std::cell::OnceCell;

use foldhash::HashSet;

use super::endless;
use super::flow::{Flow, RulesByWord};
use crate::maths::Condensation;
use crate::rules::music::{is_music_word, unknown_note};
use crate::rules::rewrite::{Element, MAX_LABEL_CHARS, PieceId, Rule, RuleSet};
use crate::rules::turtle::{Library, is_quoted, number};
use crate::rules::{Job, Program, Verb};
use crate::source::wording::{clip, quoted};
use crate::source::{Diagnostic, Diagnostics, NearNames, Severity};

/// `jobs` are the statements that will be run, which say whose words must be commands or notes.
pub(crate) fn check(program: &Program, jobs: &[Job]) -> Diagnostics {
    let used: HashSet<(&str, Verb)> = jobs
        .iter()
        .flat_map(|job| {
            job.procedures
                .iter()
                .map(|procedure| (procedure.name(), job.verb))
        })
        .collect();
    let mut found = Diagnostics::default();
    let mut library = Library::new(program);
    for procedure in program.procedures() {
        let Some(set) = procedure.rules() else {
            // Looking it up compiles it, which finds its mistakes.
            library.knows(procedure.name());
            continue;
        };
        let by_word = RulesByWord::new(set);
        let flow = Flow::new(&by_word);
        dead_rules(&by_word, &flow, &mut found);
        endless::find(&by_word, &flow, &mut found);
        if used.contains(&(procedure.name(), Verb::Draw)) {
            let lasting = lasting_words(set, &flow);
            unknown_commands(set, made_words(set, &flow), lasting, &mut library);
        }
        if used.contains(&(procedure.name(), Verb::Play)) {
            unknown_notes(set, lasting_words(set, &flow), &mut found);
        }
    }
    for job in jobs {
        for commands in &job.commands {
            library.adopt(commands);
        }
        let Some(set) = &job.rules else { continue };
        let Some(list) = set.list_rule.map(|rule| &set.rules[rule as usize]) else {
            continue;
        };
        // `REPEAT` makes copies of a word, which are reported once.
        let mut seen = HashSet::default();
        let is_given = |&word: &PieceId| {
            set.symbol(word) == RuleSet::INERT
                && !set.voice_breaks.contains(&word)
                && seen.insert(set.piece(word).span.start)
        };
        let given = set.words_of(list).filter(is_given);
        match job.verb {
            Verb::Say => {}
            Verb::Draw => unknown_commands(set, set.words_of(list), given, &mut library),
            Verb::Play => unknown_notes(set, given, &mut found),
        }
    }
    let (procedures, calls) = library.sure_calls();
    for members in Condensation::new(&calls).cycles() {
        let procedure = procedures[members[members.len() - 1] as usize];
        found.push_with(Severity::Error, || {
            Diagnostic::error(
                "never-ends",
                format!(
                    "{} can never finish: it always calls itself",
                    quoted(procedure.name())
                ),
            )
            .at(procedure.place().clone(), "")
            .hint("use `REPEAT`, or let rules do the growing")
        });
    }
    found.append(library.found);
    found
}

fn made_words<'a>(set: &'a RuleSet, flow: &'a Flow) -> impl Iterator<Item = PieceId> {
    let live = set.rules.iter().zip(&flow.live).filter(|&(_, &live)| live);
    std::iter::once(RuleSet::START).chain(live.flat_map(|(rule, _)| set.words_of(rule)))
}

/// The words that no rule can take away once they are in the list.
fn lasting_words<'a>(set: &'a RuleSet, flow: &'a Flow) -> impl Iterator<Item = PieceId> {
    let may_vanish = set.rules.iter().any(|rule| {
        rule.pattern
            .iter()
            .any(|element| !matches!(element, Element::Word(_)))
    });
    made_words(set, flow).filter(move |&word| set.symbol(word) == RuleSet::INERT && !may_vanish)
}

fn unknown_notes(set: &RuleSet, lasting: impl Iterator<Item = PieceId>, found: &mut Diagnostics) {
    for word in lasting.filter(|&word| !is_music_word(set.spelling(word))) {
        found.push_with(Severity::Error, || {
            unknown_note(set.spelling(word), set.place(word))
        });
    }
}

fn unknown_commands(
    set: &RuleSet,
    mut made: impl Iterator<Item = PieceId>,
    lasting: impl Iterator<Item = PieceId>,
    library: &mut Library,
) {
    // Any word may be what `MARK` writes, unless each `MARK` has its whole text right after it.
    let is_whole_text = |word: PieceId| {
        let text = if (word as usize) < set.pieces.len() {
            set.spelling(word)
        } else {
            ""
        };
        is_quoted(text) && text.len() > 1 && text.ends_with(['"', '”'])
    };
    let may_take_words = |word: PieceId| match set.spelling(word) {
        mark if mark.eq_ignore_ascii_case("MARK") => !is_whole_text(word + 1),
        other => is_quoted(other) && !is_whole_text(word),
    };
    if made.any(may_take_words) {
        return;
    }
    for word in lasting {
        let spelling = set.spelling(word);
        if number(spelling).is_none() && !is_quoted(spelling) && !library.knows(spelling) {
            library.report_unknown(spelling, set.place(word));
        }
    }
}

fn dead_rules(by_word: &RulesByWord, flow: &Flow, found: &mut Diagnostics) {
    let near = OnceCell::new();
    for (index, rule) in by_word.set.rules.iter().enumerate() {
        if flow.live[index] {
            continue;
        }
        let made =
            || NearNames::new(made_words(by_word.set, flow).map(|word| by_word.set.spelling(word)));
        let guess = |word: &str| near.get_or_init(made).closest(word);
        found.push_with(Severity::Warning, || {
            never_matches(by_word, flow, rule, index as u32, guess)
        });
    }
}

fn never_matches<'a>(
    by_word: &RulesByWord,
    flow: &Flow,
    rule: &Rule,
    index: u32,
    guess: impl Fn(&str) -> Option<&'a str>,
) -> Diagnostic {
    let set = by_word.set;
    let is_lacking = |element: &Element| match *element {
        Element::Word(symbol) if rule.is_transformation() => {
            !flow.made[symbol as usize] || by_word.is_gone_by_the_end(symbol)
        }
        Element::Word(symbol) => !flow.met.contains(&(symbol, index)),
        Element::Phrase(symbol) => !flow.made[symbol as usize],
        Element::Wildcard => false,
    };
    let at = rule.pattern.iter().position(is_lacking).unwrap_or(0);
    let symbol = rule.pattern[at].symbol().unwrap_or(RuleSet::INERT);
    let span = rule.left_words()[at].span;
    let word = rule.line.text(span);
    let is_phrase = matches!(rule.pattern[at], Element::Phrase(_));
    let word = if is_phrase { &word[1..] } else { word };
    let warning = |why: String| {
        Diagnostic::warning("never-matches", format!("this rule can never match: {why}"))
            .at(rule.line.at(span), "")
    };
    let taker = by_word.sole_rule[symbol as usize]
        .filter(|&taker| taker != index && flow.live[taker as usize]);
    match taker {
        _ if !flow.made[symbol as usize] => {
            let finding = warning(format!("nothing puts {} in the list", quoted(word)));
            let Some(near) = guess(word) else {
                let start = quoted(set.spelling(RuleSet::START));
                return finding.hint(format!("a run starts from the one word {start}"));
            };
            let finding = finding.hint(if near.to_uppercase() == word.to_uppercase() {
                format!("there is {}, but capitals count in matching", quoted(near))
            } else {
                format!("did you mean {}?", quoted(near))
            });
            // A label would have to change on the right side too.
            if is_phrase {
                finding
            } else {
                finding.edit(rule.line.at(span), near)
            }
        }
        Some(taker) => {
            let finding = warning(format!(
                "another rule always rewrites {} first",
                quoted(word)
            ))
            .at(set.rules[taker as usize].line.place.clone(), "this one");
            if rule.is_transformation() {
                let label = clip(word, MAX_LABEL_CHARS);
                finding
                    .hint(format!("to match what it has become, write `#{label}`"))
                    .edit(rule.line.at(span), format!("#{word}"))
            } else if rule.pattern.len() == 1 {
                finding.hint("to choose between the two, make them one rule with `( )`")
            } else {
                finding.hint("give this rule the lower line number")
            }
        }
        None => warning(format!(
            "the passes are over before it meets {}",
            quoted(word)
        ))
        .hint("move it below the rule that puts that word in, or allow more passes"),
    }
}
