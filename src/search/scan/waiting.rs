//! The boxes that the scan line has not yet started.

use crate::model::Task;
use crate::support::graph::Bits;

pub(super) fn area(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// A box, or several equal ones. Its shapes are `wide` by `height` and `width` by `tall`, which
/// are the same unless it turns.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub width: u64,
    pub height: u64,
    pub wide: u64,
    pub tall: u64,
    /// The copies still to be started.
    pub waiting: u32,
    /// A certificate names the kind by this.
    pub first_box: u32,
}

impl Kind {
    fn of(task: &Task, group: &[usize]) -> Self {
        let sides = |axis: usize| task.shapes(group[0]).map(move |size| size[axis] as u64);
        let [width, height] = [0, 1].map(|axis| sides(axis).min().unwrap_or(0));
        let [wide, tall] = [0, 1].map(|axis| sides(axis).max().unwrap_or(0));
        Self { width, height, wide, tall, waiting: group.len() as u32, first_box: group[0] as u32 }
    }

    pub fn turns(&self) -> bool {
        self.wide != self.width
    }

    pub fn area(&self) -> u128 {
        area(self.width, self.tall)
    }
}

/// One way to turn a kind.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub kind: usize,
    pub width: u64,
    pub height: u64,
}

pub(super) struct Waiting {
    /// The kinds, by rising height.
    pub kinds: Vec<Kind>,
    /// The shapes, by rising height. Empty if no box turns.
    pub shapes: Vec<Shape>,
    /// The kinds by rising width, and each kind's place in that order.
    width_order: Vec<usize>,
    width_ranks: Vec<usize>,
    /// The kinds with waiting copies, by their places in the two orders.
    by_width: Bits<2>,
    pub by_height: Bits<2>,
    /// The counts of all kinds side by side, the lowest bit of each, and the bits in use.
    counts: u128,
    units: Vec<u128>,
    bits: u32,
}

impl Waiting {
    /// `groups` must be sorted by least height.
    pub fn new(task: &Task, groups: &[Vec<usize>]) -> Self {
        let kinds: Vec<Kind> = groups.iter().map(|group| Kind::of(task, group)).collect();
        let mut width_order: Vec<usize> = (0..kinds.len()).collect();
        width_order.sort_by_key(|&k| kinds[k].width);
        let mut width_ranks = vec![0; kinds.len()];
        width_order.iter().enumerate().for_each(|(rank, &k)| width_ranks[k] = rank);
        let mut units = Vec::new();
        let mut counts = 0;
        let mut bits = 0;
        let mut shapes = Vec::new();
        for (kind, group) in groups.iter().enumerate() {
            units.push(1 << bits);
            counts |= (group.len() as u128) << bits;
            bits += group.len().ilog2() + 1;
            let sizes = task.shapes(group[0]).filter(|_| task.has_turns());
            shapes.extend(sizes.map(|size| Shape {
                kind,
                width: size[0] as u64,
                height: size[1] as u64,
            }));
        }
        shapes.sort_by_key(|shape| (shape.height, shape.width));
        let all = Bits::below(kinds.len());
        Self {
            kinds,
            shapes,
            width_order,
            width_ranks,
            by_width: all,
            by_height: all,
            counts,
            units,
            bits,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.counts == 0
    }

    /// The counts as so many bits.
    pub fn key(&self) -> (u128, u32) {
        (self.counts, self.bits)
    }

    pub fn narrowest_first(&self) -> impl DoubleEndedIterator<Item = &Kind> + Clone {
        self.by_width.map(|rank| &self.kinds[self.width_order[rank]])
    }

    pub fn lowest_first(&self) -> impl DoubleEndedIterator<Item = &Kind> + Clone {
        self.by_height.map(|index| &self.kinds[index])
    }

    /// Changes the number of a kind's waiting copies by one.
    #[inline]
    pub fn set(&mut self, index: usize, waiting: u32) {
        let before = std::mem::replace(&mut self.kinds[index].waiting, waiting);
        self.counts = if waiting > before {
            self.counts + self.units[index]
        } else {
            self.counts - self.units[index]
        };
        if before.min(waiting) == 0 {
            self.by_height.toggle(index);
            self.by_width.toggle(self.width_ranks[index]);
        }
    }
}
