//! Calls into an engine that may be a user's, and faulty.
//!
//! No engine is asked about a task with a feature that it has not declared. The verifier comes
//! last; until then the searches compute with packings, so those must have the right shapes and
//! lie in the container.

use super::{Engine, Lower, NextProbe, Probe, Run, Verdict, probe_afresh, takes_families};
use crate::model::{Features, Method, Packing, Task};
use crate::support::budget::Stop;

pub(crate) fn admit(engine: &dyn Engine, task: &Task) -> Result<(), Stop> {
    let mut handles = engine.handles() & Features::PUBLIC;
    handles.set(Features::SIDE_CONSTRAINT, takes_families(engine));
    Method { name: &format!("engine `{}`", engine.name()), handles }.admit(task)
}

pub(crate) fn ask(engine: &dyn Engine, task: &Task, run: &Run) -> Result<Verdict, Stop> {
    admit(engine, task)?;
    let packing = match engine.decide(task, run)? {
        Verdict::Feasible(corners) => task.packing(&corners),
        Verdict::Packed(packing) => packing,
        refuted => return Ok(refuted),
    };
    check(engine, task, &packing).map(|()| Verdict::Packed(packing))
}

/// [`Engine::descend_packed`], where each packing must keep to the side that `lower` last asked for.
pub(crate) fn descend(
    engine: &dyn Engine,
    task: &Task,
    run: &Run,
    lower: Lower,
) -> Result<(), Stop> {
    admit(engine, task)?;
    let mut asked = Some(task.clone());
    let mut checked = Ok(());
    let ended = engine.descend_packed(task, run, &mut |packing| {
        let task = asked.take()?;
        checked = check(engine, &task, &packing);
        let side = checked.is_ok().then(|| lower(packing))??;
        asked = Some(task.with_side(task.last_axis(), side));
        Some(side)
    });
    checked.and(ended)
}

/// Has an engine answer probes in any order, and checks each packing against its probe.
pub(crate) fn probe(
    engine: &dyn Engine,
    task: &Task,
    first: Probe,
    run: &Run,
    next: NextProbe,
) -> Result<(), Stop> {
    admit(engine, task)?;
    let mut side = first.side;
    let mut checked = Ok(());
    let next = &mut |found: Option<Packing>| {
        let asked = task.with_side(task.last_axis(), side);
        checked = found.iter().try_for_each(|packing| check(engine, &asked, packing));
        let probe = checked.is_ok().then(|| next(found))??;
        side = probe.side;
        Some(probe)
    };
    let ended = match engine.as_sat_engine() {
        Some(sat) => sat.probe(task, first, run, next),
        None => probe_afresh(engine, task, first, run, next),
    };
    checked.and(ended)
}

fn check(engine: &dyn Engine, task: &Task, Packing { boxes, .. }: &Packing) -> Result<(), Stop> {
    let is_inside = |index: usize| {
        let corner = boxes[index].corner();
        let size = boxes[index].size();
        (0..task.dimension()).all(|axis| corner[axis] <= task.container()[axis] - size[axis])
    };
    let has_shape = |index: usize| task.shapes(index).any(|size| size == boxes[index].size());
    let fault = if boxes.len() != task.len()
        || boxes.iter().any(|at| at.corner().len() != task.dimension())
    {
        "did not give one coordinate per box and axis"
    } else if !(0..task.len()).all(has_shape) {
        "gave a box a size that it may not take"
    } else if !(0..task.len()).all(is_inside) {
        "placed a box outside the container"
    } else {
        return Ok(());
    };
    Err(Stop::bug(format_args!("engine `{}` {fault}", engine.name())))
}
