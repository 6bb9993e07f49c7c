//! Very small chances and very large counts, in a form that can be pictured.

use crate::session::reply::{Figure, Styled};
use crate::source::Role;
use crate::source::wording::{grouped, percent};

/// Chances below 10 to the minus this are written as `1 in N`.
const PERCENT_DIGITS: f64 = 4.0;
/// An `N` of more digits than this is written as a power of ten.
const WHOLE_DIGITS: f64 = 12.0;
/// The logarithm of 10 / 9.95: what would be rounded up to 10.0 is 1.0 of the next power.
const ROUNDING: f64 = 0.002_176;

/// A percentage, or `1 in 456,456`.
pub(super) fn readable(Figure { chance, .. }: Figure) -> String {
    if chance.is_zero() {
        return percent(0.0);
    }
    match -chance.log10() {
        ..PERCENT_DIGITS => percent(chance.to_f64()),
        ..WHOLE_DIGITS => format!("1 in {}", grouped((1.0 / chance.to_f64()).round())),
        digits => format!("1 in {}", scientific(digits)),
    }
}

/// The same, but a sampled figure has its error beside it.
pub(super) fn with_error(figure: Figure) -> Styled {
    match figure.error {
        Some(error) => Styled::from(format!("≈ {}", percent(figure.chance.to_f64())))
            .and(Role::Faint, format!(" ± {}", percent(error))),
        None => readable(figure).into(),
    }
}

/// The number with this logarithm, as `3.2 × 10^41`.
pub(super) fn scientific(log10: f64) -> String {
    let power = (log10 + ROUNDING).floor();
    match format!("{:.1}", 10_f64.powf(log10 - power)).as_str() {
        "1.0" => format!("10^{power}"),
        factor => format!("{factor} × 10^{power}"),
    }
}
