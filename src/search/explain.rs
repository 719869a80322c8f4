//! Shrinks boxes that do not fit to a minimal set that already does not.

use std::collections::BTreeMap;

use serde::Serialize;

use super::optimize::Decider;
use super::solver::Solver;
use super::solving::{solve_with, unwatched};
use crate::model::error::{Error, Result, refuse};
use crate::model::{Instance, Invariants, Problem, Status, Task};
use crate::support::budget::Stop;

/// Boxes that already do not fit; see [`Solver::explain`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Whether every smaller part of them fits. It is false if a limit cut the search short.
    pub minimal: bool,
    /// The items that do not fit, in the order of the instance.
    pub items: Vec<Copies>,
}

/// Some copies of one item.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Copies {
    /// The index into the instance's items.
    pub item: usize,
    /// How many of its copies.
    pub count: usize,
}

impl Explanation {
    /// The item of each box.
    pub(crate) fn boxes(&self) -> Vec<usize> {
        self.items
            .iter()
            .flat_map(|copies| std::iter::repeat_n(copies.item, copies.count))
            .collect()
    }
}

impl Solver {
    /// For boxes that do not fit, a minimal set of them that already does not. It need not be the
    /// smallest. Any other status is an error. The limits hold for the solve and the shrinking together.
    ///
    /// ```
    /// use packclass::{Instance, Item, Solver};
    /// let instance = Instance::new([5, 5], vec![Item::new([1, 1]), Item::new([3, 3]).times(3)]);
    /// let found = Solver::new().explain(&instance)?;
    /// assert!(found.minimal && found.items.len() == 1);
    /// assert_eq!((found.items[0].item, found.items[0].count), (1, 2));
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn explain(&self, instance: &Instance) -> Result<Explanation, Error> {
        let decider = self.start()?;
        let problem = self.problem_for(instance);
        can_explain(&decider, instance, problem)?;
        let outcome = solve_with(&decider, instance, problem, unwatched())?.unless_bug()?;
        if outcome.status != Status::Infeasible {
            refuse!(
                "only boxes that do not fit have an explanation, and the status for `{problem}` is `{}`",
                outcome.status
            );
        }
        explain(&decider, instance, problem)
    }
}

pub(crate) fn can_explain(decider: &Decider, instance: &Instance, problem: Problem) -> Result<()> {
    instance.need_one_container(problem, "an explanation")?;
    if decider.known.cutoff.is_some() {
        refuse!("an explanation is about boxes that do not fit, so it takes no cutoff");
    }
    if problem == Problem::Knapsack {
        refuse!(
            "an explanation is about boxes that do not fit, and a knapsack may leave boxes out"
        );
    }
    Ok(())
}

/// The instance must be infeasible.
pub(crate) fn explain(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
) -> Result<Explanation> {
    let scaled = decider.scaled(instance, problem)?;
    if let Some(item) = scaled.oversized {
        return Ok(Explanation { minimal: true, items: vec![Copies { item, count: 1 }] });
    }
    let mut misfit: Vec<usize> = (0..scaled.task.len()).collect();
    let minimal = match minimal_misfit(&scaled.task, decider, &mut misfit) {
        Err(Stop::Bug(fault)) => return Err(Error::check(fault)),
        ended => ended.is_ok(),
    };
    let mut counts = BTreeMap::new();
    misfit.into_iter().for_each(|index| *counts.entry(scaled.task.item(index)).or_default() += 1);
    Ok(Explanation {
        minimal,
        items: counts.into_iter().map(|(item, count)| Copies { item, count }).collect(),
    })
}

/// Removes boxes from `misfit`, which does not fit, while that stays so. When it returns without
/// an error, every proper subset fits. Hard questions wait until the easy ones have shrunk the set.
fn minimal_misfit(task: &Task, decider: &Decider, misfit: &mut Vec<usize>) -> Result<(), Stop> {
    if !task.keeps(Invariants::SUBSETS) {
        return Err(Stop::Declined("boxes that do not fit may fit together with others".into()));
    }
    // A box without which a set fits is needed in every subset of it too.
    let mut needed = vec![false; task.len()];
    let mut work = 1_000_000u64;
    while misfit.iter().any(|&index| !needed[index]) {
        for place in (0..misfit.len()).rev() {
            if needed[misfit[place]] {
                continue;
            }
            let mut rest = misfit.clone();
            let index = rest.remove(place);
            decider.run.spend(100 * rest.len() as u64)?;
            match decider.attempt(&task.subset(&rest), work)? {
                Some(None) => *misfit = rest,
                Some(Some(_)) => needed[index] = true,
                None => {}
            }
        }
        work = work.saturating_mul(4);
    }
    Ok(())
}
