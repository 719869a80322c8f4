//! Time-tabling in the plane, with explanations (Schutt, Feydy, Stuckey and Wallace 2011).
//!
//! A box of length 5 that starts between 2 and 4 covers 4 to 7 in any case. That is its *compulsory part*. The boxes
//! over one point lie above one another. So of any boxes that are too high together, one misses that point: it starts
//! after it, or ends before it. That clause is written when the compulsory parts leave it at most one open literal.

use std::cmp::Reverse;

use crate::classes::extend::Cuts;
use crate::classes::partial::{PartialClass, at_least, starts_from};
use crate::model::Length;

/// What is known of a box. If it may still turn, these are its least sides.
#[derive(Clone, Copy)]
struct Span {
    index: usize,
    earliest: Length,
    latest: Length,
    length: Length,
    height: Length,
}

impl Span {
    fn covers(&self, point: Length) -> bool {
        self.latest <= point && point < self.earliest + self.length
    }
}

/// A stretch over which the compulsory parts have one sum of heights.
struct Segment {
    start: Length,
    end: Length,
    load: Length,
}

struct Timetable {
    axis: usize,
    across: usize,
    capacity: Length,
    /// The boxes, lowest first.
    spans: Vec<Span>,
}

/// Writes the clauses that are violated or force a start on `axis`. Heights are on the axis `across`.
pub(super) fn propagate(class: &PartialClass, axis: usize, across: usize, cuts: &mut Cuts) {
    let span = |index| Span {
        index,
        earliest: class.earliest_start(axis, index),
        latest: class.latest_start(axis, index),
        length: class.length(axis, index),
        height: class.length(across, index),
    };
    let mut spans = Vec::from_iter((0..class.task().len()).map(span));
    spans.sort_by_key(|span| span.height);
    let table = Timetable { axis, across, capacity: class.task().container()[across], spans };
    let segments = table.segments();
    // The budget keeps the error.
    let _ = cuts.spend((table.spans.len() * (80 + 3 * segments.len())) as u64);
    let Some(highest) =
        segments.iter().max_by_key(|segment| (segment.load, Reverse(segment.start)))
    else {
        return;
    };
    if highest.load > table.capacity {
        return table.explain(highest.start.midpoint(highest.end - 1), highest.load, None, cuts);
    }
    let may_be_pushed =
        |span: &&Span| span.earliest < span.latest && highest.load + span.height > table.capacity;
    for span in table.spans.iter().filter(may_be_pushed) {
        let blocks = |segment: &&Segment, start: Length| {
            segment.load + span.height > table.capacity
                && segment.start < start + span.length
                && start < segment.end
                && !span.covers(segment.start)
        };
        // The point that pushes the box farthest is the best.
        if let Some(segment) = segments.iter().rfind(|segment| blocks(segment, span.earliest)) {
            table.explain(
                segment.end.min(span.earliest + span.length) - 1,
                segment.load,
                Some(span),
                cuts,
            );
        }
        if let Some(segment) = segments.iter().find(|segment| blocks(segment, span.latest)) {
            table.explain(segment.start.max(span.latest), segment.load, Some(span), cuts);
        }
    }
}

impl Timetable {
    /// The stretches that some compulsory part covers, from left to right.
    fn segments(&self) -> Vec<Segment> {
        let parts = self.spans.iter().filter(|span| span.covers(span.latest));
        let ends = |span: &Span| {
            [
                (span.latest, span.height as i128),
                (span.earliest + span.length, -(span.height as i128)),
            ]
        };
        let mut events = Vec::from_iter(parts.flat_map(ends));
        events.sort_unstable_by_key(|&(point, _)| point);
        let mut segments = Vec::with_capacity(events.len());
        let mut load = 0;
        for (&(start, change), &(end, _)) in events.iter().zip(events.iter().skip(1)) {
            load += change;
            if start < end && load > 0 {
                segments.push(Segment { start, end, load: load as Length });
            }
        }
        segments
    }

    /// One of the boxes over `point`, or the `pushed` one, misses it. The lowest are left out while the rest are too high.
    fn explain(&self, point: Length, load: Length, pushed: Option<&Span>, cuts: &mut Cuts) {
        let mut spare = load + pushed.map_or(0, |span| span.height) - self.capacity - 1;
        let is_needed =
            |span: &&Span| spare.checked_sub(span.height).map(|left| spare = left).is_none();
        let misses = |span: &Span| {
            [
                starts_from(self.axis, span.index, point + 1),
                !starts_from(self.axis, span.index, (point + 1).saturating_sub(span.length)),
                !at_least(self.axis, span.index, span.length),
                !at_least(self.across, span.index, span.height),
            ]
        };
        cuts.add(
            self.spans
                .iter()
                .filter(|span| span.covers(point))
                .filter(is_needed)
                .chain(pushed)
                .flat_map(misses),
        );
        // The budget keeps the error.
        let _ = cuts.spend(800);
    }
}
