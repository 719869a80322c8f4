//! The tuning values of the search for lemmas. None of them changes what is true.

/// The multiplications for comparing choices of scales, and how many of those become limits.
pub(super) const PRODUCTS_FOR_SCALES: usize = 300_000;
pub(super) const LIMITS: usize = 32;
/// So many of the tightest limits bound the nodes of a tree.
pub(super) const BOUNDS_PER_TREE: usize = 5;
/// A set is tested once so many nodes below it have been tried, and again at four times as many.
pub(super) const NODES_BEFORE_TEST: u64 = 100;
/// The work of a set's first test.
pub(super) const FIRST_TEST: u64 = 100_000;
/// The most work for one set in the first pass over a knapsack's tree, and its factor from pass to pass.
pub(super) const FIRST_KNAPSACK_TEST: u64 = 20_000_000;
pub(super) const KNAPSACK_GROWTH: u64 = 16;
/// The most nodes of all trees together.
pub(super) const MAX_STEPS: usize = 40_000_000;

/// The work of each method in the first round on a vector of bins, and its factor from round to round.
pub(super) const FIRST_ROUND: u64 = 30_000_000;
pub(super) const ROUND_GROWTH: u64 = 3;
/// The part of a round that one set may take.
pub(super) const TESTS_PER_ROUND: u64 = 20;
/// Once a column violates a guessed cut, the search for more goes on for so much work.
pub(super) const WORK_AFTER_A_FIND: u64 = 2_000_000;
/// So many of the first limits of each type are dual cuts from the start.
pub(super) const LIMITS_AS_CUTS: usize = 3;
/// So many of the tightest dual cuts bound the fillings of a bin.
pub(super) const FLOORS_PER_TREE: usize = 3;
/// The work of measuring or scaling one side of one shape for the checker's limits.
pub(super) const WORK_PER_SIDE: u64 = 300;
