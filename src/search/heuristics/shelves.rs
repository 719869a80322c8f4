//! The two quickest ways to a lower strip.

use crate::model::{Method, Packing, Placed, Task, method};

const SHELVES: Method = method!("shelves", TURNS, GUILLOTINE);
const SETTLING: Method = method!("settling", TURNS);
/// Settling is quadratic.
const MAX_SETTLED: usize = 1_000;

/// Rows, then layers, and so on, tallest boxes first: a strip packing in `O(n log n)`.
pub(crate) fn shelves(task: &Task) -> Option<Packing> {
    if !SHELVES.takes(task) {
        return None;
    }
    let last = task.last_axis();
    let lowest =
        |index: usize| task.shapes(index).min_by_key(|size| size[last]).unwrap_or_default();
    let sizes: Vec<_> = (0..task.len()).map(lowest).collect();
    let mut order: Vec<usize> = (0..task.len()).collect();
    order.sort_by(|&a, &b| sizes[b].iter().rev().cmp(sizes[a].iter().rev()));
    let mut layout = Vec::with_capacity(task.len());
    // Per axis: where the open shelf starts, and how far its boxes reach.
    let mut start = vec![0; last + 1];
    let mut reach = vec![0; last + 1];
    for index in order {
        let size = sizes[index];
        start[0] = reach[0];
        for axis in 0..last {
            if start[axis] + size[axis] > task.container()[axis] {
                start[..=axis].fill(0);
                reach[..=axis].fill(0);
                start[axis + 1] = reach[axis + 1];
            }
        }
        (0..=last).for_each(|axis| reach[axis] = reach[axis].max(start[axis] + size[axis]));
        layout.push((index, Placed::new(&start, size)));
    }
    Some(Packing::of(layout))
}

/// Drops each box along the last axis until it meets another.
pub(crate) fn settled(task: &Task, mut packing: Packing) -> Packing {
    if !SETTLING.takes(task) || task.len() > MAX_SETTLED || packing.class.is_some() {
        return packing;
    }
    let last = task.last_axis();
    let mut order = Vec::from_iter(0..packing.boxes.len());
    order.sort_by_key(|&index| packing.boxes[index].corner()[last]);
    for (rank, &index) in order.iter().enumerate() {
        let is_under =
            |other: &&Placed| (0..last).all(|axis| other.overlaps(&packing.boxes[index], axis));
        let under = order[..rank].iter().map(|&other| &packing.boxes[other]).filter(is_under);
        let floor = under.map(|other| other.end(last)).max().unwrap_or(0);
        packing.boxes[index].corner_mut()[last] = floor;
    }
    Packing::new(packing.boxes)
}
