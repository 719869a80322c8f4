//! Bounds that cost next to nothing.

use super::tuning;
use super::volume::containers_by_volume;
use crate::model::{Method, Task, method};
use crate::support::budget::{Budget, Stop};

const PAIRS_AND_CHAINS: Method = method!(
    "the bounds on pairs and chains",
    TURNS,
    ORDER,
    FIXED,
    LEEWAY,
    SIDE_CONSTRAINT,
    WEIGHTS,
    GUILLOTINE
);
const THEOREM_2: Method =
    method!("Theorem 2", ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT, WEIGHTS, GUILLOTINE);

/// The name of a cheap bound that shows the boxes not to fit, if one does.
pub(crate) fn quick_refutation(task: &Task, budget: &Budget) -> Result<Option<&'static str>, Stop> {
    if !PAIRS_AND_CHAINS.takes(task) {
        return Ok(None);
    }
    let few = task.len().min(tuning::PAIR_BOXES);
    budget.spend((5 * few * few + 150 * task.len()) as u64)?;
    Ok(if containers_by_volume(task) > 1 {
        Some("volume")
    } else if (0..few).any(|b| (0..b).any(|a| task.clash(a, b))) {
        Some("pair")
    } else if (0..task.dimension())
        .any(|axis| task.is_ordered_on(axis) && task.windows(axis).is_none())
    {
        Some("windows")
    } else if (0..task.dimension()).any(|axis| clique_too_wide(task, axis).is_some()) {
        Some("theorem2")
    } else {
        None
    })
}

/// Theorem 2: among boxes whose lengths fill an axis more than `k - 1` times, some `k` share a
/// point of it. They lie side by side there, so even the `k` smallest cross-sections must fit.
/// Returns such boxes.
pub(super) fn clique_too_wide(task: &Task, axis: usize) -> Option<Vec<usize>> {
    let across = |sides: &[u128]| {
        (0..sides.len())
            .filter(|&other| other != axis)
            .try_fold(1u128, |area, other| area.checked_mul(sides[other]))
    };
    let room = across(task.container())
        .filter(|room| room.checked_mul(task.len() as u128).is_some() && THEOREM_2.takes(task))?;
    let mut boxes: Vec<_> = task
        .boxes()
        .enumerate()
        .filter_map(|(index, size)| Some((across(size)?, size[axis], index)))
        .collect();
    boxes.sort_unstable_by(|a, b| b.cmp(a));
    let mut length = 0;
    let mut sections = vec![0];
    let last = boxes.iter().enumerate().position(|(last, &(section, side, _))| {
        length += side;
        sections.push(sections[last] + section);
        let clique = length.div_ceil(task.container()[axis]) as usize;
        sections[last + 1] - sections[last + 1 - clique] > room
    })?;
    Some(boxes[..=last].iter().map(|&(_, _, index)| index).collect())
}

/// Boxes that clash pairwise, and so need a container each.
pub(crate) fn clashing_boxes(task: &Task, budget: &Budget) -> Result<Vec<usize>, Stop> {
    if !PAIRS_AND_CHAINS.takes(task) {
        return Ok(Vec::new());
    }
    let few = task.len().min(10 * tuning::PAIR_BOXES);
    let mut largest = Vec::new();
    for seed in 0..few.min(tuning::PAIRS_FOR_CLIQUE / (few * few + 1)) {
        let mut clique = vec![seed];
        for next in (0..few).filter(|&next| next != seed) {
            let clashes = clique.iter().take_while(|&&member| task.clash(member, next)).count();
            budget.spend(4 + 4 * clashes as u64)?;
            if clashes == clique.len() {
                clique.push(next);
            }
        }
        largest = std::cmp::max_by_key(clique, largest, Vec::len);
    }
    Ok(largest)
}
