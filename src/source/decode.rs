//! Reads files as people save them: any usual encoding, any line ending.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::MAX_FILE_BYTES;
use super::{Diagnostic, Format, Source, code_page, extension};

/// How the user has asked for files to be read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// That of files which are not in Unicode. Without it, each one's is guessed.
    pub(crate) encoding: Option<&'static Encoding>,
    /// Whether Markdown cells lose their emphasis and links.
    pub(crate) is_plain: bool,
}

pub(super) struct Decoded {
    pub(super) text: String,
    /// The encoding that it was read in, if that may be the wrong one.
    pub(super) doubtful: Option<&'static Encoding>,
}

impl From<String> for Decoded {
    fn from(text: String) -> Self {
        Self {
            text,
            doubtful: None,
        }
    }
}

/// Why a file gave no text.
#[derive(Debug)]
pub(crate) enum ReadError {
    Io(io::Error),
    Folder,
    Binary,
    TooLarge,
    /// Holds the cause.
    Workbook(String),
}

impl ReadError {
    pub(crate) fn diagnostic(&self, name: impl std::fmt::Display) -> Diagnostic {
        let cause = match self {
            Self::Io(error) => super::wording::io_cause(error),
            Self::Folder => "it is a folder".into(),
            Self::Binary => "it is a binary file, not text".into(),
            Self::Workbook(cause) => cause.clone(),
            Self::TooLarge => format!(
                "it is over the limit of {} MiB for one file",
                MAX_FILE_BYTES >> 20
            ),
        };
        let error = Diagnostic::error("unreadable", format!("cannot read `{name}`: {cause}"));
        match self {
            Self::Binary => error.hint("save or export it as plain text, Markdown or CSV"),
            Self::Workbook(_) => {
                error.hint("open it, and save the sheets that you need as a new workbook or as CSV")
            }
            _ => error,
        }
    }
}

pub(crate) fn read_stream(
    name: &str,
    stream: impl Read,
    reading: Reading,
) -> Result<Source, ReadError> {
    let decoded = decode(read_bytes(stream, 0)?, reading)?;
    Ok(Source::decoded(name.into(), None, decoded, reading))
}

/// The file at `path`, whose bytes are `stream`, decoded as its format says.
pub(crate) fn read_source(
    path: &Path,
    stream: impl Read,
    expected_bytes: usize,
    reading: Reading,
) -> Result<Source, ReadError> {
    let bytes = read_bytes(stream, expected_bytes)?;
    let decoded = match Format::for_extension(&extension(path)).next() {
        Some(format) => (format.decode)(bytes, reading)?,
        None => decode(bytes, reading)?,
    };
    let name = path.display().to_string();
    Ok(Source::decoded(
        name,
        Some(path.to_owned()),
        decoded,
        reading,
    ))
}

pub(super) fn decode_workbook(bytes: Vec<u8>, _: Reading) -> Result<Decoded, ReadError> {
    #[cfg(feature = "workbooks")]
    return super::workbook::as_text(&bytes).map(Decoded::from);
    #[cfg(not(feature = "workbooks"))]
    {
        drop(bytes);
        let cause = "this build was made without the `workbooks` feature";
        Err(ReadError::Workbook(cause.into()))
    }
}

fn read_bytes(stream: impl Read, expected_bytes: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::with_capacity(expected_bytes + 1);
    stream
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(ReadError::Io)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    Ok(bytes)
}

/// How much of a file the guesses below look at.
const SAMPLE_BYTES: usize = 1 << 16;
const UTF16_SAMPLE_BYTES: usize = 1 << 12;
/// Text may hold this many control characters, or one in so many bytes.
const MAX_STRAY_CONTROLS: usize = 3;
const MIN_BYTES_PER_CONTROL: usize = 32;

pub(super) fn decode(bytes: Vec<u8>, reading: Reading) -> Result<Decoded, ReadError> {
    let named_utf16 = reading
        .encoding
        .filter(|&named| named == UTF_16LE || named == UTF_16BE);
    let decoded = if let Some(text) = utf32(&bytes) {
        text.into()
    } else if let Some(encoding) = utf16(&bytes) {
        encoding.decode(&bytes).0.into_owned().into()
    } else if memchr::memchr(0, &bytes).is_some() {
        decode_as(named_utf16.ok_or(ReadError::Binary)?, &bytes)
    } else {
        match (String::from_utf8(bytes), reading.encoding) {
            (Ok(text), _) => text.into(),
            (Err(error), Some(named)) => decode_as(named, error.as_bytes()),
            (Err(error), None) => {
                not_quite_utf8(error.as_bytes(), error.utf8_error().valid_up_to())
            }
        }
    };
    if looks_binary(decoded.text.as_bytes()) {
        Err(ReadError::Binary)
    } else {
        Ok(decoded)
    }
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Decoded {
    let (text, used, has_errors) = encoding.decode(bytes);
    Decoded {
        text: text.into_owned(),
        doubtful: has_errors.then_some(used),
    }
}

/// Guesses the encoding from the bytes around the first that is not UTF-8.
fn not_quite_utf8(bytes: &[u8], first_odd: usize) -> Decoded {
    let start = first_odd.saturating_sub(SAMPLE_BYTES);
    let end = bytes.len().min(first_odd + SAMPLE_BYTES);
    let sample = &bytes[start..end];
    if is_mostly_utf8(sample) {
        return mostly_utf8(bytes).into();
    }
    let guess = code_page::guess(sample, end == bytes.len());
    let mut decoded = decode_as(guess.encoding, bytes);
    if guess.is_doubtful {
        decoded.doubtful = Some(guess.encoding);
    }
    decoded
}

/// Whether a text that starts so has characters of several bytes that cannot be cut at `\n`.
pub(crate) fn is_wide(start: &[u8]) -> bool {
    utf16(&start[..start.len() & !1]).is_some() || start.starts_with(&[0, 0, 0xfe, 0xff])
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes.first_chunk()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let (chunks, _) = bytes.as_chunks();
    chunks
        .iter()
        .map(|&chunk| char::from_u32(unit(chunk)))
        .collect()
}

/// UTF-16 is known by its mark or, without one, by zeros in every other byte.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let sample = &bytes[..bytes.len().min(UTF16_SAMPLE_BYTES)];
    let zeros = |first| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    // Over a fifth of all bytes are zeros on one side, and under an eighth as many on the other.
    let mostly = |many: usize, few: usize| many * 5 > sample.len() && few * 8 < many;
    match (zeros(0), zeros(1)) {
        _ if !bytes.len().is_multiple_of(2) => None,
        (even, odd) if mostly(odd, even) => Some(UTF_16LE),
        (even, odd) if mostly(even, odd) => Some(UTF_16BE),
        _ => None,
    }
}

fn is_mostly_utf8(sample: &[u8]) -> bool {
    let mut valid = 0;
    let mut stray = 0;
    for chunk in sample.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    valid > stray
}

/// UTF-8 into which someone pasted a few bytes of the Western code page.
fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn looks_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(SAMPLE_BYTES)];
    // Bells, backspaces, white space, escapes and DOS's end mark are all found in text.
    let controls = sample
        .iter()
        .filter(|&&byte| matches!(byte, 1..=6 | 14..=25 | 28..=31))
        .count();
    sample.contains(&0)
        || sample.starts_with(b"%PDF-")
        || (controls > MAX_STRAY_CONTROLS && controls * MIN_BYTES_PER_CONTROL > sample.len())
}

/// Drops byte-order marks at the start and DOS's mark at the end, and makes every line end `\n`.
pub(super) fn normalize(mut text: String) -> String {
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    if text.ends_with('\u{1a}') {
        text.pop();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    // A CRLF file written again in text mode ends every line with CR CR LF.
    let doubled = text.matches("\r\r\n").count() == text.matches('\n').count();
    text.replace(if doubled { "\r\r\n" } else { "\r\n" }, "\n")
        .replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::{ReadError, Reading, read_stream};

    fn read(bytes: &[u8]) -> String {
        read_stream("test", bytes, Reading::default())
            .unwrap()
            .text()
            .to_owned()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "thé :: crème – l’été\n(thé)\n";
        let units = || text.encode_utf16();
        let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
        let wide: Vec<u8> = text
            .chars()
            .flat_map(|c| (c as u32).to_le_bytes())
            .collect();
        for bytes in [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            [b"\xff\xfe\0\0", &wide[..]].concat(),
            little,
            big,
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
        ] {
            assert_eq!(read(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn other_code_pages_are_detected() {
        for (encoding, text) in [
            (
                encoding_rs::WINDOWS_1251,
                "зверь :: волк | медведь | лисица",
            ),
            (
                encoding_rs::SHIFT_JIS,
                "けもの :: きつね | たぬき | おおかみ",
            ),
            (encoding_rs::WINDOWS_1252, "x :: naïve"),
        ] {
            assert_eq!(read(&encoding.encode(text).0), text);
        }
    }

    #[test]
    fn short_texts_are_read_rightly_or_doubted() {
        use encoding_rs::{GBK, MACINTOSH, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};
        let western = [
            "thé",
            "épée",
            "crème brûlée",
            "piña",
            "Müller",
            "Größe",
            "dragão",
            "l’été – “oui”",
            "it’s",
            "Ärger",
            "café\nthé\n",
            "1–3,wolf",
            "naïve",
            "£5",
            "30°",
            "wait…",
            "Zoë",
            "à la carte",
        ];
        let mac = [
            "café",
            "épée",
            "crème brûlée",
            "Müller",
            "Größe",
            "it’s “so”",
            "fjärd",
            "señor\rniño\r",
        ];
        let others = [
            (WINDOWS_1250, "kůň\nžlutý meč\nřeka\nčaroděj\nšíp\n"),
            (WINDOWS_1250, "żółw\nłódź\nwąż\n"),
            (WINDOWS_1251, "волк\nлиса\n"),
            (WINDOWS_1254, "kılıç\nağaç\nşövalye\n"),
        ];
        let mut misses = Vec::new();
        let mut try_out = |encoding: &'static encoding_rs::Encoding,
                           text: &str,
                           may_doubt: bool| {
            let source = read_stream("", &encoding.encode(text).0[..], Reading::default()).unwrap();
            let is_doubted = source.encoding_note().is_some();
            if source.text() != text.replace('\r', "\n") || (is_doubted && !may_doubt) {
                misses.push(format!("{text} {} {is_doubted}", source.text()));
            }
        };
        for text in western {
            try_out(WINDOWS_1252, text, false);
        }
        for (encoding, text) in mac.map(|text| (MACINTOSH, text)).into_iter().chain(others) {
            try_out(encoding, text, true);
        }
        assert!(misses.is_empty(), "{misses:#?}");
        let wolf = GBK.encode("狼").0;
        let guessed = read_stream("", &wolf[..], Reading::default()).unwrap();
        assert!(guessed.encoding_note().is_some());
    }

    #[test]
    fn one_stray_byte_does_not_spoil_utf8() {
        assert_eq!(
            read(&["狐 été caf".as_bytes(), b"\xe9"].concat()),
            "狐 été café"
        );
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [
            &b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..],
            b"%PDF-1.7 text",
            &[0; 64],
            &[1, 2, 3, 4, 5],
        ] {
            assert!(matches!(
                read_stream("test", bytes, Reading::default()),
                Err(ReadError::Binary)
            ));
        }
    }
}
