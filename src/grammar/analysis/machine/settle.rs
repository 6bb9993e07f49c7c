//! How much of a modifier's result is certain before its text is finished.

use super::cursor::shared_start;
use crate::grammar::english::Modifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outlook {
    /// What follows may change, depending on this text.
    Waiting,
    /// What follows is changed as if it were a text of its own.
    Afresh,
    /// What follows stays as it is.
    Done,
}

/// The start that the changed text has, however `start` goes on.
pub(super) fn settle(modifier: &Modifier, start: &str) -> (String, Outlook) {
    let apply = |text: &str| {
        let mut changed = String::new();
        modifier.apply(text, &mut changed);
        changed
    };
    let words = start.trim_end_matches(|c: char| !c.is_whitespace());
    // Each of these endings moves the change to another word.
    let whatever_follows = |endings: [&str; 2]| {
        let mut changed = apply(words);
        for other in endings.map(|ending| apply(&[words, ending].concat())) {
            changed.truncate(shared_start(&changed, &other));
        }
        changed
    };
    let has_word = words.contains(char::is_alphanumeric);
    let certain = match modifier {
        Modifier::Capital if start.contains(char::is_alphanumeric) => {
            return (apply(start), Outlook::Done);
        }
        Modifier::Article if has_word && !start.trim_start().starts_with('<') => {
            return (apply(start), Outlook::Done);
        }
        Modifier::FirstPlural if has_word => return (apply(start), Outlook::Done),
        Modifier::Title | Modifier::Lower if start.ends_with(' ') => {
            return (apply(start), Outlook::Afresh);
        }
        Modifier::Upper => return (apply(start), Outlook::Afresh),
        Modifier::Article | Modifier::FirstPlural => String::new(),
        // A sigma has another form at the end of a word.
        Modifier::Lower if start.contains('Σ') => apply(&start[..start.rfind(' ').unwrap_or(0)]),
        Modifier::Capital | Modifier::Title | Modifier::Lower => apply(start),
        Modifier::Plural => whatever_follows(["zq", "of zq"]),
        Modifier::Past => whatever_follows(["zq zq", "down"]),
        Modifier::InQuotes => ["\"", start].concat(),
        Modifier::Comma | Modifier::Missing(_) => start.into(),
        Modifier::Replace(pair) if pair.0.is_empty() => String::new(),
        Modifier::Replace(pair) => {
            let matched = start
                .match_indices(&pair.0)
                .last()
                .map_or(0, |(at, found)| at + found.len());
            apply(
                &start[..matched.max(
                    start.floor_char_boundary((start.len() + 1).saturating_sub(pair.0.len())),
                )],
            )
        }
    };
    (certain, Outlook::Waiting)
}

#[cfg(test)]
mod tests {
    use super::{Outlook, settle};
    use crate::chance::Generator;
    use crate::grammar::english::Modifier;

    #[test]
    fn what_is_settled_never_changes() {
        let pieces = "wolf| | |of|errant|up|lie|down|and|quickly|hour|e|U|8|1|<b |>|\"|ΟΣ|Σ|ß|-|(|:|general|attorney|a|the|'s|go|,";
        let pieces: Vec<&str> = pieces.split('|').collect();
        let named = Modifier::TRACERY_NAMES
            .into_iter()
            .filter_map(|name| Modifier::from_tracery(name, &["olf ", "x"]));
        let mut generator = Generator::from_key(3);
        for modifier in named {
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
                let (whole, (settled, outlook)) =
                    (apply(&[&*start, &*end].concat()), settle(&modifier, &start));
                let holds = match outlook {
                    Outlook::Waiting => whole.starts_with(&settled),
                    Outlook::Afresh => whole == settled + &apply(&end),
                    Outlook::Done => whole == settled + &end,
                };
                assert!(holds, "{modifier:?} of {start:?} and {end:?}");
            }
        }
    }
}
