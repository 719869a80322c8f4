//! The soft clauses of each problem.
//!
//! An encoding may state the whole problem with soft clauses of its own, as `order` does a knapsack. Otherwise a strip
//! is encoded at the height of a first packing. For each lower height, a variable switches on the clauses by which the
//! encoding would descend to it. Bins are the unit layers of a strip in one more dimension.

use super::Exporter;
use crate::classes::backend::Clauses;
use crate::classes::encodings::order::OrderKnapsack;
use crate::classes::encodings::{Encoder, Question};
use crate::classes::formula::FileFormula;
use crate::classes::partial::Lit;
use crate::model::error::{Error, Result, reject};
use crate::model::{Layout, Length, Packing, Placed, Problem, Scaled, Task, WholeProblem};
use crate::search::bounds;
use crate::search::optimize::{Heights, layers_as_bins};
use crate::search::solver::Solver;
use crate::support::budget::Stop;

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
    /// The problem, if the encoding has stated it whole.
    whole: Option<WholeProblem>,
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
    pub fn encode(exporter: &Exporter, scaled: &Scaled) -> Result<(FileFormula, Self), Stop> {
        let Exporter { encoder, options, extensions, .. } = exporter;
        let Scaled { task, problem, .. } = scaled;
        let write = |encoder: &dyn Encoder, question| {
            FileFormula::new(encoder, question, options, extensions)
        };
        let mut objective = Self::default();
        let formula = match problem {
            Problem::Opp if extensions.is_empty() => write(&**encoder, Question::Alone(task))?,
            Problem::Opp => write(&**encoder, Question::Linked(task))?,
            Problem::Knapsack => {
                let (values, unit) =
                    scaled.whole_values().map_err(|fault| Stop::Declined(fault.to_string()))?;
                objective.meaning =
                    format!("The cost is the value that is left out, in units of {unit}");
                let whole = objective.whole.insert(WholeProblem::knapsack(
                    task,
                    &values,
                    &scaled.required_boxes(),
                ));
                let ours = OrderKnapsack::default();
                let chosen: &dyn Encoder =
                    if encoder.states(*problem, options) { &**encoder } else { &ours };
                FileFormula::new(chosen, Question::Whole(whole), options, extensions)?
            }
            _ => objective.encode_height(exporter, scaled)?,
        };
        objective.soft.extend(formula.soft());
        if objective.soft.iter().fold(0u128, |sum, &(weight, _)| sum.saturating_add(weight))
            > MAX_COST
        {
            return Err(Stop::Declined(
                "the weights would sum to 2^63 or more, which WCNF does not allow".into(),
            ));
        }
        Ok((formula, objective))
    }

    /// Writes a strip or a bin packing.
    fn encode_height(&mut self, exporter: &Exporter, scaled: &Scaled) -> Result<FileFormula, Stop> {
        let Exporter { encoder, options, extensions, .. } = exporter;
        let Scaled { task, problem, .. } = scaled;
        let (least, most) = range(scaled);
        self.meaning = match problem {
            Problem::Bin => "The cost is the number of bins".into(),
            _ => format!(
                "The cost is the height and the gap, in units of {}",
                task.unit(task.last_axis())
            ),
        };
        if encoder.states(*problem, options) {
            let whole = self.whole.insert(WholeProblem::within(*problem, task, least, most));
            return FileFormula::new(&**encoder, Question::Whole(whole), options, extensions);
        }
        let strip = if *problem == Problem::Bin {
            self.meaning += ", which are the layers of one more axis";
            task.in_layers(most.max(1))
        } else {
            task.with_side(task.last_axis(), most.max(1))
        };
        let mut formula =
            FileFormula::new(&**encoder, Question::Alone(&strip), options, extensions)?;
        self.descend(&strip, least, most, encoder.name(), &mut formula).map(|()| formula)
    }

    fn descend(
        &mut self,
        strip: &Task,
        least: Length,
        most: Length,
        name: &str,
        formula: &mut FileFormula,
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
            if !formula.lower_under(is_within, side)? {
                return Err(Stop::Declined(format!(
                    "the encoding `{name}` cannot lower its container, so it has no objective"
                )));
            }
            above
                .replace(is_within)
                .into_iter()
                .for_each(|above| formula.add(&[above, -is_within]));
            self.soft.push((height - side, is_within));
            self.meanings.push((is_within, format!("the cost is at most {side}")));
            height = side;
        }
        let never = formula.new_variables(1);
        formula.add(&[-never]);
        self.soft.extend((height > 0).then_some((height, never)));
        Ok(())
    }

    pub fn cost(&self, model: &[bool]) -> u128 {
        let broken =
            self.soft.iter().filter(|&&(_, lit)| model[lit.unsigned_abs() as usize] != (lit > 0));
        broken.map(|&(weight, _)| weight).sum()
    }

    /// The containers of a model's packing. A claim that the model is optimal fails if they cost less than it.
    pub fn containers(
        &self,
        scaled: &Scaled,
        formula: &FileFormula,
        model: &[bool],
        is_optimal: bool,
    ) -> Result<Vec<Layout>> {
        let cost = self.cost(model);
        let (containers, needed) = match &self.whole {
            Some(whole) => {
                let containers = formula.decode(model).map_err(Error::check)?;
                let Some(needed) = whole.cost_of(&containers).filter(|&needed| needed <= cost)
                else {
                    reject!(
                        "the encoding gives no valid packing at the cost of its model, which is a bug"
                    );
                };
                (
                    if whole.problem() == Problem::Bin {
                        containers
                    } else {
                        vec![containers.concat()]
                    },
                    needed,
                )
            }
            None => {
                Self::containers_of(scaled, formula.decode_packing(model).map_err(Error::check)?)?
            }
        };
        if is_optimal && needed < cost {
            reject!(
                "the solver calls the cost {cost} optimal, but its own packing needs only {needed}"
            );
        }
        Ok(containers)
    }

    /// The containers of a packing of all boxes in one task, and their cost.
    fn containers_of(scaled: &Scaled, packing: Packing) -> Result<(Vec<Layout>, u128)> {
        let is_placed = |at: &Placed| {
            at.corner().len() == at.size().len() && at.size().len() >= scaled.task.dimension()
        };
        if packing.boxes.len() != scaled.task.len() || !packing.boxes.iter().all(is_placed) {
            reject!("the encoding gives no place for every box, which is a bug");
        }
        let height = packing.height();
        if scaled.problem != Problem::Bin {
            return Ok((vec![packing.into_layout()], height));
        }
        let bins = layers_as_bins(packing.into_layout());
        let count = bins.len() as u128;
        Ok((bins, count))
    }
}
