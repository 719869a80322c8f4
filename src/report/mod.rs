//! Figures, tables and a page from a result folder, and pictures of single answers.
//! The same results always give the same bytes.

mod canvas;
mod charts;
pub(crate) mod class_picture;
pub(crate) mod digcp_picture;
mod escape;
mod figure;
pub(crate) mod image;
pub(crate) mod packing_picture;
mod page;
mod pgfplots;
mod plot;
mod scene;
mod statistics;
mod summary;
mod table;
pub(crate) mod trace_page;

use std::collections::HashSet;
use std::path::Path;

use crate::error::{InFile, Result};
use crate::format::files::write_atomically;
use crate::harness::Results;
pub(crate) use table::Table;

/// Writes `results.csv` and `report/` under `out`, and returns the summary table.
pub(crate) fn write(results: &Results, out: &Path) -> Result<Table> {
    write_atomically(&out.join("results.csv"), results.csv()?)?;
    let folder = out.join("report");
    let mut written = HashSet::new();
    let mut put = |name: String, content: &[u8]| {
        written.insert(name.clone());
        write_atomically(&folder.join(name), content)
    };
    let mut drawn = Vec::new();
    for figure in charts::all(results) {
        let svg = plot::svg(&figure)?;
        for format in image::FORMATS {
            put(format!("{}.{format}", figure.name), &image::convert(&svg, format)?)?;
        }
        let (source, data) = pgfplots::source_and_data(&figure);
        put(format!("{}.tex", figure.name), source.as_bytes())?;
        put(format!("{}.dat", figure.name), data.as_bytes())?;
        drawn.push((figure, svg));
    }
    let [summary, comparison] = summary::tables(results);
    for (name, table) in [("summary", &summary), ("comparison", &comparison)]
        .into_iter()
        .filter(|entry| !entry.1.rows.is_empty())
    {
        put(format!("{name}.md"), table.markdown().as_bytes())?;
        put(format!("{name}.tex"), table.latex().as_bytes())?;
    }
    put("index.html".into(), page::html(results, &[&summary, &comparison], &drawn)?.as_bytes())?;
    // A figure of a solver that has left the spec would pass for a current one.
    for entry in std::fs::read_dir(&folder).in_file(&folder)?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if charts::PREFIXES.iter().chain(&["comparison."]).any(|prefix| name.starts_with(prefix))
            && !written.contains(&name)
        {
            std::fs::remove_file(entry.path()).in_file(&entry.path())?;
        }
    }
    Ok(summary)
}
