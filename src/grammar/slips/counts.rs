//! Tells `3 wolves`, which counts something, from `3 ale`, which was meant as a weight.

use crate::grammar::english::Modifier;

/// Words that follow a number as they are. The lists are model-labelled.
const UNITS: &str = "gp sp cp pp ep gold silver copper platinum electrum hp xp mp ac dc cr str dex con int wis \
cha damage dmg armor armour ammo mana health stamina luck speed feet ft foot inch yd mi km m cm mm kg g lb oz \
ml l min sec h hr am pm a.m. p.m. o'clock percent per dozen hundred thousand million billion of in out to or and \
year month week day hour minute second mile by x more fewer less extra each left ad bc ce bce january february march april may june july august september \
october november december";

const IRREGULAR_PLURALS: &str = "men women children people folk geese mice lice teeth oxen dice pence cacti fungi \
magi larvae cattle undead police militia infantry cavalry sheep deer fish drow";

const ARTICLES: &str = "a an the";

/// A noun comes within so many words of its number.
const MAX_WORDS_TO_NOUN: usize = 4;

fn has_word(words: &str, word: &str) -> bool {
    words
        .split_ascii_whitespace()
        .any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Whether these words can follow a number above 1 in ordinary text.
pub(super) fn can_be_counted(text: &str) -> bool {
    let letters = |word: &'_ str| word.trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
    let mut words = text.split_whitespace().take(MAX_WORDS_TO_NOUN);
    let first = words.clone().next().unwrap_or_default();
    if has_word(ARTICLES, first) {
        return false;
    }
    !first.starts_with(char::is_alphabetic)
        || has_word(UNITS, first)
        || words.any(|word| word.starts_with(['(', '{']) || is_plural(&letters(word)))
}

fn is_plural(word: &str) -> bool {
    let mut plural = String::new();
    Modifier::Plural.apply(word, &mut plural);
    let has_ending = word.ends_with('s') && !word.ends_with("ss") && !word.ends_with("ous");
    has_ending
        || (plural == word && !word.is_empty())
        || word.ends_with("men")
        || word.ends_with("folk")
        || has_word(IRREGULAR_PLURALS, word)
        || has_word(UNITS, word) && word.len() == 2 && word.ends_with('p')
}
