//! Inequalities that the numbers of bins must meet.

use num_bigint::BigUint;

use super::master::Duals;
use super::pool::ColumnPool;
use super::tuning;
use crate::model::BinType;

/// The whole number that stands for a dual value of 1.
const UNIT: f64 = (1 << 22) as f64;
/// What the master program's tolerance may add to a bin, in those units.
const ROUNDING: u128 = 8;

/// A dual value for each kind of box, and for each type a limit to their sum in one bin. Volumes are an example.
/// The limits of a packing's bins sum to at least the total over all boxes.
pub(crate) struct DualCut {
    pub duals: Vec<u128>,
    pub most: Vec<u128>,
    pub total: u128,
}

fn dot(amounts: &[u128], counts: &[usize]) -> u128 {
    amounts
        .iter()
        .zip(counts)
        .fold(0, |sum, (amount, &count)| amount.saturating_mul(count as u128).saturating_add(sum))
}

impl DualCut {
    /// No limit stays above the sum over all boxes that its type takes.
    fn new(pool: &ColumnPool, duals: Vec<u128>, mut most: Vec<u128>) -> Self {
        let demands = pool.demands();
        for (bin, limit) in most.iter_mut().enumerate() {
            let taken =
                (0..demands.len()).map(|kind| demands[kind] * usize::from(pool.takes(bin, kind)));
            *limit = dot(&duals, &Vec::from_iter(taken)).min(*limit);
        }
        Self { total: dot(&duals, &demands), duals, most }
    }

    /// The master program's duals in whole numbers, with the bins' prices raised by the share `margin`.
    /// The cut is valid only if exact pricing finds no bin over its limit.
    ///
    /// With one type, a part of the margin goes into setting the least dual values to 0 instead. Each box
    /// with a positive value multiplies the sets that exact pricing has to go through.
    pub fn guessed(pool: &ColumnPool, fractions: &Duals, margin: f64) -> Self {
        let mut duals = Vec::from_iter(fractions.of_kinds.iter().map(|dual| (dual * UNIT) as u128));
        let demands = pool.demands();
        let total = dot(&duals, &demands).max(1) as f64;
        let mut lost = 0.0;
        if fractions.bin_prices.len() == 1 {
            let mut rising = Vec::from_iter(0..duals.len());
            rising.sort_by_key(|&kind| duals[kind]);
            for kind in rising {
                let share = duals[kind] as f64 * demands[kind] as f64 / total;
                if lost + share > tuning::MARGIN_FOR_ZEROS * margin / (1.0 + margin) {
                    break;
                }
                duals[kind] = 0;
                lost += share;
            }
        }
        let factor = (1.0 + margin) * (1.0 - lost);
        let limit = |price: &f64| (price * factor * UNIT) as u128 + ROUNDING;
        Self::new(pool, duals, fractions.bin_prices.iter().map(limit).collect())
    }

    /// The cuts that need no pricing: by volume, by weight, and by number, which says that a box needs a bin.
    pub fn plain(pool: &ColumnPool) -> Vec<Self> {
        let ColumnPool { task, types, .. } = pool;
        // Rounding all sides down to a coarser unit is a conservative scale.
        let shifts = task.excess_bits(64);
        let volume = |size: &[u128]| {
            size.iter().zip(&shifts).map(|(side, shift)| side >> shift).product::<u128>()
        };
        let by_kind = |value: &dyn Fn(usize) -> u128| {
            pool.kinds.iter().map(|boxes| value(boxes[0])).collect()
        };
        let volumes = by_kind(&|index| task.shapes(index).map(volume).min().unwrap_or(0));
        let rooms = types.iter().map(|bin| volume(bin.task.container()));
        let mut cuts = vec![Self::new(pool, volumes, rooms.collect())];
        if let Some(load) = task.load() {
            let capacities =
                types.iter().map(|bin| bin.task.load().map_or(u128::MAX, |load| load.capacity));
            cuts.push(Self::new(pool, by_kind(&|index| load.weights[index]), capacities.collect()));
        }
        cuts.push(Self::new(pool, by_kind(&|_| 1), vec![u128::MAX; types.len()]));
        cuts
    }

    /// What so many bins of each type can hold beyond so many boxes of each kind. It is `None` if they fall short.
    pub fn slack(&self, vector: &[usize], left: &[usize]) -> Option<u128> {
        self.room(vector).checked_sub(dot(&self.duals, left))
    }

    /// The sum of the limits of so many bins of each type.
    pub fn room(&self, vector: &[usize]) -> u128 {
        dot(&self.most, vector)
    }

    /// The room of these bins as a multiple of what all boxes need.
    pub fn relative_room(&self, vector: &[usize]) -> f64 {
        self.room(vector) as f64 / self.total as f64
    }

    pub fn allows(&self, vector: &[usize]) -> bool {
        self.room(vector) >= self.total
    }

    /// The types that hold anything, by rising cost for each unit of their limit.
    pub fn types_by_unit_cost(&self, types: &[BinType]) -> Vec<usize> {
        let mut order = Vec::from_iter(
            (0..types.len()).filter(|&bin| self.most[bin] > 0 && types[bin].count > 0),
        );
        let crosswise = |a: usize, b: usize| BigUint::from(types[a].cost) * self.most[b];
        order.sort_by(|&a, &b| crosswise(a, b).cmp(&crosswise(b, a)));
        order
    }

    /// A bound on the cost, with fractions of bins allowed. It is the largest number if the stock falls short.
    pub fn least_cost(&self, types: &[BinType]) -> u128 {
        let mut needed = self.total;
        let mut cost = 0;
        for bin in self.types_by_unit_cost(types) {
            let limit = self.most[bin];
            let taken = needed.min(limit.saturating_mul(types[bin].count as u128));
            let rounded_up = (BigUint::from(taken) * types[bin].cost + limit - 1u8) / limit;
            cost += u128::try_from(rounded_up).unwrap_or(0);
            needed -= taken;
        }
        if needed > 0 { u128::MAX } else { cost }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Task;
    use crate::support::budget::Budget;

    /// Three bins fall short by a tenth, and the last box has next to no dual value.
    #[test]
    fn a_margin_goes_into_zeros_and_a_higher_limit_and_the_cut_still_refutes() {
        let task = Task::new(vec![100], [[60], [55], [52], [51], [1]]);
        let pool = ColumnPool::of_one_type(&task, &Budget::unlimited()).unwrap();
        let small = pool.kind_of[4];
        let of_kinds = (0..5).map(|kind| if kind == small { 0.02 } else { 0.82 }).collect();
        let duals = Duals { of_kinds, bin_prices: vec![1.0] };

        let tight = DualCut::guessed(&pool, &duals, 0.0);
        assert!(tight.duals[small] > 0);
        assert_eq!(tight.most, [UNIT as u128 + ROUNDING]);

        let loose = DualCut::guessed(&pool, &duals, 0.09);
        assert_eq!(loose.duals[small], 0);
        assert!(loose.most[0] > tight.most[0]);
        assert!(!loose.allows(&[3]) && loose.allows(&[4]));
        assert_eq!(loose.least_cost(&pool.types), 4);
    }
}
