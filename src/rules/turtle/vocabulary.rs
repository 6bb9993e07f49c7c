//! The words that the turtle knows from the start.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Forward,
    Back,
    Right,
    Left,
    PenUp,
    PenDown,
    Mark,
    Push,
    Pop,
}

pub(in crate::rules) const REPEAT: &str = "REPEAT";

const COMMANDS: [(&str, Command); 16] = [
    ("FD", Command::Forward),
    ("FORWARD", Command::Forward),
    ("BK", Command::Back),
    ("BACK", Command::Back),
    ("BACKWARD", Command::Back),
    ("RT", Command::Right),
    ("RIGHT", Command::Right),
    ("LT", Command::Left),
    ("LEFT", Command::Left),
    ("PU", Command::PenUp),
    ("PENUP", Command::PenUp),
    ("PD", Command::PenDown),
    ("PENDOWN", Command::PenDown),
    ("MARK", Command::Mark),
    ("PUSH", Command::Push),
    ("POP", Command::Pop),
];

impl Command {
    pub(super) fn named(word: &str) -> Option<Self> {
        COMMANDS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word))
            .map(|&(_, command)| command)
    }

    pub(super) fn inputs(self) -> usize {
        usize::from(matches!(
            self,
            Self::Forward | Self::Back | Self::Right | Self::Left | Self::Mark
        ))
    }
}

pub(in crate::rules) fn turtle_words<'a>() -> impl Iterator<Item = &'a str> {
    COMMANDS.iter().map(|&(name, _)| name).chain([REPEAT])
}

pub(in crate::rules) fn is_turtle_word(word: &str) -> bool {
    turtle_words().any(|name| name.eq_ignore_ascii_case(word))
}

/// `10`, `-60`, `.5`, `1e3`; not the `inf` and `nan` that Rust would read. Word processors put `−` for `-`.
pub(in crate::rules) fn number(word: &str) -> Option<f64> {
    let (sign, digits) = word
        .strip_prefix(['−', '–'])
        .map_or((1.0, word), |digits| (-1.0, digits));
    if !digits.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(sign * digits.parse::<f64>().ok()?)
}

const QUOTES: [char; 3] = ['"', '“', '”'];
/// The most words between a pair of quotes.
const MAX_QUOTED_WORDS: usize = 40;

pub(in crate::rules) fn is_quoted(word: &str) -> bool {
    word.starts_with(QUOTES)
}

/// The text that `first` begins, and how many of the words after it belong to it. As in Logo, one
/// word needs no closing quote.
pub(super) fn quotation<'a>(
    first: &'a str,
    after: impl Iterator<Item = &'a str>,
) -> (String, usize) {
    let Some(inside) = first.strip_prefix(QUOTES) else {
        return (first.to_owned(), 0);
    };
    if let Some(whole) = inside.strip_suffix(QUOTES) {
        return (whole.to_owned(), 0);
    }
    let mut words = vec![inside];
    for word in after.take(MAX_QUOTED_WORDS) {
        match word.strip_suffix(QUOTES) {
            Some(last) if !is_quoted(last) => {
                words.push(last);
                return (words.join(" "), words.len() - 1);
            }
            _ if is_quoted(word) => break,
            _ => words.push(word),
        }
    }
    (inside.to_owned(), 0)
}
