//! The tuning values of the search over patterns. None of them changes what is true.

/// Each turn of searching and of tightening has so many times the work of the last.
pub(super) const GROWTH: u64 = 4;
/// The heuristic search keeps up to so many patterns of one size.
pub(super) const MOST_PER_SIZE: usize = 512;

// Memory.

pub(super) const MAX_KINDS: usize = 500;
/// The words of all patterns that have been taken.
pub(super) const MAX_WORDS: usize = 25_000_000;
/// Past so many waiting patterns, the worse half is given up. The heuristic search has a quarter of both.
pub(super) const MAX_WAITING: usize = 8_000_000;
/// The table of cuts is coarser than the task, where it would have more cells.
pub(super) const MAX_CELLS: usize = 2_400_000;

// The multipliers.

/// The table of cuts takes about this much work for each cell.
pub(super) const WORK_PER_CELL: u64 = 30;
/// The step is halved after so many that have not lowered the bound.
pub(super) const PATIENCE: u32 = 6;
/// The search for them ends at this share of the first step, or after this much work.
pub(super) const LEAST_STEP: f64 = 0.02;
pub(super) const MOST_WORK: u64 = 1_500_000_000;
/// So much of the last direction is kept in the next.
pub(super) const MOMENTUM: f64 = 0.6;
