//! Small tasks and their packings, drawn at random.

use crate::model::error::Result;
use crate::model::{Features, Length, Packing, Placed, Task};
use crate::support::random::Random;

/// Draws up to five boxes, which fill most of a container that brute force can go through.
pub(super) fn small_task(
    dimension: usize,
    features: Features,
    random: &mut Random,
) -> Result<Task> {
    let longest = [9, 7, 4, 3][dimension - 1];
    let container: Vec<Length> =
        (0..dimension).map(|_| random.between(3, longest).into()).collect();
    let mut room = container.iter().product::<Length>();
    let mut sizes = Vec::<Vec<Length>>::new();
    for attempt in 0..20 {
        let size = match sizes.last() {
            Some(last) if random.chance(0.2) => last.clone(),
            _ => container
                .iter()
                .map(|&wall| {
                    random.between(1, wall as u64 - 1 - u64::from(attempt % 3 == 1)).into()
                })
                .collect(),
        };
        if let Some(left) = room.checked_sub(size.iter().product()).filter(|_| sizes.len() < 5) {
            room = left;
            sizes.push(size);
        }
    }
    let mut task = Task::build(&container, &sizes)?;
    for (index, size) in sizes.iter().enumerate() {
        let axis = random.below(dimension);
        let other = random.below(sizes.len());
        let mut turned = size.clone();
        turned.swap(axis, (axis + 1) % dimension);
        let fits = turned.iter().zip(&container).all(|(side, wall)| side <= wall);
        if features.contains(Features::TURNS) && fits && random.chance(0.4) {
            task = task.with_shape(index, turned)?;
        }
        if features.contains(Features::ORDER) && other != index && random.chance(0.4) {
            task = task.with_order(index, other, axis)?;
        }
        if features.contains(Features::FIXED) && random.chance(0.15) {
            task = task.with_fixed(
                index,
                axis,
                random.between(0, (container[axis] - size[axis]) as u64).into(),
            )?;
        }
    }
    for arc in (0..task.constraints.order.len()).filter(|_| features.contains(Features::LEEWAY)) {
        let can_spare = task
            .least_length(task.constraints.order[arc].first, task.constraints.order[arc].axis)
            > 1;
        task.constraints.order[arc].leeway = Length::from(can_spare && random.chance(0.4));
    }
    Ok(task)
}

/// Lists the tasks with one box fewer, or with one side of a box or of the container shorter.
pub(super) fn smaller_tasks(task: &Task) -> Vec<Task> {
    let without =
        |index| task.subset(&Vec::from_iter((0..task.len()).filter(|&other| other != index)));
    let mut smaller: Vec<Task> = (0..task.len()).filter(|_| task.len() > 1).map(without).collect();
    for (axis, &wall) in task.container().iter().enumerate() {
        if task.lengths(axis).iter().all(|&length| length < wall) {
            smaller.push(task.with_side(axis, wall - 1));
        }
        for index in (0..task.len())
            .filter(|&index| task.features().is_empty() && task.size(index)[axis] > 1)
        {
            let mut shorter = task.clone();
            let mut lengths = task.lengths(axis);
            lengths[index] -= 1;
            shorter.set_lengths(axis, &lengths);
            smaller.push(shorter);
        }
    }
    smaller
}

/// The packing after some moves of one box each, to any place and shape that is free.
pub(super) fn moved(task: &Task, mut packing: Packing, random: &mut Random) -> Packing {
    for _ in 0..8 * task.len() {
        let index = random.below(task.len());
        let shapes = Vec::from_iter(task.shapes(index));
        let size = shapes[random.below(shapes.len())];
        let corner = Vec::from_iter(
            size.iter()
                .zip(task.container())
                .map(|(side, wall)| random.between(0, (wall - side) as u64).into()),
        );
        let earlier = std::mem::replace(&mut packing.boxes[index], Placed::new(&corner, size));
        if !task.is_packed_by(&packing) {
            packing.boxes[index] = earlier;
        }
    }
    packing
}
