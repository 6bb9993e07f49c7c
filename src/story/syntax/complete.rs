//! What may come next in a story's text, for the prompt and for editors alike.

use super::context::{GENDERED, REQUIRED};
use super::lexer::holds_code;
use super::{Kind, RESERVED_WORDS, lex};

/// The names that are known: those of a world in play, or those that the files define.
pub(crate) trait Vocabulary {
    /// Of entities, types and goals.
    fn names(&self) -> Vec<&str>;

    /// Of what a path such as `hero.mother` leads to. It is empty for a relationship.
    fn attributes(&self, path: &str) -> Vec<&str>;
}

/// Where the text to replace starts, and what may replace it, in order.
pub(crate) fn complete<'a>(
    before_cursor: &str,
    vocabulary: &'a impl Vocabulary,
) -> (usize, Vec<&'a str>) {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let head = before_cursor.trim_end_matches(is_letter);
    let typed = &before_cursor[head.len()..];
    let mut words = match head.strip_suffix('.') {
        Some(path) => {
            let start = path.trim_end_matches(|c| is_letter(c) || c == '.').len();
            vocabulary.attributes(&path[start..])
        }
        None if head.is_empty() && typed.is_empty() => Vec::new(),
        None if head.is_empty() => vocabulary.names(),
        None => [
            vocabulary.names(),
            RESERVED_WORDS.map(|(word, _)| word).into(),
        ]
        .concat(),
    };
    let before = head.trim_end();
    if before.ends_with(":=") {
        words.push(GENDERED);
    }
    let before_type = before.trim_end_matches(is_letter);
    if before_type.len() < before.len() && before_type.trim_end().ends_with(':') {
        words.push(REQUIRED);
    }
    words.retain(|word| word.starts_with(typed));
    words.sort_unstable();
    words.dedup();
    (head.len(), words)
}

/// What the cursor is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surroundings {
    /// Statements, or a tag of a narration.
    Code,
    /// A comment, or the words of a string.
    Prose,
    /// Invocat text, from this offset on.
    Roll(usize),
    /// The path of a `use`, from this offset on.
    Path(usize),
}

pub(crate) fn surroundings(before_cursor: &str) -> Surroundings {
    let tokens = lex(before_cursor);
    let Some(&(kind, span)) = tokens.iter().rfind(|(kind, _)| kind.is_unclosed()) else {
        return Surroundings::Code;
    };
    let (before, opened) = before_cursor.split_at(span.start as usize);
    let inside = before.len() + 1;
    match kind {
        Kind::UnclosedComment => Surroundings::Prose,
        // The mark that is missing is on an earlier line.
        _ if holds_code(opened) => Surroundings::Code,
        Kind::UnclosedRoll => Surroundings::Roll(inside),
        _ if before.split_whitespace().next_back() == Some("use") => Surroundings::Path(inside),
        _ => match opened.rsplit_once("{{") {
            Some((_, tag)) if tag.contains("}}") => Surroundings::Prose,
            Some((_, tag)) if tag.contains("roll ") => {
                Surroundings::Roll(before_cursor.len() - tag.len())
            }
            Some(_) => Surroundings::Code,
            None => Surroundings::Prose,
        },
    }
}
