//! Coordinates in binary. An adder gives each box's end, and a comparator says that one box ends before another starts.
//!
//! The formula grows with the logarithm of the sides, where `order` grows with the sides. In return, unit
//! propagation moves hardly any bound.

use super::{Decoded, Encoding, Model};
use crate::classes::extend::Cuts;
use crate::classes::partial::{Literal, at_least, before};
use crate::model::{EngineOption, Features, Options, Task};

const MAX_CLAUSES: usize = 5_000_000;

/// The bits of a number, lowest first.
type Binary = Vec<Literal>;

#[derive(Clone, Default)]
pub(super) struct Log {
    /// The start of each box on each axis.
    starts: Vec<Vec<Binary>>,
    ends: Vec<Vec<Binary>>,
}

impl Encoding for Log {
    fn name(&self) -> &str {
        "log"
    }

    fn summary(&self) -> &str {
        "coordinates in binary, with adders and comparators"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::flag(
            "symmetry",
            true,
            "order identical boxes, and keep the largest from mirroring",
        )]
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::ORDER | Features::FIXED | Features::LEEWAY
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let clauses = task.len()
            * (3 * task.len() + 14)
            * task.container().iter().map(|&wall| width(wall)).sum::<usize>();
        if clauses > MAX_CLAUSES {
            return cuts.decline(format!(
                "too large: about {clauses} clauses, the limit is {MAX_CLAUSES}"
            ));
        }
        (0..task.len()).for_each(|index| self.add_box(task, index, cuts));
        for (a, b) in task.pairs() {
            let mut apart = Vec::new();
            for axis in (0..task.dimension()).filter(|&axis| {
                task.least_length(a, axis) + task.least_length(b, axis) <= task.container()[axis]
            }) {
                for (first, then) in [(a, b), (b, a)] {
                    at_most(
                        before(axis, first, then),
                        &self.ends[first][axis],
                        &self.starts[then][axis],
                        cuts,
                    );
                    apart.push(before(axis, first, then));
                }
                cuts.add([!before(axis, a, b), !before(axis, b, a)]);
            }
            cuts.add(apart);
            if cuts.spend(0).is_err() {
                return;
            }
        }
        for arc in task.order() {
            let end = sum(
                &self.starts[arc.first][arc.axis],
                &length(task, arc.first, arc.axis, arc.leeway, cuts),
                cuts,
            );
            at_most(bit(true), &end, &self.starts[arc.then][arc.axis], cuts);
        }
        for at in task.fixed() {
            let start = &self.starts[at.index][at.axis];
            let given = constant(at.start);
            at_most(bit(true), start, &given, cuts);
            at_most(bit(true), &given, start, cuts);
        }
        if options.flag("symmetry") {
            self.break_symmetries(task, cuts);
        }
    }

    fn decode(&self, model: &Model) -> Decoded {
        let value = |bits: &Binary| {
            bits.iter().rev().fold(0, |value, &bit| 2 * value + u128::from(model.value(bit)))
        };
        Decoded::Corners(self.starts.iter().map(|axes| axes.iter().map(value).collect()).collect())
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }

    fn lower(&mut self, task: &Task, side: u128, cuts: &mut Cuts) -> bool {
        self.ends.iter().for_each(|ends| {
            at_most(bit(true), &ends[task.dimension() - 1], &constant(side), cuts)
        });
        true
    }
}

impl Log {
    fn add_box(&mut self, task: &Task, index: usize, cuts: &mut Cuts) {
        let mut starts = Vec::new();
        let mut ends = Vec::new();
        for (axis, &wall) in task.container().iter().enumerate() {
            let places = 0..width(wall - task.least_length(index, axis));
            let start = Vec::from_iter(places.map(|place| {
                cuts.named_variable(format!(
                    "bit {place} of the start of box {index} on axis {axis}, in units"
                ))
            }));
            let end = sum(&start, &length(task, index, axis, 0, cuts), cuts);
            at_most(bit(true), &end, &constant(wall), cuts);
            starts.push(start);
            ends.push(end);
        }
        self.starts.push(starts);
        self.ends.push(ends);
    }

    /// Twins can be numbered from left to right. Each axis can be mirrored, and box 0 is the leftmost of its twins.
    fn break_symmetries(&self, task: &Task, cuts: &mut Cuts) {
        for (a, b) in task.twins() {
            at_most(bit(true), &self.starts[a][0], &self.starts[b][0], cuts);
            cuts.add([!before(0, b, a)]);
        }
        for (axis, start) in self
            .starts
            .iter()
            .take(1)
            .flatten()
            .enumerate()
            .filter(|_| task.order().is_empty() && task.fixed().is_empty())
        {
            at_most(
                bit(true),
                start,
                &constant((task.container()[axis] - task.least_length(0, axis)) / 2),
                cuts,
            );
        }
    }
}

fn width(number: u128) -> usize {
    (u128::BITS - number.leading_zeros()) as usize
}

/// A literal that is always or never true, and so drops out of the clauses.
fn bit(value: bool) -> Literal {
    if value { at_least(0, 0, 0) } else { !at_least(0, 0, 0) }
}

fn constant(number: u128) -> Binary {
    (0..width(number)).map(|place| bit(number >> place & 1 == 1)).collect()
}

fn digit(number: &Binary, place: usize) -> Literal {
    number.get(place).copied().unwrap_or(bit(false))
}

/// The side of a box as it is turned, less `leeway`.
fn length(task: &Task, index: usize, axis: usize, leeway: u128, cuts: &mut Cuts) -> Binary {
    let sides = Vec::from_iter(task.shapes(index).map(|size| size[axis]));
    if sides.iter().all(|&side| side == sides[0]) {
        return constant(sides[0] - leeway);
    }
    let bits = Vec::from_iter((0..width(task.container()[axis])).map(|_| cuts.new_variable()));
    for (side, (place, &bit)) in
        sides.into_iter().flat_map(|side| bits.iter().enumerate().map(move |bit| (side, bit)))
    {
        cuts.add([
            !at_least(axis, index, side),
            at_least(axis, index, side + 1),
            if (side - leeway) >> place & 1 == 1 { bit } else { !bit },
        ]);
    }
    bits
}

/// A row of full adders.
fn sum(a: &Binary, b: &Binary, cuts: &mut Cuts) -> Binary {
    let mut total = Vec::new();
    let mut carry = bit(false);
    for place in 0..a.len().max(b.len()) {
        let inputs = [digit(a, place), digit(b, place), carry];
        let odd = cuts.new_variable();
        let next = cuts.new_variable();
        for values in 0..8u32 {
            let differ = (0..3).map(|k| if values >> k & 1 == 1 { !inputs[k] } else { inputs[k] });
            cuts.add(differ.chain([if values.count_ones() % 2 == 1 { odd } else { !odd }]));
        }
        for [x, y] in [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|k| inputs[k])) {
            cuts.add([!x, !y, next]);
            cuts.add([x, y, !next]);
        }
        total.push(odd);
        carry = next;
    }
    total.push(carry);
    total
}

/// If `condition` holds, `a` is at most `b`. From the highest bit down, a variable says that all bits so far are equal.
fn at_most(mut condition: Literal, a: &Binary, b: &Binary, cuts: &mut Cuts) {
    for place in (0..a.len().max(b.len())).rev() {
        let of_a = digit(a, place);
        let of_b = digit(b, place);
        cuts.add([!condition, !of_a, of_b]);
        if place > 0 {
            let still_equal = cuts.new_variable();
            cuts.add([!condition, !of_a, still_equal]);
            cuts.add([!condition, of_b, still_equal]);
            condition = still_equal;
        }
    }
}
