//! Starts near a wall that no search in the plane needs (Korf 2003).
//!
//! Say that a box lies 3 from a wall, and that all boxes of length 3 or less fit together into the strip between them.
//! Then they can all go there, and the box can swap places with that strip. This moves only shorter boxes, so from the
//! longest box down, each can be made to touch a wall or keep clear of it.

/// A box, with its `length` on the axis whose walls are meant.
#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    pub length: u128,
    pub height: u128,
}

/// The box need not lie this far from a wall or less, unless it touches it.
pub(crate) fn gap_to_wall(own: Rectangle, all: &[Rectangle]) -> u128 {
    let mut lengths =
        Vec::from_iter(all.iter().map(|other| other.length).filter(|&length| length < own.length));
    lengths.sort_unstable();
    let first_misfit = lengths.into_iter().find(|&width| shelved_height(all, width) > own.height);
    first_misfit.unwrap_or(own.length) - 1
}

/// The height of all boxes that are no longer than `width`, on shelves of that width.
fn shelved_height(all: &[Rectangle], width: u128) -> u128 {
    let mut boxes = Vec::from_iter(all.iter().filter(|other| other.length <= width));
    boxes.sort_unstable_by_key(|other| std::cmp::Reverse((other.height, other.length)));
    let mut rooms = Vec::<u128>::new();
    let mut height = 0;
    for other in boxes {
        match rooms.iter_mut().find(|room| **room >= other.length) {
            Some(room) => *room -= other.length,
            None => {
                rooms.push(width - other.length);
                height += other.height;
            }
        }
    }
    height
}
