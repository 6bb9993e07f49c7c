//! One word: looking it up whatever its case, and changing its ending in the case that it has.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};

/// Longer than any word that is looked up.
const MAX_WORD_BYTES: usize = 32;

/// The last letters of a word in lower case, kept on the stack.
pub(super) struct Lowered {
    bytes: [u8; MAX_WORD_BYTES],
    length: usize,
}

impl Lowered {
    pub(super) fn new(word: &str) -> Self {
        let end = &word[word.ceil_char_boundary(word.len().saturating_sub(MAX_WORD_BYTES))..];
        let mut bytes = [0; MAX_WORD_BYTES];
        bytes[..end.len()].copy_from_slice(end.as_bytes());
        bytes.make_ascii_lowercase();
        Self {
            bytes,
            length: end.len(),
        }
    }

    pub(super) fn text(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

/// Words parted by blanks, each alone or as `word:form`. They are indexed on first use.
pub(super) struct Lexicon {
    entries: &'static str,
    index: OnceLock<HashMap<&'static str, &'static str>>,
    forms: OnceLock<HashSet<&'static str>>,
}

impl Lexicon {
    pub(super) const fn new(entries: &'static str) -> Self {
        Self {
            entries,
            index: OnceLock::new(),
            forms: OnceLock::new(),
        }
    }

    /// The word's form, which is the word itself if none is given.
    pub(super) fn form(&self, word: &str) -> Option<&'static str> {
        let entries = self.entries.split_ascii_whitespace();
        let index = || {
            entries
                .map(|entry| entry.split_once(':').unwrap_or((entry, entry)))
                .collect()
        };
        self.index.get_or_init(index).get(word).copied()
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.form(word).is_some()
    }

    /// Whether this is the form of any word.
    pub(super) fn gives(&self, form: &str) -> bool {
        let entries = self.entries.split_ascii_whitespace();
        let forms = || {
            entries
                .filter_map(|entry| entry.rsplit(':').next())
                .collect()
        };
        self.forms.get_or_init(forms).contains(form)
    }
}

/// Bytes to take off the end of a word, and letters to put there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ending {
    cut: usize,
    add: &'static str,
}

impl Ending {
    pub(super) fn add(add: &'static str) -> Self {
        Self { cut: 0, add }
    }

    /// Changes the ASCII ending `old` to `new`, keeping the letters that both start with.
    pub(super) fn swap(old: &str, new: &'static str) -> Self {
        let shared = old
            .bytes()
            .zip(new.bytes())
            .take_while(|(old, new)| old == new)
            .count();
        Self {
            cut: old.len() - shared,
            add: &new[shared..],
        }
    }

    pub(super) fn write(self, word: &str, out: &mut String) {
        let stem = &word[..word.len() - self.cut];
        out.push_str(stem);
        let start = out.len();
        out.push_str(self.add);
        if is_in_capitals(word) {
            out[start..].make_ascii_uppercase();
        } else if stem.is_empty() && word.starts_with(char::is_uppercase) {
            out[start..=start].make_ascii_uppercase();
        }
    }
}

pub(super) fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase)
}

pub(super) fn is_vowel(letter: u8) -> bool {
    matches!(letter, b'a' | b'e' | b'i' | b'o' | b'u')
}

/// Whether a final `y` turns to `i`: it does after a consonant, and `qu` is one.
pub(super) fn ends_in_consonant_y(word: &str) -> bool {
    matches!(word.as_bytes(), [.., before, b'y'] if !is_vowel(*before)) || word.ends_with("quy")
}

/// Initialisms that could be mistaken for words.
static INITIALISMS: Lexicon = Lexicon::new(
    "ai ceo cia eu faq fyi hiv hoa iou iq la led mia mo nyc ok rae rip roi sas sos suv uae uav ufo uhf ui uk un \
     url us usa usb uss uv api gui ied ira",
);

/// The short words that are one vowel and then only consonants. Any other, such as ATM, is spelled out.
static VOWEL_FIRST_WORDS: Lexicon = Lexicon::new(
    "ach act add adz aft alb all alm alp alt amp and ankh ant app apt arc arch ark arm art ash ask asp ass auk awl awn \
     ebb eff eft egg eld elf elk ell elm end ent erg err etch ilk ill imp inch ink inn irk itch odd off oft opt orb \
     orc org ork ort owl own ugh ump urn",
);

const INITIALISM_LETTERS: RangeInclusive<usize> = 2..=6;

/// Whether a word is in capitals and is said letter by letter.
pub(super) fn is_initialism(word: &str) -> bool {
    if !INITIALISM_LETTERS.contains(&word.len())
        || !word.bytes().all(|letter| letter.is_ascii_uppercase())
    {
        return false;
    }
    let lowered = Lowered::new(word);
    let sounds = |letter| is_vowel(letter) || letter == b'y';
    let can_be_said = match *lowered.text().as_bytes() {
        [first, second, ..] if sounds(first) || sounds(second) => true,
        [b's', second, ..] => b"chklmnpqtw".contains(&second),
        [b'f', second, ..] => b"jlr".contains(&second),
        [b'r', b'h', ..] | [b'l', b'l', ..] | [b'm', b'n', ..] => true,
        [first, second, ..] => !b"hlmnrx".contains(&first) && b"hlnrsw".contains(&second),
        _ => true,
    };
    let stem = lowered.text().strip_suffix('s').unwrap_or(lowered.text());
    let ends_oddly = (3..=4).contains(&stem.len())
        && stem
            .bytes()
            .map(sounds)
            .eq((0..stem.len()).map(|at| at == 0))
        && !VOWEL_FIRST_WORDS.has(stem);
    ends_oddly
        || !can_be_said
        || !lowered.text().bytes().any(sounds)
        || INITIALISMS.has(lowered.text())
}

/// The text's words, each with the offset where it starts.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_whitespace()
        .map(move |word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

pub(super) fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || (!c.is_ascii() && unicode_normalization::char::is_combining_mark(c))
}

/// Splits the text into what comes before its last run of letters, and that run. Punctuation after it
/// is left out.
pub(super) fn last_letters(text: &str) -> (&str, &str) {
    let text = text.trim_end_matches(|c| !is_letter(c));
    text.split_at(text.trim_end_matches(is_letter).len())
}
