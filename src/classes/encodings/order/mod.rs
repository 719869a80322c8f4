//! The order encoding of Soh, Inoue, Tamura, Banbara and Nabeshima (2010), in any dimension.
//!
//! A coordinate is a row of variables "at least `x`", one for each sum of sides `x`. Each pair has
//! variables "this box is before that one", of which one must be true on some axis. If `a` is 3 long,
//! "`a` is before `b`" and "`a` starts at 2 or later" imply "`b` starts at 5 or later". So unit propagation
//! pushes bounds along chains of boxes.

mod domains;
mod encoding;
mod fill;
mod written;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Encoder;
use crate::classes::backend;
use crate::classes::partial::Lit;
use crate::classes::shared::searched;
use crate::engine::{Engine, Lower, Run, Verdict};
use crate::model::{EngineOption, Features, Task};
use crate::support::budget::Stop;

pub(crate) use encoding::{OrderEncoding, Relation};
pub(crate) use fill::Fill;

pub(crate) struct Order;

impl Engine for Order {
    fn name(&self) -> &str {
        Encoder::name(self)
    }

    fn summary(&self) -> &str {
        Encoder::summary(self)
    }

    fn options(&self) -> Vec<EngineOption> {
        let fill = EngineOption::choice(
            "fill",
            &["plane", "true", "false"],
            "limits on the sum of the boxes across each column and row: up to two dimensions, always, or never",
        );

        [backend::options(), Encoder::options(self), vec![fill.needs("backend", &["cadical"])]]
            .concat()
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::ORDER | Features::FIXED | Features::LEEWAY
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let mut found = None;
        descend(&searched(task, run), run, &mut |packing| {
            found = Some(packing);
            None
        })?;
        Ok(found.map_or(Verdict::Infeasible, Verdict::Packed))
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        descend(task, run, lower)
    }
}

/// A packing in a lower container is one in the first, so all clauses and fill limits stay.
fn descend(task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
    let mut solver = backend::open_for(run, None)?;
    let stopwatch = run.budget.stopwatch();
    let encoding = OrderEncoding::new(task, run.flag("symmetry"), &mut *solver, &run.budget)?;
    let fill_clauses = Rc::new(Cell::new(0));
    let has_limits = run.flag("fill") || (run.option("fill") == "plane" && task.dimension() <= 2);
    if has_limits && run.option("backend") == "cadical" {
        let counter = fill_clauses.clone();
        let count = Box::new(move |_: &[Lit], _, _| counter.update(|count| count + 1));
        if let Some(fill) = Fill::new(task, &encoding, &mut *solver, count, &run.budget)? {
            solver.attach(vec![(fill.variables(), Rc::new(RefCell::new(fill)))]);
        }
    }
    run.count("encode_us", stopwatch.micros());
    let mut search = || {
        while let Some(model) = solver.solve()? {
            let Some(side) = lower(encoding.packing(&model)) else { break };
            encoding.limit(task.last_axis(), side, &mut *solver);
        }
        Ok(())
    };
    let ended = search();
    run.count_solver(&mut *solver);
    run.count("clauses_fill", fill_clauses.get());
    ended
}
