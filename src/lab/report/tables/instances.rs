//! A row per instance or class of instances, and a group of columns per solver.

use crate::lab::report::selection::Selection;
use crate::lab::report::statistics::mean;
use crate::lab::report::table::{Column, Table, Text, rounded};
use crate::lab::sweep::Row;
use crate::model::{Number, Problem, Status};

/// A cell, and its rank within its row: the least is the best.
type Ranked = (String, Option<f64>);

const LONG_NAME: usize = 24;

struct Layout {
    optimises: bool,
    /// Whether a solver has several runs in some row.
    counts: bool,
    known: bool,
    published: bool,
}

pub(super) fn table(runs: &Selection, by: Option<&str>) -> Table {
    let case = |row: &Row| &runs.results.plan.instances[row.cell.case];
    let suites = runs.grouped_by("suite");
    let rows_of = |suite: &Selection<'_>| match by {
        Some(by) => suite.grouped_by(by).len(),
        None => suite.instances().count(),
    };
    let known = || runs.rows.iter().filter_map(|row| case(row).expected.as_ref());
    let layout = Layout {
        optimises: runs.optimises(),
        counts: runs.rows.len()
            > runs.solvers.len() * suites.iter().map(|(_, runs)| rows_of(runs)).sum::<usize>(),
        known: known().any(|known| by.is_none() || known.objective.is_some()),
        published: known().any(|known| known.published_s.is_some()),
    };
    let mut table = Table::new(layout.caption(runs), layout.columns(runs, by));
    for (suite, own) in &suites {
        let groups = by.map_or_else(
            || own.grouped(|row| runs.label(&case(row).name)),
            |by| own.grouped_by(by),
        );
        let names = distinctive(
            groups.iter().map(|(name, _)| name.as_str()).collect(),
            by.map(|by| runs.label(by)),
        );
        for (name, (_, group)) in names.into_iter().zip(groups) {
            table.rows.push(layout.row([suite, &name], &group, false));
        }
        table.totals.push(table.rows.len());
        table.rows.push(layout.row([suite, &runs.label("total")], own, true));
    }
    table
}

/// Strips the heading from the front of the names and, if they are long, the parts that all have.
fn distinctive(names: Vec<&str>, heading: Option<String>) -> Vec<String> {
    let is_long = names.len() > 1 && names.iter().any(|name| name.chars().count() > LONG_NAME);
    let is_common = |place: usize, part: &str| {
        is_long && names.iter().all(|name| name.split('-').nth(place) == Some(part))
    };
    let common =
        Vec::from_iter(names.iter().take(1).flat_map(|name| {
            name.split('-').enumerate().map(|(place, part)| is_common(place, part))
        }));
    let short = |name: &&str| {
        let bare = heading
            .as_ref()
            .and_then(|heading| name.strip_prefix(&format!("{heading} ")))
            .unwrap_or(name);
        let parts = Vec::from_iter(
            bare.split('-')
                .enumerate()
                .filter(|&(place, _)| common.get(place) != Some(&true))
                .map(|(_, part)| part),
        );
        if parts.is_empty() { bare.into() } else { parts.join("-") }
    };
    names.iter().map(short).collect()
}

impl Layout {
    fn caption(&self, runs: &Selection) -> String {
        let per_row = match (self.counts, runs.is_size()) {
            (true, true) => "the runs solved and, over all runs, the arithmetic mean of the",
            (true, false) => "the runs solved and, over those alone, the arithmetic mean of the",
            (false, _) => "the",
        };
        format!(
            "For each solver, {per_row} {}{}. A dash means unsolved within {}, and the best of each kind of column is bold. A total gives the runs solved{}.{}",
            runs.measure_label(),
            if self.optimises { ", after the objective (summed over instances)" } else { "" },
            runs.limits_text(),
            if self.counts { " and their mean" } else { "" },
            if self.known && self.optimises { " A known value with * is proved." } else { "" }
        )
    }

    fn columns(&self, runs: &Selection, by: Option<&str>) -> Vec<Column> {
        let mut columns =
            vec![Column::section("suite"), Column::name(&runs.label(by.unwrap_or("instance")))];
        let group = runs.label("known");
        columns.extend(
            self.known.then(|| {
                Column::number(if self.optimises { "value" } else { "fits" }).under(&group)
            }),
        );
        columns
            .extend(self.published.then(|| Column::number("time (s)").in_print("s").under(&group)));
        for label in runs.solvers.iter().map(|&solver| runs.solver_label(solver)) {
            columns.extend(self.optimises.then(|| Column::number("value").under(&label)));
            columns
                .extend(self.counts.then(|| Column::number("solved").in_print("#").under(&label)));
            let in_print = if runs.unit().is_empty() { runs.measure_name() } else { "s".into() };
            columns.push(Column::number(&runs.measure_label()).in_print(&in_print).under(&label));
        }
        columns
    }

    fn row(&self, names: [&String; 2], runs: &Selection, is_total: bool) -> Vec<Text> {
        let mut cells = Vec::from_iter(names.map(|name| Text::from(name.clone())));
        cells.extend(self.known.then(|| known_answer(runs, is_total).into()));
        cells.extend(self.published.then(|| published_time(runs).into()));
        let solvers = Vec::from_iter(
            runs.solvers.iter().map(|&solver| self.cells(&runs.of_solver(solver), is_total)),
        );
        for own in &solvers {
            for (column, (text, rank)) in own.iter().enumerate() {
                let best =
                    solvers.iter().filter_map(|other| other[column].1).min_by(f64::total_cmp);
                cells.push(Text {
                    text: text.clone(),
                    bold: solvers.len() > 1 && rank.is_some() && *rank == best,
                });
            }
        }
        cells
    }

    fn cells(&self, runs: &Selection, is_total: bool) -> Vec<Ranked> {
        let values = runs.rows.iter().filter_map(|row| runs.value(row));
        let values = Vec::from_iter(values.filter(|value| value.is_finite()));
        let count = runs.rows.iter().filter(|row| runs.is_solved(row)).count();
        let counted = (count.to_string(), (count > 0).then_some(-(count as f64)));
        let measure = match mean(&values) {
            _ if is_total && !self.counts => (format!("{count}/{}", runs.rows.len()), counted.1),
            _ if values.is_empty() => {
                (if count == 0 && !runs.rows.is_empty() { "–" } else { "" }.into(), None)
            }
            average => (rounded(average, 3), rounded(average, 3).parse().ok()),
        };
        let objective = self.optimises.then(|| objective(runs));
        objective.into_iter().chain(self.counts.then_some(counted)).chain([measure]).collect()
    }
}

/// The sum of the best objectives of all instances.
fn objective(runs: &Selection) -> Ranked {
    let Some(first) = runs.rows.first() else { return Ranked::default() };
    let maximises = runs.results.case(first).question.optimisation() == Some(Problem::Knapsack);
    let best = |rows: &[&Row]| {
        let objectives = rows
            .iter()
            .filter(|row| row.run.has_packing())
            .filter_map(|row| row.run.objective.clone());
        if maximises { objectives.max() } else { objectives.min() }
    };
    match runs.instances().try_fold(Number::default(), |sum, rows| Some(sum.plus(&best(rows)?))) {
        Some(sum) => (sum.to_string(), Some(if maximises { -sum.to_f64() } else { sum.to_f64() })),
        None => ("–".into(), None),
    }
}

fn known_answer(runs: &Selection, is_total: bool) -> String {
    let known = runs.instances().map(|rows| runs.results.case(rows[0]).expected.as_ref());
    let Some(known) = known.collect::<Option<Vec<_>>>() else { return String::new() };
    let sum = known
        .iter()
        .try_fold(Number::default(), |sum, known| Some(sum.plus(known.objective.as_ref()?)));
    match (sum, &known[..]) {
        (Some(sum), _) => format!(
            "{sum}{}",
            if known.iter().all(|known| known.status == Status::Optimal) { "*" } else { "" }
        ),
        (None, [known]) if !is_total && known.status != Status::Unknown => {
            if known.status.has_packing() { "yes" } else { "no" }.into()
        }
        _ => String::new(),
    }
}

/// The mean over those instances that have one.
fn published_time(runs: &Selection) -> String {
    let times = Vec::from_iter(
        runs.instances()
            .filter_map(|rows| runs.results.case(rows[0]).expected.as_ref()?.published_s),
    );
    if times.is_empty() { String::new() } else { rounded(mean(&times), 3) }
}
