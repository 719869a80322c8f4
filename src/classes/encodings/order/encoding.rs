//! One variable for "this coordinate is at least that value", and one for "this box is before that".

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::domains::domains;
use crate::classes::backend::Clauses;
use crate::classes::partial::{Lit, Statement, Turns};
use crate::model::{Length, Method, Packing, Placed, Task, method};
use crate::support::budget::{Budget, Stop};

pub(super) const ORDER_ENCODING: Method =
    method!("the order encoding", TURNS, ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT);

/// One coordinate of one box.
pub(crate) struct Coordinate {
    /// The starts that the box can have, rising.
    pub values: Vec<Length>,
    /// The variable for "at least `values[1]`"; those for the further values follow it.
    pub first: Lit,
}

impl Coordinate {
    fn new(values: Vec<Length>, formula: &mut dyn Clauses) -> Self {
        let first = formula.new_variables(values.len() - 1);
        for lower in first..first + values.len() as Lit - 2 {
            formula.add(&[-(lower + 1), lower]);
        }
        Self { values, first }
    }

    /// The literal for "at least `values[rank]`", unless that is always or never so.
    pub fn at_least(&self, rank: usize) -> Option<Lit> {
        (1..self.values.len()).contains(&rank).then(|| self.first + rank as Lit - 1)
    }

    /// Makes `variable` true exactly when the coordinate lies in `range`.
    pub fn define_within(
        &self,
        variable: Lit,
        range: RangeInclusive<Length>,
        formula: &mut dyn Clauses,
    ) {
        let from = self.values.partition_point(|value| value < range.start());
        let beyond = self.values.partition_point(|value| value <= range.end());
        if from >= beyond {
            return formula.add(&[-variable]);
        }
        let ends = Vec::from_iter(
            self.at_least(from).into_iter().chain(self.at_least(beyond).map(|lit| -lit)),
        );
        ends.iter().for_each(|&end| formula.add(&[-variable, end]));
        formula.add(&Vec::from_iter(ends.iter().map(|end| -end).chain([variable])));
    }

    /// If `condition` holds, the coordinate is at most `value`. `None` is less than any.
    fn at_most(&self, condition: Option<Lit>, value: Option<Length>, formula: &mut dyn Clauses) {
        let beyond = self.values.partition_point(|&other| Some(other) <= value);
        if beyond < self.values.len() {
            formula.add(&Vec::from_iter(
                condition.into_iter().chain(self.at_least(beyond)).map(|lit| -lit),
            ));
        }
    }
}

/// A variable that puts box `first` before box `then` on an axis.
pub(crate) struct Relation {
    pub variable: Lit,
    pub axis: usize,
    pub first: usize,
    pub then: usize,
}

pub(crate) struct OrderEncoding {
    pub(super) task: Task,
    pub turns: Turns,
    /// The coordinate of each box on each axis. Empty if the formula is a bare contradiction.
    pub coordinates: Vec<Vec<Coordinate>>,
    pub relations: Vec<Relation>,
    /// By box, the variable that says it is packed, if it need not be. Empty if all must be.
    packed: Vec<Option<Lit>>,
    clauses: u64,
}

impl OrderEncoding {
    pub fn suits(task: &Task) -> bool {
        ORDER_ENCODING.takes(task)
    }

    pub fn new(
        task: &Task,
        symmetry: bool,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        ORDER_ENCODING.admit(task)?;
        Self::with_turns(task, write_turns(task, formula), symmetry, formula, budget)
    }

    /// Boxes keep apart and in their order only where they are `packed`.
    pub fn of_some(
        task: &Task,
        packed: Vec<Option<Lit>>,
        formula: &mut dyn Clauses,
    ) -> Result<Self, Stop> {
        ORDER_ENCODING.admit(task)?;
        Self::empty(task, write_turns(task, formula), packed).write(
            false,
            formula,
            &Budget::unlimited(),
        )
    }

    fn empty(task: &Task, turns: Turns, packed: Vec<Option<Lit>>) -> Self {
        Self {
            task: task.clone(),
            turns,
            coordinates: Vec::new(),
            relations: Vec::new(),
            packed,
            clauses: 0,
        }
    }

    /// The literals of which one is true if one of the two is left out.
    fn left_out(&self, a: usize, b: usize) -> Vec<Lit> {
        [a, b].into_iter().filter_map(|index| Some(-(*self.packed.get(index)?)?)).collect()
    }

    /// Adds the encoding to a formula that has the variables and clauses of the turns already.
    pub fn with_turns(
        task: &Task,
        turns: Turns,
        symmetry: bool,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        ORDER_ENCODING.admit(task)?;
        Self::empty(task, turns, Vec::new()).write(symmetry, formula, budget)
    }

    fn write(
        self,
        symmetry: bool,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let task = &self.task.clone();
        let mut encoding = self;
        let Some(domains) = domains(task, encoding.packed.is_empty(), budget)? else {
            formula.add(&[]);
            return Ok(encoding);
        };
        for axes in domains {
            encoding
                .coordinates
                .push(axes.into_iter().map(|values| Coordinate::new(values, formula)).collect());
        }
        for (axis, &wall) in task.container().iter().enumerate() {
            encoding.limit(axis, wall, formula);
        }
        for arc in task.order() {
            let left_out = encoding.left_out(arc.first, arc.then);
            let holds = (!left_out.is_empty()).then(|| formula.new_variables(1));
            holds.inspect(|&holds| formula.add(&[left_out, vec![holds]].concat()));
            encoding.put_before(holds, arc.axis, (arc.first, arc.then), arc.leeway, formula);
            budget.spend(150 * std::mem::take(&mut encoding.clauses))?;
        }
        encoding.keep_apart(symmetry, formula, budget)?;
        if symmetry && !task.is_empty() {
            encoding.break_symmetries(formula);
        }
        Ok(encoding)
    }

    fn keep_apart(
        &mut self,
        symmetry: bool,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let task = self.task.clone();
        let groups = self.task.group_numbers();
        let ordered = task.order().iter().filter(|arc| arc.leeway == 0);
        let ordered: HashSet<_> =
            ordered.map(|arc| (arc.first.min(arc.then), arc.first.max(arc.then))).collect();
        for (a, b) in task.pairs().filter(|pair| !ordered.contains(pair)) {
            let mut apart = self.left_out(a, b);
            for axis in 0..task.dimension() {
                // Twins can be numbered from left to right.
                let one_way = symmetry && axis == 0 && groups[a] == groups[b];
                for &(first, then) in &[(a, b), (b, a)][..if one_way { 1 } else { 2 }] {
                    let soonest_end =
                        self.coordinates[first][axis].values[0] + task.least_length(first, axis);
                    if self.coordinates[then][axis].values.last() < Some(&soonest_end) {
                        continue;
                    }
                    let variable = formula.new_variables(1);
                    self.relations.push(Relation { variable, axis, first, then });
                    self.put_before(Some(variable), axis, (first, then), 0, formula);
                    budget.spend(150 * std::mem::take(&mut self.clauses))?;
                    apart.push(variable);
                }
            }
            formula.add(&apart);
        }
        Ok(())
    }

    fn break_symmetries(&mut self, formula: &mut dyn Clauses) {
        self.task
            .twins()
            .into_iter()
            .for_each(|twins| self.precede([None; 2], 0, twins, (0, 0), formula));
        // Box 0 is the leftmost of its twins, so this holds on axis 0 too.
        self.keep_from_mirroring(0, formula);
    }

    /// Keeps a box in the first half of each axis. An axis can be mirrored, and its gaps closed, without regard to the others.
    pub fn keep_from_mirroring(&self, index: usize, formula: &mut dyn Clauses) {
        for axis in (0..self.task.dimension()).filter(|&axis| self.task.can_mirror(axis)) {
            for (length, turn) in self.lengths(index, axis) {
                let room = self.task.container()[axis].checked_sub(length);
                self.coordinates[index][axis].at_most(turn, room.map(|room| room / 2), formula);
            }
        }
    }

    /// The lengths of a box, each with the variable for "at least so long" unless it is the least.
    pub fn lengths(&self, index: usize, axis: usize) -> Vec<(Length, Option<Lit>)> {
        let longer = self
            .turns
            .longer(index, axis)
            .iter()
            .map(|&(length, variable)| (length, Some(variable)));
        std::iter::once((self.task.least_length(index, axis), None)).chain(longer).collect()
    }

    /// If `condition` holds, the first box ends no later than `leeway` after the second starts.
    pub(super) fn put_before(
        &mut self,
        condition: Option<Lit>,
        axis: usize,
        pair: (usize, usize),
        leeway: Length,
        formula: &mut dyn Clauses,
    ) {
        for (length, turn) in self.lengths(pair.0, axis) {
            self.precede([condition, turn], axis, pair, (length, leeway), formula);
        }
    }

    /// If the `conditions` hold, `second` starts at least `distance`, less `leeway`, after `first` does.
    pub(super) fn precede(
        &mut self,
        conditions: [Option<Lit>; 2],
        axis: usize,
        (first, second): (usize, usize),
        (distance, leeway): (Length, Length),
        formula: &mut dyn Clauses,
    ) {
        let from = &self.coordinates[first][axis];
        let to = &self.coordinates[second][axis];
        let mut clause = Vec::with_capacity(4);
        let mut implied = 0;
        for (rank, &value) in from.values.iter().enumerate() {
            let needed = to.values.partition_point(|&other| other + leeway < value + distance);
            if needed > implied {
                implied = needed;
                clause.clear();
                clause.extend(
                    conditions.into_iter().chain([from.at_least(rank)]).flatten().map(|lit| -lit),
                );
                clause.extend(to.at_least(needed));
                formula.add(&clause);
                self.clauses += 1;
            }
        }
    }

    /// Its variable for a `before` or a `starts_from`, unless that is always or never so.
    pub fn literal(&self, statement: Statement) -> Option<Lit> {
        match statement {
            Statement::Before { axis, first, then } => self
                .relations
                .iter()
                .find(|known| (known.axis, known.first, known.then) == (axis, first, then))
                .map(|known| known.variable),
            Statement::StartsFrom { axis, index, start } => {
                let coordinate = &self.coordinates.get(index)?[axis];
                coordinate.at_least(coordinate.values.partition_point(|&value| value < start))
            }
            _ => None,
        }
    }

    /// Every box ends by `side` on this axis.
    pub fn limit(&self, axis: usize, side: Length, formula: &mut dyn Clauses) {
        for (index, coordinates) in self.coordinates.iter().enumerate() {
            for (length, turn) in self.lengths(index, axis) {
                coordinates[axis].at_most(turn, side.checked_sub(length), formula);
            }
        }
    }

    pub fn packing(&self, model: &[bool]) -> Packing {
        let value = |coordinate: &Coordinate| {
            let reached = model[coordinate.first as usize..][..coordinate.values.len() - 1]
                .iter()
                .take_while(|&&holds| holds);
            coordinate.values[reached.count()]
        };
        let placed = |(index, axes): (usize, &Vec<Coordinate>)| {
            Placed::new(
                &Vec::from_iter(axes.iter().map(value)),
                self.turns.size(&self.task, index, model),
            )
        };
        Packing::new(self.coordinates.iter().enumerate().map(placed).collect())
    }
}

fn write_turns(task: &Task, formula: &mut dyn Clauses) -> Turns {
    let turns = Turns::new(task, formula.variable_count() as Lit + 1);
    formula.new_variables(turns.variables());
    turns.clauses(task).iter().for_each(|(_, clause)| formula.add(clause));
    turns
}
