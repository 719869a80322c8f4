//! The searches that `auto` gives a task to.

use std::sync::LazyLock;

use super::shares;
use crate::classes::bnb::Bnb;
use crate::classes::formula::EncodingEngine;
use crate::classes::sat::Sat;
use crate::engine::evidence::Grounds;
use crate::engine::portfolio::{Member, Shares};
use crate::engine::{Engine, Run, Verdict, guard};
use crate::model::{Features, Options, Packing, Task};
use crate::search::axes::transposed;
use crate::search::bounds::{self, ScaledVolumes};
use crate::search::cells::{self, CellGrid};
use crate::search::heuristics::{self, Refill, Weights};
use crate::search::patterns::Patterns;
use crate::search::ranges::Ranges;
use crate::search::scan::Scan;
use crate::support::budget::Stop;

/// The multiplications that the member `bounds` may take for conservative scales.
const PRODUCTS_FOR_BOUNDS: usize = 3_000_000;

/// With less of the container filled, bar cuts cost more than they prune.
const NEARLY_TIGHT: f64 = 0.97;

pub(crate) const SAT: Sat = Sat { greedy: heuristics::greedy_strip };

static ORDER: LazyLock<EncodingEngine> = LazyLock::new(EncodingEngine::order);

static PROJECTED: LazyLock<EncodingEngine> = LazyLock::new(EncodingEngine::projected);

/// Past this many, the SAT formulas would take much memory and decide nothing.
const MANY_BOXES: usize = 64;

fn defaults(engine: &dyn Engine) -> Options {
    Options::defaults(&engine.options())
}

/// In the plane, `scan` and `ranges` run once along each axis. They know no guillotine cuts.
fn along_both_axes(engine: &'static dyn Engine, shares: Shares) -> [Member; 2] {
    let search = move |task: &Task, run: &Run| match task.is_guillotine() {
        true => without_cuts(engine, task, run),
        false => guard::ask(engine, task, run),
    };
    ["x", "y"].map(|axis| {
        Member::new(engine.name(), shares, search).with_options(defaults(engine).with("axis", axis))
    })
}

/// A member that cannot take the task drops out at its first turn.
pub(super) fn members(task: &Task, group: &str, run: &Run) -> Vec<Member> {
    if task.is_guillotine() {
        return guillotine_members(task, run);
    }
    let is_plane = task.dimension() == 2;
    let whole = |name| shares::of(group, name);
    // In two dimensions, some members run once per axis.
    let half = |name| whole(name).map(|share| share.div_ceil(2));

    let mut members = Vec::new();
    if heuristics::suits_blocks(task) {
        members.push(Member::new("blocks", shares::BLOCKS, blocks));
    }
    if is_plane {
        members.extend([
            Member::new("reorder", half("reorder"), reorder).random(),
            Member::new("reorder", half("reorder"), |task, run| transposed(task, run, reorder))
                .random(),
            Member::new("beam", whole("beam"), beam).random().with_options(run.options.clone()),
        ]);
    } else {
        members.push(Member::new("reorder", whole("reorder"), reorder).random());
    }
    members.push(Member::new("separate", whole("separate"), overlap_search).random());
    if Refill::suits(task) {
        members.push(Member::new("refill", whole("refill"), refill).random());
    }
    if CellGrid::few_kinds(task).is_some() {
        members.push(Member::new("cell_weights", shares::CELLS, cells::decide));
    }
    if run.certifying {
        members.extend(certifying_members(task));
        return members;
    }
    members.push(Member::engine("bnb", whole("bnb"), &Bnb, defaults(&Bnb).with("bars", "false")));
    if is_plane {
        members.extend(along_both_axes(&Scan, half("scan")));
        members.extend(along_both_axes(&Ranges, half("ranges")));
    }

    members.push(Member::new("bounds", shares::BOUNDS, slow_bounds));
    if task.len() <= MANY_BOXES {
        let has_bars = is_plane && !task.has_turns() && shares::volume(task) > NEARLY_TIGHT;
        let bars = if has_bars { "true" } else { "false" };
        let fill = if task.dimension() > 2 { "coordinates" } else { "false" };
        let lean = defaults(&SAT).with("phases", "keep").with("fill", fill).with("bars", bars);

        members.push(Member::engine(
            "projected",
            whole("projected"),
            &*PROJECTED,
            defaults(&*PROJECTED),
        ));
        members.push(Member::engine("sat", whole("sat"), &SAT, lean));
        let published = defaults(&*ORDER).with("fill", "false");
        members.push(Member::engine("order", whole("order"), &*ORDER, published));
        // Beside `projected` this one gains nothing, so it runs only if it is asked for by name.
        let superseded = if is_plane { "order" } else { "sat" };
        members.retain(|member| {
            member.name != superseded || task.is_ordered() || run.option("only") == superseded
        });
    }
    members
}

fn guillotine_members(task: &Task, run: &Run) -> Vec<Member> {
    let mut members = vec![Member::new("reorder", [8, 12, 12, 8], reorder).random()];
    if run.certifying {
        members.extend(certifying_members(task));
        return members;
    }
    members.extend([
        Member::engine("patterns", [12, 24, 24, 20], &Patterns, defaults(&Patterns)),
        Member::new("bounds", shares::BOUNDS, slow_bounds),
        Member::engine("bnb", [0, 1, 1, 2], &Bnb, defaults(&Bnb).with("bars", "false")),
    ]);
    if task.dimension() == 2 {
        members.extend(along_both_axes(&Scan, [1, 2, 2, 2]));
        members.extend(along_both_axes(&Ranges, [1, 2, 2, 2]));
    }

    if task.len() <= MANY_BOXES {
        members.push(Member::engine("sat", [0, 2, 6, 10], &SAT, defaults(&SAT)));
    }
    members
}

/// The members whose refutations come with evidence. A small tree is far cheaper than the start of a SAT solver.
fn certifying_members(task: &Task) -> Vec<Member> {
    let mut members = Vec::new();
    let along_an_axis: [(&'static dyn Engine, _); 2] =
        [(&Ranges, [30; 4]), (&Scan, [5, 10, 10, 10])];
    for (engine, shares) in along_an_axis {
        if task.dimension() == 2
            && engine.handles().contains(task.features() - Features::GUILLOTINE)
        {
            members.extend(along_both_axes(engine, shares));
        }
    }

    members.push(Member::engine(
        "sat",
        if members.is_empty() { [60; 4] } else { [0, 30, 30, 30] },
        &SAT,
        defaults(&SAT),
    ));
    members.push(Member::new("bounds", shares::BOUNDS, certified_bounds));
    members
}

fn certified_bounds(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let witness = bounds::witness(task, 2, bounds::Effort::Full, &run.budget)?;
    witness
        .map(|witness| Verdict::Refuted(Grounds::Bound(witness).into()))
        .ok_or_else(|| Stop::Declined("no bound decides".into()))
}

/// Boxes that do not fit freely cannot be cut either. A free packing counts only if it happens to be cuttable.
fn without_cuts(engine: &dyn Engine, task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let mut free = task.clone();
    free.constraints.guillotine = false;
    let verdict = guard::ask(engine, &free, run)?;
    match verdict.clone().into_packing(&free) {
        None => Ok(verdict),
        Some(packing) if task.is_packed_by(&packing) => Ok(Verdict::Packed(packing)),
        Some(_) => Err(Stop::Declined("its packing cannot be cut from wall to wall".into())),
    }
}

fn beam(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    heuristics::beam_search(task, Weights::of(&run.options), run.seed, &run.budget)
        .map(Verdict::Packed)
}

fn overlap_search(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    heuristics::overlap_search(task, run.seed, &run.budget).map(Verdict::Packed)
}

fn reorder(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    heuristics::reorder(task, run.seed, &run.budget).map(Verdict::Packed)
}

fn refill(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    heuristics::refill(task, run.seed, &run.budget).map(Verdict::Packed)
}

fn blocks(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let mut fullest = Vec::new();
    heuristics::block_patterns(task, &run.budget, |layout| fullest = layout)?;
    let whole = (fullest.len() == task.len()).then(|| Verdict::Packed(Packing::of(fullest)));
    whole.ok_or_else(|| Stop::Declined("no block pattern holds all boxes".into()))
}

fn slow_bounds(task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let largest = ScaledVolumes::new(task, PRODUCTS_FOR_BOUNDS).largest(&run.budget)?;
    if largest.containers > 1 || bounds::refuted_from(largest.scales, task, &run.budget)? {
        return Ok(Verdict::Infeasible);
    }
    Err(Stop::Declined("no bound decides".into()))
}
