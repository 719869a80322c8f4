//! Each bound by itself, against a search with none.

use super::*;
use crate::search::solver::Solver;
use crate::support::random::Random;

#[derive(Default)]
struct Kept {
    value: std::cell::Cell<u128>,
    bounds: RefCell<Vec<u128>>,
}

impl Record for Kept {
    fn to_beat(&self) -> u128 {
        self.value.get()
    }

    fn offer(&self, value: u128, _: Layout) {
        self.value.set(value);
    }

    fn prove(&self, bound: u128) {
        self.bounds.borrow_mut().push(bound);
    }
}

/// The most value of any pattern, from all of them.
fn most_value(task: &Task, values: &[u128]) -> u128 {
    let mut patterns = Vec::from_iter(
        (0..task.len())
            .flat_map(|index| task.shapes(index).map(move |size| (1u32 << index, size.to_vec()))),
    );
    let mut known = rustc_hash::FxHashSet::default();
    let mut next = 0;
    while let Some((set, size)) = patterns.get(next).cloned() {
        for (other, axis) in
            (0..next).flat_map(|other| (0..size.len()).map(move |axis| (other, axis)))
        {
            let (others, beside) = &patterns[other];
            let sides = (0..size.len())
                .map(|k| if k == axis { size[k] + beside[k] } else { size[k].max(beside[k]) });
            if set & others == 0 && size[axis] + beside[axis] <= task.container()[axis] {
                let joined = (set | others, Vec::from_iter(sides));
                patterns.extend(known.insert(joined.clone()).then_some(joined));
            }
        }
        next += 1;
    }
    patterns
        .iter()
        .map(|(set, _)| (0..task.len()).filter(|k| set >> k & 1 == 1).map(|k| values[k]).sum())
        .max()
        .unwrap()
}

#[test]
fn no_bound_cuts_the_optimum_off() {
    let mut random = Random::new(8);
    let run = Solver::new().run().unwrap();
    let mut tightened = 0;
    for case in 0..90 {
        // The long axis is coarser in the table than in the task, and large values are rounded.
        let container = [vec![13, 11], vec![5, 6, 7], vec![9, 3_000_000_017]][case % 3].clone();
        let has_table = case % 3 < 2 || case == 2;
        let mut boxes = Vec::<Vec<u128>>::new();
        let mut values = Vec::new();
        while boxes.len() < 7 {
            let size = Vec::from_iter(
                container.iter().map(|&side| u128::from(random.between(side / 4, side * 2 / 3))),
            );
            let value = u128::from(random.between(1, 30)) * [1, 10u128.pow(20) + 1][case % 2];
            let copies = 1 + random.below(2);
            boxes.extend(vec![size; copies]);
            values.extend(vec![value; copies]);
        }
        let task =
            Task::new(container.into_iter().map(u128::from).collect(), &boxes).with_guillotine();
        let search = PatternSearch::new(&task, &values).unwrap();
        let expected = most_value(&task, &values);
        let mut bounds = search.bounds.borrow().to_vec();
        if has_table {
            let mut multipliers =
                Multipliers::new(&search.kinds, bounds[0].multipliers.clone()).unwrap();
            multipliers.improve(search.kinds.coarse(expected), 3_000_000, &run.budget).unwrap();
            bounds.extend(
                [multipliers.plain_bound(&run.budget), multipliers.bound(&run.budget)]
                    .map(|bound| Rc::new(bound.unwrap())),
            );
        }
        let mut first_bounds = Vec::new();
        for bound in bounds {
            let kept = Kept::default();
            search.bounds.replace(Rc::new([bound.clone(), bound]));
            search
                .search(search::Limits { per_size: usize::MAX, stops: &|| false }, &kept, &run)
                .unwrap();
            assert_eq!(
                (kept.value.get(), kept.bounds.borrow().iter().min()),
                (expected, Some(&expected)),
                "{task:?}"
            );
            first_bounds.push(kept.bounds.borrow()[0]);
        }
        tightened +=
            usize::from(has_table && first_bounds[3] < first_bounds[0].min(first_bounds[2]));
    }
    assert!(tightened > 15, "{tightened}");
}
