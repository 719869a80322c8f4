//! Solves an instance, and then proves the answer by steps that the checker knows.
//!
//! An optimum is found by any means, and the proof starts afresh from its value. So the proof rests on
//! nothing that the search has claimed, and a wrong optimum would show as a packing that beats it.

use std::path::Path;

use super::check::certificate::{Argument, Certificate, Claim, FORMAT_VERSION, RefutedContainer};
use super::check::containers::roomiest;
use super::containers::{next_lower_height, refute_in, refute_smaller};
use super::lemmas::{self, Proved};
use super::refuting::{Refuted, Unproved, argument_of, decide, refute};
use super::store::{self, Proof};
use crate::model::error::{Error, InFile, Result, refuse};
use crate::model::{Instance, Number, Outcome, Problem, Status};
use crate::search::bounds::{self, Effort};
use crate::search::optimize::Decider;
use crate::search::solver::Solver;
use crate::search::solving::{Watcher, solve_with};

impl Solver {
    /// Solves as [`solve`](Self::solve) does, but an answer stands only with its certificate, which is written to
    /// `folder`. That may hold an earlier certificate, and nothing else. An optimum that cannot be certified is
    /// called feasible, and for `unknown` nothing is written. [`check_certificate`](crate::check_certificate) has an
    /// example.
    pub fn certify(&self, instance: &Instance, folder: impl AsRef<Path>) -> Result<Outcome, Error> {
        solve_certified(
            &self.start()?,
            instance,
            self.problem_for(instance),
            self.watcher(),
            folder.as_ref(),
        )
    }
}

/// A plain solve, or one with a certificate if there is a folder for it.
pub(crate) fn solve(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    watcher: Watcher,
    folder: Option<&Path>,
) -> Result<Outcome> {
    match folder {
        Some(folder) => solve_certified(decider, instance, problem, watcher, folder),
        None => solve_with(decider, instance, problem, watcher),
    }
}

/// Refuses settings under which no certificate could be written.
pub(crate) fn can_certify(decider: &Decider) -> Result<()> {
    if decider.known.cutoff.is_some() {
        refuse!("a certificate is about the optimum, so it takes no cutoff");
    }
    decider.engine.can_certify(&decider.run).map_err(|obstacle| {
        Error::input(format!(
            "engine `{}` cannot certify its answers; {obstacle}",
            decider.engine.name()
        ))
    })
}

fn solve_certified(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    watcher: Watcher,
    folder: &Path,
) -> Result<Outcome> {
    can_certify(decider)?;
    store::check_replaceable(folder).in_file(folder)?;
    let (mut outcome, refuted) = match problem {
        Problem::Opp => decide(decider, instance, problem)?,
        _ => (solve_with(decider, instance, problem, watcher)?, None),
    };
    let bare = |claim| Proof::bare(problem, claim);
    let proved = match (outcome.status, &outcome.objective, refuted) {
        (Status::Unknown, ..) => return Ok(outcome),
        (_, _, Some(refuted)) => Ok(bare(Claim::Infeasible).by_refutation(refuted)),
        (Status::Infeasible, ..) => no_packing(bare(Claim::Infeasible), decider, instance),
        (Status::Optimal, Some(optimum), _) => {
            none_better(bare(Claim::Optimal), decider, instance, optimum)
        }
        _ => Ok(bare(Claim::Feasible)),
    };
    (outcome.seconds, outcome.stats) = decider.measures();
    let proof = match proved {
        Ok(proof) => proof,
        Err(Unproved::Failed(error)) => return Err(error),
        Err(Unproved::Stopped(reason, stopped_by)) => {
            outcome.reason = Some(format!("{reason}, before \"{}\" was certified", outcome.status));
            outcome.stopped_by = stopped_by;
            if outcome.status == Status::Infeasible {
                return Ok(Outcome { status: Status::Unknown, ..outcome });
            }
            outcome.status = Status::Feasible;
            bare(Claim::Feasible)
        }
    };
    store::write(folder, &proof, &outcome).in_file(folder)?;
    Ok(outcome)
}

impl Proof {
    fn bare(problem: Problem, claim: Claim) -> Self {
        let certificate = Certificate {
            format_version: FORMAT_VERSION,
            problem,
            claim,
            refuted_height: None,
            refutation: None,
            refuted_containers: Vec::new(),
            lemmas: None,
        };
        Self { certificate, clauses: None, parts: Vec::new() }
    }

    fn by_refutation(mut self, (argument, clauses): Refuted) -> Self {
        self.certificate.refutation = Some(argument);
        self.clauses = clauses;
        self
    }

    fn by_lemmas(mut self, (lemmas, parts): Proved) -> Self {
        self.certificate.lemmas = Some(lemmas);
        self.parts = parts;
        self
    }
}

fn no_packing(proof: Proof, decider: &Decider, instance: &Instance) -> Result<Proof, Unproved> {
    let refuted = match proof.certificate.problem {
        Problem::Knapsack => refute(decider, &instance.required_part(), Problem::Opp)?,
        Problem::Enclose => refute_in(decider, instance, &roomiest(instance))?,
        Problem::Bin if decider.scaled(instance, Problem::Bin)?.oversized.is_none() => {
            return Ok(proof.by_lemmas(lemmas::no_cheaper_bins(decider, instance, None)?));
        }
        problem => refute(decider, instance, problem)?,
    };
    Ok(proof.by_refutation(refuted))
}

fn none_better(
    mut proof: Proof,
    decider: &Decider,
    instance: &Instance,
    optimum: &Number,
) -> Result<Proof, Unproved> {
    Ok(match proof.certificate.problem {
        Problem::Knapsack => proof.by_lemmas(lemmas::no_better_subset(decider, instance, optimum)?),
        _ if optimum.is_zero() => proof,
        Problem::Bin if instance.containers.is_empty() && *optimum == 1.into() => proof,
        Problem::Bin => match fewer_bins(decider, instance, optimum)? {
            Some(refuted) => proof.by_refutation(refuted),
            None => proof.by_lemmas(lemmas::no_cheaper_bins(decider, instance, Some(optimum))?),
        },
        Problem::Enclose => {
            for (size, (refutation, clauses)) in refute_smaller(decider, instance, optimum)? {
                proof.certificate.refuted_containers.push(RefutedContainer { size, refutation });
                proof.parts.push(clauses);
            }
            proof
        }
        _ => {
            let height = proof
                .certificate
                .refuted_height
                .insert(next_lower_height(decider, instance, optimum)?);
            let sides = Vec::from_iter(
                instance.walls(Problem::Strip)?.into_iter().chain([&*height]).cloned(),
            );
            proof.by_refutation(refute_in(decider, instance, &sides)?)
        }
    })
}

/// A refutation of one bin fewer that needs no lemmas, if there is one.
fn fewer_bins(
    decider: &Decider,
    instance: &Instance,
    optimum: &Number,
) -> Result<Option<Refuted>, Unproved> {
    let Some(bins) = optimum.to_count().filter(|_| instance.containers.is_empty()) else {
        return Ok(None);
    };
    let scaled = decider.scaled(instance, Problem::Bin)?;
    if scaled.task.load().is_some_and(|load| load.containers_needed() >= bins.into()) {
        return Ok(Some((Argument::Weight, None)));
    }
    match bounds::witness(
        &scaled.task.weightless(),
        bins as usize,
        Effort::Full,
        &decider.run.budget,
    )? {
        Some(witness) => Ok(Some((argument_of(&witness, scaled), None))),
        None => (bins == 2).then(|| refute(decider, instance, Problem::Opp)).transpose(),
    }
}
