//! How the portfolio divides its work: by `shares.csv`, which `scripts/derive_shares.py` writes.

use std::sync::LazyLock;

use crate::engine::portfolio::Shares;
use crate::model::Task;

/// These end soon or not at all, so the table has no rows for them.
pub(super) const BOUNDS: Shares = [3, 12, 12, 12];

pub(super) const BLOCKS: Shares = [60, 60, 20, 4];

/// It runs only where boxes have many copies, as few of the training instances do.
pub(super) const CELLS: Shares = [2, 20, 30, 30];
/// Up to this many boxes, an exhaustive search has a fair chance.
const FEW_BOXES: usize = 24;
/// Up to this many, a hard task in three dimensions more often does not fit than it does.
const VERY_FEW_BOXES: usize = 16;
/// Sizes are uneven if the largest box has over so many times the volume of the one at the last quarter.
const UNEVEN: f64 = 4.0;

/// Each group of tasks, a member, and its shares.
static TABLE: LazyLock<Vec<(&str, &str, Shares)>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut cells = line.split(',').map(str::trim);
        let group = cells.next()?;
        let member = cells.next()?;
        let shares: Option<Vec<u64>> = cells.map(|cell| cell.parse().ok()).collect();
        Some((group, member, shares?.try_into().ok()?))
    };
    include_str!("shares.csv").lines().filter_map(row).collect()
});

/// A member that the table does not know yet gets the least share.
pub(super) fn of(group: &str, member: &str) -> Shares {
    TABLE
        .iter()
        .find(|(of_group, of_member, _)| (*of_group, *of_member) == (group, member))
        .map_or([0, 0, 1, 1], |(_, _, shares)| *shares)
}

/// The group of tasks that this one takes its shares from.
pub(super) fn group(task: &Task) -> &'static str {
    if task.is_ordered() {
        return "ordered";
    }
    let is_few = task.len() <= FEW_BOXES;
    if task.dimension() != 2 {
        return match is_few {
            true if task.len() <= VERY_FEW_BOXES => "3d_very_few",
            true => "3d_few",
            false => "3d_many",
        };
    }
    match (is_few, task.has_turns()) {
        (true, true) => "2d_few_turning",
        (true, false) if has_long_boxes(task) => "2d_few_long",
        (true, false) if is_uneven(task) => "2d_few_uneven",
        (true, false) => "2d_few_even",
        (false, _) if has_long_boxes(task) => "2d_many_long",
        (false, _) => "2d_many",
    }
}

/// The share of the container that the boxes fill.
pub(super) fn volume(task: &Task) -> f64 {
    (0..task.len()).map(|index| task.share(index)).sum()
}

/// Whether some boxes take over half an axis. Their forced overlaps give a packing class its start.
fn has_long_boxes(task: &Task) -> bool {
    let is_long =
        |size: &&[u128]| size.iter().zip(task.container()).any(|(side, wall)| 2 * side > *wall);
    task.boxes().filter(is_long).count() >= 3
}

fn is_uneven(task: &Task) -> bool {
    let mut volumes = Vec::from_iter((0..task.len()).map(|index| task.share(index)));
    volumes.sort_unstable_by(f64::total_cmp);
    volumes.last().is_some_and(|largest| *largest > UNEVEN * volumes[volumes.len() / 4])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{constrained_tasks, undecided_tasks};

    #[test]
    fn the_table_is_read_whole_and_no_member_rests_for_good() {
        assert_eq!(TABLE.len() + 1, include_str!("shares.csv").lines().count());
        assert!(TABLE.iter().all(|&(_, _, shares)| shares.last() > Some(&0)));
        for (task, _) in undecided_tasks().iter().chain(constrained_tasks()) {
            assert!(
                TABLE.iter().any(|&(of_group, _, _)| of_group == group(task)),
                "{}",
                group(task)
            );
        }
    }
}
