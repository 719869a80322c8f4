//! The tuning values of the overlap search.

// The cost of an overlap.

/// Added to the share of an axis on which two boxes overlap, so that a sliver still counts.
pub(super) const CONTACT_COST: f32 = 0.15;
/// In a round, the weight of a pair that overlaps grows by up to this share.
pub(super) const MAX_GROWTH: f32 = 0.45;
/// In a round, the weight of any other pair is multiplied by this.
pub(super) const FADING: f32 = 0.95;

// The moves.

/// The chance that a box which no slide frees swaps with another.
pub(super) const SWAP_CHANCE: f64 = 0.6;
/// It swaps with the most similar of so many random boxes.
pub(super) const PARTNERS: usize = 3;
/// A swap may raise the cost by this factor, which gets the search out of cycles.
pub(super) const SWAP_TOLERANCE: f32 = 1.1;
