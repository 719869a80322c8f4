//! The soft clauses of each problem.
//!
//! A strip is encoded at the height of a first packing. For each lower height, a variable switches on the clauses
//! by which the encoding would descend to it. Bins are the unit layers of a strip in one more dimension. In a
//! knapsack, a variable for each box switches on its clauses with the others.

use super::Exporter;
use crate::classes::backend::{Clauses, Cnf};
use crate::classes::encodings::Written;
use crate::classes::encodings::order::OrderEncoding;
use crate::classes::partial::Lit;
use crate::model::error::{Result, reject};
use crate::model::{Layout, Length, Packing, Problem, Scaled, Task};
use crate::search::bounds;
use crate::search::optimize::{Heights, layers_as_bins};
use crate::search::solver::Solver;
use crate::support::budget::{Budget, Stop};

const MAX_HEIGHTS: usize = 20_000;
/// The limit on the sum of all weights, by the rules of the MaxSAT Evaluation.
const MAX_COST: u128 = (1 << 63) - 1;

#[derive(Default)]
pub(super) struct Objective {
    /// Unit clauses, each with its weight.
    pub soft: Vec<(u128, Lit)>,
    /// What a model's cost is.
    pub meaning: String,
    pub meanings: Vec<(Lit, String)>,
    /// By box of a knapsack, unless it is required.
    packed: Vec<Option<Lit>>,
}

/// The least and the most of a strip's height or of the bins, by volume and by a first packing.
pub(super) fn range(scaled: &Scaled) -> (Length, Length) {
    let task = &scaled.task;
    let first = Solver::new()
        .problem(scaled.problem)
        .work_limit(1)
        .solve(scaled.instance)
        .ok()
        .filter(|first| first.status.has_packing());
    let containers = first.and_then(|first| scaled.layouts(&first.placements));
    let (least, most) = match scaled.problem {
        Problem::Bin => (
            bounds::containers_by_volume(task) as Length,
            containers.map_or(task.len(), |bins| bins.len()) as Length,
        ),
        _ => {
            let height = |containers: Vec<Layout>| Packing::of(containers.concat()).height();
            (
                bounds::first_height(task),
                containers.map_or(task.container()[task.last_axis()], height),
            )
        }
    };
    (least.min(most), most)
}

impl Objective {
    pub fn encode(
        Exporter { encoder, options, .. }: &Exporter,
        scaled: &Scaled,
        formula: &mut Cnf,
    ) -> Result<(Box<dyn Written>, Self), Stop> {
        let mut objective = Self::default();
        let budget = Budget::unlimited();
        let task = &scaled.task;
        let written = match scaled.problem {
            Problem::Opp => encoder.write(task, options, formula, &budget)?,
            Problem::Knapsack => objective.leave_out(scaled, formula)?,
            problem => {
                let (least, most) = range(scaled);
                let strip = if problem == Problem::Bin {
                    task.in_layers(most.max(1))
                } else {
                    task.with_side(task.last_axis(), most.max(1))
                };
                let mut written = encoder.write(&strip, options, formula, &budget)?;
                objective.descend(&strip, least, most, encoder.name(), &mut *written, formula)?;
                objective.meaning = match problem {
                    Problem::Bin => {
                        "The cost is the number of bins, which are the layers of one more axis"
                            .into()
                    }
                    _ => format!(
                        "The cost is the height and the gap, in units of {}",
                        task.unit(task.last_axis())
                    ),
                };
                written
            }
        };
        if objective.soft.iter().map(|&(weight, _)| weight).sum::<u128>() > MAX_COST {
            return Err(Stop::Declined(
                "the weights would sum to 2^63 or more, which WCNF does not allow".into(),
            ));
        }
        Ok((written, objective))
    }

    fn descend(
        &mut self,
        strip: &Task,
        least: Length,
        most: Length,
        name: &str,
        written: &mut dyn Written,
        formula: &mut Cnf,
    ) -> Result<(), Stop> {
        let heights = Heights::of_task(strip, most);
        let mut height = most;
        let mut above = None;
        while height > least && heights.below(height) >= least {
            if self.soft.len() == MAX_HEIGHTS {
                return Err(Stop::Declined(format!(
                    "too large: the strip can have over the limit of {MAX_HEIGHTS} heights"
                )));
            }
            let side = heights.below(height);
            let is_within = formula.new_variables(1);
            let known = formula.clauses.len();
            if !written.lower(side, formula)? {
                return Err(Stop::Declined(format!(
                    "the encoding `{name}` cannot lower its container, so it has no objective"
                )));
            }
            formula.clauses.extend(above.replace(is_within).map(|above| vec![above]));
            formula.clauses[known..].iter_mut().for_each(|clause| clause.push(-is_within));
            self.soft.push((height - side, is_within));
            self.meanings.push((is_within, format!("the cost is at most {side}")));
            height = side;
        }
        let never = formula.new_variables(1);
        formula.add(&[-never]);
        self.soft.extend((height > 0).then_some((height, never)));
        Ok(())
    }

    fn leave_out(&mut self, scaled: &Scaled, formula: &mut Cnf) -> Result<Box<dyn Written>, Stop> {
        let task = &scaled.task;
        let required = scaled.required_boxes();
        let (values, unit) =
            scaled.whole_values().map_err(|fault| Stop::Declined(fault.to_string()))?;
        self.packed = (0..task.len())
            .map(|index| (!required.contains(&index)).then(|| formula.new_variables(1)))
            .collect();
        for (index, packed) in
            self.packed.iter().enumerate().filter_map(|(index, packed)| Some((index, (*packed)?)))
        {
            self.soft.push((values[index], packed));
            self.meanings.push((packed, format!("box {index} is packed")));
            // Copies are alike, so they are taken in their order. A required one has no variable.
            if index > 0
                && task.item(index - 1) == task.item(index)
                && let Some(earlier) = self.packed[index - 1]
            {
                formula.add(&[-packed, earlier]);
            }
        }
        self.meaning = format!("The cost is the value that is left out, in units of {unit}");
        Ok(Box::new(OrderEncoding::of_some(task, self.packed.clone(), formula)?))
    }

    pub fn cost(&self, model: &[bool]) -> u128 {
        let broken = self.soft.iter().filter(|&&(_, lit)| !model[lit as usize]);
        broken.map(|&(weight, _)| weight).sum()
    }

    /// The containers of a model's packing. A claim that the model is optimal fails if they cost less than it.
    pub fn containers(
        &self,
        scaled: &Scaled,
        packing: Packing,
        model: &[bool],
        is_optimal: bool,
    ) -> Result<Vec<Layout>> {
        let cost = self.cost(model);
        let height = packing.height();
        let mut layout = packing.into_layout();
        layout.retain(|&(index, _)| {
            self.packed.get(index).copied().flatten().is_none_or(|packed| model[packed as usize])
        });
        let containers =
            if scaled.problem == Problem::Bin { layers_as_bins(layout) } else { vec![layout] };
        let needed = match scaled.problem {
            Problem::Bin => containers.len() as u128,
            Problem::Strip => height,
            _ => cost,
        };
        if is_optimal && needed < cost {
            reject!(
                "the solver calls the cost {cost} optimal, but its own packing needs only {needed}"
            );
        }
        Ok(containers)
    }
}
