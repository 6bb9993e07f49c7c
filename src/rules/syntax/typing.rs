//! Help with text that is still being typed: whether it is whole, its colours, and what may come next.

use foldhash::HashSet;

use super::index::left_side;
use super::layout::{Fault, Layout};
use super::token::{Kind, SETTINGS, WITH, ends_word, keywords, split_number, tokens};
use super::{Verb, phrase_label};
use crate::rules::Program;
use crate::rules::music::music_words;
use crate::rules::prose::is_escape;
use crate::rules::turtle::{is_turtle_word, turtle_words};
use crate::source::{Role, Token};

/// Whether a procedure still lacks its `END`, or the last line has a bracket open. A statement
/// shows that the `END` was forgotten, so it is not waited for.
pub(crate) fn is_unfinished(text: &str) -> bool {
    let layout = Layout::of(text);
    let last_bound = layout
        .tokens
        .iter()
        .rev()
        .find(|token| matches!(token.kind, Kind::To | Kind::End | Kind::Verb(_)));
    let last_fault = layout.lines.last().and_then(|line| line.fault);
    last_bound.is_some_and(|token| token.kind == Kind::To)
        || matches!(last_fault, Some(Fault::Unclosed { met: None, .. }))
}

/// The stretches of `text` that are more than plain words, in order.
pub(crate) fn highlight(text: &str, program: &Program) -> Vec<Token> {
    let layout = Layout::of(text);
    let comments = tokens(text).filter(|token| token.kind == Kind::Comment);
    let mut roles: Vec<Token> = comments
        .map(|token| Token::new(token.span, Role::Comment))
        .collect();
    let rewritten: HashSet<&str> = left_sides(&layout, text).collect();
    let is_rewritten = |word: &str| {
        rewritten.contains(word)
            || program
                .procedures()
                .filter_map(|known| known.rules())
                .any(|set| set.rewrites(word))
    };
    for line in &layout.lines {
        let mut head = Kind::Word;
        let mut before = Kind::Break;
        let mut depth = 0_usize;
        for token in layout.tokens_of(line) {
            let word = token.span.of(text);
            match token.kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
            let is_with = matches!((head, before), (Kind::Verb(_), Kind::Word | Kind::Close(_)))
                && depth == 0
                && word.eq_ignore_ascii_case(WITH);
            let role = match (token.kind, before) {
                _ if is_with => Some(Role::Keyword),
                (Kind::Open(_) | Kind::Close(_) | Kind::LineNumber, _) => Some(Role::Syntax),
                (Kind::Word, Kind::To) => Some(Role::Name),
                (Kind::Word, Kind::Verb(_)) if program.get(word).is_none() => Some(Role::Undefined),
                (Kind::Word, _) => match head {
                    Kind::Control => SETTINGS
                        .contains(&word.to_ascii_uppercase().as_str())
                        .then_some(Role::Keyword),
                    Kind::Rule { .. } | Kind::Verb(_) if is_escape(word) => Some(Role::Syntax),
                    Kind::Rule { .. } if word == "*" || phrase_label(word).is_some() => {
                        Some(Role::Syntax)
                    }
                    Kind::Rule { .. } => is_rewritten(word).then_some(Role::Name),
                    _ if word.starts_with(':') => Some(Role::Syntax),
                    Kind::Verb(Verb::Say | Verb::Play) => program.get(word).map(|_| Role::Name),
                    _ if is_turtle_word(word) => Some(Role::Keyword),
                    _ => program.get(word).map(|_| Role::Name),
                },
                (keyword, _) => {
                    head = keyword;
                    Some(Role::Keyword)
                }
            };
            roles.extend(role.map(|role| Token::new(token.span, role)));
            // A name is due after `WITH`, as it is after the verb.
            before = if is_with { head } else { token.kind };
        }
    }
    roles.sort_by_key(|token| token.span);
    roles
}

/// Where the word at the end of `text` starts, and the words that it could be the start of.
pub(crate) fn complete(text: &str, program: &Program) -> (usize, Vec<String>) {
    let before = text.trim_end_matches(|letter| !ends_word(letter));
    let before = &text[..before.len() + usize::from(text[before.len()..].starts_with('#'))];
    let layout = Layout::of(before);
    let line = layout.lines.last().filter(|line| {
        let after = layout.tokens[line.tokens.end - 1].span.end as usize;
        line.fault.is_some() || !before[after..].contains('\n')
    });
    let (_, line) = split_number(line.map_or(&[], |line| layout.tokens_of(line)));
    let procedures = || program.procedures().map(|procedure| procedure.name());
    let mut words: Vec<&str> = Vec::new();
    match line.first().map(|head| head.kind) {
        Some(Kind::To | Kind::Verb(Verb::Say)) => words.extend(procedures()),
        Some(Kind::Verb(verb)) => {
            let last = line[line.len() - 1];
            let is_name_due = line.len() == 1 || last.span.of(before).eq_ignore_ascii_case(WITH);
            let is_in_list = layout.lines.last().is_some_and(|line| line.fault.is_some());
            match verb {
                _ if is_name_due => words.extend(procedures()),
                _ if !is_in_list => words.push(WITH),
                Verb::Draw => words.extend(procedures().chain(turtle_words())),
                _ => words.extend(procedures().chain(music_words())),
            }
        }
        Some(Kind::Control) => words.extend(SETTINGS),
        Some(Kind::Rule { .. }) => {
            words.extend(left_sides(&layout, before));
            words.extend(
                program
                    .procedures()
                    .flat_map(|procedure| procedure.symbols()),
            );
            words.extend(procedures().chain(turtle_words()).chain(music_words()));
        }
        Some(_) => words.extend(procedures().chain(turtle_words())),
        None if is_unfinished(before) => words.extend(keywords().chain(turtle_words())),
        None => words.extend(keywords().chain(procedures()).chain(turtle_words())),
    }
    let typed = text[before.len()..].to_uppercase();
    words.retain(|word| word.to_uppercase().starts_with(&typed));
    words.sort_unstable();
    words.dedup();
    (before.len(), words.into_iter().map(str::to_owned).collect())
}

/// The words that the rules in the text look for.
fn left_sides<'a>(layout: &'a Layout, text: &'a str) -> impl Iterator<Item = &'a str> {
    layout.lines.iter().flat_map(move |line| {
        let (_, line) = split_number(layout.tokens_of(line));
        let is_rule = line
            .first()
            .is_some_and(|head| matches!(head.kind, Kind::Rule { .. }));
        let side = if is_rule { left_side(line) } else { &[] };
        side.iter().map(|token| token.span.of(text))
    })
}
