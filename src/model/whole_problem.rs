//! An optimisation problem in whole numbers, as an encoding gets it that states it in one formula.

use super::{Layout, Packing, Problem, Task};

/// A strip, a bin packing or a knapsack, for [`Encoding::encode_problem`](crate::Encoding::encode_problem).
///
/// Each asks for the least *cost*. That is the height of a strip in the task's units, the number of bins, or the
/// value that a knapsack leaves out.
#[derive(Debug, Clone)]
pub struct WholeProblem {
    pub(crate) problem: Problem,
    pub(crate) task: Task,
    /// The value of each box of a knapsack that may be left out. The list is empty for the other problems.
    pub(crate) values: Vec<Option<u128>>,
    pub(crate) least_cost: u128,
    pub(crate) most_cost: u128,
}

impl WholeProblem {
    /// Which problem it is.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// All boxes, and one container. A strip's is as high as [`most_cost`](Self::most_cost).
    pub fn task(&self) -> &Task {
        &self.task
    }

    /// What it costs to leave a box out. That is `None` for one that must be packed.
    pub fn value(&self, index: usize) -> Option<u128> {
        self.values.get(index).copied().flatten()
    }

    /// No packing costs less.
    pub fn least_cost(&self) -> u128 {
        self.least_cost
    }

    /// The cost of a packing that is known. The formula need not allow any that costs more.
    pub fn most_cost(&self) -> u128 {
        self.most_cost
    }

    /// A knapsack in which the `required` boxes must be packed, and any cost is possible.
    pub(crate) fn knapsack(task: &Task, values: &[u128], required: &[usize]) -> Self {
        let mut values = Vec::from_iter(values.iter().copied().map(Some));
        required.iter().for_each(|&index| values[index] = None);
        let most_cost = values.iter().flatten().sum();
        Self { problem: Problem::Knapsack, task: task.clone(), values, least_cost: 0, most_cost }
    }

    /// A strip or a bin packing whose cost is known to lie in a range.
    pub(crate) fn within(problem: Problem, task: &Task, least_cost: u128, most_cost: u128) -> Self {
        let task = match problem {
            Problem::Strip => task.with_side(task.last_axis(), most_cost.max(1)),
            _ => task.clone(),
        };
        Self { problem, task, values: Vec::new(), least_cost, most_cost }
    }

    /// The cost of a packing, or `None` if it is not valid. No container may be empty.
    pub(crate) fn cost_of(&self, containers: &[Layout]) -> Option<u128> {
        let mut is_packed = vec![false; self.task.len()];
        let mut height = 0;
        for layout in containers {
            let mut boxes = Vec::from_iter(layout.iter().map(|&(index, _)| index));
            for &index in &boxes {
                (!std::mem::replace(is_packed.get_mut(index)?, true)).then_some(())?;
            }
            boxes.sort_unstable();
            let packing = Packing::of(layout.clone());
            self.task.subset(&boxes).is_packed_by(&packing).then_some(())?;
            height = packing.height();
        }
        let left_out = (0..self.task.len()).filter(|&index| !is_packed[index]);
        let lost: u128 = left_out.map(|index| self.value(index)).sum::<Option<_>>()?;
        match self.problem {
            Problem::Bin => Some(containers.len() as u128),
            _ if containers.len() > 1 => None,
            Problem::Knapsack => Some(lost),
            _ => Some(height),
        }
    }
}
