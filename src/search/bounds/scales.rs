//! Conservative scales: other lengths under which every set that fits along an axis still fits.
//!
//! A packing class stays one under such lengths, so the scaled volumes must fit too (Fekete and
//! Schepers 2004b). For example, no three boxes of length 2 or 3 fit along an axis of 5. So each may
//! count as 1 and the axis as 2, and five such squares do not fit into 5 by 5, whatever their area.

use std::fmt::{self, Display};

use num_bigint::BigUint;

use crate::model::{Length, Method, Task, method};
use crate::support::budget::{Budget, Stop};

const SCALES: Method = method!(
    "conservative scales",
    TURNS,
    ORDER,
    FIXED,
    LEEWAY,
    SIDE_CONSTRAINT,
    WEIGHTS,
    GUILLOTINE
);

/// A dual feasible function: lengths that sum to at most `W` map to at most the image of `W`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    Identity,
    /// Lengths below the parameter vanish, and those that leave less than it fill the axis.
    Threshold(Length),
    /// Fekete and Schepers' `u(k)`: rounds down to `k + 1` steps, and counts `k` as full.
    Steps(Length),
    /// Carlier, Clautiaux and Moukrim's function: counts multiples of the parameter.
    Multiples(Length),
}

impl Scale {
    pub(super) fn apply(self, length: Length, capacity: Length) -> Length {
        match self {
            Self::Threshold(least) if length > capacity - least => capacity,
            Self::Threshold(least) if length < least => 0,
            Self::Identity | Self::Threshold(_) => length,
            Self::Steps(k) if ((k + 1) * length).is_multiple_of(capacity) => {
                k * ((k + 1) * length / capacity)
            }
            Self::Steps(k) => (k + 1) * ((k + 1) * length / capacity),
            Self::Multiples(unit) if 2 * length > capacity => {
                2 * (capacity / unit - (capacity - length) / unit)
            }
            Self::Multiples(unit) if 2 * length == capacity => capacity / unit,
            Self::Multiples(unit) => 2 * (length / unit),
        }
    }

    /// Lists at most `limit` scales that are worth trying on these lengths, the identity first.
    fn candidates(lengths: &[Length], capacity: Length, limit: usize) -> Vec<Self> {
        let small_side =
            |&length: &Length| if 2 * length > capacity { capacity - length + 1 } else { length };
        let mut parameters: Vec<_> =
            lengths.iter().map(small_side).filter(|&least| 2 * least <= capacity).collect();
        parameters.sort_unstable_by(|a, b| b.cmp(a));
        parameters.dedup();
        let stride = parameters.len().div_ceil((limit / 3).max(1)).max(1);
        let mut scales = vec![Self::Identity];
        for (rank, &parameter) in parameters.iter().step_by(stride).enumerate() {
            scales.extend((rank < 8).then_some(Self::Steps(rank as Length + 1)));
            scales.extend([Self::Threshold(parameter), Self::Multiples(parameter)]);
        }
        scales.extend((1..=4).map(Self::Steps));
        scales.truncate(limit);
        scales
    }
}

/// A scale is written as certificates name it.
impl Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Identity => write!(f, "identity"),
            Self::Threshold(least) => write!(f, "threshold {least}"),
            Self::Steps(k) => write!(f, "steps {k}"),
            Self::Multiples(unit) => write!(f, "multiples {unit}"),
        }
    }
}

/// The boxes' lengths under several scales per axis, as fixed-point shares of the container.
/// Shares are rounded down, which keeps them conservative.
pub(crate) struct ScaledVolumes {
    axes: Vec<Vec<(Scale, Vec<u64>)>>,
    bits_per_axis: u32,
    /// With turns the tables have an entry per shape, and this has the number of each box's shapes.
    shapes: Vec<usize>,
}

/// The choice of scales with the most volume.
pub(crate) struct Largest {
    pub scales: Vec<Scale>,
    /// The containers that this volume needs.
    pub containers: usize,
}

impl ScaledVolumes {
    /// Keeps the number of combinations times boxes near `effort`.
    pub fn new(task: &Task, effort: usize) -> Self {
        let bits_per_axis = 62 / task.dimension() as u32;
        if !SCALES.takes(task) {
            let no_volume = vec![(Scale::Identity, vec![0; task.len()])];
            return Self {
                axes: vec![no_volume; task.dimension()],
                bits_per_axis,
                shapes: Vec::new(),
            };
        }
        let sizes = || (0..task.len()).flat_map(|index| task.shapes(index));
        let combinations = (effort / sizes().count().max(1)).clamp(1, 1 << 20);
        let fits = |count: &usize| {
            count.checked_pow(task.dimension() as u32).is_some_and(|all| all <= combinations)
        };
        let limit = (1..=120).take_while(fits).last().unwrap_or(1);
        let on_axis = |axis: usize| {
            let lengths = Vec::from_iter(sizes().map(|size| size[axis]));
            let capacity = task.container()[axis];
            let mut table: Vec<(Scale, Vec<u64>)> = Vec::new();
            for scale in Scale::candidates(&lengths, capacity, limit) {
                let whole = scale.apply(capacity, capacity);
                let shares: Vec<_> = lengths
                    .iter()
                    .map(|&w| share(scale.apply(w, capacity), whole, bits_per_axis))
                    .collect();
                if !table
                    .iter()
                    .any(|(_, other)| shares.iter().zip(other).all(|(new, old)| new <= old))
                {
                    table.push((scale, shares));
                }
            }
            table
        };
        let shapes = (0..task.len())
            .filter(|_| task.has_turns())
            .map(|index| task.shapes(index).len())
            .collect();
        Self { axes: (0..task.dimension()).map(on_axis).collect(), bits_per_axis, shapes }
    }

    /// The scaled volume of the container.
    pub fn whole(&self) -> u64 {
        1 << (self.bits_per_axis * self.axes.len() as u32)
    }

    /// Calls `visit` with the boxes' volumes under each combination of scales. A box that turns
    /// has at least the least volume of its shapes.
    pub fn for_each(
        &self,
        budget: &Budget,
        visit: &mut impl FnMut(&[Scale], &[u64]),
    ) -> Result<(), Stop> {
        let boxes = self.axes[0][0].1.len();
        if self.shapes.is_empty() {
            return self.combine(&mut Vec::new(), &vec![1; boxes], budget, visit);
        }
        let mut least = vec![0; self.shapes.len()];
        self.combine(
            &mut Vec::new(),
            &vec![1; boxes],
            budget,
            &mut |scales: &[Scale], volumes: &[u64]| {
                let mut volumes = volumes.iter().copied();
                for (least, &shapes) in least.iter_mut().zip(&self.shapes) {
                    *least = volumes.by_ref().take(shapes).min().unwrap_or(0);
                }
                visit(scales, &least);
            },
        )
    }

    fn combine(
        &self,
        chosen: &mut Vec<Scale>,
        partial: &[u64],
        budget: &Budget,
        visit: &mut impl FnMut(&[Scale], &[u64]),
    ) -> Result<(), Stop> {
        let Some(axis) = self.axes.get(chosen.len()) else {
            visit(chosen, partial);
            return Ok(());
        };
        budget.spend((2 * axis.len() * (partial.len() + 5)) as u64)?;
        let mut volumes = partial.to_vec();
        for (scale, shares) in axis {
            volumes
                .iter_mut()
                .zip(partial.iter().zip(shares))
                .for_each(|(volume, (so_far, share))| *volume = so_far * share);
            chosen.push(*scale);
            self.combine(chosen, &volumes, budget, visit)?;
            chosen.pop();
        }
        Ok(())
    }

    pub fn largest(&self, budget: &Budget) -> Result<Largest, Stop> {
        let mut most = 0;
        let mut best = Vec::new();
        self.for_each(budget, &mut |scales, volumes| {
            let total: u128 = volumes.iter().map(|&volume| u128::from(volume)).sum();
            if total > most {
                most = total;
                best = scales.to_vec();
            }
        })?;
        Ok(Largest { scales: best, containers: most.div_ceil(self.whole().into()) as usize })
    }
}

/// `part / whole` with `bits` binary places, rounded down.
fn share(part: Length, whole: Length, bits: u32) -> u64 {
    if part.leading_zeros() >= bits {
        return ((part << bits) / whole) as u64;
    }
    u64::try_from((BigUint::from(part) << bits) / whole).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_scale_is_dual_feasible() {
        for capacity in 1..=40 {
            for scale in Scale::candidates(&Vec::from_iter(1..=capacity), capacity, 200) {
                // The most that any lengths summing to at most each total can map to.
                let mut most = vec![0];
                for total in 1..=capacity {
                    let with_last =
                        |last| scale.apply(last, capacity) + most[(total - last) as usize];
                    most.push((1..=total).map(with_last).max().unwrap());
                }
                assert!(
                    most.into_iter().max() <= Some(scale.apply(capacity, capacity)),
                    "{scale} on {capacity}"
                );
            }
        }
    }
}
