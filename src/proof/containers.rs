//! Refutes the containers that would be better than an optimum: one for a strip, and several for `enclose`.

use super::check::containers::Corners;
use super::check::extents::{Extents, Pause};
use super::refuting::{Refuted, Unproved, declined, refute};
use crate::model::error::{Error, Result};
use crate::model::{Instance, Number, Problem};
use crate::search::optimize::Decider;
use crate::support::budget::Stop;

pub(super) fn refute_in(
    decider: &Decider,
    instance: &Instance,
    sides: &[Number],
) -> Result<Refuted, Unproved> {
    refute(
        decider,
        &Instance { container: sides.iter().cloned().map(Some).collect(), ..instance.clone() },
        Problem::Opp,
    )
}

/// The work of adding one length to one sum.
const WORK_PER_SUM: u64 = 200;

/// Runs a part of the checker within the limits of the search. Its own limits are a refusal.
fn metered<T>(decider: &Decider, part: impl FnOnce(Pause) -> Result<T>) -> Result<T, Stop> {
    let pause = |steps| decider.run.spend(WORK_PER_SUM * steps as u64).map_err(Error::input);
    part(&pause).map_err(|fault| decider.run.spend(0).err().unwrap_or_else(|| declined(fault)))
}

/// The greatest height below `height` that the checker thinks a gapless packing may have.
pub(super) fn next_lower_height(
    decider: &Decider,
    instance: &Instance,
    height: &Number,
) -> Result<Number, Stop> {
    Ok(metered(decider, |pause| Extents::new(instance, instance.last_axis(), height, pause))?
        .last())
}

/// Each container that is still open is made as large as it can be under the volume, so that it covers many.
pub(super) fn refute_smaller(
    decider: &Decider,
    instance: &Instance,
    volume: &Number,
) -> Result<Vec<(Vec<Number>, Refuted)>, Unproved> {
    let mut corners = metered(decider, |pause| Corners::under(volume, instance, pause))?;
    let mut refuted = Vec::new();
    while let Some(mut sides) = corners.open.iter().min().cloned() {
        for (axis, extents) in corners.extents.iter().enumerate().rev() {
            let Some(unit) = extents.as_ref().map(|extents| &extents.unit.0) else { continue };
            let too_long = &volume.0 / &Number::product(&sides).0 * &sides[axis].0;
            sides[axis] = Number(unit * ((too_long / unit).ceil().to_integer() - 1u8));
        }
        decider.run.spend(20_000 + 300 * corners.open.len() as u64)?;
        corners.remove(&sides).map_err(declined)?;
        refuted.push((sides.clone(), refute_in(decider, instance, &sides)?));
    }
    Ok(refuted)
}
