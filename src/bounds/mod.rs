//! Quick proofs that boxes do not fit, and reductions that keep the answer.
//!
//! Order and fixed coordinates only take packings away, so a bound may ignore them. Turns add
//! packings: a bound either takes each box in its most favourable shape, or says nothing.

mod bars;
mod lifting;
mod scales;
mod sum_set;
mod sums;

pub(crate) use bars::bar_bound;
pub(crate) use lifting::{Reduced, lift_axis};
pub(crate) use scales::{Scale, ScaledVolumes};
pub(crate) use sum_set::{AnySum, SumSet, WideSums};
pub(crate) use sums::{largest_sum, reachable_by_choices, reachable_sums};

use crate::budget::{Budget, Stop};
use crate::model::{Features, Task};

/// Pairs are compared among this many of the first boxes, which are the largest.
const PAIR_BOXES: usize = 200;

/// The name of a cheap bound that shows the boxes not to fit, if one does.
pub(crate) fn quick_refutation(task: &Task, budget: &Budget) -> Result<Option<&'static str>, Stop> {
    let few = task.len().min(PAIR_BOXES);
    budget.spend((5 * few * few + 150 * task.len()) as u64)?;
    Ok(if task.containers_by_volume() > 1 {
        Some("volume")
    } else if (0..few).any(|b| (0..b).any(|a| task.clash(a, b))) {
        Some("pair")
    } else if (0..task.dimension())
        .any(|axis| !task.can_mirror(axis) && task.windows(axis).is_none())
    {
        Some("windows")
    } else if (0..task.dimension()).any(|axis| clique_too_wide(task, axis)) {
        Some("theorem2")
    } else {
        None
    })
}

/// Theorem 2: among boxes whose lengths fill an axis more than `k - 1` times, some `k` share a
/// point of it. They lie side by side there, so even the `k` smallest cross-sections must fit.
fn clique_too_wide(task: &Task, axis: usize) -> bool {
    let across = |sides: &[u128]| {
        (0..sides.len())
            .filter(|&other| other != axis)
            .try_fold(1u128, |area, other| area.checked_mul(sides[other]))
    };
    let Some(room) = across(task.container()).filter(|room| {
        room.checked_mul(task.len() as u128).is_some() && task.suits(Features::PLACING)
    }) else {
        return false;
    };
    let mut boxes: Vec<_> =
        task.boxes().filter_map(|size| Some((across(size)?, size[axis]))).collect();
    boxes.sort_unstable_by(|a, b| b.cmp(a));
    let (mut length, mut sections) = (0, vec![0]);
    boxes.iter().enumerate().any(|(last, &(section, side))| {
        length += side;
        sections.push(sections[last] + section);
        let clique = length.div_ceil(task.container()[axis]) as usize;
        sections[last + 1] - sections[last + 1 - clique] > room
    })
}

/// A bound on the number of containers: the size of a set of boxes that clash pairwise.
pub(crate) fn clashing_boxes(task: &Task) -> usize {
    let few = task.len().min(10 * PAIR_BOXES);
    let grown_from = |seed: usize| {
        let mut clique = vec![seed];
        for next in (0..few).filter(|&next| next != seed) {
            if clique.iter().all(|&member| task.clash(member, next)) {
                clique.push(next);
            }
        }
        clique.len()
    };
    (0..few.min(20_000_000 / (few * few + 1))).map(grown_from).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{self, constrained_tasks, undecided_tasks};

    #[test]
    fn no_bound_refutes_a_feasible_task_and_each_refutes_some() {
        let budget = Budget::unlimited();
        let mut refuted = [0; 5];
        for (task, fits) in undecided_tasks().iter().chain(constrained_tasks()) {
            let last = task.last_axis();
            let verdicts = [
                (0..task.dimension()).any(|axis| task.windows(axis).is_none()),
                (0..task.dimension()).any(|axis| clique_too_wide(task, axis)),
                clashing_boxes(task) > 1,
                ScaledVolumes::new(task, usize::MAX).largest(&budget).unwrap().containers > 1,
                bar_bound(task, &budget).unwrap() > task.container()[last],
            ];
            for (count, refutes) in refuted.iter_mut().zip(verdicts) {
                assert!(!(refutes && *fits), "{verdicts:?} {task:?}");
                *count += usize::from(refutes);
            }
        }
        assert!(refuted.iter().all(|&count| count > 10), "{refuted:?}");
    }

    #[test]
    fn reductions_keep_the_answer_and_their_packings_carry_back() {
        let mut changed = 0;
        for (task, fits) in undecided_tasks().iter().chain(constrained_tasks()) {
            let reduced = Reduced::new(task, &Budget::unlimited()).unwrap();
            changed += usize::from(reduced.as_ref().is_none_or(|reduced| reduced.task != *task));
            let packing = reduced
                .and_then(|reduced| Some(reduced.restore(task, oracle::place(&reduced.task)?)));
            assert_eq!(packing.is_some(), *fits, "{task:?}");
            assert!(packing.is_none_or(|positions| oracle::is_packing(task, &positions)));
        }
        assert!(changed > 100);
    }
}
