//! For tests: a brute-force placer that shares no idea with the engines, and seeded tasks for it.

use std::sync::LazyLock;

use super::{Before, Features, Instance, Item, Length, Number, Packing, Placed, Rotate, Task};
use crate::support::random::Random;

/// One way to place a box: the cells that it covers.
type Spot = (u128, Placed);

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
    let spot = |size: &[Length], at: &[Length]| {
        let inside =
            |p: &[Length]| (0..size.len()).all(|k| (at[k]..at[k] + size[k]).contains(&p[k]));
        let mask = (0..points.len())
            .filter(|&cell| inside(&points[cell]))
            .fold(0u128, |mask, cell| mask | 1 << cell);
        (Length::from(mask.count_ones()) == volume(size)).then(|| (mask, Placed::new(at, size)))
    };
    let spots_at = |index: usize, at: &[Length]| -> Vec<Spot> {
        let is_allowed =
            task.fixed().iter().all(|fixed| fixed.index != index || at[fixed.axis] == fixed.start);
        task.shapes(index).filter(|_| is_allowed).filter_map(|size| spot(size, at)).collect()
    };
    let spots: Vec<Vec<_>> = (0..task.len())
        .map(|index| points.iter().map(|at| spots_at(index, at)).collect())
        .collect();
    let is_free =
        |index: usize| task.order().iter().all(|arc| arc.first != index && arc.then != index);
    let twins = (0..task.len())
        .map(|index| {
            index > 0 && spots[index - 1] == spots[index] && is_free(index - 1) && is_free(index)
        })
        .collect();
    let mut search = Filling { task, spots: &spots, twins, placed: vec![None; task.len()] };
    search
        .fill(0, spare)
        .then(|| Packing::new(search.placed.into_iter().flatten().cloned().collect()))
}

struct Filling<'a> {
    task: &'a Task,
    /// The spots of each box at each cell.
    spots: &'a [Vec<Vec<Spot>>],
    /// Whether a box is just like the one before it.
    twins: Vec<bool>,
    placed: Vec<Option<&'a Placed>>,
}

impl Filling<'_> {
    fn keeps_order(&self) -> bool {
        self.task.order().iter().all(|arc| {
            let placed = self.placed[arc.first].zip(self.placed[arc.then]);
            placed.is_none_or(|(first, then)| {
                first.end(arc.axis) <= then.corner()[arc.axis] + arc.leeway
            })
        })
    }

    fn fill(&mut self, used: u128, spare: Length) -> bool {
        if self.placed.iter().all(Option::is_some) {
            return !self.task.is_guillotine()
                || super::guillotine::is_cuttable(&Vec::from_iter(
                    self.placed.iter().flatten().copied().cloned(),
                ));
        }
        let cell = used.trailing_ones() as usize;
        for index in 0..self.spots.len() {
            if self.placed[index].is_some()
                || (self.twins[index] && self.placed[index - 1].is_none())
            {
                continue;
            }
            for (mask, placed) in
                self.spots[index][cell].iter().filter(|&&(mask, _)| mask & used == 0)
            {
                self.placed[index] = Some(placed);
                if self.keeps_order() && self.fill(used | mask, spare) {
                    return true;
                }
                self.placed[index] = None;
            }
        }
        spare > 0 && self.fill(used | 1 << cell, spare - 1)
    }
}

pub fn is_packing(task: &Task, packing: &Packing) -> bool {
    task.is_packed_by(packing)
}

/// Boxes, many of them identical, that nearly fill a container. `sides` bounds its sides.
pub fn random_task(random: &mut Random, dimension: usize, sides: (u64, u64), boxes: usize) -> Task {
    loop {
        let container: Vec<Length> =
            (0..dimension).map(|_| random.between(sides.0, sides.1).into()).collect();
        let whole: Length = container.iter().product();
        let mut room = whole;
        let mut sizes = Vec::<Vec<Length>>::new();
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

/// Turns a task into an instance in thirds, so that units take part. It must have no leeway.
pub fn instance_of(task: &Task) -> Instance {
    let third = |side: &u128| format!("{side}/3").parse::<Number>().unwrap();
    let mut instance = Instance::new(
        task.container().iter().map(third),
        task.boxes().map(|size| Item::new(size.iter().map(third))).collect(),
    );
    for (index, item) in
        instance.items.iter_mut().enumerate().filter(|&(index, _)| task.shapes(index).len() > 1)
    {
        let order_of = |shape: &[Length]| {
            let mut unused = Vec::from_iter(0..shape.len());
            shape
                .iter()
                .map(|side| {
                    unused
                        .remove(unused.iter().position(|&k| task.size(index)[k] == *side).unwrap())
                })
                .collect()
        };
        item.rotate = Some(Rotate::Orders(task.shapes(index).map(order_of).collect()));
    }
    for at in task.fixed() {
        instance.items[at.index].at.resize(task.dimension(), None);
        instance.items[at.index].at[at.axis] = Some(third(&at.start));
    }
    instance.before =
        task.order().iter().map(|arc| Before::new(arc.first, arc.then, arc.axis)).collect();
    instance
}

/// The boxes of `plain` with a random mix of constraints, which equal neighbours often share.
pub fn constrained(plain: &Task, features: Features, random: &mut Random) -> Task {
    let mut task = plain.clone();
    let dimension = plain.dimension();
    let mut kinds = Vec::<Vec<usize>>::new();
    for index in 0..plain.len() {
        match kinds
            .last_mut()
            .filter(|kind| plain.size(kind[0]) == plain.size(index) && random.chance(0.8))
        {
            Some(kind) => kind.push(index),
            None => kinds.push(vec![index]),
        }
    }
    let turning = if random.chance(0.5) { 1.0 } else { 0.5 };
    let main_axis = random.below(dimension);
    for (number, kind) in kinds.iter().enumerate() {
        let mut size = plain.size(kind[0]).to_vec();
        let turns = features.contains(Features::TURNS) && random.chance(turning);
        for _ in (0..12).filter(|_| turns) {
            random.shuffle(&mut size);
            task = kind
                .iter()
                .fold(task, |task, &index| task.clone().with_shape(index, &size).unwrap_or(task));
        }
        let axis = if random.chance(0.8) { main_axis } else { random.below(dimension) };
        let other = random.below(kinds.len());
        if features.contains(Features::ORDER)
            && (other != number || random.chance(0.05))
            && random.chance(0.4)
        {
            let may_overlap =
                features.contains(Features::LEEWAY) && task.least_length(kind[0], axis) > 1;
            for (&first, &then) in
                kind.iter().flat_map(|first| kinds[other].iter().map(move |then| (first, then)))
            {
                task = task.with_order(first, then, axis).unwrap();
                task.constraints.order.last_mut().unwrap().leeway = may_overlap.into();
            }
        }
        let is_fixed = features.contains(Features::FIXED) && random.chance(0.25);
        for axis in (0..dimension)
            .filter(|&other| is_fixed && (other == axis || kind.len() == 1 && number % 2 == 0))
        {
            let start = random
                .between(0, (plain.container()[axis] - task.least_length(kind[0], axis)) as u64);
            task = kind
                .iter()
                .fold(task, |task, &index| task.with_fixed(index, axis, start.into()).unwrap());
        }
    }
    task
}

/// Tasks with every mix of features, each with whether it fits.
pub fn constrained_tasks() -> &'static [(Task, bool)] {
    static TASKS: LazyLock<Vec<(Task, bool)>> = LazyLock::new(|| {
        let mut random = Random::new(3);
        let task = |case: usize| {
            let (dimension, sides) = [
                (2, (4, 7)),
                (2, (5, 5)),
                (3, (3, 4)),
                (2, (3, 6)),
                (1, (4, 9)),
                (2, (4, 7)),
                (3, (3, 3)),
            ][case % 7];
            let features =
                Features::from_bits_truncate([1, 1, 1, 2, 3, 4, 5, 6, 7, 10, 15][case % 11]);
            let plain = random_task(&mut random, dimension, sides, 6);
            // Order and fixed boxes take so many packings away that they get more room.
            let room = Length::from(features != Features::TURNS && random.chance(0.6));
            constrained(&plain.with_side(0, plain.container()[0] + room), features, &mut random)
        };
        (0..616).map(task).map(|task| (task.clone(), place(&task).is_some())).collect()
    });
    &TASKS
}
