//! The tuning values of the exact search over vectors of bins. None of them changes what is true.

/// So many of the cheapest vectors are listed at a time.
pub(super) const LISTED_VECTORS: usize = 20_000;
/// The work for a vector's bin completion in the first pass. Each pass has four times as much.
pub(super) const FIRST_WORK: u64 = 3_000_000;
/// The proof of a dual cut may take so many times that.
pub(super) const PRICING_FACTOR: u64 = 100;
/// The first pass ends after so many undecided vectors, and each further one after twice as many.
pub(super) const FIRST_UNDECIDED: usize = 6;
/// After the heuristic has found no improving column so many times in a row, pricing is exact.
pub(super) const PRICING_FAILURES: usize = 1;
/// While a round of exact pricing takes less work than this, the heuristic is left out.
pub(super) const SLOW_PRICING: u64 = 4_000_000;
/// Exact pricing returns up to so many columns of each type.
pub(super) const COLUMNS_PER_PRICING: usize = 5;
/// Bin completion checks so many of the tightest cuts.
pub(super) const CHECKED_CUTS: usize = 6;
/// Its no-goods hold so many numbers together.
pub(super) const MAX_REMEMBERED: usize = 5_000_000;
