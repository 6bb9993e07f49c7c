//! The answers of `odds`, `parse` and `check`.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::Location;
use crate::grammar::analysis::Chance;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    pub(crate) chance: Chance,
    /// If it was sampled: how far out it may be, at 95% confidence.
    pub(crate) error: Option<f64>,
}

impl Figure {
    pub(crate) fn exact(chance: Chance) -> Self {
        Self {
            chance,
            error: None,
        }
    }
}

/// With its logarithm, because a chance may be too small for a float.
impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let log10 = (!self.chance.is_zero()).then(|| self.chance.log10());
        let mut fields = serializer.serialize_struct("Figure", 3)?;
        fields.serialize_field("chance", &self.chance.to_f64())?;
        fields.serialize_field("log10", &log10)?;
        fields.serialize_field("error", &self.error)?;
        fields.end()
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct OddsChart {
    /// The likeliest first, but numbers in their own order.
    pub(crate) bars: Vec<Bar>,
    pub(crate) remainder: Option<Remainder>,
    /// The number of runs, if the figures are not exact.
    pub(crate) samples: Option<u64>,
    /// Why they are not, unless that is because of the step limit.
    pub(crate) why_sampled: Option<String>,
    pub(crate) ways: WayCount,
    /// If every result is a whole number.
    pub(crate) mean: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Bar {
    pub(crate) results: Results,
    pub(crate) figure: Figure,
}

/// The results that one bar stands for.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Results {
    Text(String),
    Between { low: i64, high: i64 },
    AtMost(i64),
    AtLeast(i64),
}

/// The chance that the bars leave over.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Remainder {
    OtherResults(Figure),
    NoResult(Figure),
}

/// How many sequences of choices there are.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WayCount {
    Digits(String),
    Infinite,
    TooManyToCount,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Parsed {
    /// `choices` are those of the likeliest way. If there are others, `likeliest` is its own chance.
    Match {
        chance: Figure,
        likeliest: Option<Figure>,
        choices: Vec<ParsedChoice>,
    },
    /// `matched` and `rest` make up the text.
    Mismatch {
        matched: String,
        rest: String,
        expected: Vec<Continuation>,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ParsedChoice {
    pub(crate) depth: usize,
    /// The reference, and the item or total that it gave.
    pub(crate) asked: String,
    pub(crate) given: String,
    pub(crate) chance: Option<Figure>,
    pub(crate) location: Option<Location>,
}

/// Something that could have come next.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Continuation {
    Text(String),
    Number { low: i64, high: i64 },
    End,
}

/// Sums up the diagnostics that come before it. Notes are not counted.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Findings {
    pub(crate) errors: usize,
    pub(crate) warnings: usize,
    pub(crate) codes: Vec<CodeCount>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CodeCount {
    pub(crate) code: String,
    pub(crate) count: usize,
}
