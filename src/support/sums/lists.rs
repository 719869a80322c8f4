//! Subset sums as sorted lists, for lengths of any size.

use super::words;

/// Up to this capacity the sums are kept as bits.
const BIT_CAPACITY: u128 = 1 << 14;

/// The sums up to `capacity` in rising order, or `None` if there are more than `limit`.
pub(crate) fn reachable_sums(
    lengths: impl Iterator<Item = u128>,
    capacity: u128,
    limit: usize,
) -> Option<Vec<u128>> {
    if capacity < BIT_CAPACITY {
        let bits = sum_bits(lengths, capacity as usize, false);
        let sums: Vec<_> = (0..=capacity).filter(|&sum| words::is_sum(&bits, sum as u64)).collect();
        return (sums.len() <= limit).then_some(sums);
    }
    let mut sums = vec![0];
    for length in lengths {
        let longer: Vec<_> =
            sums.iter().map(|sum| sum + length).take_while(|&sum| sum <= capacity).collect();
        sums.extend(longer);
        // The stable sort merges the two runs in linear time.
        sums.sort();
        sums.dedup();
        if sums.len() > limit {
            return None;
        }
    }
    Some(sums)
}

/// Lists the [reachable sums](reachable_sums) from any of the `bases`, where each box adds one of its lengths or
/// none.
pub(crate) fn reachable_by_choices<'a>(
    bases: &[u128],
    boxes: impl Iterator<Item = &'a Vec<u128>>,
    capacity: u128,
    limit: usize,
) -> Option<Vec<u128>> {
    let mut sums = Vec::from_iter(bases.iter().copied().filter(|&base| base <= capacity));
    sums.sort_unstable();
    sums.dedup();
    for lengths in boxes {
        let longer = lengths.iter().flat_map(|length| {
            sums.iter().map(move |sum| sum + length).filter(|&sum| sum <= capacity)
        });
        sums.extend(Vec::from_iter(longer));
        sums.sort();
        sums.dedup();
        if sums.len() > limit {
            return None;
        }
    }
    Some(sums)
}

/// The largest sum up to `capacity`; `capacity` itself, which is safe, if there are too many.
pub(crate) fn largest_sum(lengths: impl Iterator<Item = u128>, capacity: u128) -> u128 {
    if capacity >= BIT_CAPACITY {
        return reachable_sums(lengths, capacity, 1024)
            .and_then(|mut sums| sums.pop())
            .unwrap_or(capacity);
    }
    let bits = sum_bits(lengths, capacity as usize, true);
    capacity - u128::from(words::unfillable(&bits, capacity as u64))
}

fn sum_bits(
    lengths: impl Iterator<Item = u128>,
    capacity: usize,
    stop_when_full: bool,
) -> Vec<u64> {
    let mut bits = vec![0; capacity / 64 + 1];
    bits[0] = 1;
    for length in lengths.filter(|&length| length <= capacity as u128) {
        words::add_box(&mut bits, [length as u64; 2]);
        if stop_when_full && words::is_sum(&bits, capacity as u64) {
            break;
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::support::random::Random;

    #[test]
    fn both_methods_agree_with_all_subsets() {
        let mut random = Random::new(3);
        for longest in [5, 200, 1_000_000_000].repeat(30) {
            let lengths: Vec<u128> = (0..7).map(|_| random.between(1, longest).into()).collect();
            let capacity = random.between(0, 3 * longest).into();
            let sum = |mask: u32| (0..7).filter(|k| mask >> k & 1 == 1).map(|k| lengths[k]).sum();
            let expected = Vec::from_iter(BTreeSet::from_iter(
                (0..128).map(sum).filter(|&sum| sum <= capacity),
            ));
            assert_eq!(Some(&largest_sum(lengths.iter().copied(), capacity)), expected.last());
            assert_eq!(reachable_sums(lengths.iter().copied(), capacity, 128), Some(expected));
        }
    }
}
