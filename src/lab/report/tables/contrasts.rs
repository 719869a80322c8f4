//! Where solvers complement each other.

use super::summary::{mean_logs, paired_logs, sections};
use crate::lab::report::selection::Selection;
use crate::lab::report::statistics::{speed_up, unshifted};
use crate::lab::report::table::{Column, Table, rounded};
use crate::model::error::{Result, refuse};

pub(super) fn contribution(runs: &Selection, by: Option<&str>) -> Table {
    let caption = format!(
        "What each solver adds to the virtual best: the runs on which it is best, those that no other solves, and the factor by which the shifted geometric mean of the virtual best's {} grows without it. {}.",
        runs.measure_name(),
        runs.penalty_text()
    );
    let mut columns = vec![Column::section(by.unwrap_or("suite")), Column::name("solver")];
    columns.extend(["solved", "best", "only", "factor"].map(Column::number));
    let mut table = Table::new(caption, columns);
    let penalty = 2.0 * runs.ceiling();
    let solved = |runs: &Selection| runs.rows.iter().filter(|row| runs.is_solved(row)).count();
    for (section, group) in sections(runs, by) {
        let best = group.virtual_best();
        for &solver in &runs.solvers {
            let own = group.of_solver(solver);
            let without = group.only(|row| row.cell.solver != solver).virtual_best();
            let pairs = paired_logs(&without, &best, penalty);
            let factor = if pairs.is_empty() {
                String::new()
            } else {
                format!("{:.2}", speed_up(&pairs, runs.shift())[0])
            };
            let counts =
                [solved(&own), solved(&best.of_solver(solver)), solved(&best) - solved(&without)];
            table.push(
                [section.clone(), runs.solver_label(solver)]
                    .into_iter()
                    .chain(counts.map(|count| count.to_string()))
                    .chain([factor]),
            );
        }
    }
    table
}

pub(super) fn differences(runs: &Selection, by: Option<&str>, top: usize) -> Result<Table> {
    let &[a, b] = &runs.solvers[..] else {
        refuse!("a table of differences needs exactly two `solvers`")
    };
    let [of_a, of_b] = [a, b].map(|solver| runs.solver_label(solver));
    let caption = format!(
        "The instances on which the {} of the two differs by the largest factor, as shifted geometric means over the seeds.{} {}.",
        runs.measure_label(),
        if runs.is_size() { "" } else { " A dash means that no run is solved." },
        runs.penalty_text()
    );
    let mut columns = vec![
        Column::section(by.unwrap_or("suite")),
        Column::name("instance"),
        Column::name("answer"),
    ];
    columns.extend([Column::number(&of_a), Column::number(&of_b), Column::number("factor")]);
    let mut table = Table::new(caption, columns);
    let penalty = 2.0 * runs.ceiling();
    for group in by.map_or_else(
        || vec![(None, runs.clone())],
        |by| runs.grouped_by(by).into_iter().map(|(name, group)| (Some(name), group)).collect(),
    ) {
        let logs = [a, b].map(|solver| mean_logs(&group.1.of_solver(solver), penalty));
        let mut instances = Vec::from_iter(group.1.instances().filter_map(|rows| {
            Some((rows, [*logs[0].get(&rows[0].cell.case)?, *logs[1].get(&rows[0].cell.case)?]))
        }));
        instances.sort_by(|x, y| (y.1[0] - y.1[1]).abs().total_cmp(&(x.1[0] - x.1[1]).abs()));
        for (rows, logs) in instances.into_iter().take(top) {
            let case = runs.results.case(rows[0]);
            let shown = |solver: usize, log: f64| match rows
                .iter()
                .any(|row| row.cell.solver == solver && (runs.is_size() || runs.is_solved(row)))
            {
                true => rounded(unshifted(log, runs.shift()), 3),
                false => "–".into(),
            };
            let names = [
                group.0.clone().unwrap_or(runs.label(&case.suite)),
                runs.label(&case.name),
                runs.label(runs.answer(rows[0]).name()),
            ];
            table.push(names.into_iter().chain([
                shown(a, logs[0]),
                shown(b, logs[1]),
                rounded((logs[0] - logs[1]).abs().exp(), 3),
            ]));
            let last = table.rows.len() - 1;
            table.rows[last][if logs[0] < logs[1] { 3 } else { 4 }].bold = logs[0] != logs[1];
        }
    }
    Ok(table)
}
