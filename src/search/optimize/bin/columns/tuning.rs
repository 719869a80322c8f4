//! The tuning values of column generation. None of them changes what is true.

use std::ops::Range;

// The pool.

/// Once the stored patterns hold this many boxes, only pricing adds more.
pub(super) const MAX_STORED_BOXES: usize = 150_000;
/// A bin is filled from at most this many boxes, unless it holds more.
pub(super) const CANDIDATES_PER_BIN: usize = 400;
/// With several types, refilling is left out if the further types need more copies of boxes than this.
pub(super) const MAX_REFILLED_BOXES: usize = 200_000;

// The master program.

/// It has a dense row per kind of box, and is not used for more kinds than this.
pub(crate) const MAX_KINDS: usize = 300;
/// After so many pivots it starts afresh, before rounding errors add up.
pub(crate) const MAX_PIVOTS: usize = 20_000;
/// So many of the stored columns are priced between two passes over all of them.
pub(super) const SHORTLIST: usize = 40;
/// A kind may take the place of so many larger ones, the smallest of them.
pub(super) const SUBSTITUTIONS: usize = 8;

// Pricing.

/// Heuristic pricing gives up when it has found no improving column so many times in a row.
pub(crate) const PRICING_FAILURES: usize = 4;
/// It gives up after so many failures where the program is solved for many vectors of bins.
pub(crate) const QUICK_PRICING_FAILURES: usize = 3;
/// In three dimensions, pricing changes each bin of the solution for so many steps, and twice that after each failure.
pub(super) const PRICING_STEPS: usize = 4;
/// The temperature of those steps.
pub(super) const PRICING_TEMPERATURE: f64 = 0.1;
/// The program is solved again once it has so many improving columns.
pub(super) const COLUMNS_PER_PRICING: usize = 20;
/// What a bin's whole volume counts beside the dual values.
pub(super) const WORTH_OF_VOLUME: f64 = 1e-4;

// Dual cuts.

/// A cut that is only to bound the cost lets a bin exceed its price by this share.
pub(crate) const LOOSE_MARGIN: f64 = 0.001;
/// With one type, a cut gives this share of the program's excess away. A higher limit has a shorter proof.
pub(super) const MARGIN_SHARE_OF_ONE_TYPE: f64 = 0.95;
/// With several types it gives less away, since a tighter cut serves more vectors.
pub(super) const MARGIN_SHARE_OF_SEVERAL_TYPES: f64 = 0.25;
/// With one type, up to this share of the margin goes into setting the least dual values to 0.
pub(super) const MARGIN_FOR_ZEROS: f64 = 0.9;
/// For a certificate, so many rounds of value correction give the pool its first columns.
pub(super) const SEEDING_ROUNDS: usize = 3;

// The smoothed master program. A bin's price is 1 there, and temperatures are in that unit.

/// It is not used for more kinds than this.
pub(super) const MAX_SMOOTHED_KINDS: usize = 1_000;
/// With more boxes than this to a bin's volume, its pricing finds too little.
pub(super) const MOST_PER_BIN: f64 = 25.0;
/// Each round multiplies the temperature by `COOLING`, from the first until it reaches the last.
pub(super) const FIRST_TEMPERATURE: f64 = 0.05;
pub(super) const LAST_TEMPERATURE: f64 = 0.005;
pub(super) const COOLING: f64 = 0.85;
/// The rounds before the program is first used.
pub(super) const FIRST_ROUNDS: usize = 30;
/// In these rounds, a kind leaves the program if its dual value and its share of a bin are below the next two.
pub(super) const ROUNDS_OF_LEAVING: Range<usize> = 4..FIRST_ROUNDS;
pub(super) const SMALL_DUAL: f64 = 0.02;
pub(super) const SMALL_SHARE: f64 = 0.05;
/// A column with a lower sum of dual values is not looked at again in the same dive.
pub(super) const LEAST_RESERVE_VALUE: f64 = 0.8;
/// A column stays in the core while it is used this much.
pub(super) const LEAST_USAGE: f64 = 0.01;
/// Each kind adds so many columns to the core.
pub(super) const CORE_PER_KIND: usize = 12;
/// Their reduced cost is at most so many temperatures.
pub(super) const CORE_WIDTH: f64 = 16.0;
/// Balancing goes through the kinds so often.
pub(super) const BALANCING_SWEEPS: usize = 30;
/// It raises a dual value by at most so many temperatures at a time.
pub(super) const LONGEST_STEP: f64 = 3.0;
/// A try of pricing has about so many kinds on offer.
pub(super) const SAMPLED_KINDS: f64 = 40.0;
pub(super) const STEPS_PER_TRY: usize = 8;
/// It keeps a column whose reduced cost is at most so many temperatures.
pub(super) const PRICING_WIDTH: f64 = 8.0;
