//! Reasons not to take a sweep's figures at face value.

use super::results::{Results, Row};
use super::spec::Clock;
use crate::support::budget::StoppedBy;
use std::collections::BTreeMap;

impl Results {
    pub(super) fn doubts(&self) -> Vec<String> {
        let is_by_wall = |row: &&Row| self.plan.solvers[row.cell.solver].clock != Clock::Cpu;
        let waited = self
            .rows
            .iter()
            .filter(is_by_wall)
            .filter(|row| row.run.wall_s > 1.5 * row.run.cpu_s + 0.25)
            .count();
        let crowded = self.rows.iter().filter_map(|row| {
            let cores = self.machines.iter().find(|machine| machine.host == row.run.host)?.cores;
            Some((row.run.jobs? * self.plan.solvers[row.cell.solver].method.threads, cores))
                .filter(|(busy, _)| *busy > cores)
        });
        let waited = (waited > 0).then(|| {
            format!("in {waited} run(s) the wall time far exceeds the CPU time: the machine was busy, or the solver waited; see `clock = \"cpu\"`")
        });
        let crowded = crowded.max().map(|(busy, cores)| format!("--jobs kept up to {busy} threads busy on {cores} core(s), which stretches wall times"));
        let notes = self
            .plan
            .solvers
            .iter()
            .filter(|solver| !solver.notes.is_empty())
            .map(|solver| format!("solver `{}`: {}", solver.name, solver.notes.join("; ")));
        let has_work_limit = self.plan.limits.work.is_some();
        let uneven = self
            .plan
            .solvers
            .iter()
            .filter(|solver| has_work_limit && !solver.method.has_comparable_work());
        let uneven = uneven.map(|solver| match solver.method.engine {
            Some(_) => format!("solver `{}`: an IPASIR library's work is how often it asks whether to stop, so the work limit gives it another time than the engines", solver.name),
            None => format!("solver `{}`: the work limit does not hold for a command", solver.name),
        });
        waited
            .into_iter()
            .chain(uneven)
            .chain(crowded)
            .chain(notes)
            .chain((0..self.plan.solvers.len()).filter_map(|solver| self.idle_seeds(solver)))
            .collect()
    }

    /// Each warning of the readers once, with the first instance that has it.
    pub(crate) fn reading_warnings(&self) -> Vec<String> {
        let mut cases = BTreeMap::<_, Vec<_>>::new();
        for case in &self.plan.instances {
            case.warnings.iter().for_each(|warning| {
                cases.entry((&case.suite, warning)).or_default().push(&case.name)
            });
        }
        let line = |((suite, warning), names): ((_, _), Vec<&String>)| {
            let others = if names.len() > 1 {
                format!(" and {} more", names.len() - 1)
            } else {
                String::new()
            };
            format!("suite `{suite}`, `{}`{others}: {warning}", names[0])
        };
        cases.into_iter().map(line).collect()
    }

    /// Runs that differ only in a seed that has no effect are copies, and no evidence.
    fn idle_seeds(&self, solver: usize) -> Option<String> {
        let is_comparable = |row: &&Row| {
            row.cell.solver == solver
                && !row.run.status.has_failed()
                && row.run.stopped_by != Some(StoppedBy::TimeLimit)
        };
        let rows = Vec::from_iter(self.rows.iter().filter(is_comparable));
        let counts = |row: &Row| {
            Vec::from_iter(
                row.run
                    .stats
                    .iter()
                    .filter(|(name, _)| !name.ends_with("_us"))
                    .map(|(_, count)| count),
            )
        };
        let pairs =
            Vec::from_iter(rows.windows(2).filter(|pair| pair[0].cell.case == pair[1].cell.case));
        let method = &self.plan.solvers[solver].method;
        let is_counted = !method.gets_a_formula();
        let cause = if method.engine.is_none() && !method.mentions("seed") {
            "its command has no `{seed}`"
        } else if is_counted
            && pairs
                .iter()
                .all(|pair| !counts(pair[0]).is_empty() && counts(pair[0]) == counts(pair[1]))
        {
            "all its counts are the same under every seed"
        } else {
            return None;
        };
        (!pairs.is_empty()).then(|| format!("solver `{}`: the seeds change nothing, since {cause}; its runs on one instance are copies", self.plan.solvers[solver].name))
    }
}
