//! One layer's limits as a subset sum, swept from both ends.
//!
//! Going forward, a set holds the sums that the boxes so far can make. Going back, it holds the
//! sums from which the remaining boxes can still end within the limits. A choice for a box is
//! possible only if it leads from the one set into the other.

use crate::model::{Length, Task};

/// The boxes that are known to cover a layer, and those known not to, by their places in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Covers {
    yes: u64,
    no: u64,
}

impl Covers {
    pub fn value(self, place: usize) -> Option<bool> {
        ((self.yes | self.no) >> place & 1 == 1).then_some(self.yes >> place & 1 == 1)
    }

    pub fn with(self, place: usize, covers: bool) -> Self {
        Self {
            yes: self.yes | u64::from(covers) << place,
            no: self.no | u64::from(!covers) << place,
        }
    }

    pub fn without(self, place: usize) -> Self {
        Self { yes: self.yes & !(1 << place), no: self.no & !(1 << place) }
    }

    pub fn decided(self) -> impl Iterator<Item = (usize, bool)> {
        let places =
            (self.yes | self.no).trailing_zeros()..64 - (self.yes | self.no).leading_zeros();
        places.filter_map(move |place| Some((place as usize, self.value(place as usize)?)))
    }
}

/// A set of sums, or more than that.
trait Sums: Copy {
    fn between(low: i64, high: i64) -> Self;
    fn shifted(self, by: i64) -> Self;
    fn union(self, other: Self) -> Self;
    fn meets(self, other: Self) -> bool;

    fn after(self, by: i64, covers: Option<bool>) -> Self {
        match covers {
            Some(true) => self.shifted(by),
            Some(false) => self,
            None => self.union(self.shifted(by)),
        }
    }
}

/// Exact, for sums below 128.
impl Sums for u128 {
    fn between(low: i64, high: i64) -> Self {
        (u128::MAX >> (127 - high)) & u128::MAX.unbounded_shl(low as u32)
    }

    fn shifted(self, by: i64) -> Self {
        if by >= 0 { self.unbounded_shl(by as u32) } else { self.unbounded_shr(-by as u32) }
    }

    fn union(self, other: Self) -> Self {
        self | other
    }

    fn meets(self, other: Self) -> bool {
        self & other != 0
    }
}

/// This form keeps only the least and the greatest sum.
impl Sums for (i64, i64) {
    fn between(low: i64, high: i64) -> Self {
        (low, high)
    }

    fn shifted(self, by: i64) -> Self {
        (self.0 + by, self.1 + by)
    }

    fn union(self, other: Self) -> Self {
        (self.0.min(other.0), self.1.max(other.1))
    }

    fn meets(self, other: Self) -> bool {
        self.0 <= other.1 && other.0 <= self.1
    }
}

pub(super) struct Layer {
    pub axis: usize,
    pub position: Length,
    /// The boxes by rising cross-section, so that clauses lose the small ones first.
    pub boxes: Vec<usize>,
    sections: Vec<i64>,
    low: i64,
    high: i64,
}

impl Layer {
    pub fn new(task: &Task, axis: usize, position: Length) -> Self {
        let volume = |sides: &[Length]| sides.iter().product::<Length>();
        let section = |sides: &[Length]| (volume(sides) / sides[axis]) as i64;
        let mut boxes = Vec::from_iter(0..task.len());
        boxes.sort_by_key(|&index| section(task.size(index)));
        let waste = volume(task.container()).saturating_sub(task.boxes().map(volume).sum());
        let sections = boxes.iter().map(|&index| section(task.size(index))).collect();
        let high = section(task.container());
        Self { axis, position, boxes, sections, low: (high - waste as i64).max(0), high }
    }

    /// What the limits force of the open boxes; `None` if they cannot be met.
    pub fn consequences(&self, covers: Covers) -> Option<Covers> {
        if self.high < 128 { self.force::<u128>(covers) } else { self.force::<(i64, i64)>(covers) }
    }

    /// Of `covers`, which break the limits, a part that still does. It keeps the place `kept`.
    pub fn shrink(&self, covers: Covers, kept: Option<usize>) -> Covers {
        if self.high < 128 {
            self.relax::<u128>(covers, kept)
        } else {
            self.relax::<(i64, i64)>(covers, kept)
        }
    }

    /// Computes the sums that may stand after each place.
    fn sweep_back<S: Sums>(&self, covers: Covers) -> smallvec::SmallVec<[S; 32]> {
        let mut wanted = smallvec::smallvec![S::between(self.low, self.high); self.sections.len()];
        for place in (1..self.sections.len()).rev() {
            wanted[place - 1] = S::after(wanted[place], -self.sections[place], covers.value(place));
        }
        wanted
    }

    fn force<S: Sums>(&self, covers: Covers) -> Option<Covers> {
        let mut reached = S::between(0, 0);
        let mut forced = Covers::default();
        for (place, wanted) in self.sweep_back::<S>(covers).into_iter().enumerate() {
            let section = self.sections[place];
            let value = covers.value(place);
            let may_cover = value != Some(false) && reached.shifted(section).meets(wanted);
            let may_miss = value != Some(true) && reached.meets(wanted);
            if !may_cover && !may_miss {
                return None;
            } else if value.is_none() && may_cover != may_miss {
                forced = forced.with(place, may_cover);
            }
            reached = reached.after(section, value);
        }
        Some(forced)
    }

    fn relax<S: Sums>(&self, mut covers: Covers, kept: Option<usize>) -> Covers {
        let mut reached = S::between(0, 0);
        for (place, wanted) in self.sweep_back::<S>(covers).into_iter().enumerate() {
            if Some(place) != kept && !reached.after(self.sections[place], None).meets(wanted) {
                covers = covers.without(place);
            }
            reached = reached.after(self.sections[place], covers.value(place));
        }
        covers
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn consequences_and_their_reasons_agree_with_all_subsets() {
        let mut random = Random::new(1);
        let mut forcings = 0;
        for case in 0..3000 {
            let unit = [1, 40][case % 2];
            let sections = Vec::from_iter((0..6).map(|_| random.between(1, 9 * unit) as i64));
            let high = random.between(9 * unit, 20 * unit) as i64;
            let low = high - random.between(0, 3 * unit) as i64;
            let layer = Layer { axis: 0, position: 0, boxes: Vec::new(), sections, low, high };
            let is_possible = |covers: Covers| {
                let sum = |set: u64| {
                    (0..6)
                        .filter(|place| set >> place & 1 == 1)
                        .map(|place| layer.sections[place])
                        .sum()
                };
                (0..64).any(|set| {
                    covers.yes & !set == 0
                        && covers.no & set == 0
                        && (low..=high).contains(&sum(set))
                })
            };
            let known = random.word() & 63;
            let yes = random.word() & known;
            let covers = Covers { yes, no: known & !yes };
            let Some(forced) = layer.consequences(covers) else {
                assert!(!is_possible(layer.shrink(covers, None)));
                continue;
            };
            assert!(unit > 1 || is_possible(covers));
            for (place, value) in forced.decided() {
                let reason = layer.shrink(covers.with(place, !value), Some(place));
                assert!(reason.value(place) == Some(!value) && !is_possible(reason));
                forcings += 1;
            }
        }
        assert!(forcings > 1000, "{forcings}");
    }
}
