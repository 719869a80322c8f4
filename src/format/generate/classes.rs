//! The random classes of the bin packing literature. They follow the published distributions;
//! they are not the published instances.

use super::{Generated, Values, instance};
use crate::model::Problem;
use crate::model::error::{Error, Result, refuse};
use crate::support::random::Random;

type Range = (u64, u64);

/// The ranges of sides in a container of side 100.
const LONG: Range = (66, 100);
const LARGE: Range = (50, 100);
const SMALL: Range = (1, 50);

fn bins(container: Vec<u64>, sizes: Vec<Vec<u64>>) -> Result<Generated> {
    Ok(Generated::Instance(instance(container, sizes, Some(Problem::Bin)), false))
}

fn uniform(
    dimension: usize,
    longest: u64,
    side: u64,
    values: &Values,
    random: &mut Random,
) -> Result<Generated> {
    let sizes = (0..values.whole("boxes"))
        .map(|_| (0..dimension).map(|_| random.between(1, longest)).collect());
    bins(vec![side; dimension], sizes.collect())
}

/// Each type has one chance in ten, and the main type all that remain.
fn mixed<const D: usize>(
    types: &[[Range; D]],
    main: usize,
    values: &Values,
    random: &mut Random,
) -> Result<Generated> {
    let size = |_| {
        types
            .get(random.below(10))
            .unwrap_or(&types[main])
            .iter()
            .map(|&(least, most)| random.between(least, most))
            .collect()
    };
    bins(vec![100; D], (0..values.whole("boxes")).map(size).collect())
}

pub(super) fn two_dimensional(values: &Values, random: &mut Random) -> Result<Generated> {
    match values.whole("class") as usize {
        class @ 1..=6 => {
            let (longest, side) =
                [(10, 10), (10, 30), (35, 40), (35, 100), (100, 100), (100, 300)][class - 1];
            uniform(2, longest, side, values, random)
        }
        class => mixed(
            &[[LONG, SMALL], [SMALL, LONG], [LARGE; 2], [SMALL; 2]],
            class - 7,
            values,
            random,
        ),
    }
}

pub(super) fn three_dimensional(values: &Values, random: &mut Random) -> Result<Generated> {
    match values.whole("class") as usize {
        class @ 1..=5 => mixed(
            &[
                [SMALL, LONG, LONG],
                [LONG, SMALL, LONG],
                [LONG, LONG, SMALL],
                [LARGE; 3],
                [SMALL; 3],
            ],
            class - 1,
            values,
            random,
        ),
        class @ 6..=8 => {
            let (longest, side) = [(10, 10), (35, 40), (100, 100)][class - 6];
            uniform(3, longest, side, values, random)
        }
        _ => {
            let boxes = values.whole("boxes") as usize;
            if boxes < 3 {
                refuse!("class 9 cuts up three bins, so it needs at least 3 boxes");
            }
            let parts =
                [boxes / 3, boxes / 3, boxes - boxes / 3 * 2].map(|count| fill_bin(count, random));
            let mut sizes = parts.into_iter().collect::<Result<Vec<_>>>()?.concat();
            random.shuffle(&mut sizes);
            bins(vec![100; 3], sizes)
        }
    }
}

/// Class 9: the boxes of one bin. A try fails if it leaves a part too thin for its boxes.
fn fill_bin(boxes: usize, random: &mut Random) -> Result<Vec<Vec<u64>>> {
    let sizes = (0..10_000).find_map(|_| split([100; 3], boxes, random));
    sizes.ok_or_else(|| {
        Error::input(format!("a bin of class 9 is too small to be cut into {boxes} boxes"))
    })
}

/// Halves the boxes by a guillotine cut anywhere. Five boxes make a pinwheel.
fn split(size: [u64; 3], boxes: usize, random: &mut Random) -> Option<Vec<Vec<u64>>> {
    let [width, height, depth] = size;
    if boxes == 1 {
        return Some(vec![size.to_vec()]);
    }
    if boxes == 5 {
        let across = width / 3;
        let up = height / 3;
        let blades = [[width - across, up], [across, height - up]].repeat(2);
        let parts = blades.into_iter().chain([[width - 2 * across, height - 2 * up]]);
        return (across.min(up) > 0)
            .then(|| parts.map(|[width, height]| vec![width, height, depth]).collect());
    }
    let axes: Vec<usize> = (0..3).filter(|&axis| size[axis] > 1).collect();
    let axis = *axes.get(random.below(axes.len().max(1)))?;
    let mut first = size;
    let mut second = size;
    first[axis] = random.between(1, size[axis] - 1);
    second[axis] -= first[axis];
    Some([split(first, boxes.div_ceil(2), random)?, split(second, boxes / 2, random)?].concat())
}
