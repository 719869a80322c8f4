//! The tuning values of the search over container types. None of them changes what is true.

/// With more kinds of boxes than this for each bin, column generation stalls and is left out.
pub(super) const KINDS_PER_BIN: f64 = 14.0;
/// Up to this many boxes, bin completion gets most of the work even so.
pub(super) const FEW_BOXES: usize = 30;
/// A round of guessing ends after so many dives.
pub(super) const TRIES_PER_ROUND: usize = 4;
/// The exchange of bins draws so many cheaper vectors, and tries one of them.
pub(super) const PROPOSALS: usize = 40;
