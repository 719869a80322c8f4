//! The boxes of a task by kind, in the small numbers that bounds are computed with.

use super::tuning;
use crate::model::Task;
use crate::support::budget::Stop;

/// The coarse values of all boxes sum to about this many bits, so that a few such sums fit 32.
pub(super) const VALUE_BITS: u32 = 29;

pub(super) struct Kind {
    pub boxes: Vec<usize>,
    pub shapes: Vec<Vec<u64>>,
    pub value: u128,
    pub weight: u128,
    pub coarse_value: u32,
    pub volume: u64,
    /// The place of its count among a pattern's words: the word, the first bit and the number of bits.
    pub field: (usize, u32, u32),
}

pub(super) struct Kinds {
    /// The kinds, by falling value for their volume.
    pub all: Vec<Kind>,
    pub container: Vec<u64>,
    pub capacity: u128,
    pub total: u128,
    /// The bias of each word. Counts plus `bias` reach a bit of `overflow` just if they are more than there are.
    pub bias: Vec<u64>,
    pub overflow: Vec<u64>,
    /// The bits that coarse values have beyond the exact ones. It may be negative.
    finer_bits: i32,
    shifts: Vec<u32>,
}

const VOLUME_BITS: u32 = 31;

/// Rounding all sides down is a conservative scale.
pub(super) fn volumes(task: &Task) -> Vec<u64> {
    let shifts = task.excess_bits(VOLUME_BITS);
    let volume = |size: &[u128]| {
        size.iter().zip(&shifts).map(|(side, shift)| (side >> shift) as u64).product()
    };
    (0..task.len()).map(|index| task.shapes(index).map(volume).min().unwrap_or(0)).collect()
}

impl Kinds {
    pub fn new(task: &Task, values: &[u128]) -> Result<Self, Stop> {
        let mut groups = task.groups();
        groups.iter_mut().for_each(|group| group.sort_by_key(|&index| values[index]));
        let groups = Vec::from_iter(
            groups.iter().flat_map(|group| group.chunk_by(|&a, &b| values[a] == values[b])),
        );
        if !(2..=3).contains(&task.dimension())
            || groups.len() > tuning::MAX_KINDS
            || task.container().iter().any(|side| side >> 60 > 0)
        {
            return Err(Stop::Declined(format!(
                "patterns take two or three dimensions, {} kinds of boxes and sides of 2^60 units",
                tuning::MAX_KINDS
            )));
        }
        let narrow = |sides: &[u128]| sides.iter().map(|&side| side as u64).collect();
        let total = values.iter().sum::<u128>();
        let mut kinds = Self {
            all: Vec::new(),
            container: narrow(task.container()),
            capacity: task.load().map_or(0, |load| load.capacity),
            total,
            bias: Vec::new(),
            overflow: Vec::new(),
            finer_bits: VALUE_BITS as i32 - 1 - total.max(1).ilog2() as i32,
            shifts: task.excess_bits(VOLUME_BITS),
        };
        let volumes = volumes(task);
        let mut used = u64::BITS;
        for boxes in groups {
            let bits = boxes.len().ilog2() + 2;
            if used + bits > u64::BITS {
                used = 0;
                kinds.bias.push(0);
                kinds.overflow.push(0);
            }
            let word = kinds.bias.len() - 1;
            let top = 1u64 << (bits - 1);
            let first = boxes[0];
            kinds.bias[word] |= (top - 1 - boxes.len() as u64) << used;
            kinds.overflow[word] |= top << used;
            kinds.all.push(Kind {
                boxes: boxes.to_vec(),
                shapes: task.shapes(first).map(narrow).collect(),
                value: values[first],
                weight: task.load().map_or(0, |load| load.weights[first]),
                coarse_value: kinds.coarse(values[first]),
                volume: volumes[first],
                field: (word, used, bits),
            });
            used += bits;
        }
        // A box of no volume comes first.
        let crosswise = |a: &Kind, b: &Kind| u64::from(a.coarse_value.max(1)) * b.volume;
        kinds.all.retain(|kind| kind.value > 0);
        kinds.all.sort_by(|a, b| crosswise(b, a).cmp(&crosswise(a, b)));
        Ok(kinds)
    }

    /// Rounded up. So boxes that are worth at least `value` have coarse values that sum to at least this.
    pub fn coarse(&self, value: u128) -> u32 {
        let value = value.min(self.total + 1);
        (if self.finer_bits < 0 {
            value.div_ceil(1 << -self.finer_bits)
        } else {
            value << self.finer_bits
        }) as u32
    }

    /// The most that boxes are worth whose coarse values have this sum.
    pub fn exact(&self, coarse: u32) -> u128 {
        let coarse = u128::from(coarse);
        (if self.finer_bits < 0 {
            coarse.saturating_mul(1 << -self.finer_bits)
        } else {
            coarse >> self.finer_bits
        })
        .min(self.total)
    }

    /// The volume of the container beside a pattern of this size.
    pub fn room_beside(&self, size: &[u64]) -> u64 {
        let volume = |sides: &[u64]| {
            sides.iter().zip(&self.shifts).map(|(side, shift)| side >> shift).product::<u64>()
        };
        volume(&self.container) - volume(size)
    }

    /// Dantzig's bound on what the boxes that a pattern has left can add beside it.
    pub fn most_beside(&self, size: &[u64], counts: &[u64]) -> u64 {
        let mut room = self.room_beside(size);
        let mut sum = 0;
        let fits_beside = |shape: &Vec<u64>| {
            (0..size.len()).any(|axis| size[axis] + shape[axis] <= self.container[axis])
        };
        for kind in self.all.iter().filter(|kind| kind.shapes.iter().any(fits_beside)) {
            let (word, first, bits) = kind.field;
            let left = kind.boxes.len() as u64 - (counts[word] >> first & ((1 << bits) - 1));
            match room.checked_sub(left * kind.volume) {
                Some(rest) => (room, sum) = (rest, sum + left * u64::from(kind.coarse_value)),
                None => return sum + room * u64::from(kind.coarse_value) / kind.volume,
            }
        }
        sum
    }
}
