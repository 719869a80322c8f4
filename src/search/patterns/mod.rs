//! Guillotine packings built from the bottom up, best first (Viswanathan and Bagchi 1993).
//!
//! A *pattern* is one box, or two patterns side by side. It counts only by its size and by how many boxes of each
//! kind it has. Its bound is its value, and the most that the rest of the container can add. The search takes the
//! pattern with the highest bound, and joins it with all that it has taken before. Every part of a better packing has
//! a bound above the best one's value, so when no such pattern is left, the best is optimal.

mod bound;
mod cuts;
mod kinds;
mod multipliers;
mod search;
#[cfg(test)]
mod tests;
mod tuning;

use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{Engine, Run, Verdict};
use crate::model::{Features, Layout, Method, Packing, Task, method};
use crate::support::budget::Stop;
use bound::Bound;
use kinds::Kinds;
use multipliers::Multipliers;
use search::{Ending, Search};

pub(crate) use search::Record;

const PATTERNS: Method = method!("building patterns", TURNS, WEIGHTS, GUILLOTINE);

/// The most valuable guillotine packing of some of the boxes.
pub(crate) struct PatternSearch {
    kinds: Kinds,
    /// The tightest so far, and one with no multipliers.
    bounds: RefCell<Rc<[Rc<Bound>; 2]>>,
}

impl PatternSearch {
    pub fn new(task: &Task, values: &[u128]) -> Result<Self, Stop> {
        PATTERNS.admit(task)?;
        if !task.is_guillotine() {
            return Err(Stop::Declined("patterns are only for guillotine cuts".into()));
        }
        let kinds = Kinds::new(task, values)?;
        let bounds = [Bound::by_volume(&kinds), Bound::by_density(&kinds)].map(Rc::new);
        Ok(Self { bounds: Rc::new(bounds).into(), kinds })
    }

    fn search(
        &self,
        limits: search::Limits,
        record: &dyn Record,
        run: &Run,
    ) -> Result<Ending, Stop> {
        let bounds = self.bounds.borrow().clone();
        match self.kinds.container.len() {
            2 => Search::<2>::new(&self.kinds, &bounds, limits, record, run).run(),
            _ => Search::<3>::new(&self.kinds, &bounds, limits, record, run).run(),
        }
    }

    /// Searches and tightens the bounds in turns, each time with more work, until they are as tight as they get.
    pub fn prove(&self, record: &dyn Record, run: &Run) -> Result<(), Stop> {
        let mut multipliers =
            Multipliers::new(&self.kinds, self.bounds.borrow()[0].multipliers.clone());
        let mut work = multipliers.as_ref().map_or(u64::MAX, Multipliers::step_work);
        loop {
            let deadline = run.budget.spent().saturating_add(work);
            match self.search(
                search::Limits { per_size: usize::MAX, stops: &|| run.budget.spent() > deadline },
                record,
                run,
            )? {
                Ending::Exhausted => return Ok(()),
                Ending::Incomplete => {
                    return Err(Stop::Declined(
                        "the patterns have reached their limit of memory".into(),
                    ));
                }
                Ending::Stopped => {}
            }
            let Some(multipliers) = &mut multipliers else { continue };
            work = work.saturating_mul(tuning::GROWTH);
            let known = self.bounds.borrow().clone();
            let plain = if known[1].has_table() {
                known[1].clone()
            } else {
                multipliers.plain_bound(&run.budget)?.into()
            };
            multipliers.improve(self.kinds.coarse(record.to_beat()), work, &run.budget)?;
            self.bounds.replace(Rc::new([multipliers.bound(&run.budget)?.into(), plain]));
            work = if multipliers.has_converged() { u64::MAX } else { work };
        }
    }

    /// Looks for packings by the exact search, with only a few patterns of each size, and then with more. It begins
    /// again with each new bound.
    pub fn improve(&self, record: &dyn Record, run: &Run) -> Result<(), Stop> {
        let mut per_size = 1;
        loop {
            let bounds = self.bounds.borrow().clone();
            let stops = || !Rc::ptr_eq(&bounds, &self.bounds.borrow());
            match self.search(search::Limits { per_size, stops: &stops }, record, run)? {
                Ending::Incomplete if per_size < tuning::MOST_PER_SIZE => per_size *= 2,
                Ending::Stopped => per_size = per_size.div_ceil(4),
                _ => return Ok(()),
            }
        }
    }
}

pub(crate) struct Patterns;

/// All boxes, or nothing.
struct Decision {
    total: u128,
    found: RefCell<Option<Layout>>,
}

impl Record for Decision {
    fn to_beat(&self) -> u128 {
        if self.found.borrow().is_some() { self.total } else { self.total - 1 }
    }

    fn offer(&self, _: u128, layout: Layout) {
        self.found.replace(Some(layout));
    }

    fn prove(&self, _: u128) {}
}

impl Engine for Patterns {
    fn name(&self) -> &str {
        "patterns"
    }

    fn summary(&self) -> &str {
        "builds guillotine patterns from the bottom up, in two or three dimensions"
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::GUILLOTINE
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let values = Vec::from_iter(
            kinds::volumes(task).into_iter().map(|volume| u128::from(volume.max(1))),
        );
        let decision = Decision { total: values.iter().sum(), found: None.into() };
        PatternSearch::new(task, &values)?.prove(&decision, run)?;
        Ok(decision
            .found
            .take()
            .map_or(Verdict::Infeasible, |layout| Verdict::Packed(Packing::of(layout))))
    }
}
