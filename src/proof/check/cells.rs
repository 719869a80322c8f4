//! Cell weights. A box from `x` to `x + l` covers the points with `x <= p < x + l` on every axis, and no two
//! boxes cover the same point. So the least weights that the boxes can cover sum to at most the total.
//!
//! Moving a box down until it is at the wall, or just past a point, adds no point below it and can only lose
//! some above. So the least weight is found among those starts.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigInt;

use super::boxes::Boxes;
use super::exact::exact;
use crate::model::error::{Result, ensure};

/// The limit on the points, times their number on the longest axis, times the shapes.
const MAX_STEPS: usize = 1_000_000_000;

/// The containers that the boxes need.
pub(super) fn by_weights(boxes: &Boxes, points: &[Vec<u128>], weights: &[u64]) -> Result<BigInt> {
    let cells = points.iter().try_fold(1usize, |cells, axis| cells.checked_mul(axis.len()));
    ensure!(
        points.len() == boxes.container.len()
            && points.iter().all(|axis| axis.is_sorted_by(|a, b| a < b)),
        "each axis must have its points, in rising order"
    );
    let total: u128 = weights.iter().map(|&weight| u128::from(weight)).sum();
    ensure!(
        cells == Some(weights.len()) && total > 0,
        "each point must have a weight, and not all 0"
    );
    let mut kinds = BTreeMap::<_, BigInt>::new();
    boxes.shapes.iter().for_each(|shapes| *kinds.entry(shapes).or_default() += 1);
    let longest = points.iter().map(Vec::len).fold(1, usize::max);
    let shapes = kinds.keys().map(|shapes| shapes.len()).sum();
    let steps =
        exact(weights.len().checked_mul(longest).and_then(|steps| steps.checked_mul(shapes)))?;
    ensure!(steps <= MAX_STEPS, "the check of the weights is past its limit");
    let weights = Vec::from_iter(weights.iter().map(|&weight| u128::from(weight)));
    let mut needed = BigInt::ZERO;
    for (shapes, copies) in kinds {
        let least_in = |size: &Vec<BigInt>| {
            let axes = (0..size.len()).map(|axis| {
                (points[axis].len(), ranges(&points[axis], &size[axis], &boxes.container[axis]))
            });
            least(&weights, &Vec::from_iter(axes))
        };
        needed += BigInt::from(shapes.iter().map(least_in).min().unwrap_or(0)) * copies;
    }
    Ok((needed + total - 1) / total)
}

/// The points that a length covers from each start that is tried.
fn ranges(points: &[u128], length: &BigInt, wall: &BigInt) -> Vec<Range<usize>> {
    let starts =
        std::iter::once(BigInt::ZERO).chain(points.iter().map(|&point| BigInt::from(point) + 1));
    let ends = starts.map(|start| start + length).take_while(|end| end <= wall);
    let before = |end: BigInt| points.partition_point(|&point| BigInt::from(point) < end);
    ends.enumerate().map(|(first, end)| first..before(end)).collect()
}

/// The least sum of weights over all choices of one range per axis. Each axis comes with its number of points.
#[expect(
    clippy::arithmetic_side_effects,
    reason = "Each axis has a point, and the sums are within the total of 64-bit weights."
)]
fn least(weights: &[u128], axes: &[(usize, Vec<Range<usize>>)]) -> u128 {
    let Some(((points, ranges), others)) = axes.split_last() else { return weights[0] };
    let layers = Vec::from_iter(weights.chunks(weights.len() / points));
    let within = |range: &Range<usize>| {
        let summed = (0..layers[0].len())
            .map(|point| layers[range.clone()].iter().map(|layer| layer[point]).sum());
        least(&Vec::from_iter(summed), others)
    };
    ranges.iter().map(within).min().unwrap_or(0)
}

#[allow(clippy::arithmetic_side_effects, clippy::as_conversions)]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Item};

    #[test]
    fn the_weights_show_what_they_should_and_no_more() {
        let containers = |wall: u64, item: Item, points: &[u128], weights: &[u64]| {
            let instance = Instance::new([wall; 2], vec![item.times(10)]);
            let walls = [wall.into(), wall.into()];
            let boxes = Boxes::new(&instance, &walls, &[0; 10], &[1.into(), 1.into()])?;
            by_weights(&boxes, &[points.to_vec(), points.to_vec()], weights)
        };
        let square = || Item::new([2, 2]);
        assert_eq!(containers(7, square(), &[1, 3, 5], &[1; 9]).unwrap(), 2.into());
        // In each of these, some place covers no weight.
        for (wall, item, points, weights) in [
            (8, square(), [1, 3, 5], [1; 9]),
            (7, square(), [1, 4, 5], [1; 9]),
            (7, square(), [2, 3, 5], [1; 9]),
            (7, square(), [1, 3, 5], [1, 1, 1, 1, 1, 0, 1, 1, 1]),
            (7, Item::new([4, 1]).turning(), [1, 3, 5], [1; 9]),
        ] {
            assert_eq!(containers(wall, item, &points, &weights).unwrap(), BigInt::ZERO);
        }
        for (points, weights) in
            [(&[1, 1, 5], &[1; 9][..]), (&[1, 3, 5], &[1; 8]), (&[1, 3, 5], &[0; 9])]
        {
            assert!(containers(7, square(), points, weights).is_err());
        }
    }
}
