//! What the two kinds of tree share: boxes in two dimensions in small numbers, and the sums of their sides.

use super::boxes::{Boxes, Size};
use super::certificate::Tree;
use super::exact::converted;
use crate::model::error::{Result, ensure};
use crate::model::{Instance, Number};

/// Within these limits, the area of all boxes fits 63 bits.
pub(super) const MAX_BOXES: usize = 64;
pub(super) const MAX_SIDE: i64 = 1 << 28;
/// Sums under this are listed.
const LISTED: i64 = 1024;
const WORDS: usize = 16;

/// Order, fixed starts and cuts are left out, which only adds packings.
pub(super) struct Rectangles {
    pub walls: [i64; 2],
    /// The shapes of each box.
    pub shapes: Vec<Vec<[i64; 2]>>,
}

impl Rectangles {
    pub fn new(instance: &Instance, walls: &[Number], tree: &Tree) -> Result<Self> {
        let boxes = Boxes::new(instance, walls, &tree.boxes, &tree.units)?;
        ensure!(
            boxes.container.len() == 2 && boxes.shapes.len() <= MAX_BOXES,
            "a tree is about up to {MAX_BOXES} boxes in two dimensions"
        );
        ensure!(
            boxes.container.iter().all(|side| *side <= MAX_SIDE.into()),
            "a side is too long for a tree"
        );
        let [x, y] = if tree.transposed { [1, 0] } else { [0, 1] };
        let small = |size: &Size| Ok([converted(&size[x])?, converted(&size[y])?]);
        let shapes = boxes.shapes.iter().map(|shapes| shapes.iter().map(small).collect());
        Ok(Self { walls: small(&boxes.container)?, shapes: shapes.collect::<Result<_>>()? })
    }
}

/// The sums of some boxes' lengths, where each box has one of two.
pub(super) struct Sums {
    /// Bit `k` says that `k` is a sum.
    bits: [u64; WORDS],
    least: i64,
    total: i64,
}

#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "Lengths have 28 bits, a word's number is from 0 to 15, and a shift keeps the 64 bits that it needs."
)]
impl Sums {
    /// No room that is asked about may exceed `most`.
    pub fn new(boxes: impl Iterator<Item = [i64; 2]>, most: i64) -> Self {
        let mut sums = Self {
            bits: std::array::from_fn(|word| u64::from(word == 0)),
            least: i64::MAX,
            total: 0,
        };
        for [a, b] in boxes {
            sums.least = sums.least.min(a).min(b);
            sums.total += a.max(b);
            for word in (0..=most.min(LISTED - 1) / 64).rev() {
                let at =
                    |word: i64| u128::from(usize::try_from(word).map_or(0, |word| sums.bits[word]));
                let shifted = |by: i64| {
                    ((at(word - by / 64) << 64 | at(word - by / 64 - 1)) << (by % 64) >> 64) as u64
                };
                sums.bits[word as usize] |= shifted(a) | shifted(b);
            }
        }
        sums
    }

    /// No sum that is at most `room` exceeds this.
    pub fn largest(&self, room: i64) -> i64 {
        if room >= LISTED {
            return if room < self.least { 0 } else { self.total.min(room) };
        }
        let within =
            |word: i64| self.bits[word as usize] & u64::MAX >> (64 * word + 63 - room).max(0);
        (0..=room / 64)
            .rev()
            .find_map(|word| Some(64 * word + i64::from(within(word).checked_ilog2()?)))
            .unwrap_or(0)
    }
}

#[allow(clippy::arithmetic_side_effects, clippy::as_conversions)]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn listed_sums_are_exact_and_no_sum_exceeds_the_others() {
        let mut random = Random::new(1);
        for longest in (0..600).map(|case| [20, 300, 1_500][case % 3]) {
            let boxes = [(); 5].map(|()| [(); 2].map(|()| random.between(1, longest) as i64));
            let room = random.between(0, 2 * longest) as i64;
            let all = boxes.iter().fold(vec![0], |sums, [a, b]| {
                sums.iter().flat_map(|sum| [*sum, sum + a, sum + b]).collect()
            });
            let exact = all.into_iter().filter(|&sum| sum <= room).max().unwrap();
            let found = Sums::new(boxes.into_iter(), room).largest(room);
            assert!(found == exact || (room >= LISTED && found > exact), "{boxes:?} {room}");
        }
    }
}
