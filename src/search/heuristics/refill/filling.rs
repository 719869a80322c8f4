//! The boxes in one container, and the two ways to make room among them.

use crate::search::heuristics::spaces::Space;
use crate::support::random::Random;

/// Unused axes have length 1.
pub(super) const AXES: usize = 4;
pub(super) type Size = [i32; AXES];
pub(super) type Place = Space<i32, AXES>;

#[derive(Clone, Copy)]
pub(super) struct Packed {
    pub kind: usize,
    /// The number of its shape in the grid.
    pub shape: usize,
    pub place: Place,
}

/// Twice the centre.
fn centre(place: &Place, axis: usize) -> i32 {
    place.low[axis] + place.high[axis]
}

/// Moves about `count` boxes near `hole` to the end of the list, and returns the number of the others.
pub(super) fn set_aside_near(
    boxes: &mut [Packed],
    hole: &Place,
    count: usize,
    random: &mut Random,
) -> usize {
    let stretch: [f32; AXES] = std::array::from_fn(|_| random.fraction().powi(2) as f32);
    let distance = |packed: &Packed| {
        let along = |axis| (centre(&packed.place, axis) - centre(hole, axis)).abs() as f32;
        (0..AXES).map(|axis| stretch[axis] * along(axis)).sum::<f32>()
    };
    let kept = boxes.len().saturating_sub(count);
    if kept < boxes.len() {
        boxes.select_nth_unstable_by(kept, |a, b| distance(b).total_cmp(&distance(a)));
    }
    kept
}

/// Slides the boxes along an axis as far as they go: those with their centre below `parting` down, and
/// the others up. Each stops at the first box in its way, so no two come to overlap.
pub(super) fn slide(boxes: &mut [Packed], axis: usize, wall: i32, parting: i32) {
    boxes.sort_unstable_by_key(|packed| centre(&packed.place, axis));
    let lower = boxes.partition_point(|packed| centre(&packed.place, axis) < 2 * parting);
    // Of two boxes in one lane, the one with the lower centre is the lower.
    for mover in (0..lower).chain((lower..boxes.len()).rev()) {
        let mut lane = boxes[mover].place;
        let own = boxes[mover].place.size()[axis];
        lane.low[axis] = 0;
        lane.high[axis] = wall;
        let start = if mover < lower {
            let end = |other: &Packed| i32::from(other.place.meets(&lane)) * other.place.high[axis];
            boxes[..mover].iter().map(end).fold(0, i32::max)
        } else {
            let rest = |other: &Packed| {
                i32::from(other.place.meets(&lane)) * (wall - other.place.low[axis])
            };
            wall - boxes[mover + 1..].iter().map(rest).fold(0, i32::max) - own
        };
        boxes[mover].place.low[axis] = start;
        boxes[mover].place.high[axis] = start + own;
    }
}
