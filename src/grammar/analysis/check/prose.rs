//! Tells an aside in brackets from the name of a list that was never written.

use crate::chance::dice::Dice;
use crate::grammar::english::Modifier;

/// Words that start an aside far more often than a name. The lists are model-labelled.
const OPENERS: &str = "a about after again all also although an and approx are as at because before both but by cf \
    do does each either except for from he her his how i if in including is it its just like maybe minus my no not now \
    of on once only or our per perhaps plus probably really reroll roll see she since so some still than that the \
    their they this though to too twice unless until up usually very via was we were what when where which while who \
    why with without yes yet you your";

/// Whole asides of one word.
const ASIDES: &str = "again allegedly almost apparently approx aside continued cont etc hopefully ibid literally \
    maybe mostly obviously optional perhaps probably really reroll rounded seriously sic sometimes sorry \
    supposedly twice unfortunately usually";

/// Endings that are offered in brackets: coin(s).
const ENDINGS: &str = "s es ies e n ne d ed";

const MAX_WORDS_IN_NAME: usize = 4;

fn has_word(words: &str, word: &str) -> bool {
    words
        .split_ascii_whitespace()
        .any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Whether it is spelled as no name would be: `1d4`, `e.g. this`, `ha!`, `notes.txt`.
pub(super) fn is_unlike_a_name(text: &str) -> bool {
    let is_sentence = text.ends_with(['.', ',', ';', '!', '?'])
        || [". ", ", ", "; "].iter().any(|stop| text.contains(stop));
    let is_figure =
        !text.starts_with(|c: char| c.is_alphabetic() || c == '_') || Dice::parse(text).is_some();
    // A wrong path has a warning of its own, and `and/or` is none.
    is_sentence || is_figure || text.contains('/')
}

/// `before` is the text in front of the bracket.
pub(super) fn is_aside(text: &str, before: &str) -> bool {
    let words: Vec<&str> = text.split(' ').collect();
    match words[..] {
        [word] if before.ends_with(char::is_alphabetic) && has_word(ENDINGS, word) => true,
        [word] => {
            let is_address = word
                .rsplit_once('.')
                .is_some_and(|(_, end)| Modifier::from_suffix(end).is_none());
            has_word(ASIDES, word) || is_address
        }
        _ => {
            words.len() > MAX_WORDS_IN_NAME
                || has_word(OPENERS, words[0])
                || words.iter().any(|word| Dice::parse(word).is_some())
        }
    }
}
