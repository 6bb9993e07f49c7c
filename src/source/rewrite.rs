//! Applies edits to a file's own bytes, so that its encoding and line endings stay as they are.

use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

use super::decode::{decode, normalize};
use super::{Edit, Source, code_page};

/// Why a file's bytes cannot be edited.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum RewriteError {
    /// They are no longer what the source was read from.
    Changed,
    /// They are in no one encoding, or the edit has a character that theirs lacks.
    Encoding,
}

#[derive(Clone, Copy)]
enum Codec {
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
    Utf32(fn(u32) -> [u8; 4]),
    Legacy(&'static Encoding),
}

impl Codec {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Utf8 => Some(text.into()),
            Self::Utf16(bytes) => Some(text.encode_utf16().flat_map(bytes).collect()),
            Self::Utf32(bytes) => Some(text.chars().flat_map(|c| bytes(c.into())).collect()),
            Self::Legacy(encoding) => {
                let (bytes, _, has_errors) = encoding.encode(text);
                (!has_errors).then(|| bytes.into())
            }
        }
    }
}

/// The bytes that `source` was read from, with edits that are in order and do not overlap.
pub(crate) fn rewrite(
    bytes: &[u8],
    source: &Source,
    edits: &[&Edit],
) -> Result<Vec<u8>, RewriteError> {
    let decoded = decode(bytes.to_vec(), source.reading()).map_err(|_| RewriteError::Changed)?;
    let raw = decoded.text;
    if normalize(raw.clone()) != source.text() {
        return Err(RewriteError::Changed);
    }
    let named = source.reading().encoding;
    let guessed = code_page::guess(bytes, true).encoding;
    let legacy = named.into_iter().chain([guessed, WINDOWS_1252, MACINTOSH]);
    let unicode = [
        Codec::Utf8,
        Codec::Utf16(u16::to_le_bytes),
        Codec::Utf16(u16::to_be_bytes),
        Codec::Utf32(u32::to_le_bytes),
        Codec::Utf32(u32::to_be_bytes),
    ];
    // The right codec is the one that gives the bytes back. Decoding may have dropped their mark.
    for codec in unicode.into_iter().chain(legacy.map(Codec::Legacy)) {
        for mark in ["", "\u{feff}"] {
            if codec.encode(&format!("{mark}{raw}")).as_deref() == Some(bytes) {
                let edited = format!("{mark}{}", edit_raw(&raw, source.text(), edits));
                return codec.encode(&edited).ok_or(RewriteError::Encoding);
            }
        }
    }
    Err(RewriteError::Encoding)
}

/// `text` is `raw` without its marks, and with every line ending made `\n`.
fn edit_raw(raw: &str, text: &str, edits: &[&Edit]) -> String {
    let body = raw.trim_start_matches('\u{feff}');
    let mut edited = raw[..raw.len() - body.len()].to_owned();
    let endings = line_endings(body, text);
    let usual = endings.first().copied().unwrap_or("\n");
    let mut endings = endings.into_iter();
    let mut push = |piece: &str, endings: &mut dyn Iterator<Item = &str>| {
        for line in piece.split_inclusive('\n') {
            match line.strip_suffix('\n') {
                Some(line) => edited.extend([line, endings.next().unwrap_or(usual)]),
                None => edited.push_str(line),
            }
        }
    };
    let mut done = 0;
    for edit in edits {
        let range = edit.place.span.range();
        push(&text[done..range.start], &mut endings);
        let breaks = text[range.clone()].matches('\n').count();
        let replaced: Vec<&str> = endings.by_ref().take(breaks).collect();
        push(&edit.replacement, &mut replaced.into_iter());
        done = range.end;
    }
    push(&text[done..], &mut endings);
    if body.ends_with('\u{1a}') {
        edited.push('\u{1a}');
    }
    edited
}

/// What each `\n` of the text is in the raw one.
fn line_endings<'a>(mut raw: &'a str, text: &str) -> Vec<&'a str> {
    let is_doubled = raw.matches("\r\r\n").count() == raw.matches('\n').count();
    let mut endings = Vec::new();
    for line in text
        .split_inclusive('\n')
        .filter(|line| line.ends_with('\n'))
    {
        raw = &raw[line.len() - 1..];
        let length = match raw.as_bytes() {
            [b'\r', b'\r', b'\n', ..] if is_doubled => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        let (ending, rest) = raw.split_at(length);
        endings.push(ending);
        raw = rest;
    }
    endings
}
