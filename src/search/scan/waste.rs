//! What the waiting boxes need of the room right of the scan line, and the waste they must leave.
//! A box that turns counts with its least width and its least height, and with its true area.

use super::waiting::{Kind, area};
use crate::support::sums::{SumSet, waste_in_lines};

/// `lengths` gives the two that a kind can have.
#[inline]
pub(super) fn sums<'a, S: SumSet>(
    kinds: impl Iterator<Item = &'a Kind>,
    lengths: fn(&Kind) -> (u64, u64),
) -> S {
    kinds.fold(S::ZERO, |sums, kind| {
        let (a, b) = lengths(kind);
        (1..kind.waiting).fold(sums.with_either(a, b), |sums, _| sums.with_either(a, b))
    })
}

/// The room right of the scan line. Its methods take the waiting kinds in rising order.
pub(super) struct Rest<'a> {
    pub x: u64,
    pub width: u64,
    pub height: u64,
    /// The height that is free at `x`.
    pub free: u64,
    /// The ends of the boxes that cross the line, rising, with their total height.
    pub profile: &'a [(u64, u64)],
}

impl Rest<'_> {
    /// A box cannot start before enough height is free, and must end inside.
    pub fn can_start_all<'a>(&self, mut by_height: impl Iterator<Item = &'a Kind>) -> bool {
        let mut steps = self.profile.iter();
        let mut earliest = self.x;
        let mut room = self.free;
        by_height.all(|kind| {
            while room < kind.height
                && let Some(&(end, height)) = steps.next()
            {
                earliest = end;
                room += height;
            }
            earliest + kind.width <= self.width
        })
    }

    /// Boxes wider than half of the rest all cover its middle, wherever they start. They must fit
    /// there together, and a box too tall to join them must fit to one side of what they cover.
    pub fn middle_has_room<'a>(
        &self,
        by_width: impl DoubleEndedIterator<Item = &'a Kind>,
        by_height: impl DoubleEndedIterator<Item = &'a Kind> + Clone,
    ) -> bool {
        let length = self.width - self.x;
        let wide = by_width.rev().take_while(|kind| 2 * kind.width > length);
        let mut load = 0;
        wide.into_iter().all(|narrowest| {
            load += area(narrowest.height, narrowest.waiting.into());
            let Some(side) = length.checked_sub(narrowest.width) else { return false };
            let crossing: u64 = self
                .profile
                .iter()
                .filter(|(end, _)| *end > self.x + side)
                .map(|(_, height)| *height)
                .sum();
            let is_too_tall = |kind: &&Kind| load + u128::from(kind.height) > self.height.into();
            load + u128::from(crossing) <= self.height.into()
                && !by_height
                    .clone()
                    .rev()
                    .take_while(is_too_tall)
                    .any(|kind| kind.width > side && kind.width < narrowest.width)
        })
    }

    /// The certain waste in the columns left of `until`.
    pub fn waste_in_columns<'a>(
        &self,
        until: u64,
        by_height: impl Iterator<Item = &'a Kind>,
        heights: &impl SumSet,
    ) -> u128 {
        let columns = self.profile.iter().copied().chain([(self.width, 0)]).scan(
            (self.x, self.free),
            |(from, room), (end, height)| {
                let line = (*room, end.min(until).saturating_sub(*from));
                *from = end;
                *room += height;
                Some(line)
            },
        );
        in_lines(columns, by_height, |kind| kind.height, heights)
    }

    /// The boxes that cross the line lie in different rows, so right of each come only waiting ones.
    fn rows_behind_crossing_boxes(&self) -> impl Iterator<Item = (u64, u64)> {
        self.profile.iter().rev().map(|&(end, height)| (self.width - end, height))
    }

    pub fn waste_behind_crossing_boxes(&self, widths: &impl SumSet) -> u128 {
        self.rows_behind_crossing_boxes()
            .map(|(length, count)| area(widths.unfillable(length), count))
            .sum()
    }

    pub fn waste_in_rows<'a>(
        &self,
        by_width: impl Iterator<Item = &'a Kind>,
        widths: &impl SumSet,
    ) -> u128 {
        let rows = self.rows_behind_crossing_boxes().chain([(self.width - self.x, self.free)]);
        in_lines(rows, by_width, |kind| kind.width, widths)
    }
}

#[inline]
fn in_lines<'a>(
    lines: impl Iterator<Item = (u64, u64)>,
    kinds: impl Iterator<Item = &'a Kind>,
    length_of: fn(&Kind) -> u64,
    sums: &impl SumSet,
) -> u128 {
    let boxes = kinds.map(|kind| (length_of(kind), kind.area() * u128::from(kind.waiting)));
    waste_in_lines(lines, boxes, |room| sums.unfillable(room))
}

/// The area that a scan line may still leave empty.
///
/// Of a packing and its mirror image, one has at most half of its waste in the left half, and closing
/// the gaps only lessens that. So half of the first slack can be kept for the right half.
pub(super) struct Slack {
    pub area: u128,
    pub kept_for_right_half: u128,
}

impl Slack {
    /// Whether `height` may stay empty over `span` of a container so wide, beside the waste in the rows.
    #[inline]
    pub fn allows(
        &self,
        height: u64,
        span: std::ops::Range<u64>,
        width: u64,
        row_waste: u128,
    ) -> bool {
        let in_left_half = area(height, span.end.min(width / 2).saturating_sub(span.start));
        area(height, span.end - span.start) + row_waste <= self.area
            && (in_left_half == 0 || in_left_half + self.kept_for_right_half <= self.area)
    }
}
