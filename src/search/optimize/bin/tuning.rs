//! The tuning values of bin packing. None of them changes what is true.

// Which search gets the work.

/// Up to this many boxes the exact search gets most of the work.
pub(super) const FEW_BOXES: usize = 40;
/// Beyond this many, it gets none for a long time.
pub(super) const MANY_BOXES: usize = 200;
/// Easy instances are closed with less work than this, after which the linear programs join.
pub(super) const SHORT_SEARCH: u64 = 5_000_000;
/// After this much work, the search over assignments is no longer likely to end.
pub(super) const LONG_SEARCH: u64 = 200_000_000;
/// The multiplications that conservative scales may take before any search starts.
pub(super) const PRODUCTS_FOR_ROOT_BOUND: usize = 1_000_000;

/// The shares of the work for the searches that go on for long.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub ruin: u64,
    pub covering: u64,
    pub diving: u64,
}

pub(super) const SHARES: Shares = Shares { ruin: 10, covering: 7, diving: 4 };
pub(super) const SHARES_WITH_COPIES: Shares = Shares { ruin: 2, covering: 7, diving: 12 };

/// The `slack` is the number of bins by which the smoothed program's value lies below a better packing. If it lies
/// above, only a proof can close the gap, and if it lies well below, only a packing can.
pub(super) fn shares_by_slack(slack: f64) -> Shares {
    match slack {
        ..-0.05 => Shares { ruin: 4, covering: 40, diving: 5 },
        ..0.2 => Shares { ruin: 4, covering: 30, diving: 20 },
        _ => Shares { ruin: 4, covering: 6, diving: 40 },
    }
}

/// Gives a search no work at first, since easy instances do without it.
pub(super) fn later(share: impl Fn() -> u64) -> impl Fn(u64) -> u64 {
    move |spent| if spent > SHORT_SEARCH { share() } else { 0 }
}

pub(super) fn correction_share(spent: u64) -> u64 {
    if spent < LONG_SEARCH { 3 } else { 1 }
}

// The search over assignments.

/// The work for the question whether one bin fits, in the first pass.
pub(super) const FIRST_WORK_PER_BIN: u64 = 50_000;
/// It branches on the box with the fewest possible bins among so many of the largest.
pub(super) const LOOKAHEAD: usize = 24;
/// At each node it compares volumes under so many conservative scales.
pub(super) const SCALES_PER_NODE: usize = 8;

// Diving in the smoothed master program.

/// The program cools for so many rounds between two dives.
pub(super) const LATER_ROUNDS: usize = 3;
/// The tries of pricing between two bins of a dive: so many, and so many more for each kind that is left.
pub(super) const LEAST_TRIES: usize = 10;
pub(super) const TRIES_PER_KIND: f64 = 0.3;
/// A usage counts up to this share more.
pub(super) const USAGE_NOISE: f64 = 0.2;
/// Beside the pattern that is used most, a dive takes all that are used this much.
pub(super) const SURE_USAGE: f64 = 0.9;
/// A dive starts with up to this share of the last good attempt's bins, the best under some noise.
pub(super) const MOST_KEPT: f64 = 0.7;
pub(super) const KEEPING_NOISE: f64 = 0.1;
/// The program then gets so many rounds to settle.
pub(super) const SETTLING_ROUNDS: usize = 3;
/// An attempt is good if it leaves at most this much more worth out than the last good one.
pub(super) const ALLOWED_LOSS: f64 = 0.05;
/// After a dive, a box is worth its dual value and this much of its share of a bin.
pub(super) const WORTH_OF_SHARE: f64 = 0.1;
/// Ruin and recreate then ends after so many sweeps without a gain: this number over the worth left out, within a range.
pub(super) const PATIENCE: f64 = 1.6;
pub(super) const PATIENCE_RANGE: [f64; 2] = [8.0, 160.0];

// Value correction.

/// A bin counts as costing at least this share of the dearest.
pub(super) const LEAST_PRICE: f64 = 1e-3;
/// A box that finds the stock used up gains worth up to so many bins.
pub(super) const MOST_WORTH: f64 = 1e6;

// Ruin and recreate.

/// So many of the waiting boxes take part in a step.
pub(super) const MAX_OFFERED: usize = 60;
/// The share of its worth that a waiting box gains in a sweep, which is one step per bin.
pub(super) const WORTH_GROWTH: f64 = 0.05;
/// After so many sweeps it starts again from the best packing.
pub(super) const SWEEPS: usize = 1_500;
/// The shortest try to fill a given vector of bins has so many sweeps.
pub(super) const SHORT_SWEEPS: usize = 10;
/// The chance that a step in three dimensions changes one bin in place. Those steps are short, and come first.
pub(super) const REFILL_CHANCE: f64 = 0.9;
/// The temperature of such a change.
pub(super) const REFILL_TEMPERATURE: f64 = 0.01;
/// The chance that a step asks the engine in place of a greedy packer.
pub(super) const ENGINE_CHANCE: f64 = 0.125;
/// The least work for such a question.
pub(super) const ENGINE_WORK: u64 = 200_000;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_work_goes_from_proofs_to_dives_as_the_slack_grows() {
        let [above, near, below] = [-0.5, 0.0, 1.0].map(shares_by_slack);
        assert!(above.covering > near.covering && near.covering > below.covering);
        assert!(above.diving < near.diving && near.diving < below.diving);
        assert!(above.covering > above.diving && below.diving > below.covering);
    }
}
