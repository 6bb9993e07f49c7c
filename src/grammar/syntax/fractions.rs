//! Weights written as decimals and percentages, which become whole weights in the same proportion.

use super::Item;
use super::flaw::FlawKind;
use super::weights::{MarkedItem, WrittenWeight};
use crate::chance::{Number, greatest_common_divisor};

const ALL: i64 = 100;
/// Percentages that were rounded, such as six of 16.7, may come to a little more.
const MAX_ROUNDED_SUM: i64 = 101;

/// The items have the weights of their whole numbers already, or 1.
pub(super) fn weigh(items: &mut [Item], marks: &[MarkedItem]) -> Result<(), FlawKind> {
    let mut shares = Vec::with_capacity(items.len());
    for item in items.iter() {
        let weight = i64::try_from(item.weight).map_err(|_| FlawKind::WeightsTooLarge)?;
        shares.push(Share {
            size: weight.into(),
            is_percentage: false,
        });
    }
    for &MarkedItem { index, mark } in marks {
        if let WrittenWeight::Decimal(size) | WrittenWeight::Percentage(size) = mark {
            shares[index] = Share {
                size: size.ok_or(FlawKind::WeightsTooLarge)?,
                is_percentage: matches!(mark, WrittenWeight::Percentage(_)),
            };
        }
    }
    if shares.iter().any(|share| share.is_percentage) {
        share_the_rest(&mut shares)?;
    }
    make_whole(&shares, items).ok_or(FlawKind::WeightsTooLarge)
}

struct Share {
    size: Number,
    is_percentage: bool,
}

/// The items without a percentage share what is left of 100, by their own weights.
fn share_the_rest(shares: &mut [Share]) -> Result<(), FlawKind> {
    let mut taken = Number::ZERO;
    let mut others = Number::ZERO;
    for share in shares.iter() {
        let sum = if share.is_percentage {
            &mut taken
        } else {
            &mut others
        };
        *sum = sum.plus(share.size).ok_or(FlawKind::WeightsTooLarge)?;
    }
    let has_others = others > Number::ZERO;
    if taken > Number::from(if has_others { ALL } else { MAX_ROUNDED_SUM }) {
        return Err(FlawKind::OverHundredPercent);
    }
    let scaled = |size: Number| size.times(Number::from(ALL).minus(taken)?)?.over(others);
    for share in shares {
        if has_others && !share.is_percentage {
            share.size = scaled(share.size).ok_or(FlawKind::WeightsTooLarge)?;
        }
    }
    Ok(())
}

fn make_whole(shares: &[Share], items: &mut [Item]) -> Option<()> {
    let mut scale = 1_u128;
    for share in shares {
        let (_, denominator) = share.size.fraction();
        let denominator = denominator as u128;
        scale = scale.checked_mul(denominator / greatest_common_divisor(scale, denominator))?;
    }
    for (share, item) in shares.iter().zip(items) {
        let (numerator, denominator) = share.size.fraction();
        let weight = (scale / denominator as u128).checked_mul(numerator as u128)?;
        item.weight = weight.try_into().ok()?;
    }
    Some(())
}
