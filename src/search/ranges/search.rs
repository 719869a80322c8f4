//! The tree: a branch cuts one box's range on one axis into pieces, and keeps one.

use std::cmp::Reverse;
use std::marker::PhantomData;

use super::profile::Profile;

use super::span::Span;
use super::walls::Clearance;
use crate::engine::evidence::TreeKind;
use crate::engine::{Run, Verdict};
use crate::model::{Packing, Placed, Task};
use crate::search::record::Record;
use crate::support::budget::Stop;
use crate::support::graph::Bits;
use crate::support::sums::SumSet;

/// The first axis alone refutes most branches, so a cut on the second must gain this many times as much.
const FIRST_AXIS_WEIGHT: u64 = 10;

/// A range is cut so that each piece has a compulsory part of at least 2 fifths of the box.
const LOOSE_FIFTHS: u32 = 3;

/// The span of each box on each axis.
type Spans = [Vec<Span>; 2];

/// The range of box `index` on `axis`, in pieces of so many starts.
struct Cut {
    axis: usize,
    index: usize,
    piece: u32,
}

pub(super) struct Search<'a, S> {
    run: &'a Run,
    spans: Spans,
    /// The spans of each node above, one after another.
    saved: Vec<Span>,
    /// The boxes by falling height over each axis.
    tallest_first: [Vec<usize>; 2],
    /// Pairs of equal boxes, of which the first starts no later on the first axis.
    twins: Vec<(usize, usize)>,
    /// The clearance of each box on the first axis.
    clearances: Vec<Clearance>,
    prunes_on_waste: bool,
    profiles: [Profile; 2],
    /// If waste has ended the last node: the axis, and the number of boxes without room.
    crowded: Option<(usize, usize)>,
    record: Record,
    nodes: u64,
    work: usize,
    sums: PhantomData<S>,
}

impl<'a, S: SumSet> Search<'a, S> {
    pub fn solve(task: &Task, run: &'a Run) -> Result<Verdict, Stop> {
        let container = [0, 1].map(|axis| task.container()[axis] as u32);
        let spans = [0, 1].map(|axis| {
            let span = |size: &[u128]| {
                let length = size[axis] as u32;
                let height = size[1 - axis] as u32;
                Span { earliest: 0, latest: container[axis] - length, length, height }
            };
            Vec::from_iter(task.boxes().map(span))
        });
        let tallest_first = spans.each_ref().map(|spans| {
            let mut order = Vec::from_iter(0..task.len());
            order.sort_by_key(|&index| Reverse(spans[index].height));
            order
        });
        // The certificate checker has no rule for walls.
        let clearance = |span| {
            if run.flag("walls") && !run.certifying {
                Clearance::of(span, &spans[0])
            } else {
                Clearance::none(span)
            }
        };
        let clearances = spans[0].iter().map(clearance).collect();
        run.spend(40 * task.len().pow(2) as u64)?;
        let mut search = Self {
            run,
            profiles: [0, 1]
                .map(|axis| Profile::new([container[axis], container[1 - axis]], &spans[axis])),
            spans,
            saved: Vec::new(),
            tallest_first,
            twins: Vec::new(),
            clearances,
            prunes_on_waste: run.flag("waste"),

            crowded: None,
            record: Record::new(run),
            nodes: 0,
            work: 0,
            sums: PhantomData,
        };
        if run.flag("symmetry") {
            search.break_symmetries(task);
        }
        let found = search.explore(Bits::below(task.len()), [true; 2]);
        run.count("nodes", search.nodes);
        if !found? {
            return Ok(search.record.verdict(TreeKind::Ranges, run));
        }
        let placed = |index: usize| {
            Placed::new(
                &search.spans.each_ref().map(|spans| spans[index].earliest.into()),
                task.size(index),
            )
        };
        Ok(Verdict::Packed(Packing::new((0..task.len()).map(placed).collect())))
    }

    /// Equal boxes can be numbered from left to right. In a packing or its mirror image, the
    /// leftmost of the largest starts in the first half. Turning it upside down keeps all that.
    fn break_symmetries(&mut self, task: &Task) {
        self.twins = task.twins();
        let area = |&index: &usize| Reverse(task.size(index)[0] * task.size(index)[1]);
        if let Some(largest) = (0..task.len()).min_by_key(area) {
            self.spans.iter_mut().for_each(|spans| spans[largest].latest /= 2);
        }
    }

    /// `moved` are the boxes whose ranges have changed, and `stale` the axes on which they have.
    fn explore(&mut self, moved: Bits<1>, stale: [bool; 2]) -> Result<bool, Stop> {
        self.nodes += 1;
        let is_alive = self.propagate(moved, stale).is_some();
        self.run.spend(std::mem::take(&mut self.work) as u64)?;
        if !is_alive {
            match self.crowded.take() {
                Some((axis, boxes)) => {
                    self.record.word(format_args!("{}{boxes}", ['X', 'Y'][axis]))?
                }
                None => self.record.word(format_args!("."))?,
            }
            return Ok(false);
        }
        let Some(Cut { axis, index, piece }) = self.best_cut() else { return Ok(true) };
        let base = self.saved.len();
        let whole = self.spans[axis][index];
        if self.record.is_on() {
            let ends = (whole.earliest + piece - 1..whole.latest).step_by(piece as usize);
            let ends = String::from_iter(ends.map(|end| format!(":{end}")));
            self.record.word(format_args!("{}{index}{ends}", ['x', 'y'][axis]))?;
        }
        self.spans.iter().for_each(|spans| self.saved.extend_from_slice(spans));
        let clearance = if axis == 0 { self.clearances[index] } else { Clearance::none(&whole) };
        let mut earliest = whole.earliest;
        while earliest <= whole.latest {
            let latest = clearance.end_of_piece(earliest, piece).min(whole.latest);
            self.spans[axis][index] = Span { earliest, latest, ..whole };
            earliest = clearance.up(latest + 1);
            if self.explore(Bits::single(index), [axis == 0, axis == 1])? {
                return Ok(true);
            }
            let saved = self.saved[base..].chunks(self.spans[0].len());
            self.spans
                .iter_mut()
                .zip(saved)
                .for_each(|(spans, saved)| spans.copy_from_slice(saved));
        }
        self.saved.truncate(base);
        Ok(false)
    }

    /// The cut that adds most area to a compulsory part. `None` once every box has its place.
    fn best_cut(&mut self) -> Option<Cut> {
        let mut best = None;
        let mut most = 0;
        for (axis, weight) in [FIRST_AXIS_WEIGHT, 1].into_iter().enumerate() {
            for (index, span) in self.spans[axis].iter().enumerate() {
                let gain = |length: u32| weight * u64::from(length) * u64::from(span.height);
                if gain(span.loose()) <= most {
                    continue;
                }
                // Even pieces.
                let starts = span.latest - span.earliest + 1;
                let piece =
                    starts.div_ceil(starts.div_ceil(span.length * LOOSE_FIFTHS / 5 + 1).max(2));
                if gain(span.loose() + 1 - piece) > most {
                    best = Some(Cut { axis, index, piece });
                    most = gain(span.loose() + 1 - piece);
                }
            }
        }
        self.work += 10 * self.spans[0].len();
        best
    }

    /// Narrows the ranges until nothing changes. That gives `None` if no packing is left.
    fn propagate(&mut self, mut moved: Bits<1>, mut stale: [bool; 2]) -> Option<()> {
        while stale != [false; 2] {
            for (axis, is_stale) in stale.iter_mut().enumerate() {
                if std::mem::take(is_stale) {
                    moved = moved | self.settle(axis)?;
                }
            }
            while let Some(index) = moved.next() {
                self.keep_apart(index, &mut moved, &mut stale)?;
            }
        }
        Some(())
    }

    /// Applies the profile of an axis until no compulsory part grows. Returns the boxes that it has moved.
    fn settle(&mut self, axis: usize) -> Option<Bits<1>> {
        let spans = &mut self.spans[axis];
        let order = &self.tallest_first[axis];
        let profile = &mut self.profiles[axis];
        let mut moved = Bits::EMPTY;
        for &(first, then) in self.twins.iter().filter(|_| axis == 0) {
            if keep_behind(spans, first, then, 0)? {
                moved = moved.with(first).with(then);
            }
        }
        loop {
            for (index, (span, clearance)) in
                spans.iter_mut().zip(&self.clearances).enumerate().filter(|_| axis == 0)
            {
                let before = *span;
                clearance.narrow(span)?;
                moved = if *span == before { moved } else { moved.with(index) };
            }
            profile.build(spans)?;
            self.work += profile.work(spans.len());
            let changed = profile.trim(spans, order)?;
            moved = moved | changed;
            if !changed.into_iter().any(|index| spans[index].has_compulsory_part()) {
                break;
            }
        }
        self.work += (size_of::<S>() / 8 + profile.len()) * 2 * spans.len();
        let crowded = self.prunes_on_waste.then(|| profile.crowded::<S>(spans, order)).flatten();
        self.crowded = crowded.map(|boxes| (axis, boxes));
        crowded.is_none().then_some(moved)
    }

    /// Two boxes lie apart in one of four ways. If only one is left, it holds.
    fn keep_apart(
        &mut self,
        index: usize,
        moved: &mut Bits<1>,
        stale: &mut [bool; 2],
    ) -> Option<()> {
        self.work += 5 * self.spans[0].len();
        for other in (0..self.spans[0].len()).filter(|&other| other != index) {
            let ways = [(0, index, other), (0, other, index), (1, index, other), (1, other, index)];
            let is_open = |&(axis, first, then): &(usize, usize, usize)| {
                self.spans[axis][first].can_precede(&self.spans[axis][then])
            };
            if ways.iter().map(|way| u8::from(is_open(way))).sum::<u8>() > 1 {
                continue;
            }
            let (axis, first, then) = ways.into_iter().find(is_open)?;
            let length = self.spans[axis][first].length;
            if keep_behind(&mut self.spans[axis], first, then, length)? {
                *moved = moved.with(first).with(then);
                stale[axis] = true;
            }
        }
        Some(())
    }
}

/// Makes `then` start at least `distance` after `first`. Says whether that changed a range.
fn keep_behind(spans: &mut [Span], first: usize, then: usize, distance: u32) -> Option<bool> {
    let earliest =
        Some(spans[first].earliest + distance).filter(|&start| start <= spans[then].latest)?;
    let latest = spans[then].latest - distance;
    let changes = earliest > spans[then].earliest || latest < spans[first].latest;
    spans[then].earliest = spans[then].earliest.max(earliest);
    spans[first].latest = spans[first].latest.min(latest);
    Some(changes)
}
