//! Holds an encoding's models against brute force on one task.

use super::projections::AllProjections;
use super::{Counterexample, Fault};
use crate::classes::backend::{self, BACKENDS, Backend};
use crate::classes::encodings::{Encoder, Written};
use crate::classes::partial::{Lit, Model};
use crate::model::{Options, Task};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

/// So many models are decoded for each task.
const MODELS: usize = 12;

/// First on many models of the task as it is, then on one for each lower side of the last axis.
pub(super) fn run(
    encoder: &dyn Encoder,
    options: &Options,
    task: &Task,
    random: &mut Random,
) -> Result<Option<Counterexample>, Stop> {
    let budget = Budget::unlimited();
    let last = task.last_axis();
    let lowest = task.lengths(last).into_iter().max().unwrap_or(1);
    for descends in [false, true] {
        let mut solver = backend::open(BACKENDS[0], 0, &budget, None);
        let mut written = encoder.write(task, options, &mut *solver, &budget)?;
        let mut task = task.clone();
        for round in 0..MODELS {
            let found = |fault, packing| {
                Ok(Some(Counterexample { fault, task: task.clone(), clause: Vec::new(), packing }))
            };
            let Some(model) = next_model(&mut *solver, &mut *written)? else {
                match AllProjections::of(&task).packing_with(&[]).filter(|_| descends || round == 0)
                {
                    Some(packing) => return found(Fault::Loses, packing),
                    None => break,
                }
            };
            match written.decode(&model) {
                Ok(Some(packing)) if task.is_packed_by(&packing) => {}
                invalid => return found(Fault::Invents, invalid?.unwrap_or_default()),
            }
            let side = task.container()[last] - 1;
            if descends && side >= lowest && written.lower(side, &mut *solver)? {
                task = task.with_side(last, side);
            } else if descends || model.len() == 1 {
                break;
            } else {
                let variables = (0..4).map(|_| 1 + random.below(model.len() - 1));
                solver.add(&Vec::from_iter(variables.map(|variable| {
                    if model[variable] { -(variable as Lit) } else { variable as Lit }
                })));
            }
        }
    }
    Ok(None)
}

fn next_model(solver: &mut dyn Backend, written: &mut dyn Written) -> Result<Option<Model>, Stop> {
    while let Some(model) = solver.solve()? {
        if !written.refine(&model, solver)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}
