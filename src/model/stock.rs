//! The container types of an instance in whole numbers, each as a task of its own.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::error::{Error, Result, refuse};
use super::{ContainerType, Length, Load, Number, Scaled, Task, common_unit, limits};

/// A container type with all boxes of the instance, under the same numbers in every type.
#[derive(Clone)]
pub(crate) struct BinType {
    /// A box that does not fit alone has some size here that does, and must never be offered to it.
    pub task: Task,
    /// Whether each box fits this type alone.
    pub takes: Vec<bool>,
    pub cost: u128,
    /// The bins in stock, which are never more than there are boxes.
    pub count: usize,
}

impl BinType {
    /// The one type of plain bin packing.
    pub fn only(task: &Task) -> Self {
        Self { task: task.clone(), takes: vec![true; task.len()], cost: 1, count: task.len() }
    }

    /// Leaves out the load if all boxes that it takes weigh no more than `capacity` together.
    fn carrying(mut self, whole: &Task, capacity: Option<u128>) -> Self {
        self.task.constraints.load = whole.load().zip(capacity).and_then(|(load, capacity)| {
            let weights = load.weights.iter().zip(&self.takes);
            Load::binding(
                weights.map(|(&weight, &takes)| weight * u128::from(takes)).collect(),
                capacity,
            )
        });
        self
    }
}

/// With more boxes times types than this, types share their copies of the boxes where they can.
const FEW_BOXES_IN_TYPES: usize = 1_000_000;

/// Makes the task of each type from the task with all boxes.
struct Reshaper<'a> {
    whole: &'a Task,
    /// The runs of neighbouring boxes with the same shapes and weight.
    runs: Vec<Range<usize>>,
    shares_tasks: bool,
    /// The tasks so far, by which shapes of each run they keep.
    known: FxHashMap<Vec<bool>, Task>,
    /// The sides that those hold.
    stored: usize,
}

impl<'a> Reshaper<'a> {
    fn new(whole: &'a Task, types: usize) -> Self {
        let weight = |index: usize| whole.load().map(|load| load.weights[index]);
        let boxes = Vec::from_iter(0..whole.len());
        let runs = boxes
            .chunk_by(|&a, &b| whole.all_sides(a) == whole.all_sides(b) && weight(a) == weight(b));
        Self {
            whole,
            runs: runs.map(|run| run[0]..run[0] + run.len()).collect(),
            shares_tasks: whole.len() * types > FEW_BOXES_IN_TYPES,
            known: FxHashMap::default(),
            stored: 0,
        }
    }

    /// The type has no cost and no load yet.
    fn bin_type(&mut self, container: &[Length], capacity: Option<u128>) -> Result<BinType> {
        let whole = self.whole;
        let fits = |size: &[Length]| size.iter().zip(container).all(|(side, wall)| side <= wall);
        let mut takes = Vec::with_capacity(whole.len());
        let mut kept = Vec::new();
        let mut reshaped_sides = 0;
        for run in &self.runs {
            let is_light = whole
                .load()
                .zip(capacity)
                .is_none_or(|(load, most)| load.weights[run.start] <= most);
            let first = kept.len();
            kept.extend(whole.shapes(run.start).map(|size| is_light && fits(size)));
            takes.resize(run.end, kept[first..].contains(&true));
            reshaped_sides += (2 * run.len() + kept.len() - first) * whole.dimension();
        }
        let walls = Vec::from_iter(container.iter().map(|&wall| wall.max(1)));
        let task = match self.known.get(&kept) {
            _ if !kept.contains(&false) => whole.in_container(walls),
            Some(earlier) => earlier.in_container(walls),
            None => {
                self.stored += reshaped_sides;
                if self.stored > limits::SIDES_IN_TYPES {
                    refuse!(
                        "the container types take so many different sets of the boxes that together they are past the limit of {} sides; give fewer types",
                        limits::SIDES_IN_TYPES
                    );
                }
                let stand_in = if self.shares_tasks { vec![1; walls.len()] } else { walls.clone() };
                let task = whole.reshaped(walls, |index| match takes[index] {
                    true => {
                        whole.shapes(index).filter(|size| fits(size)).flatten().copied().collect()
                    }
                    false => stand_in.clone(),
                });
                self.known.extend(self.shares_tasks.then(|| (kept, task.weightless())));
                task
            }
        };
        Ok(BinType { task, takes, cost: 0, count: whole.len() })
    }
}

impl Scaled<'_> {
    /// The types in the order of the instance, and the unit of their costs.
    pub fn bin_types(&self) -> Result<(Vec<BinType>, Number)> {
        let types = &self.instance.containers;
        let task = &self.task;
        let prices = Vec::from_iter(types.iter().map(ContainerType::price));
        let unit = common_unit(prices.iter(), limits::COST_UNITS).ok_or_else(|| {
            Error::input(
                "a cost is more than the limit of 10^30 multiples of the costs' common unit",
            )
        })?;
        let mut reshaper = Reshaper::new(task, types.len());
        let whole = |(kind, price): (&ContainerType, &Number)| {
            let side =
                |axis: usize| self.length(&kind.size[axis], axis).min(task.container()[axis]);
            let container = Vec::from_iter((0..task.dimension()).map(side));
            let capacity =
                self.instance.capacity_of(kind).map(|most| most.in_units(&self.weight_unit));
            Ok(BinType {
                cost: price.in_units(&unit),
                count: kind.count.unwrap_or(u64::MAX).min(task.len() as u64) as usize,
                ..reshaper.bin_type(&container, capacity)?.carrying(task, capacity)
            })
        };
        Ok((types.iter().zip(&prices).map(whole).collect::<Result<_>>()?, unit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Item, Problem};

    #[test]
    fn many_types_share_the_sides_of_many_boxes() {
        let types = (0..40).map(|number| ContainerType::new([10 + number, 50])).collect();
        let items = vec![Item::new([15, 30]).turning().times(30_000), Item::new([1, 1])];
        let instance = Instance::with_containers(types, items);
        let (types, _) = Scaled::new(&instance, Problem::Bin).unwrap().bin_types().unwrap();
        let mut copies = Vec::from_iter(types.iter().map(|bin| bin.task.size(0).as_ptr()));
        copies.dedup();
        assert_eq!(copies.len(), 3);
        let shapes = |bin: &BinType| bin.task.shapes(0).len() * usize::from(bin.takes[0]);
        assert_eq!([4, 5, 19, 20].map(|number| shapes(&types[number])), [0, 1, 1, 2]);
    }
}
