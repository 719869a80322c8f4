//! The largest unit that measures some numbers.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::Number;
use super::error::{Error, Result};

/// The denominator of a sum may be twice as long as that of any term, and so many bits more. Terms that a search
/// can measure in one unit need fewer.
const EXTRA_BITS: u64 = 512;

/// The sum of the `what`, unless they are so far from any common unit that adding them would take minutes.
pub(crate) fn sum_of(what: &str, terms: impl IntoIterator<Item = Number>) -> Result<Number> {
    let mut sum = Sum::default();
    terms.into_iter().try_for_each(|term| sum.add(&term, what))?;
    Ok(sum.total)
}

/// A sum that refuses to grow ever longer, as it would with many coprime denominators.
#[derive(Default)]
pub(super) struct Sum {
    pub total: Number,
    /// The bits of the longest denominator among the terms.
    longest: u64,
}

impl Sum {
    pub fn add(&mut self, term: &Number, what: &str) -> Result<()> {
        self.total = self.total.plus(term);
        self.longest = self.longest.max(term.0.denom().bits());
        if self.total.0.denom().bits().saturating_sub(self.longest.saturating_mul(2)) > EXTRA_BITS {
            return Err(Error::input(format!(
                "the {what} are past the limit of multiples of their common unit"
            )));
        }
        Ok(())
    }
}

/// The largest number of which all are whole multiples, or 1 if all are zero.
/// `None` if the multiples would pass `limit`.
pub(crate) fn common_unit<'a>(
    numbers: impl Iterator<Item = &'a Number>,
    limit: u128,
) -> Option<Number> {
    let mut unit = BigRational::zero();
    let mut largest = BigRational::zero();
    for Number(number) in numbers {
        if unit.is_one() && number.is_integer() && *number <= largest {
            continue;
        }
        unit = BigRational::new_raw(
            unit.numer().gcd(number.numer()),
            unit.denom().lcm(number.denom()),
        );
        largest = largest.max(number.clone());
        // Checked at each step: many coprime denominators would make the unit ever longer.
        if largest.numer() * unit.denom() > unit.numer() * largest.denom() * limit {
            return None;
        }
    }
    Some(Number(if unit.is_zero() { BigRational::one() } else { unit }))
}

impl Number {
    /// How many whole `unit`s fit in, saturating.
    pub(crate) fn in_units(&self, unit: &Number) -> u128 {
        let whole = (self.0.numer() * unit.0.denom()) / (self.0.denom() * unit.0.numer());
        whole.to_u128().unwrap_or(u128::MAX)
    }
}
