//! The searches of one optimisation, which take turns and share the best packing and bound.

use super::{Best, Decider};
use crate::budget::{Scheduler, Stop};

const FIRST_SLICE: u64 = 100_000;
const LONGEST_SLICE: u64 = 10_000_000;

/// A search's share of the work, given the work that all have done so far.
type Share = Box<dyn Fn(u64) -> u64>;

pub(super) struct Crew<'a> {
    scheduler: Scheduler<Share, ()>,
    decider: &'a Decider,
    best: &'a Best,
}

impl<'a> Crew<'a> {
    pub fn new(decider: &'a Decider, best: &'a Best) -> Self {
        Self {
            scheduler: Scheduler::new(&decider.run.budget, FIRST_SLICE, LONGEST_SLICE),
            decider,
            best,
        }
    }

    pub fn add(
        &mut self,
        share: impl Fn(u64) -> u64 + 'static,
        search: impl FnOnce(&Decider, &Best) -> Result<(), Stop> + 'static,
    ) {
        let (decider, best) = (self.decider.clone(), self.best.clone());
        self.scheduler.add(Box::new(share), move |budget| search(&decider.within(budget), &best));
    }

    /// Runs until packing and bound meet. If one search declines, the others go on.
    pub fn run(mut self) -> Result<(), Stop> {
        let (budget, mut refusal) = (&self.decider.run.budget, Ok(()));
        let start = budget.spent();
        while !self.best.is_closed() {
            if self.scheduler.is_empty() {
                return refusal;
            }
            if let Some((_, Err(stop))) =
                self.scheduler.advance(|share| share(budget.spent() - start))?
            {
                refusal = Err(stop);
            }
        }
        Ok(())
    }
}
