//! Refutes the containers that would be better than an optimum: one for a strip, and several for `enclose`.

use super::check::containers::Corners;
use super::refuting::{Refuted, Unproved, declined, refute};
use crate::model::error::{Error, Result};
use crate::model::{Instance, Number, Problem, common_unit, limits};
use crate::search::optimize::{Decider, Heights};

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

/// Flat boxes count here too, since they can set the height.
pub(super) fn next_lower_height(instance: &Instance, height: &Number) -> Result<Number> {
    let too_fine = || {
        Error::input("the heights span more than the limit of 10^33 multiples of their common unit")
    };
    let last = instance.last_axis();
    if instance.has_constraints() {
        return Ok(height.minus(&instance.unit_on(last)?.ok_or_else(too_fine)?));
    }
    let heights = instance
        .items
        .iter()
        .flat_map(|item| std::iter::repeat_n(&item.size[last], item.count as usize));
    let unit = common_unit(heights.clone(), limits::AXIS_UNITS).ok_or_else(too_fine)?;
    let (lengths, top) =
        (Vec::from_iter(heights.map(|side| side.in_units(&unit))), height.in_units(&unit));
    Ok(unit.times(Heights::new(&lengths, top).below(top)))
}

/// Each container that is still open is made as large as it can be under the volume, so that it covers many.
pub(super) fn refute_smaller(
    decider: &Decider,
    instance: &Instance,
    volume: &Number,
) -> Result<Vec<(Vec<Number>, Refuted)>, Unproved> {
    let (mut corners, mut refuted) =
        (Corners::under(volume, instance).map_err(declined)?, Vec::new());
    while let Some(mut sides) = corners.open.iter().min().cloned() {
        for (axis, extents) in corners.extents.iter().enumerate().rev() {
            let Some(unit) = extents.as_ref().map(|extents| &extents.unit.0) else { continue };
            let too_long = &volume.0 / &Number::product(&sides).0 * &sides[axis].0;
            sides[axis] = Number(unit * ((too_long / unit).ceil().to_integer() - 1u8));
        }
        decider.run.spend(20_000)?;
        corners.remove(&sides).map_err(declined)?;
        refuted.push((sides.clone(), refute_in(decider, instance, &sides)?));
    }
    Ok(refuted)
}
