//! Whether the parts of one run agree: its status, objective, bound, times and improvements.

use super::Question;
use super::measured::{Measured, RunStatus};
use crate::model::error::{Result, ensure};
use crate::model::{Number, Problem};

impl Measured {
    /// A sweep writes no run that fails this, so one that does has been changed since.
    pub(super) fn check_consistency(&self, question: Question) -> Result<()> {
        let times = [self.wall_s, self.cpu_s].into_iter().chain(self.seconds).chain(self.encode_s);
        ensure!(times.chain(self.check_s).all(|seconds| seconds >= 0.0), "it has a negative time");
        let Some(problem) = question.optimisation() else {
            let has_values =
                self.objective.is_some() || self.bound.is_some() || !self.improvements.is_empty();
            ensure!(
                !has_values && self.status != RunStatus::Optimal,
                "`{question}` has no objective"
            );
            return Ok(());
        };
        let Some(objective) = &self.objective else {
            ensure!(!self.status.has_packing(), "it has no objective");
            ensure!(self.improvements.is_empty(), "it has improvements and no packing");
            return Ok(());
        };
        ensure!(self.has_packing(), "it has the objective {objective}");
        match &self.bound {
            Some(bound) if self.status == RunStatus::Optimal => {
                ensure!(bound == objective, "its bound {bound} is not its objective {objective}")
            }
            Some(bound) => ensure!(
                !problem.prefers(objective, bound),
                "its objective {objective} beats its bound {bound}"
            ),
            None => ensure!(self.status != RunStatus::Optimal, "it has no bound"),
        }
        self.check_improvements(problem, objective)
    }

    /// They lead up to the run's own objective and bound, and never past them.
    fn check_improvements(&self, problem: Problem, objective: &Number) -> Result<()> {
        for (number, step) in self.improvements.iter().enumerate() {
            ensure!(
                !problem.prefers(&step.objective, objective),
                "improvement {number} has the objective {}, and its packing only {objective}",
                step.objective
            );
            let last_bound = self.bound.as_ref().unwrap_or(objective);
            ensure!(
                !problem.prefers(last_bound, &step.bound),
                "improvement {number} has the bound {}, which is past {last_bound}",
                step.bound
            );
            let earlier = self.improvements[..number].last();
            let goes_back = earlier.is_some_and(|earlier| {
                step.seconds < earlier.seconds
                    || problem.prefers(&earlier.objective, &step.objective)
                    || problem.prefers(&step.bound, &earlier.bound)
            });
            ensure!(
                step.seconds >= 0.0 && !goes_back,
                "improvement {number} goes back in time or in value"
            );
        }
        Ok(())
    }

    /// The tightest bound that it claims.
    pub(super) fn claimed_bound(&self) -> Option<&Number> {
        self.bound.as_ref().or(self.improvements.last().map(|step| &step.bound))
    }
}
