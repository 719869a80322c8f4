//! Starts near a wall that no search needs (Korf 2003).
//!
//! Say that a box lies 3 from a wall, and that all boxes of length 3 or less fit together into the strip between them.
//! Then they can all go there, and the box can swap places with that strip. This moves only shorter boxes, so from the
//! longest box down, each can be made to touch a wall or keep clear of it.

use super::span::Span;

/// A box starts at 0, at `last`, or more than `gap` from both.
#[derive(Clone, Copy)]
pub(super) struct Clearance {
    gap: u32,
    last: u32,
}

impl Clearance {
    /// The spans must be whole.
    pub fn of(span: &Span, all: &[Span]) -> Self {
        let mut lengths = Vec::from_iter(
            all.iter().map(|other| other.length).filter(|&length| length < span.length),
        );
        lengths.sort_unstable();
        let first_misfit =
            lengths.into_iter().find(|&width| shelved_height(all, width) > span.height.into());
        Self { gap: first_misfit.unwrap_or(span.length) - 1, last: span.latest }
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

/// The height of all boxes that are no longer than `width`, on shelves of that width.
fn shelved_height(all: &[Span], width: u32) -> u64 {
    let mut boxes = Vec::from_iter(all.iter().filter(|span| span.length <= width));
    boxes.sort_unstable_by_key(|span| std::cmp::Reverse((span.height, span.length)));
    let mut rooms = Vec::<u32>::new();
    let mut height = 0;
    for span in boxes {
        match rooms.iter_mut().find(|room| **room >= span.length) {
            Some(room) => *room -= span.length,
            None => {
                rooms.push(width - span.length);
                height += u64::from(span.height);
            }
        }
    }
    height
}
