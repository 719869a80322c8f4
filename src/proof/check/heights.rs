//! Shows that no packing has a height between two given ones.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use crate::model::{Instance, Number};

/// The most sums that are listed.
const MAX_HEIGHTS: usize = 200_000;
const MAX_STEPS: usize = 20_000_000;

/// Closing the gaps of a packing makes its height a sum of the boxes' heights, or with
/// constraints at least a multiple of their unit.
/// Nothing here can overflow, and at a limit the answer is no.
pub(super) fn no_height_between(instance: &Instance, low: &Number, high: &Number) -> bool {
    let items = || instance.items.iter().filter(|item| item.count > 0);
    let last = instance.dimension() - 1;
    let Ok(Some(Number(unit))) = instance.height_unit() else {
        return false;
    };
    let between = (&low.0 / &unit).floor().to_integer() + 1..(&high.0 / &unit).ceil().to_integer();
    if between.is_empty() || instance.has_constraints() {
        return between.is_empty();
    }
    let (mut sums, mut steps) = (BTreeSet::from([BigInt::ZERO]), 0);
    for item in items() {
        let height = (&item.size[last].0 / &unit).to_integer();
        for _ in 0..item.count {
            let known = sums.len();
            sums.extend(Vec::from_iter(
                sums.iter().map(|sum| sum + &height).filter(|sum| *sum < between.end),
            ));
            steps += known;
            if sums.len() > MAX_HEIGHTS || steps > MAX_STEPS {
                return false;
            } else if sums.len() == known {
                break;
            }
        }
    }
    sums.range(between).next().is_none()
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
        assert!(!no_height_between(&instance, &number("4e38"), &number("5e38")));
        assert!(no_height_between(&instance, &number("4.01e38"), &number("4.1e38")));
    }
}
