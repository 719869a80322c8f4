//! Quick proofs that boxes do not fit, and reductions that keep the answer.
//!
//! Order, fixed coordinates, weights, guillotine cuts and side constraints only take packings away, so a bound handles them by
//! ignoring them. Turns add packings, so a bound that handles them takes each box in its most favourable
//! shape. For a task that it does not handle, a bound says nothing.

mod bars;
mod cutting;
mod lifting;
mod quick;
mod scales;

mod tuning;
mod volume;
mod witness;

pub(crate) use bars::{alternate_scales, bar_bound, refuted_from, refuting_volumes};
pub(crate) use cutting::best_scale;
pub(crate) use lifting::{Reduced, lift_axis, unlifted};
pub(crate) use quick::{clashing_boxes, quick_refutation};
pub(crate) use scales::ScaledVolumes;

pub(crate) use volume::{containers_by_volume, first_height};
pub(crate) use witness::{Effort, witness};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Budget;

    use crate::model::oracle::{self, constrained_tasks, undecided_tasks};

    #[test]
    fn no_bound_refutes_a_feasible_task_and_each_refutes_some() {
        let budget = Budget::unlimited();
        let mut refuted = [0; 7];
        for (task, fits) in undecided_tasks().iter().chain(constrained_tasks()) {
            let last = task.last_axis();
            let mut containers = 0;
            alternate_scales(task, &budget, |needed| containers = needed.max(containers)).unwrap();
            let largest = ScaledVolumes::new(task, usize::MAX).largest(&budget).unwrap();
            let verdicts = [
                containers > 1,
                (0..task.dimension()).any(|axis| task.windows(axis).is_none()),
                (0..task.dimension()).any(|axis| quick::clique_too_wide(task, axis).is_some()),
                clashing_boxes(task, &budget).unwrap().len() > 1,
                largest.containers > 1,
                refuted_from(largest.scales, task, &budget).unwrap(),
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
    fn volumes_that_refute_one_set_refute_none_that_fits() {
        let whole = 1 << 40;
        let mut found = 0;
        for (task, _) in undecided_tasks().iter().chain(constrained_tasks()) {
            let all = Vec::from_iter(0..task.len());

            for set in [&all[..], &all[..all.len() - 1]] {
                let Some(volumes) =
                    refuting_volumes(task, set, whole, &Budget::unlimited()).unwrap()
                else {
                    continue;
                };
                found += 1;
                for mask in 0..1usize << task.len() {
                    let boxes = Vec::from_iter(all.iter().copied().filter(|k| mask >> k & 1 == 1));
                    let overflows = boxes.iter().map(|&index| volumes[index]).sum::<u64>() > whole;
                    assert!(
                        !overflows || oracle::place(&task.subset(&boxes)).is_none(),
                        "{task:?} {boxes:?}"
                    );
                }
            }
        }
        assert!(found > 100, "{found}");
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
