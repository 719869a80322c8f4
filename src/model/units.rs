//! The largest unit that measures some numbers.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::Number;

/// The largest number of which all are whole multiples, or 1 if all are zero.
/// `None` if the multiples would pass `limit`.
pub(crate) fn common_unit<'a>(
    numbers: impl Iterator<Item = &'a Number>,
    limit: u128,
) -> Option<Number> {
    let (mut unit, mut largest) = (BigRational::zero(), BigRational::zero());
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
