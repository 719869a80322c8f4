//! From exact sizes to whole numbers and back.
//!
//! A gapless packing puts boxes only at sums of sizes (Lemma 1), so each axis can be measured in
//! the largest unit that divides all sizes on it, and the container rounded down to that unit.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::{
    ClassGraphs, EdgeLists, Instance, Length, Number, Packing, Placed, Placement, Problem, Task,
    limits,
};
use crate::error::{Error, Result, refuse};

/// An instance as a task. Boxes are sorted by falling volume, equal ones side by side.
pub(crate) struct Scaled {
    /// For a strip, the last side is the sum of all heights.
    pub task: Task,

    /// An item too large for the container, which the task leaves out.
    pub oversized: Option<usize>,
    pub units: Vec<Number>,
    /// The items with a zero side, which the task leaves out: they go to the origin.
    pub flat: Vec<(usize, usize)>,
}

/// The largest number of which all are whole multiples, or 1 if all are zero.
/// `None` if the multiples would pass `limit`.
pub(crate) fn common_unit<'a>(
    numbers: impl Iterator<Item = &'a Number>,
    limit: u128,
) -> Option<Number> {
    let (mut unit, mut largest) = (BigRational::zero(), BigRational::zero());
    for Number(number) in numbers {
        if unit.is_one() && number.is_integer() && *number <= largest {
            continue;
        }
        unit = BigRational::new_raw(
            unit.numer().gcd(number.numer()),
            unit.denom().lcm(number.denom()),
        );
        largest = largest.max(number.clone());
        // Checked at each step: many coprime denominators would make the unit ever longer.
        if largest.numer() * unit.denom() > unit.numer() * largest.denom() * limit {
            return None;
        }
    }
    Some(Number(if unit.is_zero() { BigRational::one() } else { unit }))
}

impl Number {
    /// How many whole `unit`s fit in, saturating.
    pub(crate) fn in_units(&self, unit: &Number) -> u128 {
        let whole = (self.0.numer() * unit.0.denom()) / (self.0.denom() * unit.0.numer());
        whole.to_u128().unwrap_or(u128::MAX)
    }
}

impl Scaled {
    pub fn new(instance: &Instance, problem: Problem) -> Result<Self> {
        let walls = instance.walls(problem)?;
        let (mut solid, mut flat, mut oversized) = (Vec::new(), Vec::new(), None);
        for (index, item) in instance.items.iter().enumerate().filter(|(_, item)| item.count > 0) {
            if item.size.iter().zip(&walls).any(|(side, wall)| side > wall) {
                oversized.get_or_insert(index);
            } else if problem != Problem::Knapsack || !item.worth().is_zero() {
                let count = usize::try_from(item.count).unwrap_or(usize::MAX);
                if item.is_flat() { &mut flat } else { &mut solid }.push((index, count));
            }
        }
        let too_fine = |axis: usize| {
            Error::input(format!(
                "on axis {axis}, the sides span more than the limit of 10^33 multiples of \
                 their common unit"
            ))
        };
        let sides =
            |axis: usize| solid.iter().map(move |&(item, _)| &instance.items[item].size[axis]);
        let units = (0..instance.dimension())
            .map(|axis| common_unit(sides(axis), limits::AXIS_UNITS).ok_or_else(|| too_fine(axis)))
            .collect::<Result<Vec<_>>>()?;
        let mut container: Vec<Length> =
            walls.iter().zip(&units).map(|(wall, unit)| wall.in_units(unit)).collect();

        let mut kinds = Vec::new();
        for (item, mut count) in solid {
            let sides = instance.items[item].size.iter().zip(&units);
            let size: Vec<Length> = sides.map(|(side, unit)| side.in_units(unit)).collect();
            if problem == Problem::Knapsack {
                // Each copy covers a different point of the grid of multiples of its size.
                let rows = container.iter().zip(&size).map(|(wall, side)| wall / side);
                count = rows.fold(1, u128::saturating_mul).min(count as u128) as usize;
            }
            let volume: f64 = size.iter().map(|&side| side as f64).product();
            kinds.push((volume, size, item, count));
        }
        let counts = kinds.iter().map(|kind| kind.3).chain(flat.iter().map(|entry| entry.1));
        let boxes: u128 = counts.map(|count| count as u128).sum();
        if boxes > limits::BOXES as u128 {
            refuse!("{boxes} boxes are past the limit of {} boxes", limits::BOXES);
        }
        kinds.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| b.1.cmp(&a.1)));

        // No axis needs more room than all boxes in a row.
        container.resize(instance.dimension(), Length::MAX);
        for (axis, side) in container.iter_mut().enumerate() {
            let row: Length = kinds.iter().map(|kind| kind.1[axis] * kind.3 as Length).sum();
            *side = row.min(*side).max(1);
            if *side > limits::AXIS_UNITS {
                return Err(too_fine(axis));
            }
        }
        let copies = || kinds.iter().flat_map(|kind| std::iter::repeat_n(kind, kind.3));
        let mut task = Task::new(container, copies().map(|kind| &kind.1));
        task.items = copies().map(|kind| kind.2).collect();
        Ok(Self { task, oversized, units, flat })
    }

    /// A class on the boxes of the task, renumbered to match [`placements_of`](Self::placements_of).
    pub fn class_graphs(&self, class: &EdgeLists) -> ClassGraphs {
        let flat = self.flat.iter().flat_map(|&(item, count)| std::iter::repeat_n(item, count));
        let mut order: Vec<(usize, usize)> =
            self.task.items.iter().copied().chain(flat).zip(0..).collect();
        order.sort_unstable();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, entry)| places[entry.1] = place);
        let renumbered = |edges: &Vec<(usize, usize)>| {
            let mut edges: Vec<_> = edges
                .iter()
                .map(|&(a, b)| (places[a].min(places[b]), places[a].max(places[b])))
                .collect();
            edges.sort_unstable();
            edges
        };
        ClassGraphs { edges: class.iter().map(renumbered).collect() }
    }

    pub fn placements_of(&self, packing: &Packing) -> Vec<Placement> {
        self.placements(packing.boxes.iter().enumerate().map(|(index, at)| (index, at, None)), None)
    }

    /// The placements of these boxes of the task and of all flat ones, in the order of the items.
    pub fn placements<'a>(
        &self,
        boxes: impl Iterator<Item = (usize, &'a Placed, Option<usize>)>,
        flat_bin: Option<usize>,
    ) -> Vec<Placement> {
        let mut placements: Vec<_> = boxes
            .map(|(index, at, bin)| {
                let position =
                    self.units.iter().zip(at.corner()).map(|(unit, &x)| unit.times(x)).collect();
                Placement { item: self.task.item(index), position, bin }
            })
            .collect();
        for &(item, count) in &self.flat {
            let position = vec![Number::default(); self.units.len()];
            placements
                .extend(std::iter::repeat_n(Placement { item, position, bin: flat_bin }, count));
        }
        placements.sort_by_key(|placement| placement.item);
        placements
    }
}
