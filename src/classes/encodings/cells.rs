//! A variable for each box and place, with at most one box on any point: the model of Beasley (1985) as clauses.
//!
//! Places are at sums of other boxes' sides (Lemma 1). Two boxes that overlap share the point whose coordinates are
//! the later of their starts, so only the points of the grid of all starts need a constraint.

use std::ops::Range;

use super::{Decoded, Encoding, Model};
use crate::classes::extend::{Counting, Cuts};
use crate::classes::partial::{Literal, at_least, starts_from};
use crate::model::{EngineOption, Features, Options, Packing, Placed, Task};
use crate::support::budget::Stop;

const MAX_CLAUSES: u128 = 8_000_000;
/// The most starts of one box on one axis.
const MAX_STARTS: usize = 3_000;

#[derive(Clone, Default)]
pub(super) struct Cells {
    /// The places of each box, each with its variable. Those of one shape are in rising order.
    places: Vec<Vec<(Literal, Placed)>>,
}

/// One shape of one box, with its starts on each axis.
struct Shape<'a> {
    index: usize,
    size: &'a [u128],
    starts: Vec<Vec<u128>>,
}

impl Encoding for Cells {
    fn name(&self) -> &str {
        "cells"
    }

    fn summary(&self) -> &str {
        "a variable for each box and place, with at most one box on a point"
    }

    fn options(&self) -> Vec<EngineOption> {
        const CHOICES: &[&str] =
            &["pairwise", "ladder", "bitwise", "commander", "bimander", "product", "totalizer"];
        vec![
            EngineOption::flag(
                "symmetry",
                true,
                "order identical boxes, and keep the largest from mirroring",
            ),
            EngineOption::choice("at_most_one", CHOICES, "the clauses for the boxes on one point"),
        ]
    }

    fn handles(&self) -> Features {
        Features::TURNS
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let Some(shapes) = shapes(task, options.flag("symmetry")) else {
            return cuts.decline(format!(
                "too large: a box has over the limit of {MAX_STARTS} starts on one axis"
            ));
        };
        let grid = Grid::of(task, &shapes);
        let clauses = grid.clauses(&shapes, task.len());
        if clauses > MAX_CLAUSES {
            return cuts.decline(format!(
                "too large: about {clauses} clauses, the limit is {MAX_CLAUSES}"
            ));
        }
        // `cuts` keeps the reason for a stop.
        let written = self.write(
            task,
            &shapes,
            &grid,
            options.get("at_most_one").parse().unwrap_or_default(),
            cuts,
        );
        task.twins()
            .into_iter()
            .filter(|_| written.is_ok() && options.flag("symmetry"))
            .for_each(|(a, b)| self.order(a, b, cuts));
    }

    fn decode(&self, model: &Model) -> Decoded {
        let chosen = |places: &Vec<(Literal, Placed)>| {
            Some(places.iter().find(|&&(lit, _)| model.value(lit))?.1.clone())
        };
        Decoded::Packing(Packing::new(self.places.iter().filter_map(chosen).collect()))
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }

    /// A place fixes the box's starts.
    fn link(&mut self, task: &Task, cuts: &mut Cuts) {
        for (index, places) in self.places.iter().enumerate() {
            for axis in 0..task.dimension() {
                cuts.restrict_starts(axis, index, places.iter().map(|(_, at)| at.corner()[axis]));
                for (place, at) in places {
                    let start = at.corner()[axis];
                    cuts.add([!*place, starts_from(axis, index, start)]);
                    cuts.add([!*place, !starts_from(axis, index, start + 1)]);
                }
            }
        }
    }

    fn lower(&mut self, task: &Task, side: u128, cuts: &mut Cuts) -> bool {
        for places in &mut self.places {
            places
                .iter()
                .filter(|&(_, placed)| placed.end(task.dimension() - 1) > side)
                .for_each(|&(lit, _)| cuts.add([!lit]));
        }
        true
    }
}

impl Cells {
    fn write(
        &mut self,
        task: &Task,
        shapes: &[Shape],
        grid: &Grid,
        at_most_one: Counting,
        cuts: &mut Cuts,
    ) -> Result<(), Stop> {
        self.places = vec![Vec::new(); task.len()];
        // By point: the boxes that can cover it, each with the variable that says so.
        let mut covers =
            vec![Vec::<(usize, Literal)>::new(); grid.0.iter().map(Vec::len).product()];
        for &Shape { index, size, ref starts } in shapes {
            let is_turned_so = cuts.new_variable();
            for (axis, &side) in size.iter().enumerate() {
                cuts.add([!is_turned_so, at_least(axis, index, side)]);
                cuts.add([!is_turned_so, !at_least(axis, index, side + 1)]);
            }
            for corner in corners(starts) {
                let place =
                    cuts.named_variable(format!("box {index} is {size:?} at {corner:?}, in units"));
                cuts.add([!place, is_turned_so]);
                for point in grid.points_in(&corner, size) {
                    if covers[point].last().is_none_or(|&(owner, _)| owner != index) {
                        covers[point].push((index, cuts.new_variable()));
                    }
                    cuts.add([!place, covers[point][covers[point].len() - 1].1]);
                }
                self.places[index].push((place, Placed::new(&corner, size)));
                cuts.spend(0)?;
            }
        }
        self.places.iter().for_each(|places| cuts.add(places.iter().map(|&(lit, _)| lit)));
        covers.into_iter().try_for_each(|covers| {
            cuts.at_most(1, covers.into_iter().map(|(_, lit)| lit), at_most_one);
            cuts.spend(0)
        })
    }

    /// Twins can be numbered from left to right.
    fn order(&self, a: usize, b: usize, cuts: &mut Cuts) {
        let mut columns = std::collections::BTreeMap::<u128, [Vec<Literal>; 2]>::new();
        for (twin, index) in [a, b].into_iter().enumerate() {
            self.places[index].iter().for_each(|(place, at)| {
                columns.entry(at.corner()[0]).or_default()[twin].push(*place)
            });
        }
        let mut earlier = None;
        for [of_a, of_b] in columns.into_values() {
            let has_begun = cuts.new_variable();
            cuts.add(of_a.into_iter().chain(earlier.replace(has_begun)).chain([!has_begun]));
            of_b.into_iter().for_each(|place| cuts.add([!place, has_begun]));
        }
    }
}

/// Lists the shapes, box by box. `None` if there are too many starts.
fn shapes(task: &Task, symmetry: bool) -> Option<Vec<Shape<'_>>> {
    let mut shapes = Vec::new();
    for index in 0..task.len() {
        let normal = (0..task.dimension())
            .map(|axis| task.normal_starts(index, axis, MAX_STARTS))
            .collect::<Option<Vec<_>>>()?;
        for size in task.shapes(index) {
            // Each axis can be mirrored, and its gaps closed, without regard to the others.
            let latest = |axis: usize| {
                (task.container()[axis] - size[axis]) / if symmetry && index == 0 { 2 } else { 1 }
            };
            let on_axis = |(axis, starts): (usize, &Vec<u128>)| {
                starts.iter().copied().take_while(|&start| start <= latest(axis)).collect()
            };
            shapes.push(Shape {
                index,
                size,
                starts: normal.iter().enumerate().map(on_axis).collect(),
            });
        }
    }
    Some(shapes)
}

fn corners(starts: &[Vec<u128>]) -> Vec<Vec<u128>> {
    starts.iter().fold(vec![Vec::new()], |corners, starts| {
        corners
            .iter()
            .flat_map(|corner| starts.iter().map(move |&start| [&corner[..], &[start]].concat()))
            .collect()
    })
}

/// The starts of all boxes on each axis, rising.
struct Grid(Vec<Vec<u128>>);

impl Grid {
    fn of(task: &Task, shapes: &[Shape]) -> Self {
        let on_axis = |axis: usize| {
            std::collections::BTreeSet::from_iter(
                shapes.iter().flat_map(|shape| shape.starts[axis].iter().copied()),
            )
        };
        Self((0..task.dimension()).map(|axis| Vec::from_iter(on_axis(axis))).collect())
    }

    fn covered(&self, axis: usize, start: u128, side: u128) -> Range<usize> {
        let rank = |coordinate: u128| self.0[axis].partition_point(|&other| other < coordinate);
        rank(start)..rank(start + side)
    }

    fn points_in(&self, corner: &[u128], size: &[u128]) -> Vec<usize> {
        (0..corner.len()).fold(vec![0], |points, axis| {
            let ranks = self.covered(axis, corner[axis], size[axis]);
            let count = self.0[axis].len();
            points
                .into_iter()
                .flat_map(|point| ranks.clone().map(move |rank| point * count + rank))
                .collect()
        })
    }

    /// One for each place and point in it, and a few for each point and box.
    fn clauses(&self, shapes: &[Shape], boxes: usize) -> u128 {
        let of_shape = |Shape { size, starts, .. }: &Shape| {
            let on_axis = |axis: usize| {
                starts[axis]
                    .iter()
                    .map(|&start| self.covered(axis, start, size[axis]).len() as u128)
                    .sum()
            };
            (0..size.len()).map(on_axis).fold(1, u128::saturating_mul)
        };
        let on_points = self
            .0
            .iter()
            .map(|starts| starts.len() as u128)
            .fold(4 * boxes as u128, u128::saturating_mul);
        shapes.iter().map(of_shape).fold(on_points, u128::saturating_add)
    }
}
