//! Any encoding as an engine.

use std::sync::Arc;

use super::written::{Encoder, Written};
use crate::classes::backend::{self, Backend};
use crate::engine::{Engine, Lower, Run, Verdict};
use crate::model::{EngineOption, Features, Length, Task};
use crate::support::budget::Stop;

pub(crate) struct EncodingEngine(pub Arc<dyn Encoder>);

impl Engine for EncodingEngine {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn summary(&self) -> &str {
        self.0.summary()
    }

    fn options(&self) -> Vec<EngineOption> {
        [backend::options(), self.0.options()].concat()
    }

    fn handles(&self) -> Features {
        self.0.handles()
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let mut found = None;
        self.descend_packed(task, run, &mut |packing| {
            found = Some(packing);
            None
        })?;
        Ok(found.map_or(Verdict::Infeasible, Verdict::Packed))
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        let mut task = task.clone();
        loop {
            let mut solver = backend::open_for(run, None)?;
            let stopwatch = run.budget.stopwatch();
            let written = self.0.write(&task, &run.options, &mut *solver, &run.budget);
            run.count("encode_us", stopwatch.micros());
            let mut written = written?;
            let ended = self.descend_in(&mut *solver, &mut *written, &task, run, lower);
            run.count_solver(&mut *solver);
            run.stats.lock().merge(&written.counts());
            let Some(side) = ended? else { return Ok(()) };
            task = task.with_side(task.last_axis(), side);
        }
    }
}

impl EncodingEngine {
    /// Returns the side for which the task must be encoded afresh, if there is one.
    fn descend_in(
        &self,
        solver: &mut dyn Backend,
        written: &mut dyn Written,
        task: &Task,
        run: &Run,
        lower: Lower,
    ) -> Result<Option<Length>, Stop> {
        let mut task = task.clone();
        while let Some(model) = solver.solve()? {
            run.count("rounds", 1);
            if written.refine(&model, solver)? {
                continue;
            }
            let Some(packing) =
                written.decode(&model)?.filter(|packing| task.is_packed_by(packing))
            else {
                return Err(Stop::bug(format_args!(
                    "a model of `{}` gives no valid packing",
                    self.name()
                )));
            };
            let Some(side) = lower(packing) else { break };
            if !written.lower(side, solver)? {
                return Ok(Some(side));
            }
            task = task.with_side_and_all_shapes(task.last_axis(), side);
        }
        Ok(None)
    }
}
