//! The boxes of a refutation in whole units, worked out from the instance's own sizes.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::model::error::{Error, Result, ensure};
use crate::model::{Instance, Item, Number, Problem, limits};

/// Sides, fixed starts and the container are rounded down to the unit, after the gap is added to
/// the sides. Rounding down the positions of a packing of the instance gives one of these boxes.
pub(super) struct Boxes {
    /// The sizes that each box may take.
    pub shapes: Vec<Vec<Size>>,
    pub container: Size,
    /// How far a first box and a following one may overlap on an axis.
    pub order: BTreeMap<(usize, usize, usize), BigInt>,
    /// The fixed start of each box on each axis, if it has one.
    pub fixed: Vec<Vec<Option<BigInt>>>,
    pub guillotine: bool,
}

pub(super) type Size = Vec<BigInt>;

impl Boxes {
    /// A strip's `walls` lack the last, which then has room for all boxes in a row.
    pub fn new(
        instance: &Instance,
        walls: &[Number],
        items: &[usize],
        units: &[Number],
    ) -> Result<Self> {
        let dimension = instance.dimension();
        ensure!(
            units.len() == dimension && !units.iter().any(Number::is_zero),
            "there must be one positive unit per axis"
        );
        ensure!(
            (1..=limits::BOXES).contains(&items.len()),
            "there must be from 1 to {} boxes",
            limits::BOXES
        );
        let whole = |sides: &[Number]| {
            Size::from_iter(
                sides
                    .iter()
                    .zip(units)
                    .map(|(side, unit)| ((&side.0 + &instance.gap.0) / &unit.0).to_integer()),
            )
        };
        let mut boxes = Self {
            shapes: Vec::new(),
            container: whole(walls),
            order: BTreeMap::new(),
            fixed: Vec::new(),
            guillotine: instance.guillotine,
        };
        let mut copies = vec![Vec::new(); instance.items.len()];
        for (index, &number) in items.iter().enumerate() {
            let has_spare = |item: &&Item| {
                u64::try_from(copies[number].len()).is_ok_and(|used| used < item.count)
            };
            let item = instance.items.get(number).filter(has_spare);
            let item = item.ok_or_else(|| {
                Error::check(format!("the instance has too few copies of item {number}"))
            })?;
            copies[number].push(index);
            let fitting = item.fitting_shapes(&Vec::from_iter(walls.iter().map(Some)))?;
            let shapes = Vec::from_iter(
                (0..fitting.len()).map(|shape| whole(&Vec::from_iter(fitting.get(shape).cloned()))),
            );
            ensure!(
                !shapes.is_empty(),
                "a box is larger than the container, which is another refutation"
            );
            ensure!(
                !shapes.iter().flatten().any(|side| *side == BigInt::ZERO),
                "every box must be at least one unit long"
            );
            boxes.shapes.push(shapes);
            boxes.fixed.push(
                (0..dimension)
                    .map(|axis| {
                        item.start(axis).map(|start| (&start.0 / &units[axis].0).to_integer())
                    })
                    .collect(),
            );
        }
        for arc in instance.solid_order(Problem::Opp, false)? {
            let leeway = (&instance.gap.0 / &units[arc.axis].0).ceil().to_integer();
            for &first in &copies[arc.first] {
                boxes.order.extend(
                    copies[arc.then].iter().map(|&then| ((first, then, arc.axis), leeway.clone())),
                );
                ensure!(boxes.order.len() <= limits::ORDERED_PAIRS, "too many pairs are ordered");
            }
        }
        // No axis needs more room than all boxes in a row, from the last fixed start on.
        for axis in 0..dimension {
            let longest = boxes
                .shapes
                .iter()
                .filter_map(|shapes| shapes.iter().map(|size| &size[axis]).max());
            let row = longest
                .chain(boxes.fixed.iter().filter_map(|starts| starts[axis].as_ref()).max())
                .sum::<BigInt>();
            match boxes.container.get_mut(axis) {
                Some(wall) => *wall = row.min(wall.clone()),
                None => boxes.container.push(row),
            }
        }
        Ok(boxes)
    }

    /// The size of each box, for the arguments that know no turns.
    pub fn sizes(&self) -> Result<Vec<&Size>> {
        ensure!(
            self.shapes.iter().all(|shapes| shapes.len() == 1),
            "this argument does not hold for boxes that turn"
        );
        Ok(self.shapes.iter().map(|shapes| &shapes[0]).collect())
    }

    /// Whether swapping the two maps every packing to a packing.
    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        let swapped = |index: usize| {
            if index == a {
                b
            } else if index == b {
                a
            } else {
                index
            }
        };
        let is_kept = |(&(first, then, axis), leeway)| {
            self.order.get(&(swapped(first), swapped(then), axis)) == Some(leeway)
        };
        self.shapes[a] == self.shapes[b]
            && self.fixed[a] == self.fixed[b]
            && self.order.iter().all(is_kept)
    }
}

/// The product of all sides but one.
pub(super) fn cross_section(sides: &[BigInt], axis: usize) -> BigInt {
    sides.iter().product::<BigInt>() / &sides[axis]
}
