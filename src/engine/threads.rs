//! Runs searches side by side and stops all at the first answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Run;
use crate::support::budget::{Budget, Stop};

/// Calls `search` on `threads` threads, each with its number and a run of its own.
/// A thread that returns `None` leaves the answer to the others.
pub(crate) fn race<T: Send>(
    run: &Run,
    threads: usize,
    search: impl Fn(usize, &Run) -> Result<Option<T>, Stop> + Sync,
) -> Result<Option<T>, Stop> {
    race_beside(run, threads, |run| search(0, run), &search)
}

/// Runs a [`race`] in which the calling thread has a search of its own.
pub(crate) fn race_beside<T: Send>(
    run: &Run,
    threads: usize,
    first: impl Fn(&Run) -> Result<Option<T>, Stop>,
    search: impl Fn(usize, &Run) -> Result<Option<T>, Stop> + Sync,
) -> Result<Option<T>, Stop> {
    let answered = Arc::new(AtomicBool::new(false));
    let limits = run.budget.limits().interrupted_by(answered.clone()).on_threads(threads);
    let work = run.budget.work_left().map(|work| work / threads as u64 + 1);
    let spawn = run.spawner();
    let worker = |search: &dyn Fn(&Run) -> Result<Option<T>, Stop>| {
        let own = spawn(Budget::new(limits.clone(), work));
        let result = search(&own);
        if matches!(result, Ok(Some(_))) {
            answered.store(true, Ordering::Relaxed);
        }
        (result, own.stats.lock().clone(), own.budget.spent())
    };
    let ends: Vec<_> = std::thread::scope(|scope| {
        let worker = &worker;
        let search = &search;
        let others: Vec<_> = (1..threads)
            .map(|number| scope.spawn(move || worker(&|run| search(number, run))))
            .collect();
        let joined = others
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(worker(&first)).chain(joined).collect()
    });
    let mut outcome = Ok(None);
    for (result, stats, spent) in ends {
        run.stats.lock().merge(&stats);
        // An answer stands even if it came at the limit.
        let _ = run.spend(spent);
        match (&outcome, result) {
            (Err(Stop::Bug(_)), _) => {}
            (_, bug @ Err(Stop::Bug(_))) => outcome = bug,
            (Ok(Some(_)), _) | (_, Ok(None)) | (Err(_), Err(Stop::Declined(_))) => {}
            (_, result) => outcome = result,
        }
    }
    outcome
}
