//! Marks the answers that contradict themselves, a verified packing or a known answer.

use std::collections::BTreeMap;

use super::known::Expected;
use super::measured::{Measured, RunStatus};
use super::results::{Results, Row};
use crate::model::{Number, Problem, Status};

impl Results {
    /// Every row with a packing was verified when it ran. A packing under a side constraint is one without it
    /// too, but a refutation or a bound under it says nothing of the other solvers' packings.
    pub(super) fn judge(&mut self) {
        let solvers = &self.plan.solvers;
        for rows in self.rows.chunk_by_mut(|a, b| a.cell.case == b.cell.case) {
            let case = &self.plan.instances[rows[0].cell.case];
            let problem = case.question.optimisation().unwrap_or_default();
            for Row { run, .. } in rows.iter_mut().filter(|row| row.run.status != RunStatus::Wrong)
            {
                if let Err(fault) = run.check_consistency(case.question) {
                    run.mark_wrong(&fault.to_string());
                }
            }
            let mut best = BTreeMap::<&str, (Option<Number>, String)>::new();
            for row in rows.iter().filter(|row| row.run.has_packing()) {
                let solver = &solvers[row.cell.solver];
                for question in ["", &solver.side_constraints] {
                    if best
                        .get(question)
                        .is_none_or(|best| beats(problem, &row.run.objective, &best.0))
                    {
                        best.insert(
                            question,
                            (
                                row.run.objective.clone(),
                                format!("the verified packing of `{}`", solver.name),
                            ),
                        );
                    }
                }
            }
            for row in rows {
                let question = solvers[row.cell.solver].side_constraints.as_str();
                let by_packing = best
                    .get(question)
                    .and_then(|(objective, source)| denies(&row.run, problem, objective, source));
                let by_known = || {
                    contradicts(
                        &row.run,
                        problem,
                        case.expected.as_ref().filter(|_| question.is_empty())?,
                    )
                };
                if let Some(fault) = by_packing.or_else(by_known) {
                    row.run.mark_wrong(&fault);
                }
            }
        }
    }

    /// The side constraints of a run, which are empty if it answers the instance as it stands.
    pub fn side_constraints(&self, row: &Row) -> &str {
        &self.plan.solvers[row.cell.solver].side_constraints
    }
}

fn beats(problem: Problem, a: &Option<Number>, b: &Option<Number>) -> bool {
    a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| problem.prefers(a, b))
}

/// Whether the run denies that there is a packing with this objective.
pub(super) fn denies(
    run: &Measured,
    problem: Problem,
    objective: &Option<Number>,
    source: &str,
) -> Option<String> {
    if run.status == RunStatus::Infeasible {
        return Some(format!("{source} shows that it is feasible"));
    }
    let (objective, bound) =
        objective.as_ref().zip(run.claimed_bound()).filter(|_| run.status != RunStatus::Wrong)?;
    problem
        .prefers(objective, bound)
        .then(|| format!("{source} reaches {objective}, past the bound {bound}"))
}

fn contradicts(run: &Measured, problem: Problem, known: &Expected) -> Option<String> {
    let too_good = known.status == Status::Infeasible
        || (known.status == Status::Optimal && beats(problem, &run.objective, &known.objective));
    if run.has_packing() && too_good {
        return Some(
            "the known answer rules this out; the packing is verified, so check expected.csv"
                .into(),
        );
    }
    denies(run, problem, &known.objective, "the known answer")
        .filter(|_| known.status.has_packing())
}
