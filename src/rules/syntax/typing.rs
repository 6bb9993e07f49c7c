//! Help with text that is still being typed: whether it is whole, its colours, and what may come next.

use foldhash::HashSet;

use super::layout::{Fault, Layout};
use super::phrase_label;
use super::token::{KEYWORDS, Kind, Token, ends_word, tokens};
use crate::rules::Program;
use crate::rules::music::music_words;
use crate::rules::turtle::{is_turtle_word, turtle_words};
use crate::source::Span;

const SETTINGS: [&str; 3] = ["RESCAN", "ONE.PASS", "PASSES"];

/// What a stretch of text is, for colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Keyword,
    /// A procedure, or a word that some rule rewrites.
    Defined,
    Undefined,
    /// Brackets, line numbers, wildcards and inputs.
    Syntax,
    Comment,
}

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
pub(crate) fn highlight(text: &str, program: &Program) -> Vec<(Span, Role)> {
    let layout = Layout::of(text);
    let comments = tokens(text).filter(|token| token.kind == Kind::Comment);
    let mut roles: Vec<(Span, Role)> = comments.map(|token| (token.span, Role::Comment)).collect();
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
        for token in &layout.tokens[line.tokens.clone()] {
            let word = token.span.of(text);
            let role = match (token.kind, before) {
                (Kind::Open(_) | Kind::Close(_) | Kind::LineNumber, _) => Some(Role::Syntax),
                (Kind::Word, Kind::To) => Some(Role::Defined),
                (Kind::Word, Kind::Verb(_)) if program.get(word).is_none() => Some(Role::Undefined),
                (Kind::Word, _) => match head {
                    Kind::Control => SETTINGS
                        .contains(&word.to_ascii_uppercase().as_str())
                        .then_some(Role::Keyword),
                    Kind::Rule { .. } if word == "*" || phrase_label(word).is_some() => {
                        Some(Role::Syntax)
                    }
                    Kind::Rule { .. } => is_rewritten(word).then_some(Role::Defined),
                    _ if word.starts_with(':') => Some(Role::Syntax),
                    _ if is_turtle_word(word) => Some(Role::Keyword),
                    _ => program.get(word).map(|_| Role::Defined),
                },
                (keyword, _) => {
                    head = keyword;
                    Some(Role::Keyword)
                }
            };
            roles.extend(role.map(|role| (token.span, role)));
            before = token.kind;
        }
    }
    roles.sort_by_key(|&(span, _)| span);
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
    let line = line.map_or(&[][..], |line| &layout.tokens[line.tokens.clone()]);
    let procedures = || program.procedures().map(|procedure| procedure.name());
    let mut words: Vec<&str> = Vec::new();
    match line
        .iter()
        .map(|token| token.kind)
        .find(|&kind| kind != Kind::LineNumber)
    {
        Some(Kind::To | Kind::Verb(_)) => words.extend(procedures()),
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
        None if is_unfinished(before) => words.extend(
            KEYWORDS
                .map(|(name, _)| name)
                .into_iter()
                .chain(turtle_words()),
        ),
        None => words.extend(
            KEYWORDS
                .map(|(name, _)| name)
                .into_iter()
                .chain(procedures()),
        ),
    }
    let typed = text[before.len()..].to_uppercase();
    words.retain(|word| word.to_uppercase().starts_with(&typed));
    words.sort_unstable();
    words.dedup();
    (before.len(), words.into_iter().map(str::to_owned).collect())
}

/// The words that the rules in the text look for.
fn left_sides<'a>(layout: &'a Layout, text: &'a str) -> impl Iterator<Item = &'a str> {
    let is_rule = |token: &Token| matches!(token.kind, Kind::Rule { .. });
    layout.lines.iter().flat_map(move |line| {
        let side = layout.tokens[line.tokens.clone()]
            .iter()
            .skip_while(move |token| !is_rule(token))
            .skip(2);
        side.take_while(|token| token.kind == Kind::Word)
            .map(|token| token.span.of(text))
    })
}
