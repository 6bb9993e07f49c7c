//! The inputs and their values.

use super::block::{Layout, faint, name};
use super::table::Cell;
use super::text::MAX_EXCERPT_CHARS;
use crate::grammar::Input;
use crate::source::wording::clip;

pub(super) fn table(inputs: &[Input], layout: &mut Layout<'_>) {
    if inputs.is_empty() {
        return;
    }
    layout.table(inputs.iter().map(|input| {
        let value = format!("= {}", clip(&input.value, MAX_EXCERPT_CHARS));
        vec![
            Cell::Left(name(&input.name)),
            Cell::Left(value.into()),
            Cell::Wrapped(faint(input.options.join(" | "))),
        ]
    }));
}
