//! How promising a partial packing is: roughly, the logarithm of the number of ways to finish it.
//!
//! Each edge of the free region is a cost, since the side of some box will have to match it. Small
//! boxes match more easily than large ones, and slack forgives a near miss. The score only steers.

use super::pass_weights::PassWeights;
use super::piece::Totals;
use super::piece_table::{PieceTable, Waiting};
use super::region::Niche;

/// The weights for one step of the beam, in the scale of the boxes that are still to come.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pass: PassWeights,
    boxes: f32,
    /// The side of a typical box among them.
    side: f32,
    area_per_value: f64,
    /// The miss in length that counts as half a match.
    tolerance: f32,
    edge_cost: f32,
}

impl Score {
    pub fn new(needed: Totals, slack: f64, pass: PassWeights) -> Self {
        let boxes = needed.boxes as f32 + 2.0;
        let side = ((needed.area / needed.boxes) as f32).sqrt().max(1.0);
        let tolerance = 0.8 * slack as f32 / (boxes * side) + 0.05;
        let edge_cost = pass.edge_factor
            * (pass.weights.edge
                + pass.weights.edge_by_boxes * log(boxes)
                + pass.weights.edge_by_precision * log(side / (1.0 + tolerance)));
        Self { pass, boxes, side, area_per_value: needed.area / needed.value, tolerance, edge_cost }
    }

    /// The score of having these boxes still to place.
    pub fn of_totals(&self, totals: Totals) -> f32 {
        let surplus = (totals.value * self.area_per_value - totals.area) as f32;
        let size = self.pass.weights.sides * totals.sides as f32 / self.side
            + self.pass.weights.boxes * totals.boxes as f32;
        self.pass.weights.value_at_risk * surplus / (self.side * self.side)
            + self.pass.size_factor * size
            - self.pass.spans * totals.spans as f32
    }

    pub fn of_slack(&self, slack: f64) -> f32 {
        self.pass.weights.slack
            * self.boxes
            * log(1.0 + self.pass.weights.slack_scale * slack as f32 / (self.boxes * self.side))
    }

    pub fn of_scaled_slack(&self, slack: f64) -> f32 {
        self.pass.scaled * self.of_slack(slack)
    }

    #[inline]
    pub fn of_edge<const W: usize>(
        &self,
        table: &PieceTable,
        waiting: &Waiting<W>,
        axis: usize,
        length: u32,
    ) -> f32 {
        let matched = self.nearness(table.shortfall(waiting, axis, length));
        self.pass.weights.short_edge * self.nearness(Some(length))
            + self.pass.weights.matched_edge * matched
            - self.edge_cost
    }

    #[inline]
    pub fn of_niche<const W: usize>(
        &self,
        table: &PieceTable,
        waiting: &Waiting<W>,
        axis: usize,
        length: u32,
    ) -> f32 {
        self.pass.weights.niche
            + self.pass.weights.matched_niche
                * self.nearness(table.shortfall(waiting, axis, length))
    }

    /// The niche for which this is least gets the next box.
    pub fn rank(&self, niche: &Niche) -> (bool, u64) {
        let is_aside = self.pass.floor.is_some_and(|axis| axis != niche.axis || !niche.opens_up);
        (is_aside, u64::from(niche.floor.length()) * self.pass.stretch[niche.axis])
    }

    #[inline]
    fn nearness(&self, miss: Option<u32>) -> f32 {
        miss.map_or(0.0, |miss| self.tolerance / (self.tolerance + miss as f32))
    }
}

/// The natural logarithm to about three places, and the same on every machine.
#[inline]
pub(super) fn log(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as f32 - 127.0;
    let mantissa = f32::from_bits(x.to_bits() & 0x7f_ffff | 1f32.to_bits());
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * std::f32::consts::LN_2 + ratio * (2.0 + 0.715 * ratio * ratio)
}
