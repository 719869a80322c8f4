//! For tests: a brute-force placer that shares no idea with the engines, and seeded tasks for it.

use std::sync::LazyLock;

use crate::model::{Instance, Item, Length, Number, Packing, Task};
use crate::random::Random;

/// Goes through the unit cells in order. The first free one is the corner of some box, or empty.
pub fn place(task: &Task) -> Option<Packing> {
    let volume = |sides: &[Length]| sides.iter().product::<Length>();
    let cells = volume(task.container());
    assert!(cells <= 128, "the oracle takes at most 128 cells");
    let spare = cells.checked_sub(task.boxes().map(volume).sum())?;
    let point = |mut cell: Length| -> Vec<Length> {
        let digit = |side: &Length| {
            let coordinate = cell % side;
            cell /= side;
            coordinate
        };
        task.container().iter().map(digit).collect()
    };
    let points: Vec<_> = (0..cells).map(point).collect();
    let covered = |size: &[Length], at: &[Length]| {
        let inside =
            |p: &[Length]| (0..size.len()).all(|k| (at[k]..at[k] + size[k]).contains(&p[k]));
        let mask = (0..points.len())
            .filter(|&cell| inside(&points[cell]))
            .fold(0u128, |mask, cell| mask | 1 << cell);
        (Length::from(mask.count_ones()) == volume(size)).then_some(mask)
    };
    let masks: Vec<Vec<_>> =
        task.boxes().map(|size| points.iter().map(|at| covered(size, at)).collect()).collect();
    let mut corners = vec![None; task.len()];
    fill(&masks, &mut corners, 0, spare).then(|| {
        task.packing(&corners.iter().flatten().map(|&cell| points[cell].clone()).collect())
    })
}

fn fill(
    masks: &[Vec<Option<u128>>],
    corners: &mut [Option<usize>],
    used: u128,
    spare: Length,
) -> bool {
    if corners.iter().all(Option::is_some) {
        return true;
    }
    let cell = used.trailing_ones() as usize;
    for index in 0..masks.len() {
        let twin_waits =
            index > 0 && corners[index - 1].is_none() && masks[index - 1][0] == masks[index][0];
        if let Some(mask) = masks[index][cell]
            .filter(|mask| mask & used == 0 && corners[index].is_none() && !twin_waits)
        {
            corners[index] = Some(cell);
            if fill(masks, corners, used | mask, spare) {
                return true;
            }
            corners[index] = None;
        }
    }
    spare > 0 && fill(masks, corners, used | 1 << cell, spare - 1)
}

pub fn is_packing(task: &Task, Packing { boxes, .. }: &Packing) -> bool {
    let axes = || 0..task.dimension();
    let apart = |a: usize, b: usize| axes().any(|k| !boxes[a].overlaps(&boxes[b], k));
    let is_placed = |b: usize| {
        task.shapes(b).any(|size| size == boxes[b].size())
            && axes().all(|k| boxes[b].end(k) <= task.container()[k])
            && (0..b).all(|a| apart(a, b))
    };
    boxes.len() == task.len()
        && (0..task.len()).all(is_placed)
        && task.fixed().iter().all(|at| boxes[at.index].corner()[at.axis] == at.start)
        && task.order().iter().all(|arc| {
            boxes[arc.first].end(arc.axis) <= boxes[arc.then].corner()[arc.axis] + arc.leeway
        })
}

/// Boxes, many of them identical, that nearly fill a container. `sides` bounds its sides.
pub fn random_task(random: &mut Random, dimension: usize, sides: (u64, u64), boxes: usize) -> Task {
    loop {
        let container: Vec<Length> =
            (0..dimension).map(|_| random.between(sides.0, sides.1).into()).collect();
        let whole: Length = container.iter().product();
        let (mut room, mut sizes) = (whole, Vec::<Vec<Length>>::new());
        let reach = random.between(45, 90);
        for _ in 0..40 {
            let size = match sizes.last() {
                Some(last) if random.chance(0.35) => last.clone(),
                _ => container
                    .iter()
                    .map(|&side| random.between(1, (side as u64 * reach).div_ceil(100)).into())
                    .collect(),
            };
            let volume: Length = size.iter().product();
            if volume <= room && sizes.len() < boxes {
                room -= volume;
                sizes.push(size);
            }
        }
        let task = Task::new(container, sizes);
        let clashes = (0..task.len()).any(|b| (0..b).any(|a| task.clash(a, b)));
        if room * 5 <= whole && (!clashes || random.chance(0.05)) {
            return task;
        }
    }
}

/// Tasks in one to four dimensions that volume does not decide, each with whether it fits.
pub fn undecided_tasks() -> &'static [(Task, bool)] {
    static TASKS: LazyLock<Vec<(Task, bool)>> = LazyLock::new(|| {
        let mut random = Random::new(2);
        let shapes = [(1, (4, 12), 20), (2, (4, 8), 260), (3, (3, 4), 160), (4, (2, 3), 60)];
        let shapes = shapes
            .into_iter()
            .flat_map(|(dimension, sides, count)| std::iter::repeat_n((dimension, sides), count));
        let tasks = shapes.map(|(dimension, sides)| random_task(&mut random, dimension, sides, 7));
        tasks.map(|task| (task.clone(), place(&task).is_some())).collect()
    });
    &TASKS
}

/// In thirds, so that units take part.
pub fn instance_of(task: &Task) -> Instance {
    let thirds = |sides: &[u128]| {
        sides.iter().map(|side| format!("{side}/3").parse::<Number>().unwrap()).collect::<Vec<_>>()
    };
    Instance::new(
        thirds(task.container()),
        task.boxes().map(|size| Item::new(thirds(size))).collect(),
    )
}
