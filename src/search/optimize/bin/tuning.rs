//! The tuning values of bin packing. None of them changes what is true.

use std::ops::Range;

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

/// Of the searches that go on for long.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub ruin: u64,
    pub covering: u64,
    pub diving: u64,
}

pub(super) const SHARES: Shares = Shares { ruin: 10, covering: 7, diving: 4 };
pub(super) const SHARES_WITH_COPIES: Shares = Shares { ruin: 2, covering: 7, diving: 12 };

/// By how many bins the smoothed program's value lies below a better packing. If it lies above, only a proof
/// can close the gap, and if it lies well below, only a packing can.
pub(super) fn shares_by_slack(slack: f64) -> Shares {
    match slack {
        ..-0.05 => Shares { ruin: 4, covering: 40, diving: 5 },
        ..0.2 => Shares { ruin: 4, covering: 30, diving: 20 },
        _ => Shares { ruin: 4, covering: 6, diving: 40 },
    }
}

// The search over assignments.

/// The work for the question whether one bin fits, in the first pass.
pub(super) const FIRST_WORK_PER_BIN: u64 = 50_000;
/// It branches on the box with the fewest possible bins among so many of the largest.
pub(super) const LOOKAHEAD: usize = 24;
/// At each node it compares volumes under so many conservative scales.
pub(super) const SCALES_PER_NODE: usize = 8;

// The set-covering program.

/// It has a dense row per kind of box, and is not used for more kinds than this.
pub(super) const MAX_KINDS: usize = 300;
/// So many of the stored patterns are priced between two passes over all of them.
pub(super) const SHORTLIST: usize = 40;
/// A kind may take the place of so many larger ones, the smallest of them.
pub(super) const SUBSTITUTIONS: usize = 8;
/// After the heuristic has found no better bin so many times in a row, the exact knapsack is asked.
pub(super) const PRICING_FAILURES: usize = 4;
/// In three dimensions, pricing changes each bin of the solution for so many steps, and twice that after each failure.
pub(super) const PRICING_STEPS: usize = 4;
/// The temperature of those steps.
pub(super) const PRICING_TEMPERATURE: f64 = 0.1;
/// The program is solved again once it has so many better bins.
pub(super) const BINS_PER_PRICING: usize = 20;
/// What a bin's whole volume counts beside the weights.
pub(super) const WORTH_OF_VOLUME: f64 = 1e-4;
/// Once the stored patterns hold this many boxes, only the program itself adds more.
pub(super) const MAX_STORED_BOXES: usize = 150_000;
/// A bin is filled from at most this many boxes, unless it holds more.
pub(super) const CANDIDATES_PER_BIN: usize = 400;

// The smoothed program.

/// It is not used for more kinds, or for more boxes to a bin's volume, where pricing finds too little.
pub(super) const MAX_SMOOTHED_KINDS: usize = 1_000;
pub(super) const MOST_PER_BIN: f64 = 25.0;
/// Temperatures are weights, of which a bin holds 1. Each round multiplies the temperature by `COOLING`.
pub(super) const FIRST_TEMPERATURE: f64 = 0.05;
pub(super) const LAST_TEMPERATURE: f64 = 0.005;
pub(super) const COOLING: f64 = 0.85;
/// The rounds before the first dive, and before each later one.
pub(super) const FIRST_ROUNDS: usize = 30;
pub(super) const LATER_ROUNDS: usize = 3;
/// In these rounds, a kind leaves the program if its weight and its share of a bin are below these.
pub(super) const ROUNDS_OF_LEAVING: Range<usize> = 4..FIRST_ROUNDS;
pub(super) const LIGHT: f64 = 0.02;
pub(super) const SMALL: f64 = 0.05;
/// A lighter pattern is not looked at again in the same dive.
pub(super) const LEAST_RESERVE_WEIGHT: f64 = 0.8;
/// A pattern stays in the core while it is used this much.
pub(super) const LEAST_USAGE: f64 = 0.01;
/// Each kind adds so many patterns to the core, if they lack at most so many temperatures to a weight of 1.
pub(super) const CORE_PER_KIND: usize = 12;
pub(super) const CORE_WIDTH: f64 = 16.0;
/// Balancing goes through the kinds so often, and raises a weight by at most so many temperatures at a time.
pub(super) const BALANCING_SWEEPS: usize = 30;
pub(super) const LONGEST_STEP: f64 = 3.0;
/// A try of pricing has about so many kinds on offer, and so many steps.
pub(super) const SAMPLED_KINDS: f64 = 40.0;
pub(super) const STEPS_PER_TRY: usize = 8;
/// It keeps a bin that lacks at most so many temperatures to a weight of 1.
pub(super) const PRICING_WIDTH: f64 = 8.0;

// Rounding the smoothed program.

/// The tries of pricing between two bins of a dive: so many, and so many more for each kind that is left.
pub(super) const LEAST_TRIES: usize = 10;
pub(super) const TRIES_PER_KIND: f64 = 0.3;
/// A usage counts up to this share more.
pub(super) const USAGE_NOISE: f64 = 0.2;
/// Beside the pattern that is used most, a dive takes all that are used this much.
pub(super) const SURE_USAGE: f64 = 0.9;
/// A dive starts with up to this share of the last good attempt's bins, the heaviest under some noise.
pub(super) const MOST_KEPT: f64 = 0.7;
pub(super) const KEEPING_NOISE: f64 = 0.1;
/// The program then gets so many rounds to settle.
pub(super) const SETTLING_ROUNDS: usize = 3;
/// An attempt is good if it leaves at most this much more worth out than the last good one.
pub(super) const ALLOWED_LOSS: f64 = 0.05;
/// After a dive, a box is worth its weight and this much of its share of a bin.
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
/// In three dimensions, the chance that a step changes one bin in place. Those steps are short, and come first.
pub(super) const REFILL_CHANCE: f64 = 0.9;
/// With several types, such steps are left out if the further types need more copies of boxes than this.
pub(super) const MAX_REFILLED_BOXES: usize = 200_000;
/// The temperature of such a change.
pub(super) const REFILL_TEMPERATURE: f64 = 0.01;
/// The chance that a step asks the engine in place of a greedy packer.
pub(super) const ENGINE_CHANCE: f64 = 0.125;
/// The least work for such a question.
pub(super) const ENGINE_WORK: u64 = 200_000;
