//! How much of a modifier's result is certain before its text is finished.

use super::cursor::shared_start;
use crate::grammar::english::Modifier;

/// What the modifier will do to the text that has yet to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Remainder {
    /// What follows may change, depending on this text.
    Dependent,
    /// What follows is changed as if it were a text of its own.
    Independent,
    /// What follows stays as it is.
    Unchanged,
}

/// The start that the changed text has, however `start` goes on.
pub(super) fn certain_start(modifier: &Modifier, start: &str) -> (String, Remainder) {
    let apply = |text: &str| {
        let mut changed = String::new();
        modifier.apply(text, &mut changed);
        changed
    };
    let words = start.trim_end_matches(|c: char| !c.is_whitespace());
    // Each of these endings moves the change to another word. `zq` stands for any regular word.
    let whatever_follows = |words: &str, endings: [&str; 2]| {
        let mut changed = apply(words);
        for other in endings.map(|ending| apply(&[words, ending].concat())) {
            changed.truncate(shared_start(&changed, &other));
        }
        changed
    };
    let has_word = words.contains(char::is_alphanumeric);
    let certain = match modifier {
        Modifier::Capital if start.contains(char::is_alphanumeric) => {
            return (apply(start), Remainder::Unchanged);
        }
        Modifier::Article if has_word && !start.trim_start().starts_with('<') => {
            return (apply(start), Remainder::Unchanged);
        }
        Modifier::FirstPlural if has_word => return (apply(start), Remainder::Unchanged),
        Modifier::Title | Modifier::Lower if start.ends_with(' ') => {
            return (apply(start), Remainder::Independent);
        }
        Modifier::Upper => return (apply(start), Remainder::Independent),
        Modifier::Article | Modifier::FirstPlural => String::new(),
        // A sigma has another form at the end of a word.
        Modifier::Lower if start.contains('Σ') => apply(&start[..start.rfind(' ').unwrap_or(0)]),
        Modifier::Capital | Modifier::Title | Modifier::Lower => apply(start),
        Modifier::Plural => {
            // Whether a comma ends the head depends on all that follows it.
            let clause = words.split(',').next().unwrap_or(words);
            let words = clause.trim_end_matches(|c: char| !c.is_whitespace());
            whatever_follows(words, ["zq", "of zq"])
        }
        Modifier::Past | Modifier::Gerund => whatever_follows(words, ["zq zq", "down"]),
        Modifier::Words => apply(words),
        // These change the last word that has a letter or a digit.
        Modifier::Possessive | Modifier::Ordinal => {
            let letters = words.trim_end_matches(|c: char| !c.is_alphanumeric());
            letters
                .trim_end_matches(|c: char| !c.is_whitespace())
                .into()
        }
        Modifier::Signed => apply(words),
        Modifier::Trim => start.trim().into(),
        Modifier::Length | Modifier::Reverse | Modifier::Last(_) => String::new(),
        Modifier::First(_) | Modifier::Skip(_) => apply(words),
        Modifier::InQuotes => ["\"", start].concat(),
        Modifier::Comma | Modifier::Missing(_) => start.into(),
        Modifier::Replace(pair) => {
            let (from, _) = &**pair;
            if from.is_empty() {
                return (String::new(), Remainder::Dependent);
            }
            let matched = start
                .match_indices(from.as_str())
                .last()
                .map_or(0, |(at, found)| at + found.len());
            // A match that starts this late would end in the text to come.
            let may_match = start.floor_char_boundary((start.len() + 1).saturating_sub(from.len()));
            apply(&start[..matched.max(may_match)])
        }
    };
    (certain, Remainder::Dependent)
}

#[cfg(test)]
mod tests {
    use super::{Remainder, certain_start};
    use crate::chance::Generator;
    use crate::grammar::english::Modifier;

    #[test]
    fn a_certain_start_never_changes() {
        let pieces = "wolf| | |of|errant|up|lie|down|and|quickly|hour|e|U|8|1|<b |>|\"|ΟΣ|Σ|ß|-|(|:|general|attorney|a|the|'s|go|,|lit|he|21|one";
        let pieces: Vec<&str> = pieces.split('|').collect();
        let named = Modifier::TRACERY_NAMES
            .into_iter()
            .filter_map(|name| Modifier::from_tracery(name, &["olf ", "x"]));
        let mut generator = Generator::from_key(3);
        let built_in = Modifier::SUFFIXES
            .into_iter()
            .filter_map(Modifier::from_suffix);
        for modifier in named.chain(built_in) {
            let apply = |text: &str| {
                let mut changed = String::new();
                modifier.apply(text, &mut changed);
                changed
            };
            for _ in 0..2000 {
                let [start, end] = [7, 5].map(|most| {
                    let word = |generator: &mut Generator| {
                        [
                            pieces[generator.index(pieces.len())],
                            ["", " "][generator.index(2)],
                        ]
                        .concat()
                    };
                    (0..generator.index(most))
                        .map(|_| word(&mut generator))
                        .collect::<String>()
                });
                let whole = apply(&[&*start, &*end].concat());
                let (certain, remainder) = certain_start(&modifier, &start);
                let holds = match remainder {
                    Remainder::Dependent => whole.starts_with(&certain),
                    Remainder::Independent => whole == certain + &apply(&end),
                    Remainder::Unchanged => whole == certain + &end,
                };
                assert!(holds, "{modifier:?} of {start:?} and {end:?}");
            }
        }
    }
}
