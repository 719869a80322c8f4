//! Holds an encoding's models against brute force on one task.

use super::projections::AllProjections;
use super::{Counterexample, Fault};
use crate::classes::backend::Clauses;
use crate::classes::formula::EncodingEngine;
use crate::classes::partial::Lit;
use crate::engine::Run;
use crate::model::{Options, Task};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

/// So many models are decoded for each task.
const MODELS: usize = 12;

/// First on many models of the task as it is, then on one for each lower side of the last axis.
pub(super) fn run(
    engine: &EncodingEngine,
    options: &Options,
    task: &Task,
    random: &mut Random,
) -> Result<Option<Counterexample>, Stop> {
    let run = Run::new(options.clone(), 0, Budget::unlimited());
    let last = task.last_axis();
    let lowest = task.lengths(last).into_iter().max().unwrap_or(1);
    for descends in [false, true] {
        let mut formula = engine.start(task, &run)?;
        let mut task = task.clone();
        for round in 0..MODELS {
            let found = |fault, packing| {
                Ok(Some(Counterexample { fault, task: task.clone(), clause: Vec::new(), packing }))
            };
            let Some(model) = formula.find_class()?.map(|accepted| accepted.class) else {
                match AllProjections::of(&task).packing_with(&[]).filter(|_| descends || round == 0)
                {
                    Some(packing) => return found(Fault::Loses, packing),
                    None => break,
                }
            };
            match formula.decode(&model) {
                Ok(Some(packing)) if task.is_packed_by(&packing) => {}
                invalid => return found(Fault::Invents, invalid?.unwrap_or_default()),
            }
            let side = task.container()[last] - 1;
            if descends && side >= lowest && formula.move_to(side, true)? {
                task = task.with_side(last, side);
            } else if descends || model.len() == 1 {
                break;
            } else {
                let variables = (0..4).map(|_| 1 + random.below(model.len() - 1));
                formula.add(&Vec::from_iter(variables.map(|variable| {
                    if model[variable] { -(variable as Lit) } else { variable as Lit }
                })));
            }
        }
    }
    Ok(None)
}
