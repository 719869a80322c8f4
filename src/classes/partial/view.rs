//! A partial class as an extension sees it.

use super::variable::{Values, value_of};
use super::vocabulary::fault;
use super::{ClassSpace, Literal, Meaning, Vocabulary, overlap};
use crate::model::{Packing, Task};

/// What a search has decided so far: on each axis, the pairs that overlap (E+), those that are
/// apart (E-), and those still open. Boxes and lengths are those of the [`Task`].
#[derive(Clone, Copy)]
pub struct PartialClass<'a> {
    pub(crate) task: &'a Task,
    pub(crate) space: &'a ClassSpace,
    pub(crate) values: &'a Values,
    pub(crate) vocabulary: &'a Vocabulary,
    /// The packing whose projections the values are, if they are any's.
    pub(crate) packing: Option<&'a Packing>,
}

impl<'a> PartialClass<'a> {
    /// Makes a view with no variables but those of pairs and turns.
    pub(crate) fn plain(task: &'a Task, space: &'a ClassSpace, values: &'a Values) -> Self {
        static NONE: Vocabulary = Vocabulary::EMPTY;
        Self { task, space, values, vocabulary: &NONE, packing: None }
    }

    /// The boxes and the container.
    pub fn task(&self) -> &'a Task {
        self.task
    }

    /// Whether a literal is true; `None` while it is open. A [`before`](crate::before) or
    /// [`starts_from`](crate::starts_from) that no clause has named stays open, until a side constraint
    /// is shown the packing that is about to be returned.
    ///
    /// # Panics
    /// If the task has no such axis or box, or a variable is from another search.
    pub fn value(&self, literal: Literal) -> Option<bool> {
        match self.vocabulary.meaning(self.task, self.space, literal) {
            Some(Meaning::Variable(lit)) => value_of(self.values, lit),
            Some(Meaning::Constant(holds)) => Some(holds),
            Some(Meaning::Unnamed) => {
                Some(literal.statement.holds_in(self.packing?)? == literal.holds)
            }
            None => panic!("{}", fault(self.task, literal)),
        }
    }

    /// E+ on an axis, each pair with the lower number first.
    pub fn overlapping(&self, axis: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        self.pairs(axis, 1)
    }

    /// E- on an axis.
    pub fn apart(&self, axis: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        self.pairs(axis, -1)
    }

    /// The pairs that are not yet decided on an axis.
    pub fn open(&self, axis: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        self.pairs(axis, 0)
    }

    fn pairs(&self, axis: usize, state: i8) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let dimension = self.task.dimension();
        assert!(axis < dimension, "the task has no axis {axis}");
        let class = *self;
        let has_state = move |&((a, b), number): &((usize, usize), usize)| {
            if class.space.layers.is_empty() {
                return class
                    .value(overlap(axis, a, b))
                    .map_or(0, |holds| if holds { 1 } else { -1 })
                    == state;
            }
            // A task's pair variables are numbered in this order, axis by axis.
            class.values[1 + number * dimension + axis] == state
        };
        self.task.pairs().zip(0..).filter(has_state).map(|(pair, _)| pair)
    }

    /// The earliest that a box can still start on an axis. `starts_from(axis, index, earliest)` is true.
    ///
    /// A SAT search that has no variables for the starts on this axis gets them after the first such question.
    /// `bnb` knows only the `starts_from` that clauses have named.
    pub fn earliest_start(&self, axis: usize, index: usize) -> u128 {
        self.start_in_packing(axis, index)
            .unwrap_or_else(|| self.vocabulary.ladder(axis, index).earliest(self.values))
    }

    /// The latest that a box can still start on an axis. `starts_from(axis, index, latest + 1)` is false.
    /// See [`earliest_start`](Self::earliest_start).
    pub fn latest_start(&self, axis: usize, index: usize) -> u128 {
        self.start_in_packing(axis, index).unwrap_or_else(|| {
            let at_wall =
                self.task.container()[axis].saturating_sub(self.task.least_length(index, axis));
            self.vocabulary
                .ladder(axis, index)
                .latest(self.values)
                .map_or(at_wall, |latest| latest.min(at_wall))
        })
    }

    /// The start of a box, rounded down, if the view shows a packing. Otherwise the search is asked for the starts.
    fn start_in_packing(&self, axis: usize, index: usize) -> Option<u128> {
        self.check(axis, index);
        if self.packing.is_none() && self.vocabulary.ladder(axis, index).least.is_none() {
            self.vocabulary.want_starts(axis);
        }
        Some(self.packing?.boxes[index].corner()[axis])
    }

    fn check(&self, axis: usize, index: usize) {
        assert!(
            axis < self.task.dimension() && index < self.task.len(),
            "the task has no box {index} on axis {axis}"
        );
    }

    /// The least length that a box can still have on an axis. Only turns change it.
    pub fn length(&self, axis: usize, index: usize) -> u128 {
        self.check(axis, index);
        let reached = self
            .space
            .turns
            .longer(index, axis)
            .iter()
            .rfind(|&&(_, variable)| self.values[variable as usize] > 0);
        reached.map_or_else(|| self.task.least_length(index, axis), |&(length, _)| length)
    }

    /// Whether nothing is open.
    pub fn is_whole(&self) -> bool {
        !self.values[1..=self.space.variables()].contains(&0)
            && self.vocabulary.variables().all(|variable| {
                value_of(self.values, variable).is_some()
                    || self.vocabulary.statement(variable).is_none()
            })
    }
}
