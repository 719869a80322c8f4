//! What changed between two result folders.

use std::collections::{BTreeSet, HashMap};

use super::judge::denies;
use super::measured::{Measured, RunStatus};
use super::results::{Results, Row};
use crate::support::budget::StoppedBy;

#[derive(Default)]
pub(crate) struct Comparison {
    pub common: usize,
    pub only_old: usize,
    pub only_new: usize,
    /// Each entry here and below is a run and what changed about it.
    pub instances: Vec<String>,
    pub answers: Vec<String>,
    pub counts: Vec<String>,
    /// The changed answers that cannot both be right.
    pub contradictions: usize,
    /// Each solver has the number of runs that it solved both times, and the geometric mean of new time over old.
    pub time_ratios: Vec<(String, usize, f64)>,
}

fn identity<'a>(results: &'a Results, row: &Row) -> (&'a str, &'a str, &'a str, u64) {
    let case = results.case(row);
    (&case.suite, &case.name, &results.plan.solvers[row.cell.solver].name, row.cell.seed)
}

fn answer(run: &Measured) -> String {
    let number = |label: &str, number: &Option<crate::Number>| {
        number.as_ref().map(|number| format!(" {label} {number}")).unwrap_or_default()
    };
    format!(
        "{}{}{}",
        run.status.name(),
        number("objective", &run.objective),
        number("bound", &run.bound)
    )
}

pub(crate) fn compare(old: &Results, new: &Results) -> Comparison {
    let earlier: HashMap<_, _> = old.rows.iter().map(|row| (identity(old, row), row)).collect();
    let mut comparison = Comparison::default();
    let mut log_ratios = vec![Vec::new(); new.plan.solvers.len()];
    for (before, after) in
        new.rows.iter().filter_map(|row| Some((*earlier.get(&identity(new, row))?, row)))
    {
        comparison.common += 1;
        let name = new.plan.describe(after.cell);
        let was = &before.run;
        let is = &after.run;
        if old.case(before).hash != new.case(after).hash
            || old.side_constraints(before) != new.side_constraints(after)
        {
            comparison.instances.push(name);
            continue;
        }
        if answer(was) != answer(is) {
            comparison.answers.push(format!("{name}: {} -> {}", answer(was), answer(is)));
            let problem = new.case(after).question.optimisation().unwrap_or_default();
            let refutes = |a: &Measured, b: &Measured| {
                a.has_packing() && denies(b, problem, &a.objective, &name).is_some()
            };
            comparison.contradictions +=
                usize::from(refutes(was, is) || refutes(is, was) || is.status == RunStatus::Wrong);
        }
        // The counts of a run that the clock stopped are the machine's, not the solver's.
        if [was, is].iter().all(|run| run.stopped_by != Some(StoppedBy::TimeLimit)) {
            let names = BTreeSet::from_iter(
                was.stats
                    .iter()
                    .chain(is.stats.iter())
                    .map(|(name, _)| name)
                    .filter(|name| !name.ends_with("_us")),
            );
            let shown = |run: &Measured, name| {
                run.stats.get(name).map_or("none".into(), |count| count.to_string())
            };
            let changed =
                names.into_iter().filter(|name| was.stats.get(name) != is.stats.get(name));
            let changes: Vec<_> = changed
                .map(|stat| format!("{stat} {} -> {}", shown(was, stat), shown(is, stat)))
                .collect();
            comparison
                .counts
                .extend((!changes.is_empty()).then(|| format!("{name}: {}", changes.join(", "))));
        }
        log_ratios[after.cell.solver].extend(
            new.solved_in(after)
                .zip(old.solved_in(before))
                .map(|(after, before)| (after / before).ln()),
        );
    }
    comparison.only_old = old.rows.len() - comparison.common;
    comparison.only_new = new.rows.len() - comparison.common;
    for (solver, logs) in
        new.plan.solvers.iter().zip(log_ratios).filter(|(_, logs)| !logs.is_empty())
    {
        comparison.time_ratios.push((
            solver.name.clone(),
            logs.len(),
            (logs.iter().sum::<f64>() / logs.len() as f64).exp(),
        ));
    }
    comparison
}
