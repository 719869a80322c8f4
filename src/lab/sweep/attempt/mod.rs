//! One run: encodes, starts the solver, reads and verifies what it printed, and keeps its log.

mod formula;
mod launch;
mod reading;

use super::measured::{Measured, RunStatus};
use super::supervisor::{End, Finished};
use crate::format::files::{bytes_in, write_atomically};
use crate::model::Placement;
use crate::model::error::{Result, printable};
use formula::Formula;

pub(super) use launch::{Launch, Site};

/// The exit codes by which SAT and MaxSAT solvers say "satisfiable", "unsatisfiable" and "optimal".
const SAT_EXIT_CODES: [i32; 3] = [10, 20, 30];
const KEPT_LOG_CHARS: usize = 64 << 10;
/// A certificate may take so many times the limit to check.
const CHECK_FACTOR: f64 = 10.0;

/// An error is the sweep's own, such as a full disk. The solver's faults are in the status.
pub(super) fn attempt(launch: &Launch) -> Result<(Measured, Vec<Placement>)> {
    let mut run = Measured::default();
    let instance = launch.method().language().map(|_| launch.instance()).transpose()?;
    let formula = match Formula::write(launch, instance.as_ref(), &mut run)? {
        Ok(formula) => formula,
        Err(failed) => return close(launch, run, failed.as_ref()).map(|run| (run, Vec::new())),
    };
    let finished = launch.solver()?;
    run.wall_s = finished.wall_s;
    run.cpu_s = finished.cpu_s;
    run.peak_rss_kb = finished.peak_rss_kb;
    let mut placements = Vec::new();
    if has_answered(&finished, launch.method().engine.is_some(), &mut run) {
        let text = launch.answer(&finished).and_then(|text| formula.decode(launch, text));
        match text.and_then(|answer| reading::enter(launch, answer, &mut run)) {
            Ok(verified) => placements = verified,
            Err(fault) => {
                run.status =
                    if fault.is_failed_check() { RunStatus::Wrong } else { RunStatus::Error };
                run.note = fault.to_string();
            }
        }
    } else if run.status != RunStatus::Wrong {
        placements = keep_last_packing(launch, &formula, &finished, &mut run);
    }
    if let Formula::Ours(export) = &formula
        && run.status == RunStatus::Error
    {
        run.note = [export.warnings(), vec![run.note]].concat().join("; ");
    }
    if launch.method().certify && matches!(run.status, RunStatus::Infeasible | RunStatus::Optimal) {
        check_certificate(launch, &mut run)?;
    }
    Ok((close(launch, run, Some(&finished))?, placements))
}

/// Enters the last packing and bound of a solver that was stopped or has crashed, and returns its placements.
/// The status still says how the run ended, unless that packing is invalid.
fn keep_last_packing(
    launch: &Launch,
    formula: &Formula,
    finished: &Finished,
    run: &mut Measured,
) -> Vec<Placement> {
    let printed = launch.answer(finished).ok();
    for text in printed.into_iter().chain(launch.checkpoint()) {
        // The output may break off anywhere, so one that cannot be read is no fault.
        let Ok(answer) = formula.decode(launch, text) else { continue };
        let mut last = Measured { stats: run.stats.clone(), ..Measured::default() };
        match reading::enter(launch, answer, &mut last) {
            Ok(placements) => {
                run.stats = last.stats;
                run.bound = last.bound;
                run.objective = last.objective;
                run.improvements = last.improvements;
                // A decision counts only if it is given within the limits.
                return if run.objective.is_some() { placements } else { Vec::new() };
            }
            Err(fault) if fault.is_failed_check() => {
                run.status = RunStatus::Wrong;
                run.note = fault.to_string();
                break;
            }
            Err(_) => {}
        }
    }
    Vec::new()
}

/// If not, this enters how the solver ended instead.
fn has_answered(finished: &Finished, is_ours: bool, run: &mut Measured) -> bool {
    (run.status, run.note) = match &finished.end {
        End::Exited(code) if *code == 0 || SAT_EXIT_CODES.contains(code) => return true,
        End::Timeout => (RunStatus::Timeout, String::new()),
        End::Memout => (RunStatus::Memout, String::new()),
        // Our own binary exits with 1 when an engine has a bug or its packing fails the verifier.
        End::Exited(1) if is_ours => (RunStatus::Wrong, finished.cause()),
        End::Exited(_) | End::Failed(_) => (RunStatus::Error, finished.cause()),
    };
    false
}

fn check_certificate(launch: &Launch, run: &mut Measured) -> Result<()> {
    run.proof_bytes = Some(bytes_in(&launch.proof_folder()));
    let checked = launch.checker(CHECK_FACTOR)?;
    run.check_s = Some((launch.seconds_of(&checked) * 1e6).round() / 1e6);
    match checked.end {
        End::Exited(0) => {}
        End::Exited(1) => (run.status, run.note) = (RunStatus::Wrong, checked.errors),
        _ => {
            (run.status, run.note) =
                (RunStatus::Error, "the check of the certificate did not finish".into())
        }
    }
    Ok(())
}

/// Tidies the note, and keeps the output of a program that failed or wrote to standard error.
fn close(launch: &Launch, mut run: Measured, finished: Option<&Finished>) -> Result<Measured> {
    run.note = printable(&run.note).chars().take(300).collect();
    let is_faulty = run.status.has_failed() || run.status == RunStatus::Wrong;
    if let Some(Finished { output, errors, .. }) =
        finished.filter(|ended| is_faulty || !ended.errors.is_empty())
    {
        run.log = format!("logs/{}.log", launch.stem);
        let output: String = output.chars().take(KEPT_LOG_CHARS).collect();
        let log = format!(
            "{}: {}\n--- standard output\n{output}\n--- standard error\n{errors}",
            run.status.name(),
            run.note
        );
        write_atomically(&launch.site.folder.join(&run.log), log)?;
    }
    Ok(run)
}
