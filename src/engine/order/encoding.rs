//! One variable for "this coordinate is at least that value", and one for "this box is before that".

use crate::bounds::reachable_sums;
use crate::budget::{Budget, Stop};
use crate::class::Lit;
use crate::model::{Length, Positions, Task};
use crate::sat::Clauses;

const MAX_CLAUSES: usize = 3_000_000;

/// One coordinate of one box.
pub(crate) struct Coordinate {
    /// Sums of the other boxes' sides, rising: a gapless packing needs no others (Lemma 1).
    pub values: Vec<Length>,
    /// The variable for "at least `values[1]`"; those for the further values follow it.
    pub first: Lit,
}

impl Coordinate {
    /// The literal for "at least `values[rank]`", unless that is always or never so.
    fn at_least(&self, rank: usize) -> Option<Lit> {
        (1..self.values.len()).contains(&rank).then(|| self.first + rank as Lit - 1)
    }

    fn at_most(&self, value: Length, formula: &mut dyn Clauses) {
        if let Some(more) = self.at_least(self.values.partition_point(|&other| other <= value)) {
            formula.add(&[-more]);
        }
    }
}

pub(crate) struct OrderEncoding {
    /// By box, then axis.
    pub coordinates: Vec<Vec<Coordinate>>,
    /// Each variable for "before", with its axis and its two boxes.
    pub relations: Vec<(Lit, usize, usize, usize)>,
    clauses: u64,
}

impl OrderEncoding {
    pub fn new(
        task: &Task,
        symmetry: bool,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut encoding = Self { coordinates: Vec::new(), relations: Vec::new(), clauses: 0 };
        for domains in domains(task, budget)? {
            let coordinates = domains
                .into_iter()
                .map(|values| encoding.new_coordinate(values, formula))
                .collect();
            encoding.coordinates.push(coordinates);
        }
        for (a, b) in (0..task.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let mut apart = Vec::new();
            for axis in (0..task.dimension())
                .filter(|&axis| task.size(a)[axis] + task.size(b)[axis] <= task.container()[axis])
            {
                // Twins can be numbered from left to right.
                let one_way = symmetry && axis == 0 && task.size(a) == task.size(b);
                for &(first, second) in &[(a, b), (b, a)][..if one_way { 1 } else { 2 }] {
                    let (before, clauses) = (formula.new_variables(1), encoding.clauses);
                    encoding.relations.push((before, axis, first, second));
                    encoding.precede(
                        Some(before),
                        axis,
                        (first, second),
                        task.size(first)[axis],
                        formula,
                    );
                    budget.spend(150 * (encoding.clauses - clauses))?;
                    apart.push(before);
                }
            }
            formula.add(&apart);
            encoding.clauses += 1;
        }
        if symmetry && task.len() > 0 {
            task.twins().into_iter().for_each(|twins| encoding.precede(None, 0, twins, 0, formula));
            // Each axis can be mirrored, and its gaps closed, without regard to the others. Box 0
            // is the leftmost of its twins, so this holds on axis 0 too.
            for (axis, coordinate) in encoding.coordinates[0].iter().enumerate() {
                coordinate.at_most((task.container()[axis] - task.size(0)[axis]) / 2, formula);
            }
        }
        Ok(encoding)
    }

    fn new_coordinate(&mut self, values: Vec<Length>, formula: &mut dyn Clauses) -> Coordinate {
        let first = formula.new_variables(values.len() - 1);
        for lower in first..first + values.len() as Lit - 2 {
            formula.add(&[-(lower + 1), lower]);
            self.clauses += 1;
        }
        Coordinate { values, first }
    }

    /// If `condition` holds, `second` starts at least `distance` after `first` does.
    fn precede(
        &mut self,
        condition: Option<Lit>,
        axis: usize,
        (first, second): (usize, usize),
        distance: Length,
        formula: &mut dyn Clauses,
    ) {
        let (from, to) = (&self.coordinates[first][axis], &self.coordinates[second][axis]);
        let (mut clause, mut implied) = (Vec::with_capacity(3), 0);
        for (rank, &value) in from.values.iter().enumerate() {
            let needed = to.values.partition_point(|&other| other < value + distance);
            if needed > implied {
                implied = needed;
                clause.clear();
                clause.extend(
                    condition
                        .into_iter()
                        .chain(from.at_least(rank))
                        .map(|lit| -lit)
                        .chain(to.at_least(needed)),
                );
                formula.add(&clause);
                self.clauses += 1;
            }
        }
    }

    /// `side` must be at least the last side of every box.
    pub fn limit_height(&self, task: &Task, side: Length, formula: &mut dyn Clauses) {
        let last = task.last_axis();
        for (coordinates, size) in self.coordinates.iter().zip(task.boxes()) {
            coordinates[last].at_most(side - size[last], formula);
        }
    }

    pub fn positions(&self, model: &[bool]) -> Positions {
        let value = |coordinate: &Coordinate| {
            let reached = model[coordinate.first as usize..][..coordinate.values.len() - 1]
                .iter()
                .take_while(|&&holds| holds);
            coordinate.values[reached.count()]
        };
        self.coordinates.iter().map(|axes| axes.iter().map(value).collect()).collect()
    }
}

/// The values of each coordinate, by box and axis.
fn domains(task: &Task, budget: &Budget) -> Result<Vec<Vec<Vec<Length>>>, Stop> {
    // Each value costs about one clause per other box.
    let mut allowed = MAX_CLAUSES / task.len().max(1);
    let too_large = || {
        Stop::Declined(format!(
            "too large for the order encoding: over the limit of {MAX_CLAUSES} clauses"
        ))
    };
    if task.len() * task.dimension() > allowed {
        return Err(too_large());
    }
    let mut domain = |index: usize, axis: usize| {
        let others =
            (0..task.len()).filter(|&other| other != index).map(|other| task.size(other)[axis]);
        let room = task.container()[axis] - task.size(index)[axis];
        let values = reachable_sums(others, room, allowed).ok_or_else(too_large)?;
        allowed -= values.len();
        budget.spend((values.len() * (150 + task.len())) as u64)?;
        Ok(values)
    };
    (0..task.len())
        .map(|index| (0..task.dimension()).map(|axis| domain(index, axis)).collect())
        .collect()
}
