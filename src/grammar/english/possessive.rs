//! Whose it is: Iris's, the wolves', her.

use super::plural::is_plural_in_s;
use super::word::{Ending, Lexicon, Lowered, is_in_capitals, is_initialism, last_letters};

static PRONOUNS: Lexicon = Lexicon::new(
    "i:my me:my you:your he:his him:his she:her it:its we:our they:their them:their who:whose \
     my your his her its our their whose",
);

/// Names that look like plurals, besides those in `-as` and `-os`.
static NAMES: Lexicon = Lexicon::new(
    "james charles jones miles myles giles jules agnes ines frances mercedes dolores moses hermes hades ares \
     achilles hercules heracles ulysses socrates xerxes holmes hans lars nils jens anders rhys gladys carys",
);

pub(super) fn write(text: &str, out: &mut String) {
    let (before, last) = last_letters(text);
    let after = &text[before.len() + last.len()..];
    let lowered = Lowered::new(last);
    let lowered = lowered.text();
    let apostrophes = ['\'', '’'];
    let is_possessive = (lowered == "s" && before.ends_with(apostrophes))
        || (lowered.ends_with('s') && after.starts_with(apostrophes));
    let is_name = last.starts_with(char::is_uppercase)
        && (lowered.ends_with("as") || lowered.ends_with("os") || NAMES.has(lowered));
    out.push_str(before);
    if last.is_empty() || is_possessive {
        out.push_str(last);
    } else if let Some(form) = PRONOUNS.form(lowered)
        && !before.contains(char::is_alphanumeric)
    {
        // The capital of `I` is not that of a sentence's start.
        let pronoun = if last == "I" { "i" } else { last };
        Ending::swap(lowered, form).write(pronoun, out);
    } else if is_plural_in_s(lowered) && !is_name {
        out.extend([last, "'"]);
    } else if is_in_capitals(last) && !is_initialism(last) {
        out.extend([last, "'S"]);
    } else {
        out.extend([last, "'s"]);
    }
    out.push_str(after);
}
