//! From an entry of the spec to its table.

mod contrasts;
mod instances;
mod objectives;
mod summary;

use super::selection::Selection;
use super::spec::{Entry, TableKind};
use super::table::Table;
use crate::model::error::Result;

pub(super) use summary::paired_logs;

pub(super) fn table(entry: &Entry<TableKind>, runs: &Selection) -> Result<Table> {
    let by = entry.by.as_deref();
    let with_best = entry.virtual_best == Some(true);
    let mut table = match entry.kind {
        TableKind::Summary => summary::summary(runs, by, with_best),
        TableKind::Comparison => summary::comparison(runs, by, with_best),
        TableKind::Instances => instances::table(runs, by),
        TableKind::Gaps => objectives::gaps(runs, by),
        TableKind::Improved => objectives::improved(runs),
        TableKind::Contribution => contrasts::contribution(runs, by),
        TableKind::Differences => {
            contrasts::differences(runs, by, entry.top.map_or(10, |top| top.get() as usize))?
        }
    };
    table.name = entry.name.clone();
    table.caption = entry.caption.clone().unwrap_or_else(|| runs.with_caveats(table.caption));
    table.block_rows = entry.rows.map_or(table.block_rows, |rows| rows.get() as usize);
    Ok(table)
}
