//! The order encoding of Soh, Inoue, Tamura, Banbara and Nabeshima, in any dimension.

mod domains;
mod encoding;

use super::hosting::searched;
use super::{Engine, EngineOption, Lower, Run, Verdict, decide_by_descent};
use crate::budget::Stop;
use crate::model::{Features, Task};
use crate::sat::{self, BACKENDS};
pub(crate) use encoding::{OrderEncoding, Relation};

pub(crate) struct Order;

impl Engine for Order {
    fn name(&self) -> &str {
        "order"
    }

    fn summary(&self) -> &str {
        "coordinates in the order encoding, for a SAT solver"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![
            EngineOption::choice("backend", BACKENDS, "the SAT solver"),
            EngineOption::flag(
                "symmetry",
                true,
                "order identical boxes, and keep the largest from mirroring",
            ),
        ]
    }

    fn handles(&self) -> Features {
        Features::KNOWN
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        decide_by_descent(self, &searched(task, run), run)
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        let mut solver = sat::backend(run.option("backend"), run.seed, &run.budget, None);
        let encoding = OrderEncoding::new(task, run.flag("symmetry"), &mut *solver, &run.budget)?;
        let mut descend = || {
            while let Some(model) = solver.solve()? {
                let Some(side) = lower(encoding.packing(&model)) else { break };
                encoding.limit(task.last_axis(), side, &mut *solver);
            }
            Ok(())
        };
        let ended = descend();
        run.count_solver(&mut *solver);
        ended
    }
}
