//! Guesses which legacy encoding a text is in, and how far the guess can be trusted.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

/// Fewer bytes outside ASCII than this are too little for the detector to be sure.
const MIN_DETECTABLE_BYTES: usize = 16;
/// A text with one odd character in so many outside ASCII may be in another encoding.
const MIN_BYTES_PER_ODDITY: usize = 8;
/// Rare in the Western code page, where other code pages have common letters.
const RARE_WESTERN_LETTERS: &str = "æðìòøùýþÆÐÌÒØÙÝÞ";

pub(super) struct Guess {
    pub(super) encoding: &'static Encoding,
    pub(super) is_doubtful: bool,
}

/// An encoding by any of its usual names.
pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding, String> {
    let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let squeezed = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
    let other_label = match squeezed.as_str() {
        "macroman" | "cp10000" => "macintosh",
        "cp932" | "shiftjis" => "shift_jis",
        "cp936" => "gbk",
        "cp949" | "euckr" => "euc-kr",
        "cp950" => "big5",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "utf8sig" => "utf-8",
        other => other,
    };
    let found = by_label(name).or_else(|| by_label(&name.replace('_', "-")));
    found.or_else(|| by_label(other_label)).ok_or_else(|| {
        "name one such as windows-1252, windows-1250, windows-1251, mac-roman, shift_jis or gbk"
            .into()
    })
}

/// `is_whole` says that the sample ends where its file does.
pub(super) fn guess(sample: &[u8], is_whole: bool) -> Guess {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, is_whole);
    let mut encoding = detector.guess(None, Utf8Detection::Deny);
    let decoded = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;
    let mut text = decoded(encoding);
    // The detector does not know Mac Roman, which Excel for the Mac saved in for years.
    let as_mac = decoded(MACINTOSH);
    let has_mac_line_ends = sample.contains(&b'\r') && !sample.contains(&b'\n');
    let is_mac = match oddities(&as_mac).cmp(&oddities(&text)) {
        _ if !is_mostly_ascii(&as_mac) => false,
        std::cmp::Ordering::Less => true,
        std::cmp::Ordering::Equal => has_mac_line_ends || !encoding.is_single_byte(),
        std::cmp::Ordering::Greater => false,
    };
    if is_mac {
        encoding = MACINTOSH;
        text = as_mac;
    }
    let evidence = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let as_western = decoded(WINDOWS_1252);
    if evidence < MIN_DETECTABLE_BYTES && !is_mac && misleads_detector(&as_western) {
        encoding = WINDOWS_1252;
        text = as_western;
    }
    let is_plainly_western = encoding == WINDOWS_1252
        && is_mostly_ascii(&text)
        && !text.contains(|c| RARE_WESTERN_LETTERS.contains(c))
        // Mac Roman has `ñ` and `ó` where this has its dashes.
        && !text.split(['–', '—']).skip(1).any(|after| after.starts_with(char::is_lowercase));
    Guess {
        encoding,
        is_doubtful: (evidence < MIN_DETECTABLE_BYTES && !is_plainly_western)
            || oddities(&text) * MIN_BYTES_PER_ODDITY >= evidence,
    }
}

/// Whether a short text has only what is usual in English or French, with one of the few characters
/// that the detector takes for Eastern letters: `naïve`, `œuf`, `£5`.
fn misleads_detector(text: &str) -> bool {
    let has_price = text
        .split('£')
        .skip(1)
        .any(|after| after.starts_with(char::is_numeric));
    let has_sign = has_price
        || ["aïv", "aïf", "aïs", "oïn", "œu", "œi"]
            .iter()
            .any(|letters| text.contains(letters));
    has_sign
        && text
            .chars()
            .all(|c| c.is_ascii() || "ïœ£éèàç’“”–—…".contains(c))
}

/// Whether its letters outside ASCII are accents among ASCII ones, as in a Western language.
fn is_mostly_ascii(text: &str) -> bool {
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    let (foreign, accented): (Vec<&str>, Vec<&str>) = words
        .filter(|word| !word.is_ascii() && word.chars().nth(1).is_some())
        .partition(|word| !word.contains(|c: char| c.is_ascii()));
    foreign.len() <= accented.len()
}

/// How many characters outside ASCII stand where no writer would put them.
fn oddities(text: &str) -> usize {
    let chars: Vec<char> = [' '].into_iter().chain(text.chars()).chain([' ']).collect();
    let is_latin = |c: char| c < '\u{250}';
    let is_odd = |&&[before, c, after]: &&[char; 3]| {
        let is_in_word = before.is_alphabetic() && after.is_alphabetic();
        let touches_ascii = before.is_ascii_lowercase() || after.is_ascii_lowercase();
        match c {
            _ if c.is_ascii() => false,
            _ if c.is_control() || c == char::REPLACEMENT_CHARACTER => true,
            'ƒ' | 'ˆ' | 'ˇ' | 'ﬁ' | 'ﬂ' | 'ª' | 'º' => touches_ascii,
            _ if c.is_alphabetic() && !is_latin(c) => touches_ascii,
            _ if c.is_alphabetic() && before.is_ascii_digit() && after.is_ascii_digit() => true,
            _ if c.is_uppercase() => before.is_lowercase() || (is_in_word && after.is_lowercase()),
            _ if c.is_alphabetic() => false,
            '’' | '–' | '—' | '…' | '\u{a0}' | '\u{ad}' | '·' | '´' => false,
            '“' | '”' | '‘' | '«' | '»' | '„' | '¿' | '¡' | '°' | '®' | '™' | '²' | '×' => {
                is_in_word
            }
            _ => before.is_alphabetic() || after.is_alphabetic(),
        }
    };
    chars.array_windows().filter(is_odd).count()
}
