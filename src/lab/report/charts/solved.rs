//! Figures that set solvers against each other, run by run.

use std::collections::BTreeMap;

use crate::lab::report::figure::{Axis, Figure, Look, Series, Spot, decimal};
use crate::lab::report::selection::Arm;
use crate::lab::report::selection::Selection;
use crate::lab::report::spec::Feasibility;
use crate::lab::report::statistics::sorted_finite;
use crate::lab::sweep::Row;
use crate::model::error::{Result, refuse};

/// Points within this share of the axes coincide.
const COINCIDING: f64 = 1.0 / 400.0;
/// Only the most crowded places get their number, since more would hide the points.
const MAX_NUMBERS: usize = 12;

/// The runs on one instance with one seed, each with its measure.
type Task<'a> = Vec<(f64, &'a Row)>;

/// An unsolved run has infinity.
fn tasks<'a>(runs: &Selection<'a>) -> Vec<Task<'a>> {
    tasks_by(runs, |row| runs.if_solved(row))
}

fn tasks_by<'a>(runs: &Selection<'a>, value: impl Fn(&Row) -> Option<f64>) -> Vec<Task<'a>> {
    let mut tasks = BTreeMap::<_, Task>::new();
    for &row in &runs.rows {
        tasks
            .entry((row.cell.case, row.cell.seed))
            .or_default()
            .extend(value(row).map(|value| (runs.positive(value), row)));
    }
    tasks.into_values().collect()
}

fn best<'a>(task: &Task<'a>) -> Option<(f64, &'a Row)> {
    task.iter().copied().min_by(|a, b| a.0.total_cmp(&b.0))
}

fn of<'a>(solver: usize, task: &Task<'a>) -> Option<(f64, &'a Row)> {
    task.iter().copied().find(|&(_, row)| row.cell.solver == solver)
}

fn rising<'a>(values: impl Iterator<Item = (f64, &'a Row)>) -> Vec<(f64, &'a Row)> {
    let mut values = Vec::from_iter(values.filter(|&(value, _)| value.is_finite()));
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    values
}

pub(super) fn cactus(runs: &Selection, by: Option<&str>, virtual_best: Option<bool>) -> Figure {
    let arms = runs.arms(by);
    let mut figure = Figure::default();
    let curve = |label: String, look, values: Vec<(f64, &Row)>| {
        Series::of_runs(
            label,
            look,
            (1..).zip(values).map(|(count, (value, row))| ((f64::from(count), value), row.cell)),
        )
    };
    let groups = by.map_or_else(|| vec![(String::new(), runs.clone())], |by| runs.grouped_by(by));
    let has_best = virtual_best.unwrap_or(runs.solvers.len() > 1 && by.is_none());
    for (number, (_, group)) in groups.iter().enumerate().filter(|_| has_best) {
        let label = if number == 0 { runs.label("virtual best") } else { String::new() };
        figure.series.push(curve(
            label,
            Look::Envelope,
            rising(tasks(group).iter().filter_map(best)),
        ));
    }
    for arm in arms {
        let values = rising(tasks(&arm.all).iter().filter_map(|task| of(arm.solver, task)));
        figure.series.push(curve(arm.label, Look::Line(arm.look), values));
    }
    let most = groups.iter().map(|(_, runs)| tasks(runs).len()).fold(2, usize::max) as f64;
    figure.series.extend(runs.limit().map(|limit| {
        Series::new(runs.ceiling_label(), Look::Limit, vec![(0.0, limit), (most, limit)])
    }));
    figure.x = Axis::linear("runs solved", [0.0, most].into_iter());
    figure.y = Axis::log(&runs.measure_label(), figure.ys());
    figure.caption = format!(
        "Each solver's solved runs, sorted by {}.{}",
        runs.measure_name(),
        if has_best { " The virtual best takes the best solver for each run." } else { "" }
    );
    figure
}

pub(super) fn profile(runs: &Selection, by: Option<&str>) -> Figure {
    let arms = runs.arms(by);
    let measure = runs.measure_name();
    let ratios = |arm: &Arm| {
        sorted_finite(
            tasks(&arm.all).iter().filter_map(|task| Some(of(arm.solver, task)?.0 / best(task)?.0)),
        )
    };
    let widest = arms.iter().filter_map(|arm| ratios(arm).pop()).fold(10.0, f64::max);
    let curve = |arm: &Arm| {
        let ratios = ratios(arm);
        let all = tasks(&arm.all).len();
        let wins = ratios.partition_point(|&ratio| ratio <= 1.0);
        let share = |count: usize| count as f64 / all as f64;
        let steps =
            ratios.iter().enumerate().skip(wins).map(|(index, &ratio)| (ratio, share(index + 1)));
        let points =
            [(1.0, share(wins))].into_iter().chain(steps).chain([(widest, share(ratios.len()))]);
        Series::new(&arm.label, Look::Steps(arm.look), points.collect())
    };
    Figure {
        caption: format!(
            "Performance profile: the share of runs that a solver solves within a factor of the best solver's {measure}."
        ),
        x: Axis::log(&format!("{measure} over the best solver's"), [1.0, widest].into_iter()),
        y: Axis::linear("share of runs", [0.0, 1.0].into_iter()),
        series: arms.iter().map(curve).collect(),
        ..Figure::default()
    }
}

pub(super) fn scatter(runs: &Selection, by: Option<&str>) -> Result<Figure> {
    let &[a, b] = &runs.solvers[..] else { refuse!("a scatter plot needs exactly two `solvers`") };
    let ceiling = runs.ceiling();
    let optimises = runs.optimises();
    let labels = if optimises {
        ["proved by both", "proved by one", "open"]
    } else {
        Feasibility::ALL.map(Feasibility::name)
    };
    let groups = by.map(|by| runs.grouped_by(by)).unwrap_or_default();
    let group_of = BTreeMap::from_iter(
        groups
            .iter()
            .enumerate()
            .flat_map(|(kind, group)| group.1.rows.iter().map(move |row| (row.cell.case, kind))),
    );
    let labels = if by.is_some() {
        groups.iter().map(|(name, _)| name.clone()).collect()
    } else {
        labels.map(|label| runs.label(label)).to_vec()
    };
    let mut marks = Vec::from_iter(
        labels
            .into_iter()
            .enumerate()
            .map(|(kind, label)| Series::new(label, Look::Marks(kind), Vec::new())),
    );
    let tasks = tasks_by(runs, |row| runs.value(row));
    for ((x, row), (y, other)) in tasks.iter().filter_map(|task| of(a, task).zip(of(b, task))) {
        let kind = if let Some(&group) = group_of.get(&row.cell.case) {
            group
        } else if optimises {
            usize::from(!runs.is_solved(row)) + usize::from(!runs.is_solved(other))
        } else {
            runs.answer(row) as usize
        };
        marks[kind].points.push((x.min(ceiling), y.min(ceiling)));
        marks[kind].runs.push(row.cell);
    }
    let mut figure = Figure {
        series: marks.into_iter().filter(|series| !series.points.is_empty()).collect(),
        is_square: true,
        ..Figure::default()
    };
    let least = figure.xs().chain(figure.ys()).fold(ceiling / 10.0, f64::min);
    let measure =
        runs.measure.map_or(runs.unit().into(), |_| format!(": {}", runs.measure_label()));
    // Past the limit there is room for the numbers.
    let axis = |solver| {
        Axis::log(
            &(runs.solver_label(solver) + &measure),
            [least, ceiling * (ceiling / least).powf(0.04)].into_iter(),
        )
    };
    figure.x = axis(a);
    figure.y = axis(b);
    figure.notes = crowds(&figure);
    let least = figure.x.range.0;

    figure.series.insert(0, Series::new("", Look::Guide, vec![(least, least), (ceiling, ceiling)]));
    let unsolved = match runs.limit() {
        _ if runs.is_size() => String::new(),
        Some(limit) => {
            format!(" Unsolved runs lie on the dashed lines, at the limit of {}.", decimal(limit))
        }
        None => " Unsolved runs lie on the dashed lines.".into(),
    };
    if !runs.is_size() {
        let corner = vec![(least, ceiling), (ceiling, ceiling), (ceiling, least)];
        figure.series.push(Series::new(runs.ceiling_label(), Look::Limit, corner));
    }
    figure.caption = format!(
        "The {} of {} against that of {}.{unsolved} A number counts points that coincide.",
        runs.measure_name(),
        runs.solver_label(b),
        runs.solver_label(a),
    );
    Ok(figure)
}

/// The number of points at each crowded place, beside it.
fn crowds(figure: &Figure) -> Vec<(Spot, String)> {
    let mut places = BTreeMap::new();
    for (x, y) in figure.xs().zip(figure.ys()) {
        let cell = |axis: &Axis, value| (axis.share(value) / COINCIDING).round() as i64;
        places.entry((cell(&figure.x, x), cell(&figure.y, y))).or_insert(((x, y), 0)).1 += 1;
    }
    let mut crowded = Vec::from_iter(places.into_values().filter(|&(_, count)| count > 1));
    crowded.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let beside = (figure.x.range.1 / figure.x.range.0).powf(0.035);
    crowded
        .into_iter()
        .take(MAX_NUMBERS)
        .map(|((x, y), count)| ((x * beside, y * beside), count.to_string()))
        .collect()
}
