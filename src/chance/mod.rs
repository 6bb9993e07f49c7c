//! Everything random. A seed must give the same text for ever, so every step from a seed to a
//! choice is spelled out here and pinned by tests.

pub(crate) mod dice;
mod duplicates;
mod generator;
mod number;
mod pool;
mod probability;
mod seed;
mod weights;

pub(crate) use duplicates::Duplicates;
pub(crate) use generator::Generator;
pub(crate) use number::{Number, greatest_common_divisor};
pub(crate) use pool::Pool;
pub(crate) use probability::Chance;
pub(crate) use seed::{Seed, fingerprint};
pub(crate) use weights::Weights;
