//! Starts that meet in the middle (Côté and Iori 2018), and why they go together with the other reductions.
//!
//! On one axis, let a box's *distance* be that to the nearer wall. List the distances from the longest box to the
//! shortest, and take a packing whose list is lexicographically least. Two things hold in it.
//!
//! 1. No box can move towards its nearer wall. So it touches that wall, or a box that is nearer to the same wall. By
//!    induction, its distance is a sum of the lengths of other boxes.
//! 2. In the plane, no box is so near a wall that the [wall rule](crate::support::walls) would move it there. That
//!    move makes its distance 0, and moves only shorter boxes.
//!
//! The second move changes the other axis too, so it is used on the first axis only, and that axis is settled first.
//! The first move changes nothing on other axes, so these can follow one by one.
//!
//! Both properties survive mirroring an axis and swapping twins. So the symmetries can be broken last: mirror the first
//! axis so that box 0 or a twin of it is in the first half, number the twins by their starts there, and then mirror each
//! other axis so that box 0 is in the first half. With turns, a twin that starts sooner may be longer. So "the first
//! half" is always that of the box's least length.
//!
//! The starts in the second half depend on the container's side. So the formula cannot be lowered for a strip.

use crate::classes::encodings::coordinates::{Coordinates, MAX_CLAUSES, too_large};
use crate::model::{Length, Task};
use crate::support::budget::{Budget, Stop};
use crate::support::sums::reachable_by_choices;
use crate::support::walls::{Rectangle, gap_to_wall};

#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Without this, a start is a sum of other lengths from the origin, and there is no wall rule.
    pub meet_in_middle: bool,
    /// The axis that has the wall rule. The boxes must then lie in the plane, and not turn.
    pub wall_axis: Option<usize>,
}

/// The starts of each box on each axis.
pub(super) fn list(task: &Task, rules: Rules, budget: &Budget) -> Result<Coordinates, Stop> {
    // Each start costs about one clause per other box.
    let mut allowed = MAX_CLAUSES / task.len().max(1);
    if task.len() * task.dimension() > allowed {
        return Err(too_large());
    }
    let mut all = vec![Vec::new(); task.len()];
    for (axis, &side) in task.container().iter().enumerate() {
        let lengths = task.steps(axis);
        let has_wall_rule = rules.wall_axis == Some(axis);
        let rectangle = |size: &[Length]| Rectangle { length: size[axis], height: size[1 - axis] };
        let rectangles = Vec::from_iter(task.boxes().filter(|_| has_wall_rule).map(rectangle));
        for (index, own) in lengths.iter().enumerate() {
            let others = lengths[..index].iter().chain(&lengths[index + 1..]);
            let room = side - own[0];
            let farthest = if rules.meet_in_middle { room / 2 } else { room };
            let mut starts =
                reachable_by_choices(&[0], others, farthest, allowed).ok_or_else(too_large)?;
            budget.spend((starts.len() * (150 + 10 * task.len())) as u64)?;
            if rules.meet_in_middle {
                let gap = rectangles.get(index).map_or(0, |&own| gap_to_wall(own, &rectangles));
                budget.spend(20 * rectangles.len().pow(2) as u64)?;
                starts.retain(|&distance| distance == 0 || distance > gap);
                starts = from_both_walls(&starts, own, side);
            }
            allowed = allowed.checked_sub(starts.len()).ok_or_else(too_large)?;
            all[index].push(starts);
        }
    }
    Ok(Coordinates(all))
}

/// The starts at which a box of one of these `lengths` has one of these `distances` from the nearer wall.
fn from_both_walls(distances: &[Length], lengths: &[Length], side: Length) -> Vec<Length> {
    let mut starts = distances.to_vec();
    for room in lengths.iter().filter_map(|&length| side.checked_sub(length)) {
        starts.extend(
            distances
                .iter()
                .take_while(|&&distance| 2 * distance <= room)
                .map(|distance| room - distance),
        );
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}
