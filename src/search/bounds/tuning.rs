//! How much the bounds may cost. None of them changes what is true.
/// The quick test for a clash compares so many of the first boxes, which are the largest.
pub(super) const PAIR_BOXES: usize = 200;
/// The pairs that the search for many clashing boxes may compare.
pub(super) const PAIRS_FOR_CLIQUE: usize = 20_000_000;
/// Lifting is quadratic, and with more boxes than this nearly every sum is reachable anyway.
pub(super) const MAX_LIFTED_BOXES: usize = 300;
/// In the cutting-stock program, past so many lengths, neighbouring ones count as the shortest of them.
pub(super) const MAX_KINDS: usize = 120;
/// The entries that the table of its knapsack may have.
pub(super) const MAX_CELLS: usize = 24_000_000;
/// Alternating scales go over all axes at most so many times from one start.
pub(super) const ALTERNATING_PASSES: usize = 4;
/// The multiplications that the choice of that start may take.
pub(super) const PRODUCTS_FOR_START: usize = 60_000;
/// What a box outside the refuted set counts, so that it gets the weight that is left for it.
pub(super) const OUTSIDER_DEMAND: f64 = 0.001;
/// The multiplications that the search for a certificate's scales may take.
pub(super) const PRODUCTS_FOR_CERTIFICATE: usize = 3_000_000;
/// The multiplications for a certificate's scales, before any search has started.
pub(super) const PRODUCTS_FOR_QUICK_CERTIFICATE: usize = 20_000;
/// The work that the cutting-stock program may take for a certificate.
pub(super) const WORK_FOR_CERTIFICATE: u64 = 5_000_000_000;
