//! The variables for the start of one box on one axis.

use super::Lit;
use super::variable::{Values, value_of};
use crate::model::Length;

/// With more points than this for each step, a table of their ranks would take too much memory.
const MAX_POINTS_PER_STEP: Length = 32;

/// The variable for "the box starts at `start` or later".
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step {
    pub start: Length,
    pub variable: Lit,
}

/// What "the box starts at some point or later" comes to in the variables of a ladder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rung {
    Always,
    Step(Lit),
    Never,
}

impl Rung {
    pub fn variable(self) -> Option<Lit> {
        if let Self::Step(variable) = self { Some(variable) } else { None }
    }
}

/// A row of steps, each of which implies the one before, as in the order encoding.
///
/// A ladder is *complete* if an encoding has said that the box can start nowhere but at `least` and at its steps.
/// Any other point then stands for the next step, and needs no variable.
#[derive(Clone, Default)]
pub(crate) struct Ladder {
    /// The steps, by rising start.
    pub steps: Vec<Step>,
    /// The least start, if the ladder is complete.
    pub least: Option<Length>,
    /// The [rank](Self::rank) of each point up to the last step. Only a complete ladder with close steps has this.
    ranks: Vec<u32>,
}

impl Ladder {
    pub const EMPTY: Self = Self { steps: Vec::new(), least: None, ranks: Vec::new() };

    pub fn complete(least: Length, steps: Vec<Step>) -> Self {
        let is_dense = steps
            .last()
            .is_some_and(|last| last.start < MAX_POINTS_PER_STEP * steps.len() as Length);
        let mut ranks = Vec::new();
        for (rank, step) in (0..).zip(&steps).filter(|_| is_dense) {
            ranks.resize(step.start as usize + 1, rank);
        }
        Self { steps, least: Some(least), ranks }
    }

    /// The place of the first step that is not below `start`.
    #[inline]
    pub fn rank(&self, start: Length) -> usize {
        match usize::try_from(start).ok().and_then(|point| self.ranks.get(point)) {
            Some(&rank) => rank as usize,
            None => self.steps.partition_point(|step| step.start < start),
        }
    }

    /// What is equivalent to "the box starts at `start` or later", if anything is.
    #[inline]
    pub fn equivalent(&self, start: Length) -> Option<Rung> {
        match (self.least, self.steps.get(self.rank(start))) {
            (Some(least), _) if start <= least => Some(Rung::Always),
            (Some(_), None) => Some(Rung::Never),
            (Some(_), Some(step)) => Some(Rung::Step(step.variable)),
            (None, step) => {
                step.filter(|step| step.start == start).map(|step| Rung::Step(step.variable))
            }
        }
    }

    /// The strongest that follows from "the box starts at `start` or later".
    pub fn implied(&self, start: Length) -> Rung {
        let below = || {
            self.steps[..self.rank(start)]
                .last()
                .map_or(Rung::Always, |step| Rung::Step(step.variable))
        };
        self.equivalent(start).unwrap_or_else(below)
    }

    /// The greatest start that is known to be reached.
    pub fn earliest(&self, values: &Values) -> Length {
        let reached =
            self.steps.partition_point(|step| value_of(values, step.variable) == Some(true));
        self.steps[..reached].last().map_or(self.least.unwrap_or(0), |step| step.start)
    }

    /// The greatest start that is not ruled out, unless the ladder sets no limit.
    pub fn latest(&self, values: &Values) -> Option<Length> {
        let open =
            self.steps.partition_point(|step| value_of(values, step.variable) != Some(false));
        match self.least {
            Some(least) => Some(self.steps[..open].last().map_or(least, |step| step.start)),
            None => self.steps.get(open).map(|step| step.start - 1),
        }
    }
}
