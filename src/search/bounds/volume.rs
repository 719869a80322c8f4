//! The first bounds: the boxes' volume and weight, and the longest chain.

use num_bigint::BigUint;

use crate::model::{Length, Load, Method, Task, method};

const FIRST_BOUNDS: Method =
    method!("the first bounds", TURNS, ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT, WEIGHTS, GUILLOTINE);

/// How many times the boxes fill a space with these sides, rounded up.
fn times_filled(task: &Task, sides: &[Length]) -> Length {
    if !FIRST_BOUNDS.takes(task) {
        return 0;
    }
    let volume = |sides: &[Length]| sides.iter().product::<BigUint>();
    let boxes = task.boxes().map(volume).sum::<BigUint>();
    let room = volume(sides);
    if boxes == BigUint::ZERO {
        return 0;
    }
    Length::try_from((boxes + &room - 1u32) / room).unwrap_or(Length::MAX)
}

pub(crate) fn containers_by_volume(task: &Task) -> usize {
    let by_weight =
        task.load().filter(|_| FIRST_BOUNDS.takes(task)).map_or(0, Load::containers_needed);
    usize::try_from(times_filled(task, task.container()).max(by_weight)).unwrap_or(usize::MAX)
}

/// A bound on a strip: its volume over its floor, or the earliest end of a box.
pub(crate) fn first_height(task: &Task) -> Length {
    if !FIRST_BOUNDS.takes(task) {
        return 0;
    }
    let last = task.last_axis();
    task.latest_first_end(last).max(times_filled(task, &task.container()[..last]))
}
