//! No one ranking suits all tasks, so each pass of the beam draws its own.

use super::piece_table::PieceTable;
use super::{Weights, tuning};
use crate::support::random::Random;

#[derive(Clone, Copy)]
pub(super) struct PassWeights {
    pub weights: Weights,
    /// Factors on the wish to get large boxes out of the way, and on the cost of an edge.
    pub size_factor: f32,
    pub edge_factor: f32,
    /// The weight of the wish to place first the boxes that are long for the container.
    pub spans: f32,
    /// What slack under the scale counts, beside plain slack.
    pub scaled: f32,
    /// A factor on the width of a niche, for each axis.
    pub stretch: [u64; 2],
    /// If the region is filled from one side only: the axis along that side.
    pub floor: Option<usize>,
}

impl PassWeights {
    pub fn draw(table: &PieceTable, random: &mut Random) -> Self {
        let totals = table
            .sides
            .each_ref()
            .map(|sides| sides.iter().map(|side| side.least as f32).sum::<f32>());
        let rows = [0, 1].map(|axis| table.container[axis] as f32 / totals[axis]);
        let short = usize::from(rows[1] < rows[0]);
        let is_strip = rows[1 - short] > tuning::STRIP_RATIO * rows[short];
        let (side, floor_chance) = if is_strip { (short, 0.3) } else { (random.below(2), 0.1) };
        let (spans_chance, doublings) = if is_strip { (0.8, 7) } else { (0.4, 4) };
        Self {
            weights: table.weights,
            size_factor: spread(2.5, random),
            edge_factor: spread(1.8, random),
            spans: if random.chance(spans_chance) {
                (4 << random.below(doublings)) as f32
            } else {
                0.0
            },
            scaled: if random.chance(0.5) { 1.5 * spread(3.0, random) } else { 0.0 },
            stretch: [1024, (1024.0 * totals[0] / totals[1] * spread(1.5, random)) as u64],
            floor: random.chance(floor_chance).then_some(side),
        }
    }
}

/// Draws a number that is mostly near 1, and off by this factor at the most.
fn spread(factor: f32, random: &mut Random) -> f32 {
    let [above, below] = [(); 2].map(|()| 1.0 + (factor - 1.0) * random.fraction() as f32);
    above / below
}
