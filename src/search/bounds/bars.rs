//! Bounds from the one-dimensional relaxation: cut each box into bars along one axis, and pack those.

use num_bigint::BigUint;

use super::cutting::{CUTTING_STOCK, best_scale};
use super::scales::{Scale, ScaledVolumes};
use super::tuning;
use crate::engine::evidence::Table;
use crate::model::{Length, Task};
use crate::support::budget::{Budget, Stop};

/// A lower bound on the last side of any container, with these other sides, that holds the boxes.
pub(crate) fn bar_bound(task: &Task, budget: &Budget) -> Result<Length, Stop> {
    if task.dimension() < 2 || !CUTTING_STOCK.takes(task) {
        return Ok(0);
    }
    let mut tables =
        Vec::from_iter((0..task.dimension()).map(|axis| table_of(task, axis, Scale::Identity)));
    tables[0] = best_scale(task, 0, &sections(&tables, 0, vec![1.0; task.len()]), budget)?;
    tables[task.last_axis()].container = 1;
    Ok(containers(&tables, 0..task.len()))
}

/// Raises a bound on the number of containers, and gives each new one to `prove`.
pub(crate) fn alternate_scales(
    task: &Task,
    budget: &Budget,
    mut prove: impl FnMut(Length),
) -> Result<(), Stop> {
    let visit = |tables: &[Table]| {
        prove(containers(tables, 0..task.len()));
        false
    };
    let all = Vec::from_iter(0..task.len());
    alternate(task, &all, promising_scales(task, &all, budget)?, budget, visit).map(drop)
}

/// Scales under which the boxes of `set` overflow the container, as the volume of every box of the
/// task in a container of `whole`, rounded down. They hold for all other sets too.
pub(crate) fn refuting_volumes(
    task: &Task,
    set: &[usize],
    whole: u64,
    budget: &Budget,
) -> Result<Option<Vec<u64>>, Stop> {
    let start = promising_scales(task, set, budget)?;
    let tables =
        alternate(task, set, start, budget, |tables| containers(tables, set.iter().copied()) > 1)?;
    Ok(tables.map(|tables| {
        let part = |index: usize| {
            u64::try_from(volume(&tables, index) * whole / room(&tables)).unwrap_or(0)
        };
        (0..task.len()).map(part).collect()
    }))
}

/// Alternating scales that `suit`, and under which the boxes need so many containers.
pub(super) fn tables_for(
    needed: usize,
    task: &Task,
    suit: impl Fn(&[Table]) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<Table>>, Stop> {
    let all = Vec::from_iter(0..task.len());
    let enough =
        |tables: &[Table]| containers(tables, 0..task.len()) >= needed as Length && suit(tables);
    alternate(task, &all, promising_scales(task, &all, budget)?, budget, enough)
}

/// Whether the boxes overflow the container under the scales that `start` leads to.
pub(crate) fn refuted_from(start: Vec<Scale>, task: &Task, budget: &Budget) -> Result<bool, Stop> {
    let overflows = |tables: &[Table]| containers(tables, 0..task.len()) > 1;
    Ok(alternate(task, &Vec::from_iter(0..task.len()), start, budget, overflows)?.is_some())
}

fn takes_start(task: &Task) -> bool {
    !task.has_turns() && task.dimension() > 1
}

fn promising_scales(task: &Task, set: &[usize], budget: &Budget) -> Result<Vec<Scale>, Stop> {
    if !takes_start(task) {
        return Ok(Vec::new());
    }
    Ok(ScaledVolumes::new(&task.subset(set), tuning::PRODUCTS_FOR_START).largest(budget)?.scales)
}

/// Takes the best scale for `set` on one axis after another, with those of the others fixed (Caprara
/// and Monaci 2009), from `start` and from the identity, with each axis first. Returns the first scales that are `enough`.
/// With turns an axis has no scale of its own, so only one axis changes at a time.
fn alternate(
    task: &Task,
    set: &[usize],
    start: Vec<Scale>,
    budget: &Budget,
    mut enough: impl FnMut(&[Table]) -> bool,
) -> Result<Option<Vec<Table>>, Stop> {
    if !CUTTING_STOCK.takes(task) {
        return Ok(None);
    }
    let dimension = task.dimension();
    let mut starts = vec![vec![Scale::Identity; dimension]];
    if takes_start(task) && start.len() == dimension && start != starts[0] {
        starts.insert(0, start);
    }
    let mut counts = vec![tuning::OUTSIDER_DEMAND; task.len()];
    set.iter().for_each(|&index| counts[index] = 1.0);
    for (start, first) in
        starts.iter().flat_map(|start| (0..dimension).map(move |first| (start, first)))
    {
        let mut tables =
            Vec::from_iter((0..dimension).map(|axis| table_of(task, axis, start[axis])));
        let mut reached = 0.0;
        let mut idle = 0;
        for step in 0..if task.has_turns() { 1 } else { tuning::ALTERNATING_PASSES * dimension } {
            let axis = (first + step) % dimension;
            let demands = sections(&tables, axis, counts.clone());
            let table = best_scale(task, axis, &demands, budget)?;
            let volume: f64 =
                shares(&table).zip(demands).map(|(share, demand)| share * demand).sum();
            idle = if volume > reached * 1.0001 { 0 } else { idle + 1 };
            if volume > reached {
                tables[axis] = table;
                reached = volume;
                budget.spend(200 * set.len() as u64)?;
                if enough(&tables) {
                    return Ok(Some(tables));
                }
            }
            if idle + 1 >= dimension {
                break;
            }
        }
    }
    Ok(None)
}

fn table_of(task: &Task, axis: usize, scale: Scale) -> Table {
    let wall = task.container()[axis];
    Table {
        container: scale.apply(wall, wall),
        boxes: task.boxes().map(|size| scale.apply(size[axis], wall)).collect(),
    }
}

fn shares(table: &Table) -> impl Iterator<Item = f64> {
    table.boxes.iter().map(|&length| length as f64 / table.container.max(1) as f64)
}

/// Multiplies each box's entry by its shares of the other axes.
fn sections(tables: &[Table], axis: usize, mut sections: Vec<f64>) -> Vec<f64> {
    for table in tables[..axis].iter().chain(&tables[axis + 1..]) {
        sections.iter_mut().zip(shares(table)).for_each(|(section, share)| *section *= share);
    }
    sections
}

fn room(tables: &[Table]) -> BigUint {
    tables.iter().map(|table| table.container).product()
}

fn volume(tables: &[Table], index: usize) -> BigUint {
    tables.iter().map(|table| table.boxes[index]).product()
}

/// The containers that the scaled volume of these boxes needs, in exact arithmetic.
fn containers(tables: &[Table], boxes: impl Iterator<Item = usize>) -> Length {
    let room = room(tables);
    let total = boxes.map(|index| volume(tables, index)).sum::<BigUint>();
    if room == BigUint::ZERO {
        return 0;
    }
    Length::try_from((total + &room - 1u32) / room).unwrap_or(0)
}
