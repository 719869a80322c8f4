//! `auto`: no method wins everywhere, so heuristics, bounds and engines share the work.

mod shares;

use super::bnb::Bnb;
use super::order::Order;
use super::sat::Sat;
use super::scan::{self, Scan};
use super::{Engine, EngineOption, Options, Run, Verdict, columns};
use crate::bounds::{self, ScaledVolumes};
use crate::budget::Stop;
use crate::heuristic;
use crate::model::{Features, Packing, Task};

use super::team::{Member, share_work};

/// The products that the full search over scales may take.
const SCALE_EFFORT: usize = 3_000_000;

/// With less of the container filled, bar cuts cost more than they prune.
const NEARLY_TIGHT: f64 = 0.97;

pub(crate) struct Auto;

impl Engine for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn summary(&self) -> &str {
        "bounds, heuristics and all engines, taking turns or side by side"
    }

    fn options(&self) -> Vec<EngineOption> {
        const ONLY: &[&str] = &[
            "all", "bounds", "blocks", "reorder", "beam", "separate", "scan", "columns", "bnb",
            "sat", "order",
        ];
        vec![
            EngineOption::flag("presolve", true, "try bounds, lifting and heuristics first"),
            EngineOption::choice("only", ONLY, "run a single member, to measure it"),
        ]
    }

    fn handles(&self) -> Features {
        Features::KNOWN
    }

    fn can_certify(&self, _: &Run) -> Result<(), String> {
        Ok(())
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let mut members = members(task, run.certifying);
        members.retain(|member| [member.name, "all"].contains(&run.option("only")));
        share_work(members, task, run)
    }
}

/// Past this many, the SAT formulas would take much memory and decide nothing.
const MANY_BOXES: usize = 64;

/// A member that cannot take the task drops out at its first turn.
fn members(task: &Task, certifying: bool) -> Vec<Member> {
    let flat = task.dimension() == 2;
    let [reordering, beam, separating, scanning, bnb, sat, order] = shares::of(task);
    let defaults = |engine: &dyn Engine| Options::defaults(&engine.options());

    let mut members = vec![Member::plain("reorder", reordering, reorder)];
    if flat {
        members.push(Member::plain("reorder", reordering, |task, run| {
            scan::transposed(task, run, reorder)
        }));
        members.push(Member::plain("beam", beam, |task, run| {
            heuristic::beam_search(task, run.seed, &run.budget).map(Verdict::Packed)
        }));
    }
    members.push(Member::plain("separate", separating, |task, run| {
        heuristic::separate(task, run.seed, &run.budget).map(Verdict::Packed)
    }));
    if heuristic::suits_blocks(task) {
        members.insert(0, Member::plain("blocks", shares::BLOCKS, blocks));
    }
    if certifying {
        members.push(Member::engine("sat", [60; 4], &Sat, defaults(&Sat)));
        return members;
    }
    members.push(Member::engine("bnb", bnb, &Bnb, defaults(&Bnb).with("bars", "false")));
    if flat {
        members.extend(["x", "y"].map(|axis| {
            Member::engine("scan", scanning, &Scan, defaults(&Scan).with("axis", axis))
        }));
    }
    if columns::suits(task, 0) {
        members.push(Member::plain("columns", shares::COLUMNS, columns::decide));
    }
    if columns::suits(task, 1) {
        members.push(Member::plain("columns", shares::COLUMNS, |task, run| {
            scan::transposed(task, run, columns::decide)
        }));
    }
    members.push(Member::plain("bounds", [3, 12, 12, 12], slow_bounds));
    if task.len() <= MANY_BOXES {
        members.extend([
            Member::engine(
                "sat",
                sat,
                &Sat,
                defaults(&Sat).with("phases", "keep").with("fill", "false").with(
                    "bars",
                    if flat && shares::volume(task) > NEARLY_TIGHT { "true" } else { "false" },
                ),
            ),
            Member::engine("order", order, &Order, defaults(&Order).with("fill", "false")),
        ]);
    }
    members
}

fn reorder(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    heuristic::reorder(task, run.seed, &run.budget).map(Verdict::Packed)
}

fn blocks(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let mut fullest = Vec::new();
    heuristic::block_patterns(task, &run.budget, |layout| fullest = layout)?;
    let whole = (fullest.len() == task.len()).then(|| Verdict::Packed(Packing::of(fullest)));
    whole.ok_or_else(|| Stop::Declined("no block pattern holds all boxes".into()))
}

fn slow_bounds(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let bars_overflow = |task: &Task| {
        Ok(bounds::bar_bound(task, &run.budget)? > task.container()[task.last_axis()])
    };
    if ScaledVolumes::new(task, SCALE_EFFORT).largest(&run.budget)?.containers > 1
        || bars_overflow(task)?
        || bars_overflow(&task.transposed())?
    {
        return Ok(Verdict::Infeasible);
    }
    Err(Stop::Declined("no bound decides".into()))
}
