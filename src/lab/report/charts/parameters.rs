//! Figures over the parameters of generated instances.

use crate::lab::report::figure::{Axis, Figure, Look, Series, decimal};
use crate::lab::report::selection::Selection;
use crate::lab::report::spec::{Entry, Feasibility, FigureKind};
use crate::lab::report::statistics::quantile;
use crate::lab::report::table::rounded;
use crate::model::error::{Error, Result, refuse};

fn parameter_of(entry: &Entry<FigureKind>) -> Result<&str> {
    entry
        .parameter
        .as_deref()
        .ok_or_else(|| Error::input("this kind of figure needs a `parameter`"))
}

fn at<'a>(runs: &Selection<'a>, name: &str, level: f64) -> Selection<'a> {
    runs.only(|row| runs.parameter(row, name) == Some(level))
}

/// Infinite where unsolved runs decide them.
fn quartiles(runs: &Selection) -> Option<[f64; 3]> {
    let mut values =
        Vec::from_iter(runs.rows.iter().filter_map(|row| Some(runs.positive(runs.value(row)?))));
    values.sort_by(f64::total_cmp);
    (!values.is_empty()).then(|| [0.25, 0.5, 0.75].map(|share| quantile(&values, share)))
}

pub(super) fn spread(runs: &Selection, entry: &Entry<FigureKind>) -> Result<Option<Figure>> {
    let name = parameter_of(entry)?;
    let levels = runs.levels(name);
    let ceiling = runs.ceiling();
    let mut figure = Figure::default();
    let Some((&first, &last)) = levels.first().zip(levels.last()) else { return Ok(None) };
    let mut has_unsolved = false;
    let arms = runs.arms(entry.by.as_deref());
    for (place, arm) in arms.iter().enumerate() {
        let [mut bars, mut beyond] = [Look::Spread(arm.look), Look::Beyond(arm.look)]
            .map(|look| Series::new("", look, Vec::new()));
        let mut lines = vec![Series::new(&arm.label, Look::Line(arm.look), Vec::new())];
        // Side by side, so that no solver's spread hides another's.
        let aside = (last - first) * 0.012 * (place as f64 - (arms.len() - 1) as f64 / 2.0);
        let own = arm.own();
        for &level in &levels {
            let Some([low, median, high]) = quartiles(&at(&own, name, level)) else { continue };
            let x = if entry.x.log == Some(true) { level } else { level + aside };
            bars.points.extend([(x, low.min(ceiling)), (x, high.min(ceiling))]);
            match lines.last_mut().filter(|_| median.is_finite()) {
                Some(line) => line.points.push((x, median)),
                // No line may pass under an unsolved point.
                None => {
                    beyond.points.push((x, ceiling));
                    lines.push(Series::new("", Look::Line(arm.look), Vec::new()));
                }
            }
            has_unsolved |= high.is_infinite();
        }
        figure.series.extend([bars, beyond].into_iter().chain(lines));
    }
    if has_unsolved {
        let label = runs.ceiling_label();
        figure.series.push(Series::new(
            label,
            Look::Limit,
            vec![(first, ceiling), (last, ceiling)],
        ));
    }
    let ticks = Axis::linear("", levels.into_iter()).ticks;
    figure.x = Axis { ticks, ..Axis::linear(&runs.label(name), figure.xs().chain([first, last])) };
    figure.y = Axis::log(&format!("median {}", runs.measure_label()), figure.ys());
    figure.caption = format!(
        "Median {} against {}, with bars from the first to the third quartile.{}",
        runs.measure_name(),
        runs.label(name),
        if has_unsolved {
            " An arrowhead on the dashed line means that half the runs or more are unsolved."
        } else {
            ""
        }
    );
    Ok(Some(figure))
}

pub(super) fn feasible_share(
    runs: &Selection,
    entry: &Entry<FigureKind>,
) -> Result<Option<Figure>> {
    let name = parameter_of(entry)?;
    let count = |runs: &Selection, answer| {
        runs.instances().filter(|rows| runs.answer(rows[0]) == answer).count() as f64
    };
    let line = |(index, (label, runs)): (usize, (String, Selection))| {
        let share = |level: f64| {
            let [yes, no] = [Feasibility::Feasible, Feasibility::Infeasible]
                .map(|answer| count(&at(&runs, name, level), answer));
            (yes + no > 0.0).then(|| (level, yes / (yes + no)))
        };
        Series::new(
            label,
            Look::Line(index),
            runs.levels(name).into_iter().filter_map(share).collect(),
        )
    };
    let groups = entry
        .by
        .as_ref()
        .map_or_else(|| vec![(String::new(), runs.clone())], |other| runs.grouped_by(other));
    let levels = runs.levels(name);
    let undecided = count(runs, Feasibility::Undecided);
    Ok((!levels.is_empty()).then(|| Figure {
        caption: format!(
            "The feasible share against {}. Left out as undecided: {undecided} of {} instances.",
            runs.label(name),
            runs.instances().count()
        ),
        x: Axis::linear(&runs.label(name), levels.into_iter()),
        y: Axis::linear(
            if undecided > 0.0 { "feasible share of the decided" } else { "feasible share" },
            [0.0, 1.0].into_iter(),
        ),
        series: groups.into_iter().enumerate().map(line).collect(),
        ..Figure::default()
    }))
}

pub(super) fn heat_map(runs: &Selection, entry: &Entry<FigureKind>) -> Result<Option<Figure>> {
    let (across, Some(up), &[solver]) = (parameter_of(entry)?, &entry.by, &runs.solvers[..]) else {
        refuse!("a heat map needs a second parameter in `by`, and one of the `solvers`");
    };
    let xs = runs.levels(across);
    let ys = runs.levels(up);
    let ceiling = runs.ceiling();
    let mut medians = Vec::new();
    for (column, &x) in xs.iter().enumerate() {
        let within = at(runs, across, x);
        let median = |(row, &y): (usize, &f64)| {
            Some(((column as f64, row as f64), quartiles(&at(&within, up, y))?[1]))
        };
        medians.extend(ys.iter().enumerate().filter_map(median));
    }
    let scale = Axis::log("", medians.iter().map(|&(_, median)| median.min(ceiling)));
    let unsolved = runs.limit().map_or("open".into(), |limit| format!(">{}", decimal(limit)));
    let text = |median: f64| if median.is_finite() { rounded(median, 2) } else { unsolved.clone() };
    let meaning = if runs.is_size() {
        String::new()
    } else {
        format!(", and {unsolved} means that half the runs or more are unsolved")
    };
    Ok((!medians.is_empty()).then(|| Figure {
        caption: format!(
            "Median {} of {}. Darker is more{meaning}.",
            runs.measure_label(),
            runs.solver_label(solver)
        ),
        x: Axis::steps(&runs.label(across), &xs),
        y: Axis::steps(&runs.label(up), &ys),
        tiles: medians
            .iter()
            .map(|&(spot, median)| (spot, scale.share(median.min(ceiling))))
            .collect(),
        notes: medians.iter().map(|&(spot, median)| (spot, text(median))).collect(),
        ..Figure::default()
    }))
}
