//! A second measure of slack, under the best conservative scale on one axis.
//!
//! Where boxes are long for their container, much area is lost in any packing, and waste says
//! little. Under this scale only the waste counts that could have been avoided.

use super::piece::Piece;
use super::tuning;
use crate::model::Task;
use crate::search::bounds::best_scale;
use crate::support::budget::{Budget, Stop};

/// Weights are in units of length.
pub(super) struct ScaledSlack {
    pub axis: usize,
    /// The weight of each piece.
    pub weights: Vec<f64>,
    /// The most that a line of each length can weigh.
    pub holds: Vec<f64>,
}

impl ScaledSlack {
    /// The tighter of the two axes, for pieces that must all be placed and do not turn.
    pub fn best(
        container: [u32; 2],
        pieces: &[Piece],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let sizes = || pieces.iter().map(|piece| piece.shapes[0]);
        let task =
            Task::new(container.map(u128::from).into(), sizes().map(|size| size.map(u128::from)));
        let room = f64::from(container[0]) * f64::from(container[1]);
        let area: f64 = pieces.iter().map(|piece| piece.area() as f64).sum();
        let mut best = None;
        let mut least = tuning::USEFUL_SCALE * (room - area);
        for axis in
            (0..2).filter(|&axis| container[axis] <= tuning::MAX_SCALED_LENGTH && room > area)
        {
            let heights = Vec::from_iter(sizes().map(|size| f64::from(size[1 - axis])));
            let table = best_scale(&task, axis, &heights, budget)?;
            let unit = f64::from(container[axis]) / table.container.max(1) as f64;
            let weights = Vec::from_iter(table.boxes.iter().map(|&weight| weight as f64 * unit));
            let slack = room
                - weights.iter().zip(heights).map(|(weight, height)| weight * height).sum::<f64>();
            if slack < least {
                budget.spend(pieces.len() as u64 * u64::from(container[axis]))?;
                best = Some(Self::new(container, pieces, axis, weights));
                least = slack;
            }
        }
        Ok(best)
    }

    fn new(container: [u32; 2], pieces: &[Piece], axis: usize, weights: Vec<f64>) -> Self {
        let mut holds = vec![0.0_f64; container[axis] as usize + 1];
        for (piece, weight) in pieces.iter().zip(&weights) {
            let length = piece.shapes[0][axis] as usize;
            (length..holds.len())
                .rev()
                .for_each(|room| holds[room] = holds[room].max(holds[room - length] + weight));
        }
        Self { axis, weights, holds }
    }

    /// A piece's area under this scale.
    pub fn load(&self, piece: usize, size: [u32; 2]) -> f64 {
        self.weights[piece] * f64::from(size[1 - self.axis])
    }

    /// What a piece of this size loses at one end of a floor along the axis.
    pub fn loss(&self, piece: usize, size: [u32; 2], floor: u32) -> f64 {
        let [whole, rest] =
            [floor, floor - size[self.axis]].map(|length| self.holds[length as usize]);
        (whole - rest - self.weights[piece]).max(0.0) * f64::from(size[1 - self.axis])
    }
}
