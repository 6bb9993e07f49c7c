//! Finds the brackets in Inspiration Pad's text, and the signs that stand outside them.

/// Far deeper than can be spelled. Without it, each `[when]` that has no `[end]` reads the whole line.
const MAX_OPEN_CONDITIONS: usize = 256;

/// A bracket and what is in it.
pub(super) struct Bracketed<'a> {
    pub(super) inside: &'a str,
    pub(super) rest: &'a str,
    pub(super) is_closed: bool,
}

/// The `[…]` or `{…}` that the text starts with. One that is never closed takes all that is left.
pub(super) fn bracketed(text: &str) -> Option<Bracketed<'_>> {
    let opener = text.bytes().next()?;
    let closer = match opener {
        b'[' => b']',
        b'{' => b'}',
        _ => return None,
    };
    let mut depth = 0;
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = true,
            _ if byte == opener => depth += 1,
            _ if byte == closer && depth == 1 => {
                return Some(Bracketed {
                    inside: &text[1..at],
                    rest: &text[at + 1..],
                    is_closed: true,
                });
            }
            _ if byte == closer => depth -= 1,
            _ => {}
        }
    }
    Some(Bracketed {
        inside: &text[1..],
        rest: "",
        is_closed: false,
    })
}

/// The words that make a condition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    When,
    WhenNot,
    Do,
    Else,
    End,
}

impl Marker {
    pub(super) fn of(inside: &str) -> Option<Self> {
        let all = [
            ("when", Self::When),
            ("when not", Self::WhenNot),
            ("do", Self::Do),
            ("else", Self::Else),
            ("end", Self::End),
        ];
        let found = all
            .into_iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(inside.trim()));
        found.map(|(_, marker)| marker)
    }
}

/// Where each character and bracket starts that is not escaped, or inside a bracket.
fn outermost(text: &str) -> impl Iterator<Item = usize> {
    let mut next = 0;
    std::iter::from_fn(move || {
        while let Some(escaped) = text[next..].strip_prefix('\\') {
            next += 1 + escaped.chars().next().map_or(0, char::len_utf8);
        }
        let at = next;
        next = match bracketed(&text[at..]) {
            Some(bracket) => text.len() - bracket.rest.len(),
            None => at + text[at..].chars().next()?.len_utf8(),
        };
        Some(at)
    })
}

fn marker_at(text: &str) -> Option<(Marker, &str)> {
    let bracket = bracketed(text).filter(|_| text.starts_with('['))?;
    Some((Marker::of(bracket.inside)?, bracket.rest))
}

/// Where each character starts that is in no bracket and no condition.
pub(super) fn top_level(text: &str) -> impl Iterator<Item = usize> {
    let mut conditions = 0_usize;
    outermost(text).filter(move |&at| {
        match marker_at(&text[at..]) {
            Some((Marker::When | Marker::WhenNot, _)) => conditions += 1,
            Some((Marker::End, _)) => conditions = conditions.saturating_sub(1),
            _ => {}
        }
        conditions == 0
    })
}

/// What is before and after the first `sign` at the top level, in any case.
pub(super) fn split_once<'a>(text: &'a str, sign: &str) -> Option<(&'a str, &'a str)> {
    let is_sign = |&at: &usize| {
        text.get(at..at + sign.len())
            .is_some_and(|here| here.eq_ignore_ascii_case(sign))
    };
    let at = top_level(text).find(is_sign)?;
    Some((&text[..at], &text[at + sign.len()..]))
}

pub(super) fn split<'a>(mut text: &'a str, sign: &str) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = split_once(text, sign) {
        pieces.push(before);
        text = after;
    }
    pieces.push(text);
    pieces
}

/// Whether it has no bracket, and so is always the same.
pub(super) fn is_fixed(text: &str) -> bool {
    !outermost(text).any(|at| text[at..].starts_with(['[', '{']))
}

pub(super) struct Condition<'a> {
    pub(super) test: &'a str,
    pub(super) if_true: &'a str,
    pub(super) if_false: &'a str,
    pub(super) rest: &'a str,
    pub(super) is_ended: bool,
}

/// The `[when]…[end]` that the text starts with. None if it is no condition, has no `[do]`, or
/// is nested too deeply.
pub(super) fn condition(text: &str) -> Option<Condition<'_>> {
    let (opener @ (Marker::When | Marker::WhenNot), body) = marker_at(text)? else {
        return None;
    };
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut is_ended = false;
    for at in outermost(body) {
        let Some((marker, after)) = marker_at(&body[at..]) else {
            continue;
        };
        match marker {
            Marker::When | Marker::WhenNot if depth == MAX_OPEN_CONDITIONS => return None,
            Marker::When | Marker::WhenNot => depth += 1,
            Marker::End if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            Marker::Do | Marker::Else | Marker::End => {
                if pieces.is_empty() != (marker == Marker::Do) {
                    return None;
                }
                pieces.push(&body[start..at]);
                start = body.len() - after.len();
                is_ended = marker == Marker::End;
                if is_ended {
                    break;
                }
            }
        }
    }
    let mut rest = &body[start..];
    if !is_ended {
        pieces.push(std::mem::take(&mut rest));
    }
    let (test, mut if_true, mut if_false) = match pieces[..] {
        [test, yes] => (test, yes, ""),
        [test, yes, no] => (test, yes, no),
        _ => return None,
    };
    if opener == Marker::WhenNot {
        std::mem::swap(&mut if_true, &mut if_false);
    }
    Some(Condition {
        test,
        if_true,
        if_false,
        rest,
        is_ended,
    })
}

/// What is inside the quotes round the whole text.
pub(super) fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?
        .strip_suffix('"')
        .filter(|inside| !inside.contains('"'))
}

#[cfg(test)]
mod tests {
    use super::{MAX_OPEN_CONDITIONS, condition};

    #[test]
    fn a_condition_is_read_only_so_deep() {
        let nested = |inner: usize| "[when]a[do]".repeat(1 + inner);
        assert!(condition(&nested(MAX_OPEN_CONDITIONS)).is_some());
        assert!(condition(&nested(MAX_OPEN_CONDITIONS + 1)).is_none());
    }
}
