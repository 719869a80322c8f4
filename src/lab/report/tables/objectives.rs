//! How close optimisation runs came, and where they went beyond what was known.

use std::collections::{BTreeMap, BTreeSet};

use super::summary::sections;
use crate::lab::report::selection::Selection;
use crate::lab::report::statistics::{mean, relative_gap};
use crate::lab::report::table::{Column, Table, rounded};
use crate::lab::sweep::{Row, RunStatus};
use crate::model::{Number, Status};

/// The best objective that is known or that any run has found, for each instance and its side constraints.
fn best_values<'a>(runs: &Selection<'a>) -> BTreeMap<(usize, &'a str), Number> {
    let mut best = BTreeMap::new();
    for row in &runs.results.rows {
        let case = runs.results.case(row);
        let key = (row.cell.case, runs.results.side_constraints(row));
        let Some(problem) = case.question.optimisation() else { continue };
        let known = case
            .expected
            .as_ref()
            .and_then(|known| known.objective.as_ref())
            .filter(|_| key.1.is_empty());
        for value in row.run.objective.iter().filter(|_| row.run.has_packing()).chain(known) {
            if best.get(&key).is_none_or(|held| problem.prefers(value, held)) {
                best.insert(key, value.clone());
            }
        }
    }
    best
}

/// Berthold's measure: the gap to the best value, integrated up to the limit. It is 1 while there is no packing.
fn primal_integral(runs: &Selection, row: &Row, best: f64) -> f64 {
    let limit = runs.results.plan.limits.seconds;
    let last = row.run.objective.as_ref().map(|objective| (runs.results.seconds(row), objective));
    let steps = row.run.improvements.iter().map(|step| (step.seconds, &step.objective)).chain(last);
    let mut area = 0.0;
    let mut since = 0.0;
    let mut gap = 1.0;
    for (seconds, objective) in steps.filter(|_| row.run.has_packing()) {
        let now = seconds.min(limit).max(since);
        area += gap * (now - since);
        since = now;
        gap = relative_gap(objective.to_f64(), best);
    }
    area + gap * (limit - since)
}

pub(super) fn gaps(runs: &Selection, by: Option<&str>) -> Table {
    let caption = "Arithmetic means over the runs. The gap at the limit lies between objective and bound, and the excess between objective and the best value known, each as a share of the larger; both are 100 % with no packing. The primal integral is the excess over time, in seconds. A solver that records no improvements counts as having its packing only when it ends.";
    let mut columns = vec![
        Column::section(by.unwrap_or("suite")),
        Column::name("solver"),
        Column::number("proved"),
        Column::number("best"),
    ];
    columns.extend([
        Column::number("gap (%)").in_print("gap %"),
        Column::number("excess (%)").in_print("exc. %"),
        Column::number("primal integral").in_print("integral"),
    ]);
    let mut table = Table::new(caption.into(), columns);
    let best = best_values(runs);
    let best_for = |row: &Row| best.get(&(row.cell.case, runs.results.side_constraints(row)));
    for (section, group) in sections(&runs.only(|row| runs.gap_percent(row).is_some()), by) {
        for (solver, own) in runs
            .solvers
            .iter()
            .map(|&solver| (solver, group.of_solver(solver)))
            .filter(|(_, runs)| !runs.rows.is_empty())
        {
            let average = |value: &dyn Fn(&Row) -> f64| {
                mean(&Vec::from_iter(own.rows.iter().map(|row| value(row))))
            };
            let count = |test: &dyn Fn(&Row) -> bool| {
                own.rows.iter().filter(|row| test(row)).count().to_string()
            };
            let gap_to = |row: &Row, other: Option<&Number>| {
                let objective = row.run.objective.as_ref().filter(|_| row.run.has_packing());
                100.0
                    * objective
                        .zip(other)
                        .map_or(1.0, |(a, b)| relative_gap(a.to_f64(), b.to_f64()))
            };
            table.push([
                section.clone(),
                runs.solver_label(solver),
                count(&|row| runs.is_solved(row)),
                count(&|row| row.run.has_packing() && row.run.objective.as_ref() == best_for(row)),
                format!("{:.2}", average(&|row| runs.gap_percent(row).unwrap_or(100.0))),
                format!("{:.2}", average(&|row| gap_to(row, best_for(row)))),
                rounded(
                    average(&|row| {
                        primal_integral(runs, row, best_for(row).map_or(0.0, Number::to_f64))
                    }),
                    3,
                ),
            ]);
        }
    }
    table
}

pub(super) fn improved(runs: &Selection) -> Table {
    let caption = "Instances on which a run goes beyond the suite's table of known answers, with the fastest such run. An earlier value of our own stands apart from the published ones. A value with * is proved.";
    let columns = vec![
        Column::section("suite"),
        Column::name("instance"),
        Column::name("solver"),
        Column::number("published").in_print("publ."),
        Column::number("own"),
        Column::number("now"),
        Column::number("time (s)").in_print("s"),
    ];
    let mut table = Table::new(caption.into(), columns);
    let results = runs.results;
    let with_answers = BTreeSet::from_iter(
        results
            .plan
            .instances
            .iter()
            .filter(|case| case.expected.is_some())
            .map(|case| &case.suite),
    );
    let text = |status: &str, objective: Option<&Number>| match objective {
        Some(objective) => format!("{objective}{}", if status == "optimal" { "*" } else { "" }),
        None => status.into(),
    };
    for rows in runs.instances().filter(|rows| with_answers.contains(&results.case(rows[0]).suite))
    {
        let case = results.case(rows[0]);
        let known = case.expected.clone().filter(|known| known.status != Status::Unknown);
        let is_better = |a: Option<&Number>, b: Option<&Number>| {
            case.question
                .optimisation()
                .zip(a.zip(b))
                .is_some_and(|(problem, (a, b))| problem.prefers(a, b))
        };
        let is_news = |row: &&&Row| match &known {
            None => runs.is_solved(row),
            Some(known) => {
                let is_proof =
                    row.run.status == RunStatus::Optimal && known.status == Status::Feasible;
                is_proof
                    || (row.run.has_packing()
                        && is_better(row.run.objective.as_ref(), known.objective.as_ref()))
            }
        };
        let rank = |a: &Row, b: &Row| {
            (is_better(b.run.objective.as_ref(), a.run.objective.as_ref()), !runs.is_solved(a))
        };
        let order = |a: &&&Row, b: &&&Row| {
            rank(a, b).cmp(&rank(b, a)).then(results.seconds(a).total_cmp(&results.seconds(b)))
        };
        let plain = rows.iter().filter(|row| results.side_constraints(row).is_empty());
        let Some(row) = plain.filter(is_news).min_by(order) else { continue };
        let earlier = |is_own| {
            known.as_ref().filter(|known| known.is_own == is_own).map_or("–".into(), |known| {
                text(&known.status.to_string(), known.objective.as_ref())
            })
        };
        table.push([
            runs.label(&case.suite),
            runs.label(&case.name),
            runs.solver_label(row.cell.solver),
            earlier(false),
            earlier(true),
            text(row.run.status.name(), row.run.objective.as_ref()),
            rounded(results.seconds(row), 3),
        ]);
    }
    table
}
