//! Clauses or prunes by kind. A clause is kept and a prune is not, so they never share an axis.

use std::collections::BTreeMap;

use crate::lab::report::figure::{Axis, Figure, Look, Series};
use crate::lab::report::selection::Arm;
use crate::lab::report::selection::Selection;
use crate::lab::sweep::Row;

fn kind_of<'a>(name: &'a str, what: &str) -> Option<&'a str> {
    name.strip_prefix(what)?.strip_prefix('_')
}

/// `what` is the prefix of the counts.
pub(super) fn by_kind(runs: &Selection, by: Option<&str>, what: &str) -> Option<Figure> {
    let arms = runs.arms(by);
    let mut left_out = 0;
    let mut means: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for (place, arm) in arms.iter().enumerate() {
        // A run that was cut off before it reported these counts does not have 0 of each.
        let has_counts = |row: &Row| {
            let mut names = row.run.stats.iter().map(|(name, _)| name);
            names.any(|name| runs.is_solved(row) || kind_of(name, what).is_some())
        };
        let rows = arm.own().only(has_counts).rows;
        if !rows.is_empty() {
            left_out += arm.own().rows.len() - rows.len();
        }
        for (name, count) in
            rows.iter().flat_map(|row| row.run.stats.iter()).filter(|&(_, count)| count > 0)
        {
            if let Some(kind) = kind_of(name, what) {
                means.entry(kind).or_insert_with(|| vec![0.0; arms.len()])[place] +=
                    count as f64 / rows.len() as f64;
            }
        }
    }
    let marks = |(place, arm): (usize, &Arm)| {
        let offset = 0.5 * (0.5 - (place as f64 + 0.5) / arms.len() as f64);
        let counted = means.values().enumerate().filter(|(_, means)| means[place] > 0.0);
        Series::new(
            &arm.label,
            Look::Marks(arm.look),
            counted.map(|(row, means)| (means[place], offset - row as f64)).collect(),
        )
    };
    let series = arms.iter().enumerate().map(marks).filter(|series| !series.points.is_empty());
    let mut figure = Figure { series: series.collect(), ..Figure::default() };
    figure.x = Axis::log(&format!("{what} per run"), figure.xs());
    figure.y = Axis::categories(&Vec::from_iter(
        means.keys().map(|kind| runs.label(kind).replace('_', " ")),
    ));
    figure.caption = format!("The arithmetic mean of {what} per run, by kind.");
    if left_out > 0 {
        figure.caption += &format!(" {left_out} run(s) have no such counts, and are left out.");
    }
    (!means.is_empty()).then_some(figure)
}
