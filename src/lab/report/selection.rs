//! The runs that one figure or table is about.

use std::collections::{BTreeMap, BTreeSet};

use super::figure::decimal;
use super::spec::{Entry, Feasibility};
use super::statistics::{relative_gap, sorted_finite};
use crate::lab::sweep::{Case, Results, Row, RunStatus};
use crate::model::Status;
use crate::model::error::{Result, unknown_name};

/// The results with what all entries need to know of them.
pub(super) struct Study<'a> {
    pub results: &'a Results,
    labels: &'a BTreeMap<String, String>,
    /// The answer for each instance.
    answers: Vec<Feasibility>,
}

impl<'a> Study<'a> {
    pub fn new(results: &'a Results, labels: &'a BTreeMap<String, String>) -> Self {
        let known = |case: &Case| match case.expected.as_ref().map(|expected| expected.status) {
            Some(Status::Infeasible) => Feasibility::Infeasible,
            Some(status) if status.has_packing() => Feasibility::Feasible,
            _ => Feasibility::Undecided,
        };
        let mut answers = Vec::from_iter(results.plan.instances.iter().map(known));
        for row in &results.rows {
            if row.run.has_packing() {
                answers[row.cell.case] = Feasibility::Feasible;
            } else if row.run.status == RunStatus::Infeasible
                && results.side_constraints(row).is_empty()
            {
                answers[row.cell.case] = Feasibility::Infeasible;
            }
        }
        Self { results, labels, answers }
    }

    pub fn select<Kind>(&'a self, entry: &'a Entry<Kind>) -> Result<Selection<'a>> {
        let results = self.results;
        let all = &self.results.plan.solvers;
        let solvers: Vec<usize> = match &entry.solvers {
            Some(names) => names
                .iter()
                .filter_map(|name| all.iter().position(|solver| solver.name == *name))
                .collect(),
            None => (0..all.len()).collect(),
        };
        let is_wanted = |row: &&Row| {
            let case = results.case(row);
            let is_in = |names: &Option<Vec<String>>, name| {
                names.as_ref().is_none_or(|names| names.contains(name))
            };
            solvers.contains(&row.cell.solver)
                && is_in(&entry.suites, &case.suite)
                && is_in(&entry.instances, &case.name)
                && entry
                    .problem
                    .as_ref()
                    .is_none_or(|problem| *problem == case.question.to_string())
                && entry.status.as_ref().is_none_or(|statuses| statuses.contains(&row.run.status))
                && entry.answer.is_none_or(|answer| answer == self.answers[row.cell.case])
                && entry.parameters.iter().all(|(name, levels)| {
                    case.parameters.get(name).is_some_and(|&value| levels.contains(value))
                })
        };
        let mut rows = Vec::from_iter(results.rows.iter().filter(is_wanted));
        if let Some(suites) = &entry.suites {
            rows.sort_by_key(|row| {
                suites.iter().position(|suite| *suite == results.case(row).suite)
            });
        }
        let measure = entry.measure.as_deref().filter(|&column| column != "time");
        if let Some(column) = measure
            .filter(|column| results.rows.iter().all(|row| results.number(row, column).is_none()))
        {
            return Err(unknown_name(
                "measure",
                column,
                &[vec!["time"], results.numeric_columns()].concat(),
            ));
        }
        let is_taken =
            |row: &&Row| measure.is_none_or(|column| results.number(row, column).is_some());
        let measuring = results.rows.iter().filter(is_taken).map(|row| row.cell.solver).collect();
        Ok(Selection { study: self, results, solvers, rows, measure, measuring })
    }
}

#[derive(Clone)]
pub(super) struct Selection<'a> {
    study: &'a Study<'a>,
    pub results: &'a Results,
    /// The solvers' places in the plan, which also choose their colours and marks.
    pub solvers: Vec<usize>,
    /// The rows of one instance are together.
    pub rows: Vec<&'a Row>,
    /// A column; by default the time by each solver's clock.
    pub measure: Option<&'a str>,
    /// The solvers that have the measure in some run.
    pub measuring: BTreeSet<usize>,
}

impl<'a> Selection<'a> {
    pub fn label(&self, name: &str) -> String {
        self.study.labels.get(name).map_or(name, String::as_str).into()
    }

    pub fn has_label(&self, name: &str) -> bool {
        self.study.labels.contains_key(name)
    }

    pub fn solver_label(&self, solver: usize) -> String {
        self.label(&self.results.plan.solvers[solver].name)
    }

    pub fn answer(&self, row: &Row) -> Feasibility {
        self.study.answers[row.cell.case]
    }

    pub fn only(&self, is_kept: impl Fn(&Row) -> bool) -> Self {
        self.with_rows(self.rows.iter().copied().filter(|row| is_kept(row)).collect())
    }

    pub fn with_rows(&self, rows: Vec<&'a Row>) -> Self {
        Self {
            study: self.study,
            results: self.results,
            solvers: self.solvers.clone(),
            rows,
            measure: self.measure,
            measuring: self.measuring.clone(),
        }
    }

    pub fn of_solver(&self, solver: usize) -> Self {
        self.only(|row| row.cell.solver == solver)
    }

    /// One for each solver or, with a grouping, for each solver and group.
    pub fn arms(&self, by: Option<&str>) -> Vec<Arm<'a>> {
        let Some(by) = by else {
            let arm = |&solver: &usize| Arm {
                label: self.solver_label(solver),
                look: solver,
                solver,
                all: self.clone(),
            };
            return self.solvers.iter().map(arm).collect();
        };
        let groups = self.grouped_by(by);
        let pairs =
            self.solvers.iter().flat_map(|&solver| groups.iter().map(move |group| (solver, group)));
        let arm = |(look, (solver, (name, all))): (usize, (usize, &(String, Self)))| {
            let label = if self.solvers.len() > 1 {
                format!("{}, {name}", self.solver_label(solver))
            } else {
                name.clone()
            };
            Arm { label, look, solver, all: all.clone() }
        };
        pairs.enumerate().map(arm).collect()
    }

    /// Selects the run of the best solver for each instance and seed.
    pub fn virtual_best(&self) -> Self {
        let mut best = BTreeMap::<_, &Row>::new();
        for &row in &self.rows {
            let rank = |row: &Row| {
                (
                    self.if_solved(row).unwrap_or(f64::MAX),
                    row.run.status.has_failed() || row.run.status == RunStatus::Wrong,
                    self.gap_percent(row).unwrap_or(0.0),
                )
            };
            let held = best.entry((row.cell.case, row.cell.seed)).or_insert(row);
            *held = if rank(row) < rank(held) { row } else { held };
        }
        self.with_rows(best.into_values().collect())
    }

    pub fn instances(&self) -> impl Iterator<Item = &[&'a Row]> {
        self.rows.chunk_by(|a, b| a.cell.case == b.cell.case)
    }

    /// Groups the runs by a key, in the order of first appearance.
    pub fn grouped(&self, key: impl Fn(&Row) -> String) -> Vec<(String, Self)> {
        let mut groups = Vec::<(String, Self)>::new();
        let mut places = BTreeMap::new();
        for runs in self.instances() {
            let name = key(runs[0]);
            let place = *places.entry(name.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push((name, self.with_rows(Vec::new())));
            }
            groups[place].1.rows.extend(runs);
        }
        groups
    }

    /// Groups the runs by a word of [`Entry::by`].
    pub fn grouped_by(&self, grouping: &str) -> Vec<(String, Self)> {
        let mut sorted = self.clone();
        let value = |row: &Row| self.parameter(row, grouping);
        sorted.rows.sort_by(|a, b| value(a).unwrap_or(0.0).total_cmp(&value(b).unwrap_or(0.0)));
        sorted.rows.sort_by_key(|row| (grouping == "answer").then(|| self.answer(row) as u8));
        sorted.grouped(|row| match (grouping, value(row)) {
            (_, Some(value)) => format!("{} {}", self.label(grouping), decimal(value)),
            ("answer", _) => self.answer(row).name().into(),
            ("suite", _) => self.label(&self.results.case(row).suite),
            ("class", _) => self.label(class_of(&self.results.case(row).name)),
            _ => format!("no {}", self.label(grouping)),
        })
    }

    pub fn parameter(&self, row: &Row, name: &str) -> Option<f64> {
        self.results.case(row).parameters.get(name).copied()
    }

    /// The values of a parameter, rising.
    pub fn levels(&self, name: &str) -> Vec<f64> {
        let mut levels =
            sorted_finite(self.rows.iter().filter_map(|row| self.parameter(row, name)));
        levels.dedup();
        levels
    }

    pub fn optimises(&self) -> bool {
        self.rows.iter().any(|row| self.results.case(row).question.optimisation().is_some())
    }

    /// The gap between a run's objective and its bound. It is 100 without either, so that a run cannot gain by
    /// having nothing to show. `None` where no packing is known to exist.
    pub fn gap_percent(&self, row: &Row) -> Option<f64> {
        self.results.case(row).question.optimisation()?;
        if self.answer(row) != Feasibility::Feasible || row.run.status == RunStatus::Infeasible {
            return None;
        }
        let objective = row.run.objective.as_ref().filter(|_| row.run.has_packing());
        let values = objective.zip(row.run.bound.as_ref());
        Some(
            100.0
                * values.map_or(1.0, |(objective, bound)| {
                    relative_gap(objective.to_f64(), bound.to_f64())
                }),
        )
    }

    pub fn is_solved(&self, row: &Row) -> bool {
        self.results.solved_in(row).is_some()
    }
}

/// One line, or one kind of mark, in a figure.
pub(super) struct Arm<'a> {
    pub label: String,
    pub look: usize,
    pub solver: usize,
    /// The runs of all solvers on its instances.
    pub all: Selection<'a>,
}

impl<'a> Arm<'a> {
    pub fn own(&self) -> Selection<'a> {
        self.all.of_solver(self.solver)
    }
}

/// A name without the number or seed at its end: `class01_020_07` is of `class01_020`.
fn class_of(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem =
        stem.strip_suffix("-seed").unwrap_or(stem).trim_end_matches(['-', '_', '.', '#', ' ']);
    if stem.is_empty() { name } else { stem }
}
