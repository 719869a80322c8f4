//! The tuning values of the listing of fillings. None of them changes what is true.

/// The multiplications that the conservative scales may take.
pub(super) const PRODUCTS_FOR_SCALES: usize = 60_000;
/// So many scales are checked for each box that is added.
pub(super) const ACTIVE_SCALES: usize = 32;
/// The most cells of all tables that bound one listing.
pub(super) const MAX_CELLS: usize = 1_000_000;
/// A set is tested once so many sets below it have been tried.
pub(super) const NODES_BEFORE_TEST: u64 = 200;
/// The work of a set's first test.
pub(crate) const FIRST_TEST: u64 = 100_000;
