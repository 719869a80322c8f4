//! The ranges of starts that the [wall rule](crate::support::walls) leaves.

use super::span::Span;
use crate::support::walls::{Rectangle, gap_to_wall};

/// A box starts at 0, at `last`, or more than `gap` from both.
#[derive(Clone, Copy)]
pub(super) struct Clearance {
    gap: u32,
    last: u32,
}

impl Clearance {
    /// The spans must be whole.
    pub fn of(span: &Span, all: &[Span]) -> Self {
        let rectangle =
            |span: &Span| Rectangle { length: span.length.into(), height: span.height.into() };
        // The gap is less than the box's length.
        let gap = gap_to_wall(rectangle(span), &Vec::from_iter(all.iter().map(rectangle))) as u32;
        Self { gap, last: span.latest }
    }

    pub fn none(span: &Span) -> Self {
        Self { gap: 0, last: span.latest }
    }

    /// The least start from `start` on that is allowed.
    pub fn up(self, start: u32) -> u32 {
        let clear = if start == 0 { 0 } else { start.max(self.gap + 1) };
        if clear > 0 && clear + self.gap >= self.last { self.last.max(start) } else { clear }
    }

    /// Narrows a span to the starts that are allowed. That gives `None` if no start is left.
    pub fn narrow(self, span: &mut Span) -> Option<()> {
        span.earliest = self.up(span.earliest);
        span.latest = self.last - self.up(self.last - span.latest);
        (span.earliest <= span.latest).then_some(())
    }

    /// The last start of a piece that begins at `start`. A start at a wall is a piece by itself, if the gap is large.
    pub fn end_of_piece(self, start: u32, starts: u32) -> u32 {
        match 3 * self.gap >= starts {
            true if start == 0 || start == self.last => start,
            true => (start + starts).min(self.last) - 1,
            false => start + starts - 1,
        }
    }
}
