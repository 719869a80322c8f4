//! The order encoding of Soh, Inoue, Tamura, Banbara and Nabeshima (2010), in any dimension.
//!
//! A coordinate is a row of variables "at least `x`", one for each sum of sides `x`. Each pair has
//! variables "this box is before that one", of which one must be true on some axis. If `a` is 3 long,
//! "`a` is before `b`" and "`a` starts at 2 or later" imply "`b` starts at 5 or later". So unit propagation
//! pushes bounds along chains of boxes.

mod domains;
mod knapsack;

use rustc_hash::FxHashSet;

use super::coordinates::{Coordinates, keep_within};
use super::{Decoded, Encoding, Model};
use crate::classes::extend::Cuts;
use crate::classes::partial::{Literal, at_least, before, starts_from};
use crate::model::{EngineOption, Features, Method, Options, Task, method};
use crate::support::budget::Stop;
use domains::domains;

pub(crate) use knapsack::OrderKnapsack;

const ORDER_ENCODING: Method =
    method!("the order encoding", TURNS, ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT);

/// Which of the packings that are alike an order encoding drops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symmetry {
    Unbroken,
    /// This box stays in the first half of each axis. It must have no twin if something else orders those.
    Mirrors(usize),
    /// Twins are in order from left to right, and the first box stays in the first half of each axis.
    TwinsAndMirrors,
}

#[derive(Clone, Default)]
pub(crate) struct Order {
    /// Without one, the option `symmetry` decides.
    symmetry: Option<Symmetry>,
    /// It is empty if the formula is a bare contradiction.
    starts: Coordinates,
    /// The literal that says of each box that it is packed, unless it must be. The list is empty if all must be.
    packed: Vec<Option<Literal>>,
}

impl Encoding for Order {
    fn name(&self) -> &str {
        "order"
    }

    fn summary(&self) -> &str {
        "coordinates in the order encoding, for a SAT solver"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::flag(
            "symmetry",
            true,
            "order identical boxes, and keep the largest from mirroring",
        )]
    }

    fn handles(&self) -> Features {
        ORDER_ENCODING.handles
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let by_option = || {
            if options.flag("symmetry") { Symmetry::TwinsAndMirrors } else { Symmetry::Unbroken }
        };
        let symmetry = *self.symmetry.get_or_insert_with(by_option);
        // The budget and `cuts` keep any other reason for a stop.
        if let Err(Stop::Declined(reason)) = self.write(task, symmetry, cuts) {
            cuts.decline(reason);
        }
    }

    fn decode(&self, model: &Model) -> Decoded {
        Decoded::Corners(
            (0..model.task().len()).map(|index| self.starts.corner(index, model)).collect(),
        )
    }

    fn lower(&mut self, task: &Task, side: u128, cuts: &mut Cuts) -> bool {
        keep_within(task, task.last_axis(), side, cuts);
        true
    }

    /// Of two twins, the later has no variable for being to the left of the earlier.
    fn link(&mut self, task: &Task, cuts: &mut Cuts) {
        let groups = task.group_numbers();
        for (a, b) in task.pairs().filter(|_| self.symmetry == Some(Symmetry::TwinsAndMirrors)) {
            if groups[a] == groups[b] {
                cuts.add([!before(0, b, a)]);
            }
        }
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }
}

impl Order {
    pub fn suits(task: &Task) -> bool {
        ORDER_ENCODING.takes(task)
    }

    /// The encoding for a formula that breaks some symmetries in its own way.
    pub fn breaking(symmetry: Symmetry) -> Self {
        Self { symmetry: Some(symmetry), ..Self::default() }
    }

    fn write(&mut self, task: &Task, symmetry: Symmetry, cuts: &mut Cuts) -> Result<(), Stop> {
        let Some(starts) = domains(task, self.packed.is_empty(), &cuts.budget)? else {
            cuts.add([]);
            return Ok(());
        };
        self.starts = Coordinates(starts);
        for index in 0..task.len() {
            (0..task.dimension()).for_each(|axis| self.starts.declare(axis, index, cuts));
        }
        for (axis, &wall) in task.container().iter().enumerate() {
            keep_within(task, axis, wall, cuts);
        }
        for arc in task.order() {
            let left_out = self.left_out(arc.first, arc.then);
            for length in task.possible_lengths(arc.first, arc.axis) {
                let unless = [&left_out[..], &[!at_least(arc.axis, arc.first, length)]].concat();
                self.starts.push(&unless, arc.axis, arc.first, arc.then, length - arc.leeway, cuts);
            }
            cuts.spend(0)?;
        }
        self.keep_apart(task, symmetry == Symmetry::TwinsAndMirrors, cuts)?;
        match symmetry {
            Symmetry::Mirrors(index) => keep_from_mirroring(task, index, cuts),
            Symmetry::TwinsAndMirrors if !task.is_empty() => {
                task.twins().into_iter().for_each(|(a, b)| self.starts.push(&[], 0, a, b, 0, cuts));
                // Box 0 is the leftmost of its twins, so this holds on axis 0 too.
                keep_from_mirroring(task, 0, cuts);
            }
            _ => {}
        }
        Ok(())
    }

    /// The literals of which one is true if one of the two boxes is left out.
    fn left_out(&self, a: usize, b: usize) -> Vec<Literal> {
        [a, b].into_iter().filter_map(|index| Some(!(*self.packed.get(index)?)?)).collect()
    }

    fn keep_apart(&self, task: &Task, orders_twins: bool, cuts: &mut Cuts) -> Result<(), Stop> {
        let groups = task.group_numbers();
        let ordered = task.order().iter().filter(|arc| arc.leeway == 0);
        let ordered = FxHashSet::from_iter(
            ordered.map(|arc| (arc.first.min(arc.then), arc.first.max(arc.then))),
        );
        for (a, b) in task.pairs().filter(|pair| !ordered.contains(pair)) {
            let mut ways = self.left_out(a, b);
            for axis in 0..task.dimension() {
                // Twins can be numbered from left to right.
                let is_one_way = orders_twins && axis == 0 && groups[a] == groups[b];
                for &(first, then) in &[(a, b), (b, a)][..if is_one_way { 1 } else { 2 }] {
                    ways.extend(self.starts.way_apart(task, axis, first, then, cuts));
                }
            }
            cuts.add(ways);
            cuts.spend(0)?;
        }
        Ok(())
    }
}

/// Keeps a box in the first half of each axis. An axis can be mirrored, and its gaps closed, without regard to the others.
fn keep_from_mirroring(task: &Task, index: usize, cuts: &mut Cuts) {
    for axis in (0..task.dimension()).filter(|&axis| task.can_mirror(axis)) {
        for length in task.possible_lengths(index, axis) {
            let too_late =
                task.container()[axis].checked_sub(length).map_or(0, |room| room / 2 + 1);
            cuts.add([!at_least(axis, index, length), !starts_from(axis, index, too_late)]);
        }
    }
}
