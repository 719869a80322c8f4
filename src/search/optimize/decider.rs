//! What answers the subproblems of an optimisation.

use std::sync::Arc;

use super::saving::Saver;
use crate::engine::{Engine, Run};
use crate::model::error::Error;
use crate::model::{Instance, Number, Packing, Placement, Problem, Scaled, Stats, Task};
use crate::search;
use crate::support::budget::{Budget, Stop};

/// Below this much work, starting threads costs more than they save.
const THREADED_WORK: u64 = 20_000_000;

/// An engine with its run: what answers the subproblems.
#[derive(Clone)]
pub(crate) struct Decider {
    pub engine: Arc<dyn Engine>,
    pub run: Run,
    pub known: Arc<Known>,
}

/// What a caller knows before the search.
#[derive(Clone, Default)]
pub(crate) struct Known {
    pub start: Option<Vec<Placement>>,
    pub cutoff: Option<Number>,
    /// No packing is better than this. It is taken on trust.
    pub bound: Option<Number>,
    pub saver: Option<Arc<Saver>>,
}

impl Decider {
    pub fn new(engine: Arc<dyn Engine>, run: Run) -> Self {
        Self { engine, run, known: Arc::default() }
    }

    /// The decider for a task's [`relaxed`](Task::relaxed) form.
    pub fn relaxed(&self) -> Self {
        Self::new(self.engine.clone(), Run { extensions: None, trace: None, ..self.run.clone() })
    }

    /// The seconds and the counts so far.
    pub fn measures(&self) -> (f64, Stats) {
        let mut stats = self.run.stats.lock().clone();
        stats.add("work", self.run.budget.spent());
        (self.run.budget.seconds(), stats)
    }

    /// The instance as a task, with the side constraints of the run.
    pub fn scaled<'a>(
        &self,
        instance: &'a Instance,
        problem: Problem,
    ) -> Result<Scaled<'a>, Error> {
        Scaled::under(self.run.extensions().side_constraint(), instance, problem)
    }

    pub fn within(&self, budget: &Budget) -> Self {
        Self {
            engine: self.engine.clone(),
            run: self.run.within(budget),
            known: self.known.clone(),
        }
    }

    /// A packing, or `None` if there is none.
    pub fn decide(&self, task: &Task) -> Result<Option<Packing>, Stop> {
        self.run.count("subproblems", 1);
        Ok(search::decide(&*self.engine, task, &self.run)?.into_packing(task))
    }

    /// Decides a task within some work, or gives `None` if that is not enough. An engine that declines ends the whole
    /// search.
    pub fn attempt(&self, task: &Task, work: u64) -> Result<Option<Option<Packing>>, Stop> {
        let attempt = self.run.budget.attempt(work, |budget| {
            let mut decider = self.within(budget);
            decider.run.threads = if work < THREADED_WORK { 1 } else { self.run.threads };
            match decider.decide(task) {
                Err(declined @ Stop::Declined(_)) => Ok(Err(declined)),
                other => other.map(Ok),
            }
        });
        attempt?.transpose()
    }

    /// Whether heuristics and root bounds may run; a named engine runs alone by default.
    pub fn presolves(&self) -> bool {
        self.run.flag("presolve")
    }
}
