//! Random boxes whose volume nearly fills the container. Whether they fit is left to chance.

use num_bigint::BigUint;

use super::{Generated, Values, instance};
use crate::model::error::{Result, refuse};
use crate::support::random::Random;

pub(super) fn generate(values: &Values, random: &mut Random) -> Result<Generated> {
    let boxes = values.whole("boxes") as usize;
    let dimension = values.whole("dimension") as usize;
    let side = values.whole("side");
    let room = BigUint::from(side).pow(dimension as u32)
        * ((1.0 - values.0["waste"]) * 1e9).round() as u64
        / 1_000_000_000u64;
    if room < boxes.into() {
        refuse!(
            "{boxes} boxes of whole sides cannot leave that much waste in a container of side {side}"
        );
    }
    // Sides vary threefold. They are scaled together, as far as the volume allows.
    let shapes: Vec<Vec<u64>> = (0..boxes)
        .map(|_| (0..dimension).map(|_| random.between(1 << 16, 3 << 16)).collect())
        .collect();
    let scaled = |factor: u128| -> Vec<Vec<u64>> {
        let length =
            |&shape: &u64| ((u128::from(shape) * factor) >> 32).clamp(1, side.into()) as u64;
        shapes.iter().map(|shape| shape.iter().map(length).collect()).collect()
    };
    let volume = |size: &Vec<u64>| size.iter().product::<BigUint>();
    let mut fitting = 0;
    let mut too_large = (u128::from(side) << 16) + 1;
    while too_large - fitting > 1 {
        let middle = fitting.midpoint(too_large);
        if scaled(middle).iter().map(volume).sum::<BigUint>() <= room {
            fitting = middle
        } else {
            too_large = middle
        }
    }
    let mut sizes = scaled(fitting);
    let mut left = room - sizes.iter().map(volume).sum::<BigUint>();
    // Single sides then grow into the volume that rounding has left.
    for _ in 0..10 * boxes {
        let size = &mut sizes[random.below(boxes)];
        let axis = random.below(dimension);
        let growth = volume(size) / size[axis];
        if size[axis] < side && growth <= left {
            size[axis] += 1;
            left -= growth;
        }
    }
    Ok(Generated::Instance(instance(vec![side; dimension], sizes, None), false))
}
