//! What each piece of work counts for against the step limit, in rough proportion to its time and memory.
//!
//! Work that is not listed takes one step. These figures decide where `odds` turns to sampling and where
//! `parse` gives up, so a change to one changes what some grammars print.

/// To take one node off the stack, and again for each move that comes of it.
pub(super) const MOVE: usize = 4;
pub(super) const CHART_ITEM: usize = 6;
pub(super) const CHART_CALL: usize = 12;
/// To find the list that one value of a computed name means.
pub(super) const RESOLVE_NAME: usize = 8;
/// To lay a cursor's layer for one suffix.
pub(super) const OPEN_SUFFIX: usize = 4;
/// To make one layer of a cursor canonical.
pub(super) const CANONICAL_LAYER: usize = 2;
pub(super) const PRINT_TOTAL: usize = 4;
/// To put one node of a cycle into its equations.
pub(super) const EQUATION: usize = 8;
/// To put one count of a repeat into the equations.
pub(super) const POWER: usize = 16;
/// To add to one total in an ordered map.
pub(super) const ADD_TOTAL: usize = 2;
/// To work out a total and then add to it.
pub(super) const NEW_TOTAL: usize = 3;
/// To take back a sampled run that failed.
pub(super) const FAILED_RUN: u64 = 8;

pub(super) fn copy(bytes: usize) -> usize {
    bytes / 16
}

pub(super) fn new_text(bytes: usize) -> usize {
    2 + copy(bytes)
}

/// To pass text to one layer of a cursor.
pub(super) fn send_text(bytes: usize) -> usize {
    1 + bytes / 32
}

/// To intern all that a layer now holds.
pub(super) fn hold_text(bytes: usize) -> usize {
    3 + copy(bytes)
}

pub(super) fn normalise_name(bytes: usize) -> usize {
    bytes / 8
}

pub(super) fn apply_suffix(bytes: usize) -> usize {
    4 + normalise_name(bytes)
}

/// To apply a suffix to one of the texts that a reference may give.
pub(super) fn list_suffix(bytes: usize) -> usize {
    8 + normalise_name(bytes)
}

/// It applies a modifier several times.
pub(super) fn certain_start(bytes: usize) -> usize {
    4 + bytes / 4
}

pub(super) fn parse_dice(bytes: usize) -> usize {
    8 + bytes
}

pub(super) fn new_world(entries: usize) -> usize {
    4 + entries
}

pub(super) fn scan_groups(groups: usize) -> usize {
    groups / 4
}

/// To add to a set of this many drawn groups.
pub(super) fn draw(drawn: usize) -> usize {
    2 + drawn / 4
}

pub(super) fn canonical_binding(drawn: usize) -> usize {
    2 + drawn / 2
}

/// To sort the runs of a stage into edges.
pub(super) fn new_fork(threads: usize) -> usize {
    8 + 4 * threads
}

pub(super) fn explore_fork(edges: usize) -> usize {
    2 + 2 * edges
}

pub(super) fn search_fork(edges: usize) -> usize {
    2 + 3 * edges
}

/// To copy the text so far for each edge.
pub(super) fn list_fork(edges: usize) -> usize {
    4 + 4 * edges
}

/// To put together a result that the search has found.
pub(super) fn result(bytes: usize) -> usize {
    4 + bytes / 4
}

pub(super) fn likeliest_ends(ends: usize) -> usize {
    4 + 2 * ends
}

/// To add up products that cost this many eighths of a step in all, in an array of totals.
pub(super) fn add_densely(eighths: usize, totals: usize) -> usize {
    1 + eighths / 10 + totals / 4
}

/// To deal the dice that are left to one face, when each sum costs this many eighths of a step.
pub(super) fn deal_dice(dice: usize, additions: usize, eighths: usize) -> usize {
    (dice / 4 + additions) * (1 + eighths / 4)
}

pub(super) fn big_number(bits: usize) -> usize {
    2 + bits / 128
}
