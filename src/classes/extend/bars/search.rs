//! Heavy bars: a knapsack with conflicts, by depth-first search in whole numbers.
//!
//! Boxes are tried by falling weight per length. A branch ends when even a fraction of the next
//! box, on top of the best that fit whole, would not reach the weight sought.

use super::tuning;

/// Pieces, one bit each.
pub(super) type Set = u64;

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

#[derive(Clone, Copy)]
struct Entry {
    index: usize,
    length: u64,
    weight: u64,
}

pub(super) struct Bars {
    /// The boxes that have a weight, densest first.
    entries: Vec<Entry>,
    side: u64,
    nodes: u64,
}

/// A bar in the making.
#[derive(Clone, Copy, Default)]
struct PartialBar {
    boxes: Set,
    /// The boxes that are in conflict with one of `boxes`.
    excluded: Set,
    room: u64,
    weight: u64,
}

impl PartialBar {
    fn takes(&self, entry: &Entry) -> bool {
        self.excluded >> entry.index & 1 == 0 && entry.length <= self.room
    }

    fn with(self, entry: &Entry, conflicts: &[Set]) -> Self {
        Self {
            boxes: self.boxes | 1 << entry.index,
            excluded: self.excluded | conflicts[entry.index],
            room: self.room - entry.length,
            weight: self.weight + entry.weight,
        }
    }
}

impl Bars {
    pub fn new(lengths: &[u64], weights: &[u64], side: u64) -> Self {
        let mut entries = Vec::with_capacity(lengths.len());
        entries.extend((0..lengths.len()).filter(|&index| weights[index] > 0).map(|index| Entry {
            index,
            length: lengths[index],
            weight: weights[index],
        }));
        entries.sort_unstable_by(|a, b| {
            (b.weight * a.length, b.length).cmp(&(a.weight * b.length, a.length))
        });
        Self { entries, side, nodes: 0 }
    }

    pub fn work(&self) -> u64 {
        30 * self.entries.len() as u64 + 40 * self.nodes
    }

    pub fn is_complete(&self) -> bool {
        self.nodes <= tuning::MAX_NODES
    }

    fn can_reach(&self, partial: &PartialBar, from: usize, target: u64) -> bool {
        let mut room = partial.room;
        let mut weight = partial.weight;
        for entry in self.entries[from..].iter().filter(|entry| partial.takes(entry)) {
            if entry.length > room {
                return weight * entry.length + entry.weight * room >= target * entry.length;
            }
            room -= entry.length;
            weight += entry.weight;
        }
        weight >= target
    }

    /// A bar with no conflict that outweighs `weight`.
    pub fn heavier_than(&mut self, weight: u64, conflicts: &[Set]) -> Option<Set> {
        let mut best = PartialBar { weight, ..PartialBar::default() };
        let ruled_out =
            conflicts.iter().enumerate().map(|(piece, conflicts)| conflicts & 1 << piece);
        self.improve(
            PartialBar { room: self.side, excluded: ruled_out.sum(), ..PartialBar::default() },
            0,
            conflicts,
            &mut best,
        );
        (best.boxes != 0).then_some(best.boxes)
    }

    fn improve(
        &mut self,
        partial: PartialBar,
        from: usize,
        conflicts: &[Set],
        best: &mut PartialBar,
    ) {
        if partial.weight > best.weight {
            *best = partial;
        }
        for place in from..self.entries.len() {
            let entry = self.entries[place];
            if partial.takes(&entry) {
                self.nodes += 1;
                let limit = if best.boxes == 0 { tuning::MAX_NODES } else { tuning::PRICING_NODES };
                // The first bar is completed in any case.
                let is_late = self.nodes > limit && best.boxes != partial.boxes;
                if is_late
                    || self.nodes > tuning::MAX_NODES
                    || !self.can_reach(&partial, place, best.weight + 1)
                {
                    return;
                }
                self.improve(partial.with(&entry, conflicts), place + 1, conflicts, best);
            }
        }
    }

    /// Pairs such that every bar of at least `target` holds one. `choose` gives a pair of a bar, or
    /// gives up. No bar holds a piece and one of its `siblings`.
    pub fn block_all(
        &mut self,
        target: u64,
        siblings: impl Iterator<Item = Set>,
        choose: impl Fn(Set) -> Option<(usize, usize)>,
    ) -> Option<Vec<(usize, usize)>> {
        let mut blocking =
            Blocking { target, choose, blocked: [0; Set::BITS as usize], pairs: Vec::new() };
        blocking
            .blocked
            .iter_mut()
            .zip(siblings)
            .for_each(|(blocked, siblings)| *blocked = siblings);
        self.block(PartialBar { room: self.side, ..PartialBar::default() }, 0, &mut blocking)?;
        Some(blocking.pairs)
    }

    fn block<F: Fn(Set) -> Option<(usize, usize)>>(
        &mut self,
        mut partial: PartialBar,
        from: usize,
        blocking: &mut Blocking<F>,
    ) -> Option<()> {
        if partial.weight >= blocking.target {
            let (a, b) = (blocking.choose)(partial.boxes)?;
            blocking.blocked[a] |= 1 << b;
            blocking.blocked[b] |= 1 << a;
            blocking.pairs.push((a, b));
            return Some(());
        }
        for place in from..self.entries.len() {
            let entry = self.entries[place];
            let known = blocking.pairs.len();
            if !partial.takes(&entry) || blocking.blocked[entry.index] >> entry.index & 1 == 1 {
                continue;
            }
            self.nodes += 1;
            if !self.is_complete() {
                return None;
            } else if !self.can_reach(&partial, place, blocking.target) {
                break;
            }
            self.block(partial.with(&entry, &blocking.blocked), place + 1, blocking)?;
            if blocking.pairs.len() > known {
                partial.excluded = members(partial.boxes)
                    .fold(0, |excluded, index| excluded | blocking.blocked[index]);
                if partial.excluded & partial.boxes != 0 {
                    break;
                }
            }
        }
        Some(())
    }
}

struct Blocking<F> {
    target: u64,
    choose: F,
    /// The partners of each box in `pairs`.
    blocked: [Set; Set::BITS as usize],
    pairs: Vec<(usize, usize)>,
}
