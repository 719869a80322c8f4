//! The clauses that tie `overlap`, `before` and `starts_from` to one another.
//!
//! An encoding gives some of these a meaning, and a family may speak of others. A literal that nothing ties to the
//! rest would prune nothing. So each new variable gets the links that hold in every packing:
//!
//! - Two boxes are apart on an axis exactly when one is before the other.
//! - A box that starts from some point also starts from each earlier one.
//! - If `a` is 3 long and before `b`, and starts from 2, then `b` starts from 5.
//!
//! Over all starts, that is the order encoding. Here it is written only over the starts that have a variable, and
//! [`starts`](crate::classes::partial::starts) finds what that misses. Two variables that an encoding has named
//! itself are left to it.

use std::collections::BTreeSet;

use super::{Cut, Linking, RunningExtensions};
use crate::classes::partial::{Lit, Literal, Rung, Statement};
use crate::model::{Length, Task};

/// With more boxes, the starts are tied to the pairs only once a model is whole.
const MAX_DIRECTED_BOXES: usize = 150;
/// A box whose start is asked for gets at most so many variables for it.
const MAX_WANTED_STARTS: usize = 128;

/// "If the conditions hold, box `to` starts at least `distance` after box `from`."
struct Difference {
    /// An unused place holds 0.
    conditions: [Lit; 2],
    axis: usize,
    from: usize,
    to: usize,
    distance: i128,
}

impl RunningExtensions<'_> {
    fn add_link(&mut self, lits: &[Lit]) {
        // The budget keeps the error.
        let _ = self.cuts.budget.spend(if self.linking == Linking::Full { 300 } else { 0 });
        self.waiting
            .push(Cut::of_positions(lits.iter().copied().filter(|&lit| lit != 0).collect()));
    }

    /// Whether a view has asked for starts that are yet to get their variables.
    pub(super) fn lacks_wanted_starts(&self) -> bool {
        matches!(self.linking, Linking::SparseWithStarts | Linking::Full)
            && self.vocabulary.wanted_starts() != self.granted_starts
    }

    /// Links all variables that the search does not have yet, and makes the further ones that this takes.
    pub(super) fn link_new_variables(&mut self, task: &Task) {
        if self.linking == Linking::None {
            return;
        }
        self.name_wanted_starts(task);
        let mut has_new_steps = BTreeSet::new();
        let mut pushing = BTreeSet::new();
        let mut variable = self.first_waiting;
        while variable < self.vocabulary.variables().end {
            match self.vocabulary.statement(variable) {
                Some(Statement::Before { axis, first, then }) => {
                    self.link_direction(variable, axis, first, then);
                    pushing.insert((axis, first, then));
                }
                Some(Statement::StartsFrom { axis, index, start }) => {
                    self.link_step(task, variable, axis, index, start);
                    if has_new_steps.insert((axis, index)) && self.linking == Linking::Full {
                        for other in (0..task.len())
                            .filter(|&other| other != index && task.len() <= MAX_DIRECTED_BOXES)
                        {
                            self.vocabulary.name(Statement::Before {
                                axis,
                                first: index,
                                then: other,
                            });
                            pushing.extend([(axis, index, other), (axis, other, index)]);
                        }
                    }
                }
                _ => {}
            }
            variable += 1;
        }
        if self.linking == Linking::Full {
            pushing
                .into_iter()
                .for_each(|(axis, first, then)| self.link_starts(task, axis, first, then));
        }
    }

    /// The starts of a gapless packing are the ones that matter most. Where those are many, it takes points that are evenly spread.
    fn name_wanted_starts(&mut self, task: &Task) {
        if !self.lacks_wanted_starts() {
            return;
        }
        let wanted = self.vocabulary.wanted_starts();
        let new = wanted & !std::mem::replace(&mut self.granted_starts, wanted);
        for axis in (0..task.dimension()).filter(|&axis| new >> axis & 1 == 1) {
            for index in 0..task.len() {
                if self.vocabulary.ladder(axis, index).least.is_some() {
                    continue;
                }
                let latest = task.container()[axis].saturating_sub(task.least_length(index, axis));
                let count = latest.min(MAX_WANTED_STARTS as Length);
                let spread = || (1..=count).map(|step| latest / count * step).collect();
                let normal =
                    task.normal_starts(index, axis, MAX_WANTED_STARTS).filter(|_| count < latest);
                for start in normal.unwrap_or_else(spread).into_iter().filter(|&start| start > 0) {
                    self.vocabulary.name(Statement::StartsFrom { axis, index, start });
                }
            }
        }
    }

    fn link_direction(&mut self, variable: Lit, axis: usize, first: usize, then: usize) {
        let edge = self.space.edge(axis, first, then);
        let reverse = self.vocabulary.name(Statement::Before { axis, first: then, then: first });
        self.add_link(&[-variable, -edge]);
        // Of two new directions, the earlier writes the clauses about both.
        if variable < reverse || reverse < self.first_waiting {
            self.add_link(&[edge, variable, reverse]);
            self.add_link(&[-variable, -reverse]);
        }
    }

    fn link_step(&mut self, task: &Task, variable: Lit, axis: usize, index: usize, start: Length) {
        let ladder = self.vocabulary.ladder(axis, index);
        let rank = ladder.rank(start);
        let sooner = ladder.steps[..rank].last().map(|step| step.variable);
        // A new neighbour links to this one by itself.
        let later = ladder
            .steps
            .get(rank + 1)
            .map(|step| step.variable)
            .filter(|&later| later < self.first_waiting);
        sooner.into_iter().for_each(|sooner| self.add_link(&[-variable, sooner]));
        later.into_iter().for_each(|later| self.add_link(&[-later, variable]));
        let is_too_long = |&&(length, _): &&(Length, Lit)| start + length > task.container()[axis];
        if let Some(&(_, turn)) = self.space.turns.longer(index, axis).iter().find(is_too_long) {
            self.add_link(&[-variable, -turn]);
        }
    }

    /// The lengths that a box can have, each with the variable for "at least so long", or 0 for the least.
    fn lengths(&self, task: &Task, axis: usize, index: usize) -> Vec<(Length, Lit)> {
        let longer = self.space.turns.longer(index, axis).iter().copied();
        std::iter::once((task.least_length(index, axis), 0)).chain(longer).collect()
    }

    fn link_starts(&mut self, task: &Task, axis: usize, from: usize, to: usize) {
        let Some(before) = self.vocabulary.before(axis, from, to) else { return };
        for (length, turn) in self.lengths(task, axis, from) {
            let difference =
                Difference { conditions: [before, turn], axis, from, to, distance: length as i128 };
            self.add_difference(task, difference, self.first_waiting);
        }
    }

    /// Writes the clauses of a difference that have a variable from `first_new` on. The others are known.
    fn add_difference(&mut self, task: &Task, difference: Difference, first_new: Lit) {
        let Difference { conditions: [condition, turn], axis, from, to, distance } = difference;
        let source = self.vocabulary.ladder(axis, from);
        let target = self.vocabulary.ladder(axis, to);
        let latest = task.container()[axis].saturating_sub(task.least_length(to, axis));
        let steps = source.steps.iter().map(|step| (step.start, step.variable));
        let mut clauses = Vec::new();
        let mut known = Rung::Always;
        for (start, reached) in std::iter::once((source.least.unwrap_or(0), 0)).chain(steps) {
            let pushed = start.saturating_add_signed(distance);
            let implied = if pushed > latest { Rung::Never } else { target.implied(pushed) };
            if std::mem::replace(&mut known, implied) != implied {
                clauses.push([-condition, -turn, -reached, implied.variable().unwrap_or(0)]);
            }
        }
        clauses.retain(|clause| clause.iter().any(|lit| lit.abs() >= first_new));
        clauses.iter().for_each(|clause| self.add_link(clause));
    }

    /// Whether some `before` or `starts_from` on this axis has a meaning in the formula.
    pub(super) fn has_positions(&self, task: &Task, axis: usize) -> bool {
        let has_starts = |index| {
            let ladder = self.vocabulary.ladder(axis, index);
            ladder.least.is_some() || !ladder.steps.is_empty()
        };
        (0..task.len()).any(has_starts) || self.vocabulary.befores(axis).next().is_some()
    }

    /// Whether the encoding has a variable for every start that any box can have on this axis.
    pub(super) fn has_all_starts(&self, task: &Task, axis: usize) -> bool {
        (0..task.len()).all(|index| self.vocabulary.ladder(axis, index).least.is_some())
    }

    /// Ties the pairs that an encoding has not `used` to its directions and starts. With `needs_p3`, those pairs get
    /// their clause for P3. Says whether the encoding speaks of every axis.
    pub fn link_to_encoding(&mut self, task: &Task, used: &[bool], needs_p3: bool) -> bool {
        let space = self.space.clone();
        let is_used = |axis, (a, b)| used[space.edge(axis, a, b) as usize];
        let mut speaks_of_all = true;
        for axis in 0..task.dimension() {
            if !self.has_positions(task, axis) {
                speaks_of_all &= task.len() < 2 || task.pairs().any(|pair| is_used(axis, pair));
                continue;
            }
            self.linking = Linking::Full;
            for (a, b) in task.pairs().filter(|&pair| !is_used(axis, pair)) {
                let edge = space.edge(axis, a, b);
                let directions = [(a, b), (b, a)].map(|(first, then)| {
                    self.vocabulary.name(Statement::Before { axis, first, then })
                });
                let own = Vec::from_iter(
                    directions.into_iter().filter(|&variable| variable < self.first_waiting),
                );
                own.iter().for_each(|&variable| self.add_link(&[-variable, -edge]));
                if let [forth, back] = own[..] {
                    self.add_link(&[edge, forth, back]);
                }
            }
        }
        for (a, b) in task.pairs().filter(|_| needs_p3) {
            self.add_link(&Vec::from_iter(
                (0..task.dimension()).map(|axis| -space.edge(axis, a, b)),
            ));
        }
        speaks_of_all
    }

    /// Rules out the starts that a lowered container has lost.
    pub fn link_to_walls(&mut self, task: &Task) {
        let axis = task.last_axis();
        for index in 0..task.len() {
            let ladder = self.vocabulary.ladder(axis, index);
            let too_late =
                (task.container()[axis] + 1).saturating_sub(task.least_length(index, axis));
            if let Some(&step) = ladder
                .steps
                .get(ladder.rank(too_late))
                .filter(|_| ladder.least.is_none() && self.linking != Linking::None)
            {
                self.add_link(&[-step.variable]);
            }
        }
    }

    /// Makes the literals of side constraints hold in the packing of every model, at whole positions. A search does that
    /// lazily, but a file cannot. The error is an axis on which the encoding lacks the starts for it.
    pub fn link_exactly(&mut self, task: &Task) -> Result<(), usize> {
        let Some(demands) = &self.demands else { return Ok(()) };
        let mut not_before = BTreeSet::new();
        for &Literal { statement, .. } in &demands.strict {
            match statement {
                Statement::Overlap { axis, a, b } => {
                    not_before.extend([(axis, a, b), (axis, b, a)])
                }
                Statement::Before { axis, first, then } => not_before.extend([(axis, first, then)]),
                _ => {}
            }
        }
        (0..task.dimension()).find(|&axis| !self.has_all_starts(task, axis)).map_or(Ok(()), Err)?;
        for (axis, first, then) in not_before {
            let before = self.vocabulary.name(Statement::Before { axis, first, then });
            let lengths = self.lengths(task, axis, first);
            // The first box ends after the other starts, and so it would if it were longer than it is.
            for (rank, &(length, _)) in lengths.iter().enumerate() {
                let no_longer = lengths.get(rank + 1).map_or(0, |&(_, longer)| -longer);
                let distance = 1 - length as i128;
                let difference = Difference {
                    conditions: [-before, no_longer],
                    axis,
                    from: then,
                    to: first,
                    distance,
                };
                self.add_difference(task, difference, 1);
            }
        }
        Ok(())
    }
}
