//! From an instance to its task, through a search, and back to a verified outcome.

mod check;
mod objective;
mod obstacle;

use std::rc::Rc;

use super::optimize::Decider;
use crate::engine::{Evidence, Verdict};
use crate::model::error::{Error, Result, refuse};
use crate::model::{
    ClassGraphs, Instance, Outcome, Packing, Problem, Scaled, Status, cutting_plan,
};
use crate::search;
use crate::support::budget::StoppedBy;

pub(crate) use check::check_side_constraints;
pub(crate) use objective::Watcher;

pub(crate) fn solve_with(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    watcher: Watcher,
) -> Result<Outcome> {
    if decider.run.extensions().side_constraint().is_some() {
        instance.need_one_container(problem, "a side constraint")?;
    }
    let scaled = decider.scaled(instance, problem)?;
    if problem == Problem::Opp && decider.known.cutoff.is_some() {
        refuse!("a cutoff needs an objective, and the problem `opp` has none");
    }
    let start = check::start(decider, &scaled)?;
    let outcome = match (obstacle::find(&scaled), &decider.known.start) {
        (Some(reason), _) => {
            Outcome { status: Status::Infeasible, reason: Some(reason), ..Outcome::default() }
        }
        (None, Some(placements)) if problem == Problem::Opp => Outcome {
            status: Status::Feasible,
            placements: placements.clone(),
            ..Outcome::default()
        },
        (None, None) if problem == Problem::Opp => decide(decider, &scaled).0,
        (None, _) => objective::optimise(decider, &scaled, start, watcher)?,
    };
    finish(outcome, decider, &scaled)
}

/// Whether the task's boxes fit, with the evidence if not. An oversized item needs none.
pub(crate) fn decide_with_evidence(
    decider: &Decider,
    scaled: &Scaled,
) -> Result<(Outcome, Option<Evidence>)> {
    let mut certifying = decider.clone();
    certifying.run.certifying = true;
    let (mut outcome, evidence) = match scaled.oversized {
        Some(_) => (Outcome { status: Status::Infeasible, ..Outcome::default() }, None),
        None => decide(&certifying, scaled),
    };
    if outcome.status == Status::Infeasible {
        outcome.reason = obstacle::find(scaled);
    }
    Ok((finish(outcome, decider, scaled)?, evidence))
}

pub(crate) fn unwatched() -> Watcher {
    Rc::new(|_| {})
}

fn finish(mut outcome: Outcome, decider: &Decider, scaled: &Scaled) -> Result<Outcome> {
    let Scaled { instance, problem, .. } = *scaled;
    if outcome.status.has_packing() {
        let wrong = |fault| {
            Error::check(format!(
                "engine `{}` gave a wrong answer, which is a bug: {fault}",
                decider.engine.name()
            ))
        };
        outcome.verify(instance, problem).map_err(wrong)?;
        outcome.cuts = cutting_plan(instance, problem, &outcome.placements);
        outcome.check_cuts(instance, problem).map_err(wrong)?;
        if outcome.stopped_by != Some(StoppedBy::Bug) {
            check_side_constraints(decider.run.extensions(), &decider.run.options, scaled, &outcome.placements).map_err(|fault| {
                fault.about("a family has accepted a packing and then objects to it, as one may whose clauses depend on earlier calls, or on a strip's last side")
            })?;
        }
    }
    if problem != Problem::Bin && decider.run.option("bins") == "strip" {
        decider.run.options.warn(format!("option `bins` has no effect on the problem `{problem}`"));
    }
    let has_heights = problem == Problem::Strip
        || (problem == Problem::Bin && decider.run.option("bins") == "strip");
    if !["", "linear"].contains(&decider.run.options.built_in("descent"))
        && (!has_heights || scaled.task.has_side_constraint())
    {
        decider
            .run
            .options
            .warn("option `descent` has an effect only on a strip with no side constraint".into());
    }
    if problem == Problem::Knapsack && decider.run.options.find("without") == Some("separate") {
        let warning =
            "a knapsack has no member `separate`, so `without=separate` affects only its decisions";
        decider.run.options.warn(warning.into());
    }
    outcome.problem = Some(problem);
    outcome.notes.splice(
        ..0,
        [decider.run.extensions().notes.clone(), decider.run.options.notes()].concat(),
    );
    outcome.warnings = [instance.warnings.clone(), decider.run.options.warnings()].concat();
    (outcome.seconds, outcome.stats) = decider.measures();
    Ok(outcome)
}

fn decide(decider: &Decider, scaled: &Scaled) -> (Outcome, Option<Evidence>) {
    let infeasible = Outcome { status: Status::Infeasible, ..Outcome::default() };
    let feasible = |packing: Packing| {
        let placements = scaled.placements_of(&packing);
        let class = match &packing.class {
            Some(edges) => Some(scaled.class_graphs(edges)),
            None => decider
                .engine
                .searches_classes()
                .then(|| ClassGraphs::of(scaled.instance, &placements))
                .flatten(),
        };
        Outcome { status: Status::Feasible, placements, class, ..Outcome::default() }
    };
    match search::decide(&*decider.engine, &scaled.task, &decider.run) {
        Ok(Verdict::Refuted(evidence)) => (infeasible, Some(evidence)),
        Ok(verdict) => (verdict.into_packing(&scaled.task).map_or(infeasible, feasible), None),
        Err(stop) => (Outcome::default().stopped(&stop), None),
    }
}
