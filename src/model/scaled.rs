//! From exact sizes to whole numbers.
//!
//! A gapless packing puts boxes only at sums of sizes (Lemma 1) and of fixed coordinates, so each
//! axis can be measured in the largest unit that divides those, and the container rounded down to
//! that unit. A gap is added to every side, the container's too. A side constraint may need boxes anywhere, so
//! under one the unit also divides the container and the number 1.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Error, Result, refuse};
use super::shapes::Shapes;
use super::{
    Constraints, Features, Fixed, Instance, Invariants, Length, Load, Number, Precedence, Problem,
    Task, common_unit, limits,
};

/// An instance as a task. Boxes are sorted by falling volume, equal ones side by side.
pub(crate) struct Scaled<'a> {
    pub instance: &'a Instance,
    pub problem: Problem,
    /// A side that is not given has room for all boxes in a row. Several types give their longest sides and least capacity.
    pub task: Task,
    /// An item that must be packed but is too large or too heavy for the container. The task leaves it out.
    pub oversized: Option<usize>,
    pub units: Vec<Number>,
    pub(super) weight_unit: Number,
    /// The sizes that each item can take.
    pub(super) shapes: Vec<Shapes<'a>>,
    /// The items with a zero side, which the task leaves out, and their counts.
    pub flat: Vec<(usize, usize)>,
}

/// The copies of one item, in whole units.
struct Copies {
    item: usize,
    count: usize,
    volume: f64,
    /// The sides of all its shapes.
    sides: Arc<[Length]>,
}

fn too_fine(axis: usize) -> Error {
    Error::input(format!(
        "on axis {axis}, the sides span more than the limit of 10^33 multiples of their common unit"
    ))
}

/// Heuristics and bounds keep every shape of every box.
fn check_turned_sides(sides: usize) -> Result<()> {
    if sides > limits::TURNED_SIDES {
        refuse!(
            "the boxes that turn have over the limit of {} sides in all their shapes together; \
                 allow fewer turns, as `--rotate upright` or a list in `rotate` does",
            limits::TURNED_SIDES
        );
    }
    Ok(())
}

impl<'a> Scaled<'a> {
    pub fn new(instance: &'a Instance, problem: Problem) -> Result<Self> {
        Self::under(None, instance, problem)
    }

    /// Scales an instance under a constraint that it does not state itself.
    pub fn under(
        unlisted: Option<(Features, Invariants)>,
        instance: &'a Instance,
        problem: Problem,
    ) -> Result<Self> {
        let walls = instance.limits(problem)?;
        let mut task = Task::new(vec![1], [[1]; 0]);
        task.constraints.unlisted = unlisted;
        let is_gapless = task.keeps(Invariants::GAPLESS);
        let mut scaled = Self {
            instance,
            problem,
            task,
            oversized: None,
            units: Vec::new(),
            weight_unit: 1.into(),
            shapes: Vec::new(),
            flat: Vec::new(),
        };
        // A box of no value may be what lets others meet a side constraint.
        let keeps_worthless = !scaled.task.keeps(Invariants::SUBSETS);
        let solid = scaled.sort_out(&walls, keeps_worthless)?;
        let unit = |axis| match is_gapless {
            // The volume to be minimised leaves the gap out, so that must be whole too.
            true if problem == Problem::Enclose => {
                scaled.unit(&solid, axis, std::slice::from_ref(&instance.gap))
            }
            true => scaled.unit(&solid, axis, &[]),
            false => {
                let wall = walls[axis].map(|wall| wall.plus(&instance.gap)).unwrap_or_default();
                scaled
                    .unit(&solid, axis, &[wall.clone(), 1.into()])
                    .or_else(|_| scaled.unit(&solid, axis, &[wall]))
            }
        };
        scaled.units = (0..instance.dimension()).map(unit).collect::<Result<_>>()?;
        let length = |(axis, wall): (usize, &Option<&Number>)| {
            wall.map_or(Length::MAX, |wall| scaled.length(wall, axis))
        };
        let mut container = Vec::from_iter(walls.iter().enumerate().map(length));
        let mut known = FxHashMap::default();
        let mut kinds: Vec<Copies> = solid
            .into_iter()
            .map(|(item, count)| scaled.copies(item, count, &container, &mut known))
            .collect();
        let counts =
            kinds.iter().map(|kind| kind.count).chain(scaled.flat.iter().map(|&(_, count)| count));
        let boxes: u128 = counts.map(|count| count as u128).sum();
        if boxes > limits::BOXES as u128 {
            refuse!("{boxes} boxes are past the limit of {} boxes", limits::BOXES);
        }
        let turning = kinds.iter().filter(|kind| kind.sides.len() > instance.dimension());
        check_turned_sides(turning.map(|kind| kind.count * kind.sides.len()).sum())?;
        kinds.sort_by(|a, b| b.volume.total_cmp(&a.volume).then_with(|| b.sides.cmp(&a.sides)));
        let copies = || kinds.iter().flat_map(|kind| std::iter::repeat_n(kind, kind.count));
        let fixed: Vec<Fixed> =
            copies().enumerate().flat_map(|(index, kind)| scaled.fixed(index, kind.item)).collect();

        // No axis needs more room than all boxes in a row, from the last fixed start on.
        for (axis, side) in container.iter_mut().enumerate() {
            let longest = |kind: &Copies| {
                kind.sides
                    .iter()
                    .copied()
                    .skip(axis)
                    .step_by(instance.dimension())
                    .max()
                    .unwrap_or(0)
            };
            let last_start =
                fixed.iter().filter(|at| at.axis == axis).map(|at| at.start).max().unwrap_or(0);
            let row = last_start
                + kinds.iter().map(|kind| longest(kind) * kind.count as Length).sum::<Length>();
            *side = if is_gapless || walls[axis].is_none() { row.min(*side) } else { *side }.max(1);
            if *side > limits::AXIS_UNITS {
                return Err(too_fine(axis));
            }
        }
        scaled.task = Task::turning(container, copies().map(|kind| kind.sides.clone()).collect());
        scaled.task.items = copies().map(|kind| kind.item).collect();
        let shapes = std::mem::take(&mut scaled.task.constraints.shapes);
        let has_data = instance.items.iter().any(|item| !item.data.is_null());
        let data = kinds.iter().filter(|_| has_data).flat_map(|kind| {
            std::iter::repeat_n(Arc::new(instance.items[kind.item].data.clone()), kind.count)
        });
        scaled.task.constraints = Constraints {
            shapes,
            order: scaled.order(keeps_worthless)?,
            fixed,
            // On one axis, every packing can be cut.
            guillotine: instance.guillotine && instance.dimension() > 1,
            load: scaled.load(&kinds)?,
            data: data.collect(),
            unlisted,
        };
        scaled.task.units = scaled.units.as_slice().into();
        Ok(scaled)
    }

    /// Notes each item's shapes, and the flat and oversized items. Returns the others, with their counts.
    fn sort_out(
        &mut self,
        walls: &[Option<&Number>],
        keeps_worthless: bool,
    ) -> Result<Vec<(usize, usize)>> {
        let mut solid = Vec::new();
        let mut turned_sides = 0;
        for (index, item) in self.instance.items.iter().enumerate() {
            self.shapes.push(
                item.fitting_shapes(walls)
                    .map_err(|fault| fault.about(format_args!("item {index}")))?,
            );
            let is_useless = self.problem == Problem::Knapsack
                && item.is_worthless()
                && (!keeps_worthless || item.is_flat());
            let is_misfit = self.shapes[index].is_empty() || self.instance.is_too_heavy(item);
            let count =
                if is_useless || is_misfit { item.least_count(self.problem) } else { item.count };
            let count = usize::try_from(count).unwrap_or(usize::MAX);
            if count == 0 {
                continue;
            } else if is_misfit {
                self.oversized.get_or_insert(index);
            } else if self.instance.is_void(index) {
                self.flat.push((index, count));
            } else {
                solid.push((index, count));
                let shapes = self.shapes[index].len();
                turned_sides += if shapes > 1 { shapes * item.size.len() } else { 0 };
                check_turned_sides(turned_sides)?;
            }
        }
        Ok(solid)
    }

    fn load(&mut self, kinds: &[Copies]) -> Result<Option<Load>> {
        let Some(capacity) = self.instance.least_capacity() else { return Ok(None) };
        let weight = |kind: &Copies| &self.instance.items[kind.item].weight;
        let unit = common_unit(kinds.iter().map(weight), limits::COST_UNITS).ok_or_else(|| {
            Error::input(
                "a weight is more than the limit of 10^30 multiples of the weights' common unit",
            )
        })?;
        let weights = kinds
            .iter()
            .flat_map(|kind| std::iter::repeat_n(weight(kind).in_units(&unit), kind.count));
        // Boxes that take no room have a weight too, which the verifier must be able to add.
        if !self.flat.is_empty() {
            self.instance.least_weight(self.problem)?;
        }
        let load = Load::binding(weights.collect(), capacity.in_units(&unit));
        self.weight_unit = unit;
        Ok(load)
    }

    fn unit(&self, solid: &[(usize, usize)], axis: usize, also: &[Number]) -> Result<Number> {
        let instance = self.instance;
        let distinct = FxHashSet::from_iter(
            solid.iter().flat_map(|&(item, _)| self.shapes[item].lengths(axis)),
        );
        let sides = distinct.into_iter().map(|side| side.plus(&instance.gap));
        let starts =
            solid.iter().filter_map(|&(item, _)| instance.items[item].start(axis).cloned());
        let leeway =
            instance.before.iter().any(|arc| arc.axis == axis).then(|| instance.gap.clone());
        common_unit(
            Vec::from_iter(sides.chain(starts).chain(leeway).chain(also.iter().cloned())).iter(),
            limits::AXIS_UNITS,
        )
        .ok_or_else(|| too_fine(axis))
    }

    pub(super) fn length(&self, side: &Number, axis: usize) -> Length {
        side.plus(&self.instance.gap).in_units(&self.units[axis])
    }

    /// `known` has the sides that are measured already, by axis: dividing is slow, and sides repeat.
    fn copies(
        &self,
        item: usize,
        mut count: usize,
        container: &[Length],
        known: &mut FxHashMap<(usize, &'a Number), Length>,
    ) -> Copies {
        let length =
            |axis, side| *known.entry((axis, side)).or_insert_with(|| self.length(side, axis));
        let sides: Arc<[Length]> = self.shapes[item].measured(length).collect();
        let size = &sides[..self.units.len()];
        if self.problem == Problem::Knapsack && self.instance.items[item].at.is_empty() {
            let most = if sides.len() == size.len() {
                // Each copy covers a different point of the grid of multiples of its size.
                container.iter().zip(size).map(|(wall, side)| wall / side).product()
            } else {
                container.iter().product::<BigUint>() / size.iter().product::<BigUint>()
            };
            // One copy more than can fit is enough to refute a least count.
            let most = usize::try_from(most).unwrap_or(usize::MAX);
            count = count.min(
                most.saturating_add((self.instance.items[item].min_count > most as u64).into()),
            );
        }
        Copies { item, count, volume: size.iter().map(|&side| side as f64).product(), sides }
    }

    fn fixed(&self, index: usize, item: usize) -> impl Iterator<Item = Fixed> {
        let starts = self.instance.items[item].at.iter().zip(&self.units).enumerate();
        starts.filter_map(move |(axis, (start, unit))| {
            Some(Fixed { index, axis, start: start.as_ref()?.in_units(unit) })
        })
    }

    pub(super) fn boxes_of_items(&self) -> Vec<Range<usize>> {
        let mut boxes_of = vec![0..0; self.instance.items.len()];
        for (index, &item) in self.task.items.iter().enumerate() {
            boxes_of[item] = index - boxes_of[item].len()..index + 1;
        }
        boxes_of
    }

    fn order(&self, keeps_worthless: bool) -> Result<Vec<Precedence>> {
        let boxes_of = self.boxes_of_items();
        let mut order = Vec::new();
        for arc in self.instance.solid_order(self.problem, keeps_worthless)? {
            let firsts = boxes_of[arc.first].clone();
            let thens = &boxes_of[arc.then];
            if order.len() + firsts.len() * thens.len() > limits::ORDERED_PAIRS {
                refuse!(
                    "`before` orders more than the limit of {} pairs of boxes",
                    limits::ORDERED_PAIRS
                );
            }
            let leeway = self.instance.gap.in_units(&self.units[arc.axis]);
            order.extend(firsts.flat_map(|first| {
                thens.clone().map(move |then| Precedence { first, then, axis: arc.axis, leeway })
            }));
        }
        Ok(order)
    }

    /// The boxes that every packing has, rising. Of an item's copies, those are the first.
    pub fn required_boxes(&self) -> Vec<usize> {
        let boxes_of = self.boxes_of_items();
        let is_required = |&index: &usize| {
            let item = self.task.item(index);
            ((index - boxes_of[item].start) as u64)
                < self.instance.items[item].least_count(self.problem)
        };
        (0..self.task.len()).filter(is_required).collect()
    }

    /// The value of each box as a multiple of a common unit, and that unit. With room for a bonus on each required box.
    pub fn whole_values(&self) -> Result<(Vec<u128>, Number)> {
        let too_large = || {
            Error::input(
                "the values sum to more than the limit of 10^38 multiples of their common unit",
            )
        };
        let mut worth = BTreeMap::new();
        for &item in &self.task.items {
            worth.entry(item).or_insert_with(|| self.instance.items[item].worth());
        }
        let unit = common_unit(worth.values(), limits::VALUE_UNITS).ok_or_else(too_large)?;
        let whole =
            BTreeMap::from_iter(worth.iter().map(|(&item, value)| (item, value.in_units(&unit))));
        let values = Vec::from_iter(self.task.items.iter().map(|item| whole[item]));
        let total = values.iter().try_fold(0u128, |sum, &value| sum.checked_add(value));
        let all =
            total.and_then(|total| total.checked_mul(1 + self.required_boxes().len() as u128));
        all.filter(|&all| all <= limits::VALUE_UNITS).map(|_| (values, unit)).ok_or_else(too_large)
    }
}
