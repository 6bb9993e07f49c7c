//! The patterns that `:lists` takes.

use super::Reply;
use crate::source::wording::quoted;

/// Whether the pattern's pieces, between its stars, all come in the name in order.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let pattern = pattern.to_lowercase();
    let name = name.to_lowercase();
    let Some((first, rest)) = pattern.split_once('*') else {
        return name.contains(&pattern);
    };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let after_first = name.strip_prefix(first);
    let Some(mut between) = after_first.and_then(|name| name.strip_suffix(last)) else {
        return false;
    };
    for piece in middle.split('*') {
        match between.split_once(piece) {
            Some((_, after)) => between = after,
            None => return false,
        }
    }
    true
}

/// Says that nothing matched or, with no pattern, that nothing is defined.
pub(super) fn remark_on_none(pattern: &str, nothing_defined: &str, reply: &mut Reply) {
    if pattern.is_empty() {
        reply.remark(nothing_defined);
    } else {
        reply.remark(format!("no name matches {}", quoted(pattern)));
    }
}
