//! The arguments that need no search. Each gives a number of containers that the boxes need.
//!
//! By Theorem 1 an axis matters only through the sets of boxes that fit along it. So the volumes must
//! also fit under any lengths that keep those sets fitting (Fekete and Schepers 2004b). The named scales
//! do that for any boxes. For a table of lengths, a knapsack confirms it.

use num_bigint::BigInt;

use super::boxes::{Boxes, Size, cross_section};
use super::certificate::Lengths;
use super::exact::{converted, exact};
use crate::model::error::{Error, Result, ensure};

/// The most sums in the knapsack that checks a table.
const MAX_SUMS: usize = 1_000_000;
const MAX_CLASHING: usize = 5_000;

pub(super) fn by_volume(
    mut boxes: Boxes,
    tables: &[Option<Lengths>],
    scales: &[String],
) -> Result<BigInt> {
    let dimension = boxes.container.len();
    ensure!(
        scales.len() == dimension && tables.len() <= dimension,
        "there must be one scale per axis"
    );
    for (axis, table) in tables.iter().enumerate() {
        table.iter().try_for_each(|table| apply(table, axis, &mut boxes))?;
    }
    let (volumes, room) = scaled_volumes(&boxes.shapes, &boxes.container, scales)?;
    ensure!(room > BigInt::ZERO, "the container has no scaled volume");
    Ok((volumes.iter().sum::<BigInt>() + &room - 1) / room)
}

/// Computes the least volume of each box's shapes, and the container's, under one scale per axis.
pub(super) fn scaled_volumes<L: Clone + Into<BigInt>>(
    boxes: &[Vec<Vec<L>>],
    walls: &[L],
    scales: &[String],
) -> Result<(Vec<BigInt>, BigInt)> {
    ensure!(scales.len() == walls.len(), "there must be one scale per axis");
    let volume = |sides: &[L]| -> Result<BigInt> {
        (0..walls.len())
            .map(|axis| {
                scaled(&scales[axis], &sides[axis].clone().into(), &walls[axis].clone().into())
            })
            .product()
    };
    let least = |shapes: &Vec<Vec<L>>| {
        let volumes = shapes.iter().map(|size| volume(size)).collect::<Result<Vec<_>>>()?;
        Ok(volumes.into_iter().min().unwrap_or_default())
    };
    Ok((boxes.iter().map(least).collect::<Result<_>>()?, volume(walls)?))
}

/// By Theorem 1 an axis counts only through the sets that fit along it. They must all still fit.
fn apply(table: &Lengths, axis: usize, boxes: &mut Boxes) -> Result<()> {
    let sizes = boxes.sizes()?;
    ensure!(
        table.boxes.len() == sizes.len() && table.container > 0,
        "a table has a positive container and one length per box"
    );
    let wall: u128 = converted(&boxes.container[axis])?;
    // Sums of the old lengths with those of the new, both rising: no other set is of interest.
    let mut sums = vec![(0u128, 0u128)];
    for (size, &new) in sizes.iter().zip(&table.boxes) {
        let old = converted(&size[axis])?;
        for (old_sum, new_sum) in sums.clone() {
            let longer = exact(old_sum.checked_add(old))?;
            if longer <= wall {
                sums.push((longer, exact(new_sum.checked_add(new))?));
            }
        }
        sums.sort_by_key(|&(length, image)| (length, std::cmp::Reverse(image)));
        sums.dedup_by(|later, earlier| later.1 <= earlier.1);
        ensure!(sums.len() <= MAX_SUMS, "the check of a table is past its limit");
    }
    ensure!(
        sums.iter().all(|&(_, image)| image <= table.container),
        "some boxes fit along axis {axis}, but not by its table"
    );
    boxes.container[axis] = table.container.into();
    boxes
        .shapes
        .iter_mut()
        .zip(&table.boxes)
        .for_each(|(shapes, &length)| shapes[0][axis] = length.into());
    Ok(())
}

pub(super) fn by_clashes(boxes: &Boxes) -> Result<BigInt> {
    let shapes = &boxes.shapes;
    let walls = &boxes.container;
    ensure!(shapes.len() <= MAX_CLASHING, "up to {MAX_CLASHING} boxes can be shown to clash");
    let can_part =
        |a: &Size, b: &Size| (0..walls.len()).any(|axis| &a[axis] + &b[axis] <= walls[axis]);
    for (a, b) in (0..shapes.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        ensure!(
            !shapes[a].iter().any(|a| shapes[b].iter().any(|b| can_part(a, b))),
            "boxes {a} and {b} fit together"
        );
    }
    Ok(shapes.len().into())
}

/// Theorem 2: so many boxes share a point of the axis that even the thinnest do not fit across it.
pub(super) fn by_clique(boxes: &Boxes, axis: usize) -> Result<BigInt> {
    let sizes = boxes.sizes()?;
    let wall = boxes.container.get(axis).ok_or_else(|| Error::check("there is no such axis"))?;
    let sharing = (sizes.iter().map(|size| &size[axis]).sum::<BigInt>() + wall - 1) / wall;
    let mut sections = Vec::from_iter(sizes.iter().map(|size| cross_section(size, axis)));
    sections.sort();
    let across: BigInt = sections.iter().take(converted(sharing)?).sum();
    Ok(if across > cross_section(&boxes.container, axis) { 2 } else { 1 }.into())
}

/// A dual feasible function, by its name and parameter.
fn scaled(scale: &str, length: &BigInt, wall: &BigInt) -> Result<BigInt> {
    if scale == "identity" {
        return Ok(length.clone());
    }
    let unknown = || {
        Error::check(format!(
            "`{}` is no valid scale for this container",
            crate::model::error::excerpt(scale)
        ))
    };
    let (name, parameter) = scale.split_once(' ').ok_or_else(unknown)?;
    let k = BigInt::from(parameter.parse::<std::num::NonZeroU128>().map_err(|_| unknown())?.get());
    let twice = length * 2;
    let at_most_half = &k * 2 <= *wall;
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
