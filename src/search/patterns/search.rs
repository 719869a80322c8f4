//! The best-first search itself.

use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bound::Bound;
use super::kinds::Kinds;
use super::tuning;
use crate::engine::Run;
use crate::model::{Layout, Placed};
use crate::search::heuristics::joined;
use crate::support::budget::Stop;

/// A search hands its packings and bounds to this.
pub(crate) trait Record {
    /// Only more value than this is of interest.
    fn to_beat(&self) -> u128;
    fn offer(&self, value: u128, layout: Layout);
    fn prove(&self, bound: u128);
}

pub(super) struct Limits<'a> {
    /// Further patterns of one size are left out.
    pub per_size: usize,
    pub stops: &'a dyn Fn() -> bool,
}

pub(super) enum Ending {
    /// No better packing is left.
    Exhausted,
    /// Patterns have been left out.
    Incomplete,
    Stopped,
}

/// Two patterns and the axis along which they lie. With the axis `SINGLE`, a kind and its shape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Join(u32, u32, u8);
const SINGLE: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct GuillotinePattern<const D: usize> {
    size: [u64; D],
    value: u128,
    weight: u128,
    /// Its gain under each of the two bounds.
    gains: [u32; 2],
    join: Join,
    /// An earlier pattern whose counts have the same hash.
    alike: Option<u32>,
}

/// A pattern as its list has it, so that most pairs are ruled out there.
#[derive(Clone, Copy)]
struct Listed {
    gains: [u32; 2],
    number: u32,
    axis: u8,
    first_counts: u64,
}

/// The sizes that agree on all axes but one, by rising side on that. Each has its best gain and its list.
struct Row<const D: usize> {
    section: [u64; D],
    sizes: Vec<(u64, u32, u32)>,
}

pub(super) struct Search<'a, const D: usize> {
    kinds: &'a Kinds,
    bounds: [&'a Bound; 2],
    limits: Limits<'a>,
    record: &'a dyn Record,
    run: &'a Run,
    /// The joins that wait, ordered by bound and then by gain.
    waiting: BinaryHeap<(u32, u32, Join)>,
    taken: Vec<GuillotinePattern<D>>,
    /// The counts of all taken patterns, one after another.
    counts: Vec<u64>,
    by_counts: FxHashMap<u64, u32>,
    /// The patterns of one size, by falling gain.
    lists: Vec<Vec<Listed>>,
    list_of: FxHashMap<[u64; D], u32>,
    /// The rows of each axis, in the order of their sections.
    rows: [Vec<Row<D>>; D],
    /// The highest bound of any pattern that has been left out, and the least that is still kept.
    left_out: u32,
    floor: u32,
}

impl<'a, const D: usize> Search<'a, D> {
    pub fn new(
        kinds: &'a Kinds,
        bounds: &'a [Rc<Bound>; 2],
        limits: Limits<'a>,
        record: &'a dyn Record,
        run: &'a Run,
    ) -> Self {
        Self {
            kinds,
            bounds: [&bounds[0], &bounds[1]],
            limits,
            record,
            run,
            waiting: BinaryHeap::new(),
            taken: Vec::new(),
            counts: Vec::new(),
            by_counts: FxHashMap::default(),
            lists: Vec::new(),
            list_of: FxHashMap::default(),
            rows: std::array::from_fn(|_| Vec::new()),
            left_out: 0,
            floor: 0,
        }
    }

    pub fn run(mut self) -> Result<Ending, Stop> {
        for (number, kind) in self.kinds.all.iter().enumerate() {
            for join in
                (0..kind.shapes.len()).map(|shape| Join(number as u32, shape as u32, SINGLE))
            {
                let GuillotinePattern { size, gains, .. } = self.pattern(join);
                let [first, second] = self.beside(&size);
                self.waiting.push(((gains[0] + first).min(gains[1] + second), gains[0], join));
            }
        }
        let share = if self.limits.per_size == usize::MAX { 1 } else { 4 };
        loop {
            let to_beat = self.record.to_beat();
            let top = self.waiting.peek().map_or(0, |&(bound, _, _)| bound);
            let needed = self.kinds.coarse(to_beat.saturating_add(1));
            self.floor = self.floor.max(needed);
            self.record.prove(self.kinds.exact(top.max(self.left_out)).max(to_beat));
            if to_beat >= self.kinds.total || top.max(self.left_out) < needed {
                self.record.prove(to_beat);
                return Ok(Ending::Exhausted);
            } else if (self.limits.stops)() {
                return Ok(Ending::Stopped);
            }
            let has_room = self.counts.len() + 18 * self.taken.len() < tuning::MAX_WORDS / share;
            let Some((bound, _, join)) =
                self.waiting.pop().filter(|_| top >= self.floor && has_room)
            else {
                return Ok(Ending::Incomplete);
            };
            self.run.spend(250)?;
            if self.take(join, bound)? {
                (0..D).try_for_each(|axis| self.join_last(axis))?;
            }
            if self.waiting.len() > tuning::MAX_WAITING / share {
                self.halve()?;
            }
        }
    }

    fn beside(&self, size: &[u64; D]) -> [u32; 2] {
        self.bounds.map(|bound| bound.beside(self.kinds, size))
    }

    fn pattern(&self, join @ Join(a, b, axis): Join) -> GuillotinePattern<D> {
        if axis == SINGLE {
            let kind = &self.kinds.all[a as usize];
            let size = &kind.shapes[b as usize];
            let gains = self.bounds.map(|bound| kind.coarse_value - bound.multipliers[a as usize]);
            return GuillotinePattern {
                size: std::array::from_fn(|axis| size[axis]),
                value: kind.value,
                weight: kind.weight,
                gains,
                join,
                alike: None,
            };
        }
        let a = &self.taken[a as usize];
        let b = &self.taken[b as usize];
        let size = joined(a.size, b.size, axis.into());
        let gains = [0, 1].map(|bound| a.gains[bound] + b.gains[bound]);
        GuillotinePattern {
            size,
            value: a.value + b.value,
            weight: a.weight + b.weight,
            gains,
            join,
            alike: None,
        }
    }

    fn counts_of(&self, number: u32) -> &[u64] {
        &self.counts[number as usize * self.kinds.bias.len()..][..self.kinds.bias.len()]
    }

    /// Whether the pattern is worth joining with others. If so it is the last of the `taken`.
    fn take(&mut self, join: Join, bound: u32) -> Result<bool, Stop> {
        let mut pattern = self.pattern(join);
        let number = self.taken.len() as u32;
        let words = self.kinds.bias.len();
        if pattern.weight > self.kinds.capacity {
            return Ok(false);
        }
        self.offer(&pattern);
        if self.is_full(&pattern.size) {
            self.left_out = self.left_out.max(bound);
            return Ok(false);
        }
        self.counts.resize((number as usize + 1) * words, 0);
        for word in 0..words {
            self.counts[number as usize * words + word] = match join {
                Join(kind, _, SINGLE) => {
                    let (own, first, _) = self.kinds.all[kind as usize].field;
                    u64::from(own == word) << first
                }
                Join(a, b, _) => self.counts_of(a)[word] + self.counts_of(b)[word],
            };
        }
        let counts = self.counts_of(number);
        let hash = FxBuildHasher.hash_one(self.counts_of(number));
        pattern.alike = self.by_counts.get(&hash).copied();
        // The same boxes in no more room serve wherever these would.
        let mut alike =
            std::iter::successors(pattern.alike, |&other| self.taken[other as usize].alike);
        if alike.any(|other| {
            (0..D).all(|axis| self.taken[other as usize].size[axis] <= pattern.size[axis])
                && self.counts_of(other) == counts
        }) {
            return Ok(false);
        }
        self.run.spend(100 + 4 * self.kinds.all.len() as u64)?;
        let values = self.kinds.all.iter().map(|kind| {
            (counts[kind.field.0] >> kind.field.1 & ((1 << kind.field.2) - 1))
                * u64::from(kind.coarse_value)
        });
        if values.sum::<u64>() + self.kinds.most_beside(&pattern.size, counts)
            < self.kinds.coarse(self.record.to_beat().saturating_add(1)).into()
        {
            return Ok(false);
        }
        let listed = Listed { gains: pattern.gains, number, axis: join.2, first_counts: counts[0] };
        self.by_counts.insert(hash, number);
        self.taken.push(pattern);
        self.list(pattern.size, listed);
        self.run.count("patterns", 1);
        Ok(true)
    }

    fn is_full(&self, size: &[u64; D]) -> bool {
        self.limits.per_size < usize::MAX
            && self
                .list_of
                .get(size)
                .is_some_and(|&list| self.lists[list as usize].len() >= self.limits.per_size)
    }

    fn list(&mut self, size: [u64; D], listed: Listed) {
        let number = *self.list_of.entry(size).or_insert(self.lists.len() as u32);
        self.lists.resize_with(self.list_of.len(), Vec::new);
        let list = &mut self.lists[number as usize];
        let place = list.partition_point(|other| other.gains[0] >= listed.gains[0]);
        list.insert(place, listed);
        for (axis, rows) in self.rows.iter_mut().enumerate().filter(|_| place == 0) {
            let mut section = size;
            section[axis] = 0;
            let row =
                rows.binary_search_by_key(&section, |row| row.section).unwrap_or_else(|row| {
                    rows.insert(row, Row { section, sizes: Vec::new() });
                    row
                });
            let sizes = &mut rows[row].sizes;
            let entry = (size[axis], listed.gains[0], number);
            match sizes.binary_search_by_key(&size[axis], |&(length, _, _)| length) {
                Ok(known) => sizes[known] = entry,
                Err(new) => sizes.insert(new, entry),
            }
        }
    }

    /// Puts the last pattern beside each taken one, itself too.
    fn join_last(&mut self, axis: usize) -> Result<(), Stop> {
        let number = self.taken.len() as u32 - 1;
        let kinds = self.kinds;
        let mut work = 0;
        let own = self.taken[number as usize];
        let mut waiting = std::mem::take(&mut self.waiting);
        let biased = Vec::from_iter(
            self.counts_of(number).iter().zip(&kinds.bias).map(|(counts, bias)| counts + bias),
        );
        let room = kinds.container[axis] - own.size[axis];
        let mut left_out = 0;
        let mut richest = (own.gains[1], own.join);
        for row in self.rows[axis].iter().filter(|row| row.sizes[0].0 <= room) {
            let widened = joined(own.size, row.section, axis);
            work += 8;
            if self
                .beside(&widened)
                .iter()
                .zip(own.gains)
                .any(|(beside, gain)| beside + gain < self.floor)
            {
                continue;
            }
            for &(length, gain, list) in
                row.sizes.iter().take_while(|&&(length, _, _)| length <= room)
            {
                let mut size = widened;
                size[axis] += length;
                let first = own.gains[0] + self.bounds[0].beside(kinds, &size);
                work += 3;
                if first + gain < self.floor {
                    continue;
                }
                work += 30;
                if self.is_full(&size) {
                    left_out = left_out.max(first + gain);
                    continue;
                }
                let second = own.gains[1] + self.bounds[1].beside(kinds, &size);
                for other in self.lists[list as usize]
                    .iter()
                    .take_while(|other| first + other.gains[0] >= self.floor)
                {
                    work += 2;
                    // A row of parts is built one part at a time, so two rows are never joined.
                    if (biased[0] + other.first_counts) & kinds.overflow[0] != 0
                        || second + other.gains[1] < self.floor
                        || (other.axis == own.join.2 && usize::from(other.axis) == axis)
                    {
                        continue;
                    }
                    work += 8;
                    let sums = biased.iter().zip(self.counts_of(other.number)).zip(&kinds.overflow);
                    if sums.skip(1).all(|((own, other), overflow)| (own + other) & overflow == 0) {
                        let join = Join(number, other.number, axis as u8);
                        waiting.push((
                            (first + other.gains[0]).min(second + other.gains[1]),
                            own.gains[0] + other.gains[0],
                            join,
                        ));
                        richest = richest.max((own.gains[1] + other.gains[1], join));
                        work += 30;
                    }
                }
            }
        }
        self.waiting = waiting;
        self.left_out = self.left_out.max(left_out);
        self.offer(&self.pattern(richest.1));
        self.run.spend(work)
    }

    fn halve(&mut self) -> Result<(), Stop> {
        let mut waiting = std::mem::take(&mut self.waiting).into_vec();
        self.run.spend(10 * waiting.len() as u64)?;
        let middle = waiting.len() / 2;
        let bound = waiting.select_nth_unstable(middle).1.0;
        if bound >= self.floor {
            self.left_out = self.left_out.max(bound);
            self.floor = bound + 1;
        }
        waiting.retain(|&(bound, _, _)| bound >= self.floor);
        self.waiting = waiting.into();
        Ok(())
    }

    fn offer(&self, pattern: &GuillotinePattern<D>) {
        if pattern.value <= self.record.to_beat() || pattern.weight > self.kinds.capacity {
            return;
        }
        let mut layout = Layout::new();
        let mut used = vec![0; self.kinds.all.len()];
        let mut parts = vec![(pattern.join, [0u128; D])];
        while let Some((Join(a, b, axis), mut corner)) = parts.pop() {
            if axis == SINGLE {
                let kind = &self.kinds.all[a as usize];
                let size =
                    Vec::from_iter(kind.shapes[b as usize].iter().map(|&side| u128::from(side)));
                layout.push((kind.boxes[used[a as usize]], Placed::new(&corner, &size)));
                used[a as usize] += 1;
            } else {
                let [a, b] = [a, b].map(|part| &self.taken[part as usize]);
                parts.push((a.join, corner));
                corner[usize::from(axis)] += u128::from(a.size[usize::from(axis)]);
                parts.push((b.join, corner));
            }
        }
        self.record.offer(pattern.value, layout);
    }
}
