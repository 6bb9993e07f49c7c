//! Runs rules files.

use super::arguments::{Run, Shared};
use super::{Failure, Input};

pub(super) fn run(_input: &Input, _arguments: &Run, _shared: &Shared) -> Result<(), Failure> {
    Err(Failure::usage("this language cannot be run yet"))
}
