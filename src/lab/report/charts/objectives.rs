//! Figures of optimisation runs.

use crate::lab::report::figure::{Axis, Figure, Look, Series};
use crate::lab::report::selection::Arm;
use crate::lab::report::selection::Selection;
use crate::lab::sweep::Row;
use crate::model::Improvement;

/// Earlier steps are drawn here.
const FIRST_SECONDS: f64 = 1e-4;

/// Plots each solver's first seed on the instance with the most improvements.
pub(super) fn progress(runs: &Selection) -> Option<Figure> {
    let steps = |rows: &&[&Row]| rows.iter().map(|row| row.run.improvements.len()).sum::<usize>();
    let rows = runs.instances().filter(|rows| steps(rows) > 0).max_by_key(steps)?;
    let mut figure = Figure::default();
    for row in
        runs.solvers.iter().filter_map(|&solver| rows.iter().find(|row| row.cell.solver == solver))
    {
        let Some((objective, bound)) = row.run.objective.as_ref().zip(row.run.bound.as_ref())
        else {
            continue;
        };
        let end = row
            .run
            .improvements
            .iter()
            .map(|step| step.seconds)
            .fold(runs.results.seconds(row), f64::max);
        let curve = |label: String, look, value: fn(&Improvement) -> f64, last: f64| {
            let steps = row
                .run
                .improvements
                .iter()
                .map(|step| (step.seconds, value(step)))
                .chain([(end, last)]);
            // A search starts with no bound or no packing at all.
            let steps = steps.filter(|&(_, gap)| gap > 0.0 || last == 0.0);
            Series::of_runs(
                label,
                look,
                steps.map(|(seconds, value)| ((seconds.max(FIRST_SECONDS), value), row.cell)),
            )
        };
        let solver = row.cell.solver;
        figure.series.push(curve(
            runs.solver_label(solver),
            Look::Steps(solver),
            |step| step.objective.to_f64(),
            objective.to_f64(),
        ));
        figure.series.push(curve(
            String::new(),
            Look::Bound(solver),
            |step| step.bound.to_f64(),
            bound.to_f64(),
        ));
    }
    let case = runs.results.case(rows[0]);
    let limit = runs.results.plan.limits.seconds;
    let problem = case.question.optimisation()?;
    let measure =
        runs.results.instance(rows[0]).map_or("objective", |instance| problem.measure(&instance));
    figure.y = Axis::linear(measure, figure.ys());
    if rows.iter().any(|row| !runs.is_solved(row)) {
        figure.series.push(Series::new(
            runs.limit_label(limit, true),
            Look::Limit,
            vec![(limit, figure.y.range.0), (limit, figure.y.range.1)],
        ));
    }
    figure.x = Axis::log("time (s)", figure.xs());
    figure.caption = format!(
        "The best packing (with marks) and the bound (thin) against time, on {}.",
        runs.label(&case.name)
    );
    Some(figure)
}

pub(super) fn gaps(runs: &Selection, by: Option<&str>) -> Option<Figure> {
    let curve = |arm: &Arm| {
        let gap = |row: &&Row| Some((runs.gap_percent(row)?, row.cell));
        let mut gaps = Vec::from_iter(arm.own().rows.iter().filter_map(gap));
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series::of_runs(
            &arm.label,
            Look::Line(arm.look),
            (1..).zip(gaps).map(|(count, (gap, run))| ((f64::from(count), gap), run)),
        )
    };
    let mut figure =
        Figure { series: runs.arms(by).iter().map(curve).collect(), ..Figure::default() };
    figure.xs().next()?;
    figure.x = Axis::linear("runs", figure.xs().chain([0.0, 2.0]));
    figure.y = Axis::linear("gap at the limit (%)", figure.ys().chain([0.0]));
    figure.caption = "Each solver's runs, sorted by the gap between objective and bound, as a share of the larger. It is 100 % without either.".into();
    Some(figure)
}
