//! The figures of a report.

use std::collections::{BTreeMap, BTreeSet};

use super::figure::{Axis, Figure, Look, Series, decimal};
use super::statistics::quantile;
use super::summary::by_suite;
use crate::format::files::file_name;
use crate::harness::{Results, Row, RunStatus};

/// Every figure's name starts with one of these.
pub(super) const PREFIXES: [&str; 6] =
    ["cactus.", "profile.", "scatter-", "time-by-", "feasible-by-", "obstructions."];
/// Up to this many solvers, every pair gets a scatter plot. Beyond, each is set against the first.
const ALL_PAIRS: usize = 5;
const MAX_SCATTERS: usize = 24;
/// No clock here resolves less.
const LEAST_SECONDS: f64 = 1e-5;

pub(super) fn all(results: &Results) -> Vec<Figure> {
    if results.rows.is_empty() {
        return Vec::new();
    }
    let tasks = tasks(results);
    let mut figures = vec![cactus(results, &tasks), profile(results, &tasks)];
    let solvers = results.plan.solvers.len();
    let pairs = (0..if solvers <= ALL_PAIRS { solvers } else { 1 })
        .flat_map(|a| (a + 1..solvers).map(move |b| (a, b)));
    figures.extend(pairs.take(MAX_SCATTERS).map(|pair| scatter(results, &tasks, pair)));
    for (suite, rows) in by_suite(results) {
        figures.extend(by_parameter(results, suite, &rows));
    }
    figures.extend(obstructions(results));
    let mut taken = BTreeSet::new();
    for (index, figure) in figures.iter_mut().enumerate() {
        figure.name = file_name(&figure.name).replace('.', "_");
        if !taken.insert(figure.name.to_lowercase()) {
            figure.name += &format!("-{index}");
        }
    }
    figures.into_iter().map(Figure::thinned).collect()
}

/// One instance and seed.
struct Task {
    /// Per solver: `None` if the run is missing, infinite if it is unsolved.
    times: Vec<Option<f64>>,
    feasible: Option<bool>,
}

impl Task {
    fn best(&self) -> f64 {
        self.times.iter().flatten().copied().fold(f64::INFINITY, f64::min)
    }
}

fn seconds(results: &Results, row: &Row) -> f64 {
    results.solved_in(row).map_or(f64::INFINITY, |seconds| seconds.max(LEAST_SECONDS))
}

fn feasibility<'a>(mut rows: impl Iterator<Item = &'a Row>) -> Option<bool> {
    rows.find_map(|row| {
        (row.run.status.has_packing() || row.run.status == RunStatus::Infeasible)
            .then(|| row.run.status.has_packing())
    })
}

fn tasks(results: &Results) -> Vec<Task> {
    let mut tasks = Vec::new();
    for rows in results.rows.chunk_by(|a, b| a.cell.case == b.cell.case) {
        let mut by_seed = BTreeMap::new();
        for row in rows {
            by_seed
                .entry(row.cell.seed)
                .or_insert_with(|| vec![None; results.plan.solvers.len()])[row.cell.solver] =
                Some(seconds(results, row));
        }
        let feasible = feasibility(rows.iter());
        tasks.extend(by_seed.into_values().map(|times| Task { times, feasible }));
    }
    tasks
}

fn sorted_finite(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values
}

fn per_solver(
    results: &Results,
    look: fn(usize) -> Look,
    points: impl Fn(usize) -> Vec<(f64, f64)>,
) -> Vec<Series> {
    results
        .plan
        .solvers
        .iter()
        .enumerate()
        .map(|(index, solver)| Series {
            label: solver.name.clone(),
            look: look(index),
            points: points(index),
        })
        .collect()
}

fn xs(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|series| series.points.iter().map(|point| point.0))
}

fn ys(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|series| series.points.iter().map(|point| point.1))
}

fn cactus(results: &Results, tasks: &[Task]) -> Figure {
    let curve = |times: Vec<f64>| (1..).map(f64::from).zip(times).collect();
    let mut series = per_solver(results, Look::Line, |solver| {
        curve(sorted_finite(tasks.iter().filter_map(|task| task.times[solver])))
    });
    series.insert(
        0,
        Series {
            label: "virtual best".into(),
            look: Look::Envelope,
            points: curve(sorted_finite(tasks.iter().map(Task::best))),
        },
    );
    Figure {
        name: "cactus".into(),
        caption: "Each solver's solved runs, sorted by time. The virtual best takes the fastest solver for each run.".into(),
        x: Axis::linear("runs solved", [0.0, tasks.len().max(2) as f64].into_iter()),
        y: Axis::log("time (s)", ys(&series).chain([results.plan.limits.seconds])),
        series,
    }
}

fn profile(results: &Results, tasks: &[Task]) -> Figure {
    let ratios = |solver: usize| {
        sorted_finite(tasks.iter().filter_map(|task| Some(task.times[solver]? / task.best())))
    };
    let widest = (0..results.plan.solvers.len())
        .filter_map(|solver| ratios(solver).pop())
        .fold(10.0, f64::max);
    let series = per_solver(results, Look::Steps, |solver| {
        let (ratios, share) = (ratios(solver), |count: usize| count as f64 / tasks.len() as f64);
        let wins = ratios.partition_point(|&ratio| ratio <= 1.0);
        let steps =
            ratios.iter().enumerate().skip(wins).map(|(index, &ratio)| (ratio, share(index + 1)));
        [(1.0, share(wins))]
            .into_iter()
            .chain(steps)
            .chain([(widest, share(ratios.len()))])
            .collect()
    });
    Figure {
        name: "profile".into(),
        caption: "Performance profile: the share of runs that a solver solves within a factor of the fastest solver's time.".into(),
        x: Axis::log("time over the fastest solver's", [1.0, widest].into_iter()),
        y: Axis::linear("share of runs", [0.0, 1.0].into_iter()),
        series,
    }
}

fn scatter(results: &Results, tasks: &[Task], (a, b): (usize, usize)) -> Figure {
    let (limit, name) =
        (results.plan.limits.seconds, |solver: usize| &results.plan.solvers[solver].name);
    let kinds = [(Some(true), "feasible"), (Some(false), "infeasible"), (None, "undecided")];
    let marks = kinds.into_iter().enumerate().map(|(index, (feasible, label))| {
        let point = |task: &Task| Some((task.times[a]?.min(limit), task.times[b]?.min(limit)));
        Series {
            label: label.into(),
            look: Look::Marks(index),
            points: tasks
                .iter()
                .filter(|task| task.feasible == feasible)
                .filter_map(point)
                .collect(),
        }
    });
    let mut series: Vec<Series> = marks.filter(|series| !series.points.is_empty()).collect();
    let axis = |solver| {
        let axis = Axis::log(
            &format!("{} (s)", name(solver)),
            xs(&series).chain(ys(&series)).chain([limit, limit / 10.0]),
        );
        Axis {
            range: (axis.range.0, limit),
            ticks: axis.ticks.into_iter().filter(|tick| tick.0 <= limit).collect(),
            ..axis
        }
    };
    let (x, y) = (axis(a), axis(b));
    series.insert(
        0,
        Series {
            label: String::new(),
            look: Look::Guide,
            points: vec![(x.range.0, x.range.0), (limit, limit)],
        },
    );
    let caption = format!(
        "{} against {}. Unsolved runs lie on the top and right borders, at the limit of {limit} s.",
        name(b),
        name(a)
    );
    Figure { name: format!("scatter-{}-vs-{}", name(a), name(b)), caption, x, y, series }
}

/// For each generator parameter that varies in the suite: median time, and the feasible share.
fn by_parameter(results: &Results, suite: &str, rows: &[&Row]) -> Vec<Figure> {
    let value = |row: &Row, name: &str| results.case(row).parameters.get(name).copied();
    let levels = |name: &str| {
        let mut levels = sorted_finite(rows.iter().filter_map(|row| value(row, name)));
        levels.dedup();
        levels
    };
    let names =
        BTreeSet::from_iter(rows.iter().flat_map(|row| results.case(row).parameters.keys()));
    let varied: Vec<&String> = names.into_iter().filter(|name| levels(name).len() > 1).collect();
    let limit = results.plan.limits.seconds;
    let mut figures = Vec::new();
    for &name in &varied {
        let along = levels(name);
        let curve = |wanted: &dyn Fn(&Row) -> bool,
                     measure: &dyn Fn(&[&Row]) -> Option<f64>|
         -> Vec<(f64, f64)> {
            let at = |level: f64| {
                Vec::from_iter(
                    rows.iter()
                        .copied()
                        .filter(|row| value(row, name) == Some(level) && wanted(row)),
                )
            };
            along.iter().filter_map(|&level| Some((level, measure(&at(level))?))).collect()
        };
        let median = |rows: &[&Row]| {
            (!rows.is_empty()).then(|| {
                quantile(
                    &sorted_finite(rows.iter().map(|row| seconds(results, row).min(limit))),
                    0.5,
                )
            })
        };
        let series = per_solver(results, Look::Line, |solver| {
            curve(&|row| row.cell.solver == solver, &median)
        });
        let x = || Axis::linear(name, along.iter().copied());
        let caption = format!(
            "Median time against {name} in {suite}. An unsolved run counts as the limit of {limit} s."
        );
        figures.push(Figure {
            name: format!("time-by-{name}-{suite}"),
            caption,
            x: x(),
            y: Axis::log("median time (s)", ys(&series)),
            series,
        });

        let share = |rows: &[&Row]| {
            let known: Vec<bool> = rows
                .chunk_by(|a, b| a.cell.case == b.cell.case)
                .filter_map(|runs| feasibility(runs.iter().copied()))
                .collect();
            (!known.is_empty()).then(|| {
                known.iter().filter(|&&feasible| feasible).count() as f64 / known.len() as f64
            })
        };
        let series = match varied
            .iter()
            .find(|other| **other != name)
            .filter(|other| levels(other).len() <= 6)
        {
            Some(other) => {
                let line = |(index, level)| Series {
                    label: format!("{other} = {}", decimal(level)),
                    look: Look::Line(index),
                    points: curve(&|row| value(row, other) == Some(level), &share),
                };
                levels(other).into_iter().enumerate().map(line).collect()
            }
            None => vec![Series {
                label: String::new(),
                look: Look::Line(0),
                points: curve(&|_| true, &share),
            }],
        };
        if rows.iter().all(|row| row.run.objective.is_none()) {
            let instances = || rows.chunk_by(|a, b| a.cell.case == b.cell.case);
            let undecided =
                instances().filter(|runs| feasibility(runs.iter().copied()).is_none()).count();
            let caption = format!(
                "The feasible share against {name} in {suite}. Left out as undecided: {undecided} of {} instances.",
                instances().count()
            );
            figures.push(Figure {
                name: format!("feasible-by-{name}-{suite}"),
                caption,
                x: x(),
                y: Axis::linear(
                    if undecided > 0 { "feasible share of the decided" } else { "feasible share" },
                    [0.0, 1.0].into_iter(),
                ),
                series,
            });
        }
    }
    figures
}

fn obstructions(results: &Results) -> Option<Figure> {
    let mut totals: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    let mut runs = vec![0.0; results.plan.solvers.len()];
    for row in &results.rows {
        runs[row.cell.solver] += 1.0;
        for (name, count) in row.run.stats.iter().filter(|stat| stat.1 > 0) {
            if let Some(kind) = name.strip_prefix("clauses_").or(name.strip_prefix("prunes_")) {
                totals.entry(kind).or_insert_with(|| vec![0.0; runs.len()])[row.cell.solver] +=
                    count as f64;
            }
        }
    }
    let mut series = per_solver(results, Look::Marks, |solver| {
        let offset = 0.5 * (0.5 - (solver as f64 + 0.5) / runs.len() as f64);
        let counted = totals.values().enumerate().filter(|(_, totals)| totals[solver] > 0.0);
        counted
            .map(|(place, totals)| (totals[solver] / runs[solver], offset - place as f64))
            .collect()
    });
    series.retain(|series| !series.points.is_empty());
    let (x, y) = (
        Axis::log("clauses or prunes per run", xs(&series)),
        Axis::categories(&Vec::from_iter(totals.keys().map(|kind| kind.replace('_', " ")))),
    );
    let caption = "The mean number of clauses (SAT) or prunes (branch-and-bound) per run, by kind of obstruction.".into();
    (!series.is_empty()).then(|| Figure { name: "obstructions".into(), caption, x, y, series })
}
