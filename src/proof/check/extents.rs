//! How far a gapless packing can reach on an axis.
//!
//! Closing the gaps of a packing makes its extent a sum of sides (Lemma 1). With an order or fixed
//! boxes, or if the sums are too many, all that is used is that the extent is a multiple of their unit.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::exact::exact;
use crate::model::error::{Error, Result};
use crate::model::{Instance, Number};

/// The most sums that are listed.
const MAX_SUMS: usize = 200_000;
const MAX_STEPS: usize = 20_000_000;

pub(crate) struct Extents {
    pub unit: Number,
    /// All sums that are under `end`, in units.
    sums: Option<BTreeSet<BigInt>>,
    end: BigInt,
}

/// Gets a number of steps that have been taken, and fails if the caller has no time for more.
pub(crate) type Pause<'a> = &'a dyn Fn(usize) -> Result<()>;

impl Extents {
    /// It knows the sums that are under `end`.
    pub fn new(instance: &Instance, axis: usize, end: &Number, pause: Pause) -> Result<Self> {
        let unit = instance.unit_on(axis)?.ok_or_else(|| {
            Error::check(format!("the sides on axis {axis} have no usable common unit"))
        })?;
        let end = (&end.0 / &unit.0).ceil().to_integer();
        let is_free =
            instance.before.is_empty() && instance.items.iter().all(|item| item.at.is_empty());
        let sums = if is_free { sums(instance, axis, &unit.0, &end, pause)? } else { None };
        Ok(Self { unit, sums, end })
    }

    /// The greatest extent that is less than `end`, or 0 if there is none.
    pub fn last(&self) -> Number {
        let below = &self.end - 1u8;
        let last = self.sums.as_ref().map_or(Some(&below), |sums| sums.last());
        Number(&self.unit.0 * last.cloned().unwrap_or_default().max(BigInt::ZERO))
    }

    /// No extent lies strictly between `length` and this.
    pub fn after(&self, length: &Number) -> Number {
        let next: BigInt = (&length.0 / &self.unit.0).floor().to_integer() + 1;
        let least = match &self.sums {
            Some(sums) => sums.range(&next..).next().unwrap_or((&self.end).max(&next)),
            None => &next,
        };
        Number(&self.unit.0 * least)
    }
}

/// Each box counts with the gap behind it, which the last one does not need. `None` if the sums are too many.
fn sums(
    instance: &Instance,
    axis: usize,
    unit: &BigRational,
    end: &BigInt,
    pause: Pause,
) -> Result<Option<BTreeSet<BigInt>>> {
    let gap = (&instance.gap.0 / unit).to_integer();
    let mut sums = BTreeSet::from([-gap.clone()]);
    let mut steps = 0usize;
    for item in instance.items.iter().filter(|item| item.count > 0) {
        let shapes = item.fitting_shapes(&[])?;
        let lengths =
            Vec::from_iter(shapes.lengths(axis).map(|side| (&side.0 / unit).to_integer() + &gap));
        // A further copy gives new sums only from those that the last copy has given.
        let mut newest = Vec::from_iter(sums.iter().cloned());
        for _ in 0..item.count {
            let more_steps = exact(newest.len().checked_mul(lengths.len()))?;
            pause(more_steps)?;
            steps = exact(steps.checked_add(more_steps))?;
            let longer =
                newest.iter().flat_map(|sum| lengths.iter().map(move |length| sum + length));
            newest = longer.filter(|sum| sum < end && sums.insert(sum.clone())).collect();
            if sums.len() > MAX_SUMS || steps > MAX_STEPS {
                return Ok(None);
            } else if newest.is_empty() {
                break;
            }
        }
    }
    Ok(Some(sums))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Item;

    #[test]
    fn heights_past_128_bits_are_not_lost() {
        let number = |text: &str| text.parse::<Number>().unwrap();
        let instance =
            Instance::new([1], vec![Item::new([number("1e37")]).times(60), Item::new([1])]);
        let extents = Extents::new(&instance, 0, &number("5e38"), &|_| Ok(())).unwrap();
        assert_eq!(extents.last(), number("4.9e38").plus(&1.into()));
        assert_eq!(extents.after(&number("4e38")), number("4e38").plus(&1.into()));
        assert_eq!(extents.after(&number("4.01e38")), number("4.1e38"));
    }
}
