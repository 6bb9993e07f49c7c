//! The answers of `check`, `odds` and `parse` as replies, for the prompt and the command line alike.

mod findings;
mod odds;
mod parse;

pub(crate) use findings::show_findings;
pub(crate) use odds::{DEFAULT_TOP, show_odds};
pub(crate) use parse::{from_rules, show_parse};

use crate::grammar::analysis::Chance;
use crate::source::wording::{grouped, percent};

/// A percentage, or for a small chance `1 in 456,456`, which is easier to picture.
fn readable(chance: Chance) -> String {
    match -chance.log10() {
        _ if chance.is_zero() => percent(0.0),
        ..4.0 => percent(chance.to_f64()),
        ..12.0 => format!("1 in {}", grouped((1.0 / chance.to_f64()).round())),
        digits => format!("1 in {}", scientific(digits)),
    }
}

/// The number with this logarithm, as `3.2 × 10^41`.
fn scientific(digits: f64) -> String {
    // What would be rounded up to 10.0 is 1.0 of the next power.
    let power = (digits + 0.002_176).floor();
    match format!("{:.1}", 10_f64.powf(digits - power)).as_str() {
        "1.0" => format!("10^{power}"),
        factor => format!("{factor} × 10^{power}"),
    }
}
