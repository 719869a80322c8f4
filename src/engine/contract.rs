//! What an engine is.

use super::{EngineOption, Run};
use crate::budget::Stop;
use crate::model::{Length, Positions, Task};

/// An engine's answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// For each box of the task, its corner nearest the origin.
    Feasible(Vec<Vec<u128>>),
    /// The boxes do not fit.
    Infeasible,
}

/// A way to decide whether boxes fit. It works in `solve`, in sweeps and under every problem.
///
/// An engine never prints, reads a file or looks at a clock. It calls [`Run::spend`] as it goes.
/// Its packings are verified; its "infeasible" is believed. See `examples/custom_engine.rs`.
pub trait Engine: Send + Sync {
    /// The name for `--engine` and for sweep specs.
    fn name(&self) -> &str;

    /// One line for `packclass engines`.
    fn summary(&self) -> &str {
        ""
    }

    /// The options that [`Run`] will hold. `presolve` is there without being listed.
    fn options(&self) -> Vec<EngineOption> {
        Vec::new()
    }

    /// Decides the task, or says why it stopped.
    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop>;

    /// Solves a strip from above. Each packing goes to `lower`, which answers with the next side
    /// of the last axis to try, or with `None` to end. Returns when a side is infeasible.
    /// An engine that can carry what it learned to a lower side does better than this default.
    fn descend(
        &self,
        task: &Task,
        run: &Run,
        lower: &mut dyn FnMut(Vec<Vec<u128>>) -> Option<u128>,
    ) -> Result<(), Stop> {
        let mut task = task.clone();
        while let Verdict::Feasible(positions) = self.decide(&task, run)? {
            let Some(side) = lower(positions) else { break };
            task = task.with_side(task.last_axis(), side);
        }
        Ok(())
    }
}

pub(crate) type Lower<'a> = &'a mut dyn FnMut(Positions) -> Option<Length>;

/// `decide` for an engine whose search is its `descend`.
pub(super) fn decide_by_descent(
    engine: &dyn Engine,
    task: &Task,
    run: &Run,
) -> Result<Verdict, Stop> {
    let mut verdict = Verdict::Infeasible;
    engine.descend(task, run, &mut |positions| {
        verdict = Verdict::Feasible(positions);
        None
    })?;
    Ok(verdict)
}

/// An engine's own options, then those that all engines have.
pub(crate) fn all_options(engine: &dyn Engine) -> Vec<EngineOption> {
    let own = engine.options();
    let shared = [
        EngineOption::flag("presolve", false, "try bounds, lifting and heuristics first"),
        EngineOption::choice(
            "bins",
            &["assign", "strip"],
            "bin packing by assignments, or as a strip in d+1 dimensions",
        ),
    ];
    let missing =
        shared.into_iter().filter(|option| own.iter().all(|other| other.name != option.name));
    own.iter().cloned().chain(missing).collect()
}
