//! A knapsack as one formula in the order encoding, for a MaxSAT solver.

use super::{Order, Symmetry};
use crate::classes::encodings::{Decoded, Encoding, Model};
use crate::classes::extend::Cuts;
use crate::model::{Features, Options, Problem, Task, WholeProblem};

/// A variable for each box switches on its clauses with the others.
#[derive(Clone)]
pub(crate) struct OrderKnapsack(Order);

impl Default for OrderKnapsack {
    fn default() -> Self {
        Self(Order::breaking(Symmetry::Unbroken))
    }
}

impl Encoding for OrderKnapsack {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn handles(&self) -> Features {
        self.0.handles()
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        self.0.encode(task, options, cuts);
    }

    fn states(&self, problem: Problem, _: &Options) -> bool {
        problem == Problem::Knapsack
    }

    fn encode_problem(&mut self, whole: &WholeProblem, options: &Options, cuts: &mut Cuts) {
        let task = whole.task();
        for index in 0..task.len() {
            let packed = whole.value(index).map(|value| {
                let packed = cuts.named_variable(format!("box {index} is packed"));
                cuts.add_soft(value, [packed]);
                packed
            });
            // Copies are alike, so they are taken in their order. A required one has no variable.
            let earlier = self
                .0
                .packed
                .last()
                .copied()
                .flatten()
                .filter(|_| task.item(index - 1) == task.item(index));
            if let Some((packed, earlier)) = packed.zip(earlier) {
                cuts.add([!packed, earlier]);
            }
            self.0.packed.push(packed);
        }
        self.encode(task, options, cuts);
    }

    fn decode(&self, model: &Model) -> Decoded {
        let is_packed =
            |&index: &usize| self.0.packed[index].is_none_or(|packed| model.value(packed));
        let boxes = (0..model.task().len()).filter(is_packed);
        Decoded::Containers(vec![
            boxes.map(|index| (index, self.0.starts.corner(index, model))).collect(),
        ])
    }
}
