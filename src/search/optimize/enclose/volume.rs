//! The volume of a container whose free sides are sought.

use num_bigint::BigUint;

use crate::model::error::{Error, Result};
use crate::model::{Length, Number, Packing, Scaled, Task, limits};

/// The objective in whole numbers: the product of the free sides, each without the gap that the task has added.
pub(crate) struct Volume {
    /// The gap on each axis. `None` where the side is given.
    pub(super) gaps: Vec<Option<Length>>,
    /// The instance's volume for an objective of 1.
    pub unit: Number,
}

impl Volume {
    pub fn new(Scaled { instance, task, units, .. }: &Scaled) -> Result<Self> {
        let sides = || instance.container.iter().zip(units);
        let gaps = Vec::from_iter(
            sides().map(|(given, unit)| given.is_none().then(|| instance.gap.in_units(unit))),
        );
        let free = task.container().iter().zip(&gaps).filter(|&(_, gap)| gap.is_some());
        if free.map(|(side, _)| side).product::<BigUint>() > limits::VALUE_UNITS.into() {
            return Err(Error::input(
                "with all boxes in a row on each free axis, the volume is past the limit of 10^38 units; give more of the sides",
            ));
        }
        Ok(Self {
            gaps,
            unit: Number::product(&Vec::from_iter(
                sides().map(|(given, unit)| given.as_ref().unwrap_or(unit).clone()),
            )),
        })
    }

    pub(super) fn of(&self, sides: &[Length]) -> u128 {
        sides
            .iter()
            .zip(&self.gaps)
            .filter_map(|(side, gap)| Some(side.saturating_sub((*gap)?)))
            .product()
    }

    pub fn of_packing(&self, packing: &Packing) -> u128 {
        let reach = |axis| packing.boxes.iter().map(|placed| placed.end(axis)).max().unwrap_or(0);
        self.of(&Vec::from_iter((0..self.gaps.len()).map(reach)))
    }

    /// With its gap, a side is at most as much longer in proportion as the `least` that it can be.
    pub(super) fn first_bound(&self, task: &Task, least: &[Length]) -> u128 {
        let boxes: BigUint = task.boxes().map(|size| size.iter().product::<BigUint>()).sum();
        let room: BigUint = least.iter().product();
        u128::try_from((boxes * self.of(least) + &room - 1u8) / room).unwrap_or(0)
    }
}
