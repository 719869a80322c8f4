//! The searches of one optimisation, which take turns and share the best packing and bound.

use std::rc::Rc;

use super::{Best, Decider};
use crate::support::budget::{Scheduler, Stop};

/// The work per share in the first round, and in the longest.
const FIRST_SLICE: u64 = 50_000;
const LONGEST_SLICE: u64 = 3_000_000;

pub(super) struct Portfolio<'a> {
    scheduler: Scheduler<(), ()>,
    decider: &'a Decider,
    best: &'a Best,
}

impl<'a> Portfolio<'a> {
    pub fn new(decider: &'a Decider, best: &'a Best) -> Self {
        Self {
            scheduler: Scheduler::new(&decider.run.budget, FIRST_SLICE, LONGEST_SLICE),
            decider,
            best,
        }
    }

    /// Adds a search that a second seed does not speed up. The worker that takes `piece` runs it, and little else.
    pub fn add_once<I: 'static>(
        &mut self,
        name: &str,
        piece: usize,
        share: impl Fn(u64) -> u64 + 'static,
        input: &Rc<I>,
        search: impl FnOnce(&I, &Decider, &Best) -> Result<(), Stop> + 'static,
    ) {
        let worker = self.best.worker();
        if worker.takes(piece) {
            self.add(name, move |spent| share(spent) * worker.of.pow(2) as u64, input, search);
        }
    }

    /// `share` gets the work that all searches have done so far.
    pub fn add<I: 'static>(
        &mut self,
        name: &str,
        share: impl Fn(u64) -> u64 + 'static,
        input: &Rc<I>,
        search: impl FnOnce(&I, &Decider, &Best) -> Result<(), Stop> + 'static,
    ) {
        if self.decider.run.options.find("without") == Some(name) {
            return;
        }
        let input = input.clone();
        let decider = self.decider.clone();
        let best = self.best.clone();
        self.scheduler.add((), share, move |budget| search(&input, &decider.within(budget), &best));
    }

    /// Runs until packing and bound meet. If one search declines, the others go on.
    pub fn run(self) -> Result<(), Stop> {
        let closed = self.scheduler.run(|_, _| {
            self.best.exchange();
            Ok(self.best.is_closed().then_some(()))
        });
        closed.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::solver::Solver;

    /// One search finds a packing, one proves it best, one declines, and one never ends.
    fn optimise(without: &str) -> (Result<(), Stop>, bool) {
        let decider = Solver::new().set("without", without).work_limit(10_000_000).start().unwrap();
        let best = Best::new(false, |_, _| {});
        let input = Rc::new(7);
        let mut portfolio = Portfolio::new(&decider, &best);
        portfolio.add("beam", |_| 1, &input, |_, _, _| Err(Stop::Declined("no".into())));
        portfolio.add(
            "ruin",
            |_| 1,
            &input,
            |&value, decider, best| {
                best.offer(value, Vec::new);
                (0..u64::MAX).try_for_each(|_| decider.run.spend(1_000))
            },
        );
        portfolio.add_once(
            "bounds",
            0,
            |spent| u64::from(spent > 1_000_000),
            &input,
            |&value, _, best| {
                best.prove(value);
                Ok(())
            },
        );
        (portfolio.run(), best.is_closed())
    }

    #[test]
    fn it_ends_when_packing_and_bound_meet_or_else_says_why() {
        assert_eq!(optimise("none"), (Ok(()), true));
        assert_eq!(optimise("bounds"), (Err(Stop::WorkLimit), false));
        assert_eq!(optimise("ruin"), (Err(Stop::Declined("no".into())), false));
    }
}
