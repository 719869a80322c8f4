//! The area that parallel lines must leave empty when boxes are laid along them.
//!
//! This is the wasted-space bound of Korf (2003), sharpened by subset sums. Cut the free region into
//! lines of thickness 1. A line is filled at most to a sum of the boxes' lengths, and only by boxes
//! that are no longer than it. So go from the shortest lines up, and fill each from the area of the
//! boxes that are short enough, as if that area were liquid.
//!
//! For example, take two lines of length 3 and one of 5, and two boxes 2 by 1 and one 4 by 1. The short
//! lines get 2 each and use the small boxes up. The long one gets 4. The waste is 3.

/// `lines` has lengths with the number of lines of each, and `boxes` lengths with areas. Both are
/// sorted by rising length.
#[inline]
pub(crate) fn waste_in_lines(
    lines: impl Iterator<Item = (u64, u64)>,
    boxes: impl Iterator<Item = (u64, u128)>,
    mut unfillable: impl FnMut(u64) -> u64,
) -> u128 {
    let mut boxes = boxes.peekable();
    let mut waste = 0;
    let mut supply = 0;
    lines.for_each(|(length, count)| {
        while let Some((_, area)) = boxes.next_if(|&(shortest, _)| shortest <= length) {
            supply += area;
        }
        let filled = (u128::from(length - unfillable(length)) * u128::from(count)).min(supply);
        supply -= filled;
        waste += u128::from(length) * u128::from(count) - filled;
    });
    waste
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_lines_use_the_short_boxes_up() {
        let waste = |short_lines| {
            waste_in_lines(
                [(3, short_lines), (5, 1)].into_iter(),
                [(2, 4), (4, 4)].into_iter(),
                |room| room % 2,
            )
        };
        assert_eq!([waste(2), waste(3)], [3, 6]);
    }
}
