//! Holds placements against a run's side constraints, which the verifier does not know.

use crate::classes::extend::Extensions;
use crate::model::error::{Error, Result};
use crate::model::{Layout, Options, Packing, Placement, Problem, Scaled, verify};
use crate::search::optimize::Decider;

fn layouts(scaled: &Scaled, placements: &[Placement]) -> Result<Vec<Layout>> {
    scaled.layouts(placements).ok_or_else(|| {
        Error::input("the positions are too fine or too large to be held against a side constraint")
    })
}

/// The placements must be valid but for the side constraints.
pub(crate) fn check_side_constraints(
    extensions: &Extensions,
    options: &Options,
    scaled: &Scaled,
    placements: &[Placement],
) -> Result<()> {
    if !scaled.task.has_side_constraint() {
        return Ok(());
    }
    for layout in layouts(scaled, placements)? {
        let mut task = scaled.task.subset(&Vec::from_iter(layout.iter().map(|&(index, _)| index)));
        let packing = Packing::of(layout);
        if scaled.problem == Problem::Strip {
            task = task.with_side(task.last_axis(), packing.height());
        }
        let objection = extensions.objection(&task, &packing, options);
        objection.map_err(Error::check)?.map_or(Ok(()), |fault| Err(Error::check(fault)))?;
    }
    Ok(())
}

/// The packing that the caller has given to start from, by container.
pub(super) fn start(decider: &Decider, scaled: &Scaled) -> Result<Option<Vec<Layout>>> {
    let Some(placements) = &decider.known.start else { return Ok(None) };
    verify(scaled.instance, scaled.problem, placements)
        .and_then(|_| {
            check_side_constraints(
                decider.run.extensions(),
                &decider.run.options,
                scaled,
                placements,
            )
        })
        .map_err(|fault| {
            Error::input(format!("the packing to start from is not valid: {fault}"))
        })?;
    layouts(scaled, placements).map(Some)
}
