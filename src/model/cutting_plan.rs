//! The cuts that free the boxes of a guillotine packing.

use std::collections::BTreeMap;

use super::guillotine::parts;
use super::verify::container_of;
use super::{GuillotineCut, Instance, Number, Placement, Problem};

/// A piece has two corners and some placements.
type Piece = (Vec<Number>, Vec<Number>, Vec<usize>);

/// Lists the cuts in an order in which they can be made: a piece is cut up before the next is begun. The placements
/// must be valid.
pub(crate) fn cutting_plan(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
) -> Vec<GuillotineCut> {
    let mut bins = BTreeMap::<_, Vec<usize>>::new();
    let mut cuts = Vec::new();
    for (index, at) in placements
        .iter()
        .enumerate()
        .filter(|(_, at)| instance.guillotine && !instance.is_void(at.item))
    {
        bins.entry(at.bin.filter(|_| problem == Problem::Bin)).or_default().push(index);
    }
    let end = |axis: usize, index: usize| {
        placements[index].position[axis].plus(&placements[index].sides(instance)[axis])
    };
    let span = |axis: usize, index: usize| {
        [placements[index].position[axis].clone(), end(axis, index).plus(&instance.gap)]
    };
    for (bin, boxes) in bins {
        let walls = container_of(instance, problem, placements, placements[boxes[0]].bin_type);
        let mut pieces: Vec<Piece> = vec![(vec![Number::default(); walls.len()], walls, boxes)];
        while let Some((mut from, mut to, boxes)) = pieces.pop() {
            let mut cut =
                |axis: usize, [start, end]: [&Number; 2], (from, to): (&[Number], &[Number])| {
                    let mut cut = GuillotineCut { bin, axis, from: from.to_vec(), to: to.to_vec() };
                    cut.from[axis] = start.clone();
                    cut.to[axis] = end.min(&to[axis]).clone();
                    cuts.push(cut);
                };
            let splits =
                (0..to.len()).map(|axis| (axis, parts(boxes.clone(), |index| span(axis, index))));
            let Some((axis, parts)) = splits.into_iter().find(|(_, parts)| parts.len() > 1) else {
                // One box is left, with the waste around it.
                for axis in 0..to.len() {
                    let [start, beyond] = span(axis, boxes[0]);
                    let end = end(axis, boxes[0]);
                    if start > from[axis] {
                        let blade =
                            start.clone().max(from[axis].plus(&instance.gap)).minus(&instance.gap);
                        cut(axis, [&blade, &start], (&from, &to));
                    }
                    if end < to[axis] {
                        cut(axis, [&end, &beyond], (&from, &to));
                    }
                    from[axis] = start;
                    to[axis] = end;
                }
                continue;
            };
            let first = pieces.len();
            let count = parts.len();
            for (number, part) in parts.into_iter().enumerate() {
                let own = from.clone();
                let mut until = to.clone();
                if number + 1 < count {
                    until[axis] =
                        part.iter().map(|&index| end(axis, index)).max().unwrap_or_default();
                    from[axis] = until[axis].plus(&instance.gap);
                    cut(axis, [&until[axis], &from[axis]], (&own, &to));
                }
                pieces.push((own, until, part));
            }
            pieces[first..].reverse();
        }
    }
    cuts
}
