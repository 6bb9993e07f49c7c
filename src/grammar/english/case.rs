//! Letter case.

/// Capitalises the first letter, looking past blanks, opening quotes and emphasis.
pub(super) fn capital(text: &str, out: &mut String) {
    let rest = text.trim_start_matches(|c: char| c.is_whitespace() || "\"'“‘„«‹¿¡*_…".contains(c));
    out.push_str(&text[..text.len() - rest.len()]);
    let mut letters = rest.chars();
    if let Some(first) = letters.next() {
        push_capital(first, out);
    }
    out.push_str(letters.as_str());
}

/// Capitalises every word and leaves the other letters alone.
pub(super) fn title(text: &str, out: &mut String) {
    let mut in_word = false;
    for c in text.chars() {
        if in_word {
            out.push(c);
        } else {
            push_capital(c, out);
        }
        let joins = || {
            matches!(c, '\'' | '’' | '\u{ad}') || unicode_normalization::char::is_combining_mark(c)
        };
        in_word = c.is_alphanumeric() || (in_word && c != ' ' && joins());
    }
}

/// A letter that stands for two, such as `ﬁ`, gets one capital.
fn push_capital(letter: char, out: &mut String) {
    if letter.is_ascii() {
        return out.push(letter.to_ascii_uppercase());
    }
    let mut capitals = letter.to_uppercase();
    out.extend(capitals.next());
    out.extend(capitals.flat_map(char::to_lowercase));
}

pub(super) fn upper(text: &str, out: &mut String) {
    convert(text, out, str::make_ascii_uppercase, str::to_uppercase);
}

pub(super) fn lower(text: &str, out: &mut String) {
    convert(text, out, str::make_ascii_lowercase, str::to_lowercase);
}

fn convert(text: &str, out: &mut String, in_place: fn(&mut str), by_copy: fn(&str) -> String) {
    if text.is_ascii() {
        let start = out.len();
        out.push_str(text);
        in_place(&mut out[start..]);
    } else {
        out.push_str(&by_copy(text));
    }
}
