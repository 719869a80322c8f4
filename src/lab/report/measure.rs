//! The number that a figure or table takes of each run, and how it speaks of it.
//!
//! A measure is an *effort* or a *size*. A limit cuts an effort short, so an unsolved run has a penalty in its
//! place. A size is what it is, whether or not the run is solved. A number that was not taken is never 0.

use super::figure::decimal;
use super::selection::Selection;
use super::statistics::SHIFT;
use crate::lab::sweep::{Method, Row, RunStatus};
use crate::support::budget::StoppedBy;

/// No clock here resolves less.
const LEAST_SECONDS: f64 = 1e-5;

/// The sizes among the columns. Writing a formula and checking a certificate are no part of the search.
const SIZES: [&str; 10] = [
    "variables",
    "clauses",
    "literals",
    "peak_rss_kb",
    "proof_bytes",
    "objective",
    "bound",
    "encode_s",
    "encode_us",
    "check_s",
];
const SIZE_PREFIXES: [&str; 3] = ["variables_", "clauses_", "param_"];

fn short(number: f64) -> String {
    if number < 1e6 { decimal(number) } else { format!("{number:e}") }
}

impl Selection<'_> {
    fn is_time(&self) -> bool {
        self.measure.is_none_or(|column| column.ends_with("_s"))
    }

    pub fn is_size(&self) -> bool {
        self.measure.map(|column| column.strip_prefix("stat_").unwrap_or(column)).is_some_and(
            |column| {
                SIZES.contains(&column)
                    || SIZE_PREFIXES.iter().any(|prefix| column.starts_with(prefix))
            },
        )
    }

    /// The measure as far as the run got. `None` if it was not taken.
    fn taken(&self, row: &Row) -> Option<f64> {
        self.measure
            .map_or(Some(self.results.seconds(row)), |column| self.results.number(row, column))
    }

    /// The measure of a solved run, and infinity for any other. `None` if it was not taken, or if the run's
    /// solver never takes it.
    pub fn if_solved(&self, row: &Row) -> Option<f64> {
        if self.is_solved(row) {
            self.taken(row)
        } else {
            self.measuring.contains(&row.cell.solver).then_some(f64::INFINITY)
        }
    }

    /// A size as it is, or an effort as [`if_solved`](Self::if_solved) gives it.
    pub fn value(&self, row: &Row) -> Option<f64> {
        if self.is_size() { self.taken(row) } else { self.if_solved(row) }
    }

    /// Makes a value fit for a logarithmic axis.
    pub fn positive(&self, value: f64) -> f64 {
        value.max(if self.is_time() { LEAST_SECONDS } else { 1.0 })
    }

    /// What ends a run, if it is in the measure.
    pub fn limit(&self) -> Option<f64> {
        let limits = self.results.plan.limits;
        match self.measure {
            None | Some("wall_s" | "cpu_s" | "solver_s") => Some(limits.seconds),
            Some("work") => limits.work.map(|work| work as f64),
            Some(_) => None,
        }
    }

    /// The value at which a figure puts unsolved runs: the limit, or else one past what any run has reached.
    pub fn ceiling(&self) -> f64 {
        let most = || self.rows.iter().filter_map(|row| self.taken(row)).fold(1.0, f64::max);
        self.limit().unwrap_or_else(|| 2.0 * most())
    }

    /// The legend's text for the line at the [ceiling](Self::ceiling).
    pub fn ceiling_label(&self) -> String {
        self.limit().map_or(self.label("unsolved"), |limit| self.limit_label(limit, self.is_time()))
    }

    pub fn limit_label(&self, limit: f64, is_time: bool) -> String {
        format!("{}, {}{}", self.label("limit"), short(limit), if is_time { " s" } else { "" })
    }

    /// The limits that decide what is solved, in words. Beside a work limit, time is named only if it ran out.
    pub fn limits_text(&self) -> String {
        let limits = self.results.plan.limits;
        let is_late = |row: &&Row| {
            row.run.status == RunStatus::Timeout
                || row.run.stopped_by == Some(StoppedBy::TimeLimit)
                || self.results.seconds(row) > limits.seconds
        };
        let has_commands = self
            .solvers
            .iter()
            .any(|&solver| self.results.plan.solvers[solver].method.engine.is_none());
        match limits.work.map(|work| short(work as f64)) {
            None => format!("{} s", limits.seconds),
            Some(work) if has_commands || self.rows.iter().any(is_late) => {
                format!("{work} units of work and {} s", limits.seconds)
            }
            Some(work) => format!("{work} units of work"),
        }
    }

    /// How unsolved runs count in a mean, as the start of a sentence.
    pub fn penalty_text(&self) -> String {
        match self.limit() {
            _ if self.is_size() => "An unsolved run counts with its own size".into(),
            Some(limit) => {
                format!("An unsolved run counts as {}, twice the limit", decimal(2.0 * limit))
            }
            None => format!("An unsolved run counts as {}", decimal(2.0 * self.ceiling())),
        }
    }

    /// What a ratio of two solvers' means is called. The greater, the better the second solver.
    pub fn ratio_name(&self) -> &'static str {
        if self.is_size() { "reduction" } else { "speed-up" }
    }

    /// Sentences on what the measure leaves out, or where it means something else for one solver.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        for &solver in &self.solvers {
            let label = self.solver_label(solver);
            let method = &self.results.plan.solvers[solver].method;
            let own = || self.rows.iter().filter(|row| row.cell.solver == solver);
            let lacking = own().filter(|row| self.value(row).is_none()).count();
            if lacking > 0 {
                caveats.push(format!(
                    "{lacking} run(s) of {label} have no {}, and are left out.",
                    self.measure_name()
                ));
            }
            let is_beside = |has: fn(&Method) -> bool| {
                self.solvers.iter().any(|&other| has(&self.results.plan.solvers[other].method))
            };
            if self.is_time()
                && !self.is_size()
                && method.gets_a_formula()
                && is_beside(|other| !other.gets_a_formula())
            {
                caveats.push(format!("The time of {label} leaves out the writing of its formula, unlike that of an engine."));
            }
            if self.measure == Some("work") && lacking == 0 && !method.has_comparable_work() {
                caveats.push(format!("The work of {label} is counted by a solver that is not ours, so it is no measure of time."));
            }
        }
        caveats
    }

    /// The standard caption with the caveats, which hold for a paper's reader too.
    pub fn with_caveats(&self, caption: String) -> String {
        [vec![caption], self.caveats()].concat().join(" ")
    }

    /// The shift of geometric means. It keeps tiny values from ruling them.
    pub fn shift(&self) -> f64 {
        if self.is_time() { SHIFT } else { 10.0 }
    }

    pub fn unit(&self) -> &'static str {
        if self.is_time() { " (s)" } else { "" }
    }

    pub fn measure_name(&self) -> String {
        match self.measure {
            None => self.label("time"),
            Some(column) if self.has_label(column) => self.label(column),
            Some("cpu_s") => "CPU time".into(),
            Some(column) => column
                .strip_suffix("_s")
                .map_or(column.into(), |stem| format!("{stem} time"))
                .replace('_', " "),
        }
    }

    pub fn measure_label(&self) -> String {
        self.measure_name() + self.unit()
    }
}
