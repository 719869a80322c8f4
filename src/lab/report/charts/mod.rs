//! From an entry of the spec to its figure.

mod counts;
mod objectives;
mod parameters;
mod solved;
mod speed_up;

use super::figure::Figure;
use super::selection::Selection;
use super::spec::{Entry, FigureKind};
use super::style::Style;
use crate::model::error::Result;

/// Makes a figure, or `None` if the selected runs have nothing to show in it.
pub(super) fn figure(
    entry: &Entry<FigureKind>,
    runs: &Selection,
    style: &Style,
) -> Result<Option<Figure>> {
    if runs.rows.is_empty() {
        return Ok(None);
    }
    let by = entry.by.as_deref();
    let figure = match entry.kind {
        FigureKind::Cactus => Some(solved::cactus(runs, by, entry.virtual_best)),
        FigureKind::Profile => Some(solved::profile(runs, by)),
        FigureKind::Scatter => Some(solved::scatter(runs, by)?),
        FigureKind::Parameter => parameters::spread(runs, entry)?,
        FigureKind::Feasible => parameters::feasible_share(runs, entry)?,
        FigureKind::Heatmap => parameters::heat_map(runs, entry)?,
        FigureKind::Progress => objectives::progress(runs),
        FigureKind::Gap => objectives::gaps(runs, by),
        FigureKind::Clauses => counts::by_kind(runs, by, "clauses"),
        FigureKind::Prunes => counts::by_kind(runs, by, "prunes"),
        FigureKind::Speedup => speed_up::intervals(runs, by),
    };
    let Some(mut figure) = figure else { return Ok(None) };
    figure.name = entry.name.clone();
    figure.style = entry.style(style);
    figure.caption = entry.caption.clone().unwrap_or_else(|| runs.with_caveats(figure.caption));
    figure.adjust_axes(&entry.x, &entry.y)?;
    figure.thin();
    Ok(Some(figure))
}
