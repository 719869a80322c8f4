//! The tuning values of the knapsack. None of them changes what is true.

// Which search gets the work.

/// Up to this many boxes the exact search gets most of the work.
pub(super) const FEW_BOXES: usize = 100;
/// The searches that are slow to start join after this much work.
pub(super) const SHORT_SEARCH: u64 = 5_000_000;
/// After this much work, an early proof is no longer likely.
pub(super) const LONG_SEARCH: u64 = 600_000_000;
/// In three dimensions, a proof is then out of reach while the bound is this share above the best packing.
pub(super) const WIDE_GAP: f64 = 0.04;
/// The scan line runs while a better packing can lose at most this share of the area.
pub(super) const SCAN_LOSS: f64 = 0.04;

// The search over subsets.

/// The work of a set's first test. Each further test has three times as much.
pub(super) const FIRST_TEST: u64 = 60_000;
/// A set at the bound is tested so many times more than one just above the best packing.
pub(super) const HEAD_START: f64 = 4.0;
/// Scales are sought for sets that a test has left open, until that has failed so many times in a row.
pub(super) const LEARNING_CREDIT: i32 = 8;
/// After this much work, they are sought for untested sets too.
pub(super) const FIRST_LEARNING: u64 = 30_000_000;
/// A failure on an untested set is followed by a rest of so many times its work.
pub(super) const REST_FROM_LEARNING: u64 = 10;

// Its bound, from ordinary knapsacks under conservative scales.

/// The multiplications that the first choice of scales may take.
pub(super) const PRODUCTS_FOR_SCALES: usize = 60_000;
/// The work that cell weights may take.
pub(super) const CELL_WORK: u64 = 200_000_000;
/// The most scales that get a table, which bounds every node.
pub(super) const MAX_TABLES: usize = 32;
/// So many get one from the start. Others get theirs when they have refuted a set.
pub(super) const FIRST_TABLES: usize = 4;
/// So many of the tables are kept for scales that are found during the search.
pub(super) const LEARNED_TABLES: usize = 12;
/// The entries of all tables together.
pub(super) const MAX_CELLS: usize = 10_000_000;
/// Once the scales have this many entries together, no more are kept.
pub(super) const MAX_VOLUMES: usize = 150_000;

// The program over slices.

/// What a box outside the set counts, so that it gets the weight that is left for it.
pub(super) const OUTSIDER_DEMAND: f64 = 0.001;
/// So many of the newest slices of an axis are kept from one set to the next.
pub(super) const KEPT_SLICES: usize = 400;
/// A slice may weigh more than the program allows, by this share of what the set can spare. That shortens the proof.
pub(super) const SLICE_MARGIN: f64 = 0.4;
/// The program gets so many times the work of the search for scales.
pub(super) const SLICE_WORK_FACTOR: u64 = 2;
/// Pricing returns up to so many.
pub(super) const SLICES_PER_PRICING: usize = 4;

// The heuristics.

/// The chance that a run of annealing starts from the best packing, and not from an empty container.
pub(super) const FROM_BEST_CHANCE: f64 = 0.5;
