//! What an engine is.

use super::{Evidence, NextProbe, Probe, Run, SatEngine};
use crate::model::{EngineOption, Features, Length, Packing, Task};
use crate::support::budget::Stop;

/// An engine's answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The boxes fit, each with this corner nearest the origin.
    Feasible(Vec<Vec<u128>>),
    /// The boxes do not fit.
    Infeasible,
    /// Feasible, with each box as it is turned.
    Packed(Packing),
    /// Infeasible, with the grounds for a certificate.
    Refuted(Evidence),
}

impl Verdict {
    /// The packing of `task` in either form of "feasible", or `None` for "infeasible".
    pub fn into_packing(self, task: &Task) -> Option<Packing> {
        match self {
            Self::Feasible(corners) => Some(task.packing(&corners)),
            Self::Packed(packing) => Some(packing),
            Self::Infeasible | Self::Refuted(_) => None,
        }
    }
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

    /// The features that a task may have. With any other, the engine is not asked.
    fn handles(&self) -> Features {
        Features::empty()
    }

    /// Whether it searches packing classes, and so takes families of clauses, branching rules and
    /// a trace. Only the built-in engines can, and those that hand their [`Run`] on to one.
    fn searches_classes(&self) -> bool {
        false
    }

    #[doc(hidden)]
    fn as_sat_engine(&self) -> Option<&dyn SatEngine> {
        None
    }

    /// Whether every "infeasible" of this run can be [`Verdict::Refuted`]. If not, the error says
    /// what is in the way.
    fn can_certify(&self, _run: &Run) -> Result<(), String> {
        Err("`auto`, `sat`, `ranges` and `scan` can".into())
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
        decide_downwards(self, task, run, &mut |packing| lower(packing.corners()))
    }

    /// [`descend`](Self::descend) with whole packings, which boxes that turn need.
    fn descend_packed(
        &self,
        task: &Task,
        run: &Run,
        lower: &mut dyn FnMut(Packing) -> Option<u128>,
    ) -> Result<(), Stop> {
        if task.has_turns() {
            return decide_downwards(self, task, run, lower);
        }
        self.descend(task, run, &mut |corners| lower(task.packing(&corners)))
    }
}

/// Asks for each side afresh.
pub(crate) fn decide_downwards<E: Engine + ?Sized>(
    engine: &E,
    task: &Task,
    run: &Run,
    lower: Lower,
) -> Result<(), Stop> {
    probes_downwards(task, lower, |first, next| probe_afresh(engine, task, first, run, next))
}

/// Puts a descent from the task's own side into the form of probes, which `answer` gets.
pub(crate) fn probes_downwards(
    task: &Task,
    lower: Lower,
    answer: impl FnOnce(Probe, NextProbe) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let highest = |side| Probe { side, is_highest: true };
    answer(highest(task.container()[task.last_axis()]), &mut |found| lower(found?).map(highest))
}

/// Decides each probe as a task of its own.
pub(crate) fn probe_afresh<E: Engine + ?Sized>(
    engine: &E,
    task: &Task,
    first: Probe,
    run: &Run,
    next: NextProbe,
) -> Result<(), Stop> {
    let mut probe = Some(first);
    while let Some(Probe { side, .. }) = probe {
        let task = task.with_side(task.last_axis(), side);
        if engine.as_sat_engine().is_some() {
            run.count("solvers", 1);
        }
        probe = next(engine.decide(&task, run)?.into_packing(&task));
    }
    Ok(())
}

/// Whether families of clauses and branching rules are options of an engine.
pub(crate) fn takes_families(engine: &dyn Engine) -> bool {
    engine.searches_classes() || engine.as_sat_engine().is_some()
}

pub(crate) type Lower<'a> = &'a mut dyn FnMut(Packing) -> Option<Length>;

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
    let descent = EngineOption::choice(
        "descent",
        &["linear", "bisect", "rising"],
        "the order of a strip's heights: just below the best packing, halfway to the bound, or at the bound",
    );
    let descent = descent.needs("presolve", &["false"]).giving_way();
    own.iter().cloned().chain(missing).chain([descent]).collect()
}
