//! Each solver's speed-up over the first, with its interval. Many variants of one solver read better so than as curves.

use crate::lab::report::figure::{Axis, Figure, Look, Series};
use crate::lab::report::selection::Selection;
use crate::lab::report::statistics::speed_up;
use crate::lab::report::tables::paired_logs;

pub(super) fn intervals(runs: &Selection, by: Option<&str>) -> Option<Figure> {
    let (&first, others) = runs.solvers.split_first()?;
    let groups = by.map_or_else(|| vec![(String::new(), runs.clone())], |by| runs.grouped_by(by));
    let mut figure = Figure::default();
    let penalty = 2.0 * runs.ceiling();
    for (place, (name, group)) in groups.iter().enumerate() {
        let offset = 0.6 * (0.5 - (place as f64 + 0.5) / groups.len() as f64);
        let mut bars = Series::new("", Look::Spread(place), Vec::new());
        let mut marks = Series::new(name, Look::Marks(place), Vec::new());
        for (row, &solver) in others.iter().enumerate() {
            let pairs = paired_logs(&group.of_solver(first), &group.of_solver(solver), penalty);
            let y = offset - row as f64;
            if let Some([ratio, low, high]) =
                (!pairs.is_empty()).then(|| speed_up(&pairs, runs.shift()))
            {
                bars.points.extend([(low, y), (high, y)]);
                marks.points.push((ratio, y));
            }
        }
        figure.series.extend([bars, marks]);
    }
    figure.xs().next()?;
    figure.x = Axis::log(
        &format!("{} over {}", runs.ratio_name(), runs.solver_label(first)),
        figure.xs().chain([1.0]),
    );
    figure.y =
        Axis::categories(&Vec::from_iter(others.iter().map(|&solver| runs.solver_label(solver))));
    figure.series.insert(
        0,
        Series::new("", Look::Guide, vec![(1.0, figure.y.range.0), (1.0, figure.y.range.1)]),
    );
    figure.caption = format!(
        "The {} over {} in the shifted geometric mean of {}, with a 95 % bootstrap interval over instances. Below 1 is {}.",
        runs.ratio_name(),
        runs.solver_label(first),
        runs.measure_name(),
        if runs.is_size() { "larger" } else { "slower" }
    );
    Some(figure)
}
