//! What many tellings of a story used, and how they ended. `invocat odds --json` prints this shape, so
//! unlike other replies it must be kept.

use serde::Serialize;

/// A share of the tellings, and how far out it may be, at 95% confidence.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Share {
    pub(crate) p: f64,
    pub(crate) error: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct StoryOdds {
    /// Always false. The odds of lists have it too.
    pub(crate) exact: bool,
    pub(crate) samples: u64,
    /// How many goals a telling plays, if it can.
    pub(crate) auto: u64,
    /// The tellings that had no goal on offer before then.
    pub(crate) dead_end: Share,
    pub(crate) goals: Vec<GoalOdds>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct GoalOdds {
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) usage: UsageOdds,
    /// The tellings whose dead end came after the reader chose this goal.
    pub(crate) dead_end: Share,
    pub(crate) strategies: Vec<UsageOdds>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct UsageOdds {
    pub(crate) label: String,
    pub(crate) file: String,
    pub(crate) line: usize,
    /// The tellings that used it at all.
    #[serde(flatten)]
    pub(crate) share: Share,
    pub(crate) never: bool,
    /// Uses in a telling.
    pub(crate) mean: f64,
    pub(crate) mean_error: f64,
}
