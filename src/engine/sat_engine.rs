//! What the optimisers can ask of an engine that keeps a SAT solver from one question to the next.

use super::Run;
use crate::model::{Layout, Length, Packing, Problem, Task, WholeProblem};
use crate::support::budget::Stop;

/// A side of the last axis, for which an engine is to decide a strip.
#[derive(Clone, Copy)]
pub struct Probe {
    pub side: Length,
    /// Whether no later probe will be higher, so that clauses for this side can stay for good.
    pub is_highest: bool,
}

/// Gets the answer to a probe, and gives the next one, or `None` to end.
pub(crate) type NextProbe<'a> = &'a mut dyn FnMut(Option<Packing>) -> Option<Probe>;

/// Gets a packing with its cost, and says whether a better one is still wanted.
pub(crate) type Offer<'a> = &'a mut dyn FnMut(u128, Vec<Layout>) -> bool;

/// Only packclass's own engines have this. They also take families of clauses.
pub trait SatEngine {
    /// Answers probes in any order. None is higher than the container of `task`.
    fn probe(&self, task: &Task, first: Probe, run: &Run, next: NextProbe) -> Result<(), Stop>;

    /// Whether it has one formula for the whole problem.
    fn states(&self, _problem: Problem, _run: &Run) -> bool {
        false
    }

    /// Offers ever better packings of a problem that it [states](Self::states). Returns a bound on the cost.
    fn minimise(&self, whole: &WholeProblem, _run: &Run, _offer: Offer) -> Result<u128, Stop> {
        Ok(whole.least_cost)
    }
}
