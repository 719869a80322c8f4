//! The columns of `results.csv`.

use std::collections::BTreeSet;

use super::contender::Contender;
use super::measured::Measured;
use super::plan::{Cell, Plan};
use super::results::{Results, Row};
use crate::format::write::csv_text;
use crate::model::Number;
use crate::model::error::Result;

pub(super) const COLUMNS: [&str; 19] = [
    "suite",
    "instance",
    "solver",
    "seed",
    "status",
    "objective",
    "bound",
    "wall_s",
    "cpu_s",
    "peak_rss_kb",
    "problem",
    "solver_s",
    "proof_bytes",
    "check_s",
    "host",
    "instance_hash",
    "log",
    "note",
    "solved",
];
impl Results {
    /// A numeric column of `results.csv`.
    pub fn number(&self, row: &Row, column: &str) -> Option<f64> {
        let run = &row.run;
        match column {
            "objective" => run.objective.as_ref().map(Number::to_f64),
            "bound" => run.bound.as_ref().map(Number::to_f64),
            // A run that never started has nothing measured.
            "wall_s" | "cpu_s" | "peak_rss_kb" if run.wall_s == 0.0 => None,
            "wall_s" => Some(run.wall_s),
            "cpu_s" => Some(run.cpu_s),
            "peak_rss_kb" => Some(run.peak_rss_kb as f64),
            "solver_s" => run.seconds,
            "proof_bytes" => run.proof_bytes.map(|bytes| bytes as f64),
            "check_s" => run.check_s,
            "encode_s" => run.encode_s,
            _ => match column.strip_prefix("param_") {
                Some(name) => self.case(row).parameters.get(name).copied(),
                None => run
                    .stats
                    .get(column.strip_prefix("stat_").unwrap_or(column))
                    .map(|count| count as f64),
            },
        }
    }

    /// The names for which [`number`](Self::number) gives something.
    pub fn numeric_columns(&self) -> Vec<&str> {
        let fixed = COLUMNS
            .into_iter()
            .chain(["encode_s"])
            .filter(|column| self.rows.iter().any(|row| self.number(row, column).is_some()));
        fixed
            .chain(BTreeSet::from_iter(
                self.rows.iter().flat_map(|row| row.run.stats.iter().map(|(name, _)| name)),
            ))
            .collect()
    }

    /// `results.csv`: the fixed columns, then the generators' parameters, the statistics and the options that vary.
    pub fn csv(&self) -> Result<String> {
        let parameters =
            BTreeSet::from_iter(self.plan.instances.iter().flat_map(|case| case.parameters.keys()));
        let stats = BTreeSet::from_iter(
            self.rows.iter().flat_map(|row| row.run.stats.iter().map(|(name, _)| name)),
        );
        let renamed = |name: &&str| {
            if COLUMNS.contains(name) || *name == "encode_s" || name.starts_with("param_") {
                format!("stat_{name}")
            } else {
                name.to_string()
            }
        };
        let options = self.varying_options();
        let option_column = |name: &&str| match stats.contains(name)
            || renamed(name) != *name
            || name.starts_with("stat_")
        {
            true => format!("option_{name}"),
            false => name.to_string(),
        };
        let encodes = self.rows.iter().any(|row| row.run.encode_s.is_some());
        let header = COLUMNS
            .iter()
            .map(|name| name.to_string())
            .chain(encodes.then(|| "encode_s".into()))
            .chain(parameters.iter().map(|name| format!("param_{name}")))
            .chain(stats.iter().map(renamed))
            .chain(options.iter().map(option_column));
        let cells = |row: &Row| -> Vec<String> {
            let parameters =
                parameters.iter().map(|&name| optional(self.case(row).parameters.get(name)));
            fixed_cells(&self.plan, row.cell, &row.run)
                .into_iter()
                .chain(encodes.then(|| optional(row.run.encode_s)))
                .chain(parameters)
                .chain(stats.iter().map(|name| optional(row.run.stats.get(name))))
                .chain(
                    options
                        .iter()
                        .map(|name| optional(option_of(&self.plan.solvers[row.cell.solver], name))),
                )
                .collect()
        };
        csv_text(std::iter::once(header.collect()).chain(self.rows.iter().map(cells)))
    }

    fn varying_options(&self) -> Vec<&str> {
        let solvers = &self.plan.solvers;
        let names =
            solvers.iter().flat_map(|solver| &solver.method.options).map(|(name, _)| name.as_str());
        let varies = |name: &&str| {
            solvers.iter().any(|solver| option_of(solver, name) != option_of(&solvers[0], name))
        };
        BTreeSet::from_iter(names.chain(["encoding"])).into_iter().filter(varies).collect()
    }
}

fn option_of<'a>(Contender { method, .. }: &'a Contender, name: &str) -> Option<&'a String> {
    let set = method.options.iter().find(|(option, _)| *option == name).map(|(_, value)| value);
    set.or(method.encoding.as_ref().filter(|_| name == "encoding"))
}

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn fixed_cells(plan: &Plan, cell: Cell, run: &Measured) -> [String; COLUMNS.len()] {
    let case = &plan.instances[cell.case];
    let number = |number: &Option<Number>| optional(number.as_ref());
    [
        case.suite.clone(),
        case.name.clone(),
        plan.solvers[cell.solver].name.clone(),
        cell.seed.to_string(),
        run.status.name().into(),
        number(&run.objective),
        number(&run.bound),
        format!("{:.6}", run.wall_s),
        format!("{:.6}", run.cpu_s),
        run.peak_rss_kb.to_string(),
        case.question.to_string(),
        optional(run.seconds),
        optional(run.proof_bytes),
        optional(run.check_s),
        run.host.clone(),
        case.hash.chars().take(16).collect(),
        run.log.clone(),
        run.note.clone(),
        plan.solved_in(cell, run).is_some().to_string(),
    ]
}
