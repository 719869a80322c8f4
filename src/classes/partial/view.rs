//! A partial class as an extension sees it.

use super::variable::{Values, value_of};
use super::vocabulary::fault;
use super::{ClassSpace, Literal, Meaning, Vocabulary};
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
        let values = self.values;
        let dimension = self.task.dimension();
        assert!(axis < dimension, "the task has no axis {axis}");
        // A task's pair variables are numbered in this order, axis by axis.
        let pairs = self.task.pairs();
        let states = values.iter().skip(1 + axis).step_by(dimension);
        pairs.zip(states).filter(move |entry| *entry.1 == state).map(|entry| entry.0)
    }

    /// The least length that a box can still have on an axis. Only turns change it.
    pub fn length(&self, axis: usize, index: usize) -> u128 {
        assert!(
            axis < self.task.dimension() && index < self.task.len(),
            "the task has no box {index} on axis {axis}"
        );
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
            && self.vocabulary.variables().all(|variable| value_of(self.values, variable).is_some())
    }
}
