//! Reads a solver's result, and verifies what can be verified.

use serde::Deserialize;

use super::launch::Launch;
use crate::digcp::{Completion, Graphs};
use crate::format::files::read_text;
use crate::lab::sweep::Question;
use crate::lab::sweep::measured::{Measured, RunStatus};
use crate::model::error::{Error, Result, excerpt, refuse};
use crate::model::{Outcome, Placement, Scaled, Status};
use crate::search::solving::check_side_constraints;

/// The limits for an outside solver, which could otherwise add any number of columns and lines.
const MAX_STATS: usize = 100;
const MAX_IMPROVEMENTS: usize = 10_000;

pub(super) enum Printed {
    /// It should hold a result as JSON.
    Text(String),
    Decoded(Box<Outcome>),
}

/// Enters the answer into `run`, and returns its verified placements.
pub(super) fn enter(
    launch: &Launch,
    answer: Printed,
    run: &mut Measured,
) -> Result<Vec<Placement>> {
    let (text, mut outcome) = match &answer {
        Printed::Decoded(outcome) => ("", Outcome::clone(outcome)),
        Printed::Text(output) => {
            let text = result_text(output)?;
            (
                text,
                Outcome::parse(text)
                    .map_err(|fault| Error::input(format!("the output is no result: {fault}")))?,
            )
        }
    };
    let question = launch.case().question;
    match question {
        _ if !outcome.status.has_packing() => {
            (outcome.objective, outcome.placements) = (None, Vec::new())
        }
        Question::Packing(problem) => {
            let instance = launch.instance()?;
            outcome.objective = outcome.verify(&instance, problem)?;
            let (extensions, options) = launch.method().extensions(launch.site.template)?;
            if let Some(side) = extensions.side_constraint() {
                check_side_constraints(
                    &extensions,
                    &options,
                    &Scaled::under(Some(side), &instance, problem)?,
                    &outcome.placements,
                )?;
            }
        }
        Question::Digcp => verify_completion(launch, text)?,
    }
    let is_optimal = outcome.status == Status::Optimal;
    run.status = outcome.status.into();
    if question.optimisation().is_some() {
        run.bound = if is_optimal { outcome.objective.clone() } else { outcome.bound };
        run.objective = outcome.objective;
        outcome
            .improvements
            .into_iter()
            .take(MAX_IMPROVEMENTS)
            .for_each(|step| step.append_to(&mut run.improvements));
    } else if is_optimal {
        run.status = RunStatus::Feasible;
    }
    if outcome.stats.iter().count() <= MAX_STATS {
        run.stats.merge(&outcome.stats);
    }
    run.encode_s =
        run.encode_s.or(outcome.stats.get("encode_us").map(|micros| micros as f64 / 1e6));
    run.seconds = Some(outcome.seconds).filter(|&seconds| seconds > 0.0);
    run.note = outcome.reason.unwrap_or_default();
    run.stopped_by = outcome.stopped_by;
    // No packing stands behind an improvement, so those that the result does not bear out are not kept.
    if let Err(fault) = run.check_consistency(question)
        && !run.improvements.is_empty()
    {
        run.improvements.clear();
        run.note = format!("{} (its improvements are left out: {fault})", run.note).trim().into();
    }
    Ok(outcome.placements)
}

fn verify_completion(launch: &Launch, result: &str) -> Result<()> {
    #[derive(Deserialize)]
    struct WithIntervals {
        intervals: Completion,
    }
    let WithIntervals { intervals } = serde_json::from_str(result).map_err(Error::check)?;
    intervals.verify(&Graphs::parse(&read_text(&launch.instance_path())?)?)
}

/// The last JSON object that starts a line. A solver may print a log around it.
fn result_text(output: &str) -> Result<&str> {
    let starts =
        output.rmatch_indices("\n{").map(|(at, _)| at + 1).take(100).chain(output.find('{'));
    let object_at = |start: usize| {
        serde_json::Deserializer::from_str(&output[start..])
            .into_iter::<&serde_json::value::RawValue>()
            .next()?
            .ok()
    };
    match starts.filter_map(object_at).find(|object| object.get().contains("\"status\"")) {
        Some(object) => Ok(object.get()),
        None => refuse!("the output holds no result as JSON: `{}`", excerpt(output)),
    }
}
