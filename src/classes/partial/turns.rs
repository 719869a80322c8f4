//! The variables that say how boxes are turned.
//!
//! P1 and P3 never mention a length, so a turn is one more choice per box. A box that turns has a
//! variable for each shape, then per axis one for each length beyond its least: "at least so long".

use super::Lit;
use crate::model::{Length, Number, Packing, Task};

/// The lengths of one box on one axis beyond the least, rising, each with its variable.
pub(crate) type Longer = Vec<(Length, Lit)>;

#[derive(Clone, Default)]
pub(crate) struct Turns {
    first: Lit,
    /// The variable of each box's first shape, which those of its other shapes follow.
    shapes: Vec<Lit>,
    /// The literals for the lengths of each box on each axis.
    longer: Vec<Vec<Longer>>,
    /// The box of each variable from `first` on, and the axis if the variable is about a length.
    owners: Vec<(usize, Option<usize>)>,
}

impl Turns {
    /// Numbers the variables from `first` on.
    pub fn new(task: &Task, first: Lit) -> Self {
        let mut turns = Self { first, ..Self::default() };
        for index in (0..task.len()).filter(|_| task.has_turns()) {
            let mut new_variable = |axis| {
                turns.owners.push((index, axis));
                first + turns.owners.len() as Lit - 1
            };
            let shapes = Vec::from_iter(
                task.shapes(index)
                    .filter(|_| task.shapes(index).len() > 1)
                    .map(|_| new_variable(None)),
            );
            let on_axis = |axis| {
                task.possible_lengths(index, axis)[1..]
                    .iter()
                    .map(|&length| (length, new_variable(Some(axis))))
                    .collect()
            };
            turns.longer.push((0..task.dimension()).map(on_axis).collect());
            turns.shapes.push(shapes.first().copied().unwrap_or(0));
        }
        turns
    }

    pub fn variables(&self) -> usize {
        self.owners.len()
    }

    pub fn longer(&self, index: usize, axis: usize) -> &[(Length, Lit)] {
        self.longer.get(index).map_or(&[], |axes| &axes[axis])
    }

    /// The box of one of these variables, and the axis if it is about a length.
    pub fn owner(&self, lit: Lit) -> (usize, Option<usize>) {
        self.owners[(lit.abs() - self.first) as usize]
    }

    fn shapes<'a>(
        &self,
        task: &'a Task,
        index: usize,
    ) -> impl Iterator<Item = (Lit, &'a [Length])> + Clone + use<'a> {
        let first = self.shapes.get(index).copied().unwrap_or(0);
        (first..).zip(task.shapes(index)).filter(move |_| first != 0)
    }

    /// The clauses which say that each box that turns takes a shape, and has the lengths of that shape.
    pub fn clauses(&self, task: &Task) -> Vec<(usize, Vec<Lit>)> {
        let mut clauses = Vec::new();
        for index in (0..self.shapes.len()).filter(|&index| self.shapes[index] != 0) {
            let shapes = self.shapes(task, index);
            clauses.push((index, shapes.clone().map(|(variable, _)| variable).collect()));
            for (axis, longer) in self.longer[index].iter().enumerate() {
                for (&(length, variable), sign) in
                    longer.iter().flat_map(|entry| [(entry, 1), (entry, -1)])
                {
                    let agreeing = shapes
                        .clone()
                        .filter(|(_, size)| (size[axis] >= length) == (sign > 0))
                        .map(|(variable, _)| variable);
                    clauses.extend(
                        agreeing.clone().map(|shape| (index, vec![-shape, sign * variable])),
                    );
                    clauses.push((index, agreeing.chain([-sign * variable]).collect()));
                }
            }
        }
        clauses
    }

    /// The size of a box in a model.
    pub fn size<'a>(&self, task: &'a Task, index: usize, model: &[bool]) -> &'a [Length] {
        self.shapes(task, index)
            .find(|&(variable, _)| model[variable as usize])
            .map_or_else(|| task.size(index), |(_, size)| size)
    }

    /// The value of each variable in a packing.
    pub fn values_in(&self, task: &Task, packing: &Packing) -> Vec<bool> {
        let mut values = Vec::new();
        for (index, (axes, placed)) in self.longer.iter().zip(&packing.boxes).enumerate() {
            values.extend(self.shapes(task, index).map(|(_, size)| size == placed.size()));
            values.extend(
                axes.iter().zip(placed.size()).flat_map(|(longer, &side)| {
                    longer.iter().map(move |&(length, _)| side >= length)
                }),
            );
        }
        values
    }

    /// Each variable with what it says, with sides as the instance has them.
    pub fn meanings(&self, task: &Task, gap: &Number) -> Vec<(Lit, String)> {
        let shown =
            |axis: usize, side| task.unit(axis).times(side).max(gap.clone()).minus(gap).to_string();
        let mut meanings = Vec::new();
        for (index, axes) in self.longer.iter().enumerate() {
            for (variable, size) in self.shapes(task, index) {
                let sides: Vec<String> =
                    size.iter().enumerate().map(|(axis, &side)| shown(axis, side)).collect();
                meanings
                    .push((variable, format!("box {index} is turned to {}", sides.join(" x "))));
            }
            for (axis, &(length, variable)) in axes
                .iter()
                .enumerate()
                .flat_map(|(axis, longer)| longer.iter().map(move |entry| (axis, entry)))
            {
                meanings.push((
                    variable,
                    format!("box {index} is at least {} long on axis {axis}", shown(axis, length)),
                ));
            }
        }
        meanings
    }
}
