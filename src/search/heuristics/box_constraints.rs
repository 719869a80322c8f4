//! Order and fixed coordinates, as a packer that places one box after another meets them.

use crate::model::{Precedence, Task};

/// The constraints of a task, listed box by box. The numbers must fit 64 bits.
pub(super) struct BoxConstraints {
    pub entering: Vec<Vec<Precedence>>,
    pub leaving: Vec<Vec<Precedence>>,
    /// Each axis with its start.
    pub fixed: Vec<Vec<(usize, u64)>>,
}

impl BoxConstraints {
    pub fn new(task: &Task) -> Self {
        let none = vec![Vec::new(); task.len()];
        let mut constraints =
            Self { entering: none.clone(), leaving: none, fixed: vec![Vec::new(); task.len()] };
        for &arc in task.order() {
            constraints.entering[arc.then].push(arc);
            constraints.leaving[arc.first].push(arc);
        }
        task.fixed()
            .iter()
            .for_each(|at| constraints.fixed[at.index].push((at.axis, at.start as u64)));
        constraints
    }

    /// `order` with the wholly fixed boxes first, and each other box held back until its
    /// predecessors have had their turn. Boxes on a cycle come last.
    pub fn arranged(&self, order: &[usize], dimension: usize) -> Vec<usize> {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &index)| ranks[index] = rank);
        let is_pinned = |index: usize| self.fixed[index].len() == dimension;
        let mut blockers: Vec<usize> = (0..order.len())
            .map(|index| if is_pinned(index) { 0 } else { self.entering[index].len() })
            .collect();
        let entry = |index: usize| std::cmp::Reverse((!is_pinned(index), ranks[index], index));
        let mut ready: std::collections::BinaryHeap<_> =
            (0..order.len()).filter(|&index| blockers[index] == 0).map(entry).collect();
        let mut arranged = Vec::with_capacity(order.len());
        while let Some(std::cmp::Reverse((.., index))) = ready.pop() {
            arranged.push(index);
            for arc in self.leaving[index].iter().filter(|arc| !is_pinned(arc.then)) {
                blockers[arc.then] -= 1;
                ready.extend((blockers[arc.then] == 0).then(|| entry(arc.then)));
            }
        }
        arranged.extend(order.iter().filter(|&&index| blockers[index] > 0));
        arranged
    }
}
