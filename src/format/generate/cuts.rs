//! Perfect packings: the container is cut into the boxes.

use std::collections::BinaryHeap;

use num_bigint::BigUint;

use super::{Generated, Values, instance};
use crate::model::error::{Result, refuse};
use crate::support::random::Random;

pub(super) fn guillotine(values: &Values, random: &mut Random) -> Result<Generated> {
    generate(values, false, random)
}

pub(super) fn non_guillotine(values: &Values, random: &mut Random) -> Result<Generated> {
    if values.whole("dimension") < 2 || values.whole("boxes") < 5 || values.whole("side") < 3 {
        refuse!(
            "a cut that is no guillotine cut needs at least 2 dimensions, 5 boxes and a side of 3"
        );
    }
    generate(values, true, random)
}

fn generate(values: &Values, pinwheels: bool, random: &mut Random) -> Result<Generated> {
    let container = vec![values.whole("side"); values.whole("dimension") as usize];
    let sizes = cut(&container, values.whole("boxes") as usize, pinwheels, random)?;
    Ok(Generated::Instance(instance(container, sizes, None), true))
}

/// Cuts the largest piece again and again: in two, or, while there is room for it, in five.
fn cut(
    container: &[u64],
    boxes: usize,
    pinwheels: bool,
    random: &mut Random,
) -> Result<Vec<Vec<u64>>> {
    let by_volume = |size: Vec<u64>| (size.iter().product::<BigUint>(), size);
    let mut pieces = BinaryHeap::from([by_volume(container.to_vec())]);
    while pieces.len() < boxes
        && let Some((_, piece)) = pieces.pop()
    {
        let mut axes: Vec<usize> = (0..piece.len()).collect();
        random.shuffle(&mut axes);
        axes.sort_by_key(|&axis| std::cmp::Reverse(piece[axis]));
        let with = |sides: &[u64]| {
            let mut part = piece.clone();
            axes.iter().zip(sides).for_each(|(&axis, &side)| part[axis] = side);
            by_volume(part)
        };
        let length = piece[axes[0]];
        if pinwheels && pieces.len() + 5 <= boxes && piece[axes[1]] >= 3 {
            let [[left, middle, right], [bottom, centre, top]] =
                [0, 1].map(|k| thirds(piece[axes[k]], random));
            let blades = [
                [left + middle, bottom],
                [right, bottom + centre],
                [middle + right, top],
                [left, centre + top],
                [middle, centre],
            ];
            pieces.extend(blades.iter().map(|blade| with(blade)));
        } else if length >= 2 {
            let first = random.between(length.div_ceil(5), length / 2);
            pieces.extend([with(&[first]), with(&[length - first])]);
        } else {
            refuse!("the container is too small to be cut into {boxes} boxes of whole sides");
        }
    }
    let mut sizes: Vec<_> = pieces.into_sorted_vec().into_iter().map(|(_, size)| size).collect();
    random.shuffle(&mut sizes);
    Ok(sizes)
}

/// Three positive parts of `length`, which is at least 3.
fn thirds(length: u64, random: &mut Random) -> [u64; 3] {
    let [first, last] = [0; 2].map(|_| random.between(length.div_ceil(6), (length - 1) / 2));
    [first, length - first - last, last]
}
