//! Calls into an engine that may be a user's, and faulty.
//!
//! The verifier comes last. Until then the searches compute with positions, so those must have the
//! right shape and lie in the container.

use super::{Engine, Lower, Run, Verdict};
use crate::budget::Stop;
use crate::model::{Positions, Task};

pub(super) fn ask(engine: &dyn Engine, task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let verdict = engine.decide(task, run)?;
    if let Verdict::Feasible(positions) = &verdict {
        check(engine, task, positions)?;
    }
    Ok(verdict)
}

/// [`Engine::descend`], where each packing must keep to the side that `lower` last asked for.
pub(crate) fn descend(
    engine: &dyn Engine,
    task: &Task,
    run: &Run,
    lower: Lower,
) -> Result<(), Stop> {
    let (mut asked, mut checked) = (Some(task.clone()), Ok(()));
    let ended = engine.descend(task, run, &mut |positions| {
        let task = asked.take()?;
        checked = check(engine, &task, &positions);
        let side = checked.is_ok().then(|| lower(positions))??;
        asked = Some(task.with_side(task.last_axis(), side));
        Some(side)
    });
    checked.and(ended)
}

fn check(engine: &dyn Engine, task: &Task, positions: &Positions) -> Result<(), Stop> {
    let is_inside = |(size, at): (&[u128], &Vec<u128>)| {
        (0..task.dimension()).all(|axis| at[axis] <= task.container()[axis] - size[axis])
    };
    let fault = if positions.len() != task.len()
        || positions.iter().any(|at| at.len() != task.dimension())
    {
        "did not give one coordinate per box and axis"
    } else if !task.boxes().zip(positions).all(is_inside) {
        "placed a box outside the container"
    } else {
        return Ok(());
    };
    Err(Stop::bug(format_args!("engine `{}` {fault}", engine.name())))
}
