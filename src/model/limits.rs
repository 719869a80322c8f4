//! The limits on input. `docs/formats.md` lists them for users.

pub const FILE_BYTES: u64 = 16 << 20;
pub const LINES: usize = 1_500_000;
/// The digits of one number, and also the largest exponent.
pub const DIGITS: usize = 100;
pub const NESTING: usize = 64;
pub const DIMENSION: usize = 32;
/// The boxes to solve, and also the lines of items in a file.
pub const BOXES: usize = 100_000;
/// A side, in multiples of the largest unit that measures all boxes on its axis. The sum of `BOXES` such lengths
/// still fits 128 bits.
pub const AXIS_UNITS: u128 = 10u128.pow(33);
/// The sum of all values, in multiples of the largest unit that measures each.
pub const VALUE_UNITS: u128 = 10u128.pow(38);
/// One cost or weight, in multiples of the largest unit that measures all of them. The sum of `BOXES` such still fits
/// 128 bits.
pub const COST_UNITS: u128 = 10u128.pow(30);
pub const CONTAINER_TYPES: usize = 100;
/// The shapes of one item.
pub const SHAPES: usize = 720;
/// The sides in all shapes of all boxes that turn, which is shapes times axes.
pub const TURNED_SIDES: usize = 6_000_000;
/// The sides that all container types together keep, where each takes other boxes or shapes.
pub const SIDES_IN_TYPES: usize = 40_000_000;
/// Pairs of boxes that `before` orders.
pub const ORDERED_PAIRS: usize = 1_000_000;
pub const SWEEP_RUNS: usize = 5_000_000;
