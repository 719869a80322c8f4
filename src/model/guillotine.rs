//! Cuts from wall to wall. Any cut that parts some boxes will do: what could be cut before can be cut in each part.

use super::Placed;

pub(crate) fn is_cuttable(boxes: &[Placed]) -> bool {
    let span = |axis: usize, index: usize| {
        [boxes[index].corner()[axis], boxes[index].end(axis)]
            .map(|at| (at, boxes[index].ticks(axis)))
    };
    uncut((0..boxes.len()).collect(), boxes.first().map_or(0, |first| first.size().len()), span)
        .is_none()
}

/// The boxes in the order of an axis, parted wherever a cut passes between them. `span` gives a box's start and end.
pub(super) fn parts<T: Ord>(
    mut boxes: Vec<usize>,
    span: impl Fn(usize) -> [T; 2],
) -> Vec<Vec<usize>> {
    boxes.sort_by_key(|&index| span(index));
    let mut parts = Vec::<Vec<usize>>::new();
    let mut reach = None;
    for index in boxes {
        let [start, end] = span(index);
        match parts.last_mut().filter(|_| reach.as_ref().is_some_and(|reach| start < *reach)) {
            Some(part) => part.push(index),
            None => parts.push(vec![index]),
        }
        reach = reach.max(Some(end));
    }
    parts
}

/// Two or more boxes that no cut parts, if there are such. `span` takes an axis and a box.
pub(super) fn uncut<T: Ord>(
    boxes: Vec<usize>,
    dimension: usize,
    span: impl Fn(usize, usize) -> [T; 2],
) -> Option<Vec<usize>> {
    let mut waiting = vec![boxes];
    while let Some(boxes) = waiting.pop() {
        let mut splits = (0..dimension).map(|axis| parts(boxes.clone(), |index| span(axis, index)));
        match splits.find(|parts| parts.len() > 1) {
            Some(parts) => waiting.extend(parts.into_iter().filter(|part| part.len() > 1)),
            None if boxes.len() > 1 => return Some(boxes),
            None => {}
        }
    }
    None
}
