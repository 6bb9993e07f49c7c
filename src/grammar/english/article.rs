//! "A" or "an", by the sound that the text starts with.

use unicode_normalization::char::decompose_canonical;

use super::word::{Lowered, is_initialism, is_vowel};

/// More than any rule below looks at.
const MAX_SOUNDED_LETTERS: usize = 16;

pub(super) fn write(text: &str, out: &mut String) {
    let phrase = text.trim_start();
    out.push_str(&text[..text.len() - phrase.len()]);
    if !phrase.is_empty() {
        let is_vowel = starts_with_vowel_sound(phrase);
        out.extend([if is_vowel { "an " } else { "a " }, phrase]);
    }
}

pub(super) fn starts_with_vowel_sound(mut phrase: &str) -> bool {
    while let Some((_, after_tag)) = phrase.strip_prefix('<').and_then(|tag| tag.split_once('>')) {
        if after_tag.is_empty() {
            break;
        }
        phrase = after_tag;
    }
    let said = phrase.trim_start_matches(|c: char| !c.is_alphanumeric());
    let Some(first) = said.chars().next() else {
        return false;
    };
    if first.is_ascii_digit() {
        let is_signed = phrase[..phrase.len() - said.len()].ends_with(['+', '-', '−', '#']);
        return !is_signed && number_takes_an(said);
    }
    if !first.is_ascii() {
        return is_foreign_vowel(first);
    }
    let length = said
        .bytes()
        .take(MAX_SOUNDED_LETTERS)
        .take_while(u8::is_ascii_alphabetic)
        .count();
    let (word, rest) = said.split_at(length);
    let is_lone_letter =
        length == 1 && !rest.starts_with(|c: char| c.is_alphabetic() || c == '\'' || c == '’');
    if is_lone_letter || is_initialism(word) {
        return "aefhilmnorsx".contains(first.to_ascii_lowercase());
    }
    word_takes_an(Lowered::new(word).text())
}

/// Eight, eleven and eighteen, also as thousands and as the hundreds of a year.
fn number_takes_an(number: &str) -> bool {
    let digits = number.bytes().take_while(u8::is_ascii_digit).count();
    let teen = number.starts_with("11") || number.starts_with("18");
    number.starts_with('8') || (teen && (digits % 3 == 2 || digits == 4))
}

fn is_foreign_vowel(letter: char) -> bool {
    let mut base = None;
    decompose_canonical(letter, |part| base = base.or(Some(part)));
    base.into_iter()
        .flat_map(char::to_lowercase)
        .any(|base| "aeiouæœøαεηιουω".contains(base))
}

fn starts_with_any(word: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| word.starts_with(start))
}

fn word_takes_an(word: &str) -> bool {
    match *word.as_bytes() {
        [b'e', b'u' | b'w', ..] => word.starts_with("euler"),
        [b'o', ..] => {
            let one = word.starts_with("one") && !starts_with_any(word, &["oner", "onei", "oneg"]);
            !one && word != "once" && !starts_with_any(word, &["oui", "oaxac"])
        }
        [b'u', ..] => !starts_like_you(word),
        [b'h', ..] => {
            word == "hors" || starts_with_any(word, &["heir", "honest", "honor", "honour", "hour"])
        }
        [b'x', second, ..] => !is_vowel(second) && !matches!(second, b'y' | b'h'),
        [b'y', second, ..] => !is_vowel(second),
        [b'n', b't', b'h'] => true,
        [first, ..] => is_vowel(first),
        [] => false,
    }
}

/// A `u` before one consonant and a vowel says its name, unless it starts `un-` or `up-`.
fn starts_like_you(word: &str) -> bool {
    match *word.as_bytes() {
        [_, b'n', b'i', ..] => {
            let negated = [
                "unid", "unig", "unill", "unim", "unin", "unir", "uniss", "unitem",
            ];
            !starts_with_any(word, &negated)
                || starts_with_any(word, &["unidim", "unidir", "unimod"])
        }
        [_, b'n', ..] => starts_with_any(word, &["unanimi", "unanimo", "unary", "unesco"]),
        [_, b'p', ..] => false,
        [_, consonant, vowel, ..] if !is_vowel(consonant) && (is_vowel(vowel) || vowel == b'y') => {
            !starts_with_any(
                word,
                &["uber", "udon", "umami", "umiak", "uruk", "uxo", "uzi"],
            )
        }
        _ => starts_with_any(word, &["ukr", "utr"]),
    }
}
