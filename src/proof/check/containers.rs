//! Confirms that no container of less volume holds the boxes.
//!
//! A refuted container rules out all that are nowhere longer. The others each hold one of some *corners*. With
//! the corner 3 x 3, refuting 4 x 5 leaves the corners 5 x 3 and 3 x 6. In the end, each corner must have the packing's volume or more.

use num_bigint::BigInt;

use super::extents::{Extents, Pause};
use crate::model::error::{Result, ensure};
use crate::model::{Instance, Item, Number};

const MAX_CORNERS: usize = 100_000;

pub(crate) struct Corners {
    /// The extents on each axis that is free. `None` where the side is given.
    pub extents: Vec<Option<Extents>>,
    volume: Number,
    /// The corners of less than that volume.
    pub open: Vec<Vec<Number>>,
}

fn holds(large: &[Number], small: &[Number]) -> bool {
    large.iter().zip(small).all(|(large, small)| large >= small)
}

impl Corners {
    pub fn under(volume: &Number, instance: &Instance, pause: Pause) -> Result<Self> {
        let mut least = Vec::new();
        for (axis, given) in instance.container.iter().enumerate() {
            let mut longest = Number::default();
            for item in instance.items.iter().filter(|item| item.count > 0) {
                longest = item
                    .fitting_shapes(&[])?
                    .lengths(axis)
                    .min()
                    .cloned()
                    .unwrap_or_default()
                    .max(longest);
            }
            least.push(given.clone().unwrap_or(longest));
        }
        let smallest = Number::product(&least);
        if smallest >= *volume {
            return Ok(Self { extents: Vec::new(), volume: volume.clone(), open: Vec::new() });
        }
        ensure!(!smallest.is_zero(), "the empty container has less volume");
        let extents = |axis: usize| {
            let longest = Number(&volume.0 / &smallest.0 * &least[axis].0);
            instance.container[axis]
                .is_none()
                .then(|| Extents::new(instance, axis, &longest, pause))
                .transpose()
        };
        Ok(Self {
            extents: (0..least.len()).map(extents).collect::<Result<_>>()?,
            volume: volume.clone(),
            open: vec![least],
        })
    }

    pub fn remove(&mut self, refuted: &[Number]) -> Result<()> {
        for corner in Vec::from_iter(self.open.extract_if(.., |corner| holds(refuted, corner))) {
            for (axis, extents) in self.extents.iter().enumerate() {
                let (Some(extents), mut raised) = (extents, corner.clone()) else { continue };
                raised[axis] = extents.after(&refuted[axis]);
                if Number::product(&raised) < self.volume
                    && !self.open.iter().any(|other| holds(&raised, other))
                {
                    self.open.push(raised);
                }
            }
        }
        ensure!(self.open.len() <= MAX_CORNERS, "the containers that are left are past the limit");
        Ok(())
    }
}

/// A container that holds the boxes if any with the given sides does: each free side has room for all in a row.
/// Lengths are rounded up, since a sum of many fractions can grow very long.
pub(crate) fn roomiest(instance: &Instance) -> Vec<Number> {
    let reach = |item: &Item| {
        let lengths = item.size.iter().chain(item.at.iter().flatten()).chain([&instance.gap]);
        lengths.map(|length| length.0.ceil().to_integer()).sum::<BigInt>() * item.count
    };
    let row = Number(instance.items.iter().map(reach).sum::<BigInt>().into());
    instance.container.iter().map(|given| given.as_ref().unwrap_or(&row).clone()).collect()
}
