//! Respells the dice of Obsidian's Dice Roller as Invocat's, with the same odds.

use crate::chance::dice::Dice;
use crate::source::wording::quoted;

/// The faces of a die that names none.
const DEFAULT_SIDES: &str = "100";
/// Dice that explode only so many times are written out, so their number is limited.
const MAX_WRITTEN_OUT: u64 = 20;
/// A number with more digits does not fit 64 bits.
const MAX_DIGIT_DICE: usize = 19;

/// What goes between `[[` and `]]`, or why nothing can.
pub(super) fn respelled(formula: &str) -> Result<String, String> {
    let squeezed: String = formula.split_whitespace().collect();
    let mut rest = squeezed.as_str();
    let mut spelled = String::new();
    // The same, with a number for each die that is written out as a choice.
    let mut outline = String::new();
    while let Some(first) = rest.chars().next() {
        let piece = match first {
            '^' => return Err("powers are not read".into()),
            // Division is not rounded there.
            '/' => "*1.0/".to_owned(),
            '+' | '-' | '*' | '(' | ')' => first.to_string(),
            _ => String::new(),
        };
        if !piece.is_empty() {
            spelled.push_str(&piece);
            outline.push_str(&piece);
            rest = &rest[1..];
            continue;
        }
        // A sign between the brackets of `d[-1,1]` does not end the term.
        let has_bounds = rest.trim_start_matches(is_digit).starts_with("d[");
        let from = if has_bounds {
            rest.find(']').unwrap_or(0)
        } else {
            0
        };
        let length = rest[from..]
            .find(['+', '-', '*', '/', '^', '(', ')'])
            .map_or(rest.len(), |at| from + at);
        let piece = term(&rest[..length])?;
        outline.push_str(if piece.contains('|') { "1" } else { &piece });
        spelled.push_str(&piece);
        rest = &rest[length..];
    }
    match Dice::parse(&outline) {
        Some(_) => Ok(spelled),
        None => Err(format!(
            "{} is not a kind of dice that is read",
            quoted(formula)
        )),
    }
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.len() - text.trim_start_matches(is_digit).len())
}

fn term(text: &str) -> Result<String, String> {
    if text.chars().all(|c| is_digit(c) || c == '.') {
        return Ok(text.into());
    }
    let (count, rest) = split_digits(text);
    let die = rest.strip_prefix(['d', 'D']).filter(|after| {
        after.starts_with(['F', 'f']) && after.len() == 1 || !after.starts_with(char::is_alphabetic)
    });
    let Some(die) = die else {
        return Err(format!(
            "{} is a Dataview field or an alias in the plugin's settings, which the note does not hold",
            quoted(text)
        ));
    };
    let unread = || format!("{} is not a kind of dice that is read", quoted(text));
    let count: u64 = if count.is_empty() {
        1
    } else {
        count.parse().map_err(|_| unread())?
    };
    if let Some(bounds) = die.strip_prefix('[') {
        return between(count, bounds).ok_or_else(unread);
    }
    let (sides, modifiers) = match split_digits(die) {
        ("", rest) if rest.starts_with(['%', 'F', 'f']) => rest.split_at(1),
        ("", rest) => (DEFAULT_SIDES, rest),
        (digits, "%") if count == 1 => return as_digits(digits).ok_or_else(unread),
        found => found,
    };
    modified(count, sides, modifiers).ok_or_else(unread)
}

/// `d[3,5]`, from after its bracket.
fn between(count: u64, bounds: &str) -> Option<String> {
    let (low, high) = bounds.strip_suffix(']')?.split_once(',')?;
    let low: i32 = low.parse().ok()?;
    let high: i32 = high.parse().ok()?;
    let sides = i64::from(high) - i64::from(low) + 1;
    let bonus = (i128::from(low) - 1) * i128::from(count);
    (sides > 0).then(|| format!("(0+{count}d{sides}{bonus:+})"))
}

/// `1d66%` throws a die for each digit.
fn as_digits(digits: &str) -> Option<String> {
    if digits.len() > MAX_DIGIT_DICE {
        return None;
    }
    let place =
        |(at, sides): (usize, char)| format!("1d{sides}*1{}", "0".repeat(digits.len() - 1 - at));
    let places: Vec<String> = digits.char_indices().map(place).collect();
    Some(format!("({})", places.join("+")))
}

fn modified(count: u64, sides: &str, modifiers: &str) -> Option<String> {
    // The count is always written, since `d66` alone is two dice here.
    let dice = format!("{count}d{sides}");
    // Sorting changes no sum.
    let sorted = ["sa", "sd", "s"]
        .into_iter()
        .find_map(|sort| modifiers.strip_suffix(sort));
    let modifiers = sorted.unwrap_or(modifiers);
    if let Some(times) = modifiers.strip_prefix("!!").or(modifiers.strip_prefix('!')) {
        return match times {
            "i" => Some(format!("{dice}!")),
            "" => exploding(count, sides.parse().ok()?, 1),
            _ => exploding(count, sides.parse().ok()?, times.parse().ok()?),
        };
    }
    let Some(reroll) = modifiers.strip_prefix('r') else {
        return (!modifiers.contains(['!', 'r', 'u'])).then(|| dice + modifiers);
    };
    let (letters, faces) = match reroll.strip_prefix('i') {
        Some(faces) => ("r", faces),
        None => ("ro", reroll),
    };
    match faces.chars().next() {
        None => Some(format!("{dice}{letters}1")),
        Some('=') => Some(format!("{dice}{letters}{}", &faces[1..])),
        Some('<' | '>') => Some(format!("{dice}{letters}{faces}")),
        Some('k' | 'd') => Some(format!("{dice}{letters}1{faces}")),
        Some(_) => None,
    }
}

/// Each die is thrown again at its highest face, but only so many `times`.
fn exploding(count: u64, sides: u64, times: u64) -> Option<String> {
    let written_out = count.max(1).saturating_mul(times.max(1));
    if sides < 2 || written_out > MAX_WRITTEN_OUT {
        return None;
    }
    let lower = sides - 1;
    let mut one = format!("1d{sides}");
    for _ in 0..times {
        one = format!("({lower}  1d{lower}|{sides}+{one})");
    }
    Some(format!("(0+{})", vec![one; count as usize].join("+")))
}
