//! The boxes of a refutation in whole units, worked out from the instance's own sizes.

use num_bigint::BigInt;

use crate::error::{Error, Result, ensure};
use crate::model::{Instance, Number};

/// Sides and container are rounded down to the unit. Every set that fits along an axis still
/// does, so these boxes have a packing if the instance has one.
pub(super) struct Boxes {
    pub sizes: Vec<Vec<BigInt>>,
    pub container: Vec<BigInt>,
}

impl Boxes {
    pub fn new(
        instance: &Instance,
        walls: &[Number],
        items: &[usize],
        units: &[Number],
    ) -> Result<Self> {
        let dimension = instance.dimension();
        ensure!(walls.len() == dimension, "a strip has no last side to refute");
        ensure!(
            units.len() == dimension && !units.iter().any(Number::is_zero),
            "there must be one positive unit per axis"
        );
        let whole = |sides: &[Number]| {
            sides
                .iter()
                .zip(units)
                .map(|(side, unit)| (&side.0 / &unit.0).to_integer())
                .collect::<Vec<_>>()
        };
        let (mut unused, mut sizes) =
            (Vec::from_iter(instance.items.iter().map(|item| item.count)), Vec::new());
        for &item in items {
            ensure!(unused.get(item) > Some(&0), "the instance has too few copies of item {item}");
            unused[item] -= 1;
            sizes.push(whole(&instance.items[item].size));
        }
        ensure!(
            !sizes.is_empty() && !sizes.iter().flatten().any(|side| *side == BigInt::ZERO),
            "every box must be at least one unit long"
        );
        // No axis needs more room than all boxes in a row.
        let row = |axis: usize| sizes.iter().map(|size| &size[axis]).sum::<BigInt>();
        let container: Vec<_> =
            whole(walls).into_iter().enumerate().map(|(axis, wall)| wall.min(row(axis))).collect();
        ensure!(
            sizes.iter().all(|size| size.iter().zip(&container).all(|(side, wall)| side <= wall)),
            "a box is larger than the container, which is another refutation"
        );
        Ok(Self { sizes, container })
    }

    pub fn check_scaled_volume(&self, scales: &[String]) -> Result<()> {
        ensure!(scales.len() == self.container.len(), "there must be one scale per axis");
        let volume = |sides: &Vec<BigInt>| -> Result<BigInt> {
            (0..sides.len())
                .map(|axis| scaled(&scales[axis], &sides[axis], &self.container[axis]))
                .product()
        };
        let (boxes, room) =
            (self.sizes.iter().map(volume).sum::<Result<BigInt>>()?, volume(&self.container)?);
        ensure!(
            boxes > room,
            "the scaled volume of the boxes, {boxes}, does not exceed the container's, {room}"
        );
        Ok(())
    }
}

/// The product of all sides but one.
pub(super) fn cross_section(sides: &[BigInt], axis: usize) -> BigInt {
    sides.iter().product::<BigInt>() / &sides[axis]
}

/// A dual feasible function, by its name and parameter.
fn scaled(scale: &str, length: &BigInt, wall: &BigInt) -> Result<BigInt> {
    if scale == "identity" {
        return Ok(length.clone());
    }
    let unknown = || {
        Error::check(format!(
            "`{}` is no valid scale for this container",
            crate::error::excerpt(scale)
        ))
    };
    let (name, parameter) = scale.split_once(' ').ok_or_else(unknown)?;
    let k = BigInt::from(parameter.parse::<std::num::NonZeroU128>().map_err(|_| unknown())?.get());
    let (twice, at_most_half) = (length * 2, &k * 2 <= *wall);
    Ok(match name {
        "threshold" if at_most_half && *length > wall - &k => wall.clone(),
        "threshold" if at_most_half && *length < k => BigInt::ZERO,
        "threshold" if at_most_half => length.clone(),
        "multiples" if at_most_half && twice > *wall => (wall / &k - (wall - length) / &k) * 2,
        "multiples" if at_most_half && twice == *wall => wall / k,
        "multiples" if at_most_half => length / k * 2,
        "steps" => {
            let stretched: BigInt = (&k + 1) * length;
            &stretched / wall * if &stretched % wall == BigInt::ZERO { k } else { k + 1 }
        }
        _ => return Err(unknown()),
    })
}
