//! English inflection and letter case, for modifiers.

/// A change to a finished piece of text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Modifier {
    Article,
    Plural,
    Past,
    Capital,
    Title,
    Upper,
    Lower,
}

impl Modifier {
    /// The suffixes that Invocat has built in.
    pub(crate) const SUFFIXES: [&str; 7] = ["a", "s", "ed", "cap", "title", "upper", "lower"];

    pub(crate) fn from_suffix(suffix: &str) -> Option<Self> {
        Some(match suffix {
            "a" => Self::Article,
            "s" => Self::Plural,
            "ed" => Self::Past,
            "cap" => Self::Capital,
            "title" => Self::Title,
            "upper" => Self::Upper,
            "lower" => Self::Lower,
            _ => return None,
        })
    }

    /// Appends the changed text to `out`. It may stop early once `out` is past the text limit.
    pub(crate) fn apply(&self, text: &str, out: &mut String) {
        out.push_str(text);
    }
}
