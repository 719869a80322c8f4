//! Writes the files of a report.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::figure::Figure;
use super::labels::Labels;
use super::plot::Frame;
use super::selection::Study;
use super::spec::{Entry, Spec, TableKind};
use super::table::Table;
use super::{charts, defaults, image, page, pgfplots, tables, tabular};
use crate::format::files::write_atomically;
use crate::lab::sweep::Results;
use crate::model::error::{Error, InFile, Result};

const ENDINGS: [&str; 6] = ["svg", "pdf", "png", "tex", "dat", "md"];

pub(crate) struct Written {
    pub summary: Table,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Contents {
    figures: Vec<Figure>,
    tables: Vec<Table>,
    /// The names of the spec's entries that have nothing to show.
    empty: Vec<String>,
    /// What a reader of some entry must know, each once.
    caveats: BTreeSet<String>,
}

fn by_spec(study: &Study, spec: &Spec) -> Result<Contents> {
    let mut contents = Contents::default();
    for placed in &spec.entries.figure {
        let entry = placed.get_ref();
        let place = |fault: Error| spec.place(fault, placed);
        let runs = study.select(entry).map_err(place)?;
        contents.caveats.extend(runs.caveats());
        match charts::figure(entry, &runs, &spec.entries.style).map_err(place)? {
            Some(figure) => {
                Frame::new(&figure).map_err(place)?;
                contents.figures.push(figure);
            }
            None => contents.empty.push(entry.name.clone()),
        }
    }
    for placed in &spec.entries.table {
        let place = |fault: Error| spec.place(fault, placed);
        let runs = study.select(placed.get_ref()).map_err(place)?;
        contents.caveats.extend(runs.caveats());
        let table = tables::table(placed.get_ref(), &runs).map_err(place)?;
        contents.empty.extend(table.rows.is_empty().then(|| table.name.clone()));
        contents.tables.push(table);
    }
    Ok(contents)
}

fn by_default(study: &Study, spec: &Spec) -> Result<Contents> {
    let everything = Entry::<TableKind>::default();
    let mut contents = Contents::default();
    let all = study.select(&everything)?;
    contents.caveats.extend(all.caveats());
    for entry in defaults::figures(&all) {
        contents.figures.extend(charts::figure(
            &entry,
            &study.select(&entry)?,
            &spec.entries.style,
        )?);
    }
    for entry in defaults::tables(&all) {
        contents
            .tables
            .extend(Some(tables::table(&entry, &all)?).filter(|table| !table.rows.is_empty()));
    }
    Ok(contents)
}

/// Writes `results.csv` and `report/` under `out`.
pub(crate) fn write(results: &Results, spec: &Spec, out: &Path) -> Result<Written> {
    write_atomically(&out.join("results.csv"), results.csv()?)?;
    spec.check(&results.plan)?;
    let labels = Labels::new(&spec.entries.labels);
    let study = Study::new(results, &labels.texts);
    let is_default = spec.entries.figure.is_empty() && spec.entries.table.is_empty();
    let contents_of =
        |study| if is_default { by_default(study, spec) } else { by_spec(study, spec) };
    let contents = contents_of(&study)?;
    let latex_study = Study::new(results, &labels.for_latex);
    let in_latex = labels.have_latex().then(|| contents_of(&latex_study)).transpose()?;
    let in_latex = in_latex.as_ref().unwrap_or(&contents);
    let folder = out.join("report");
    let mut written = HashSet::new();
    let mut put = |name: String, content: &[u8]| {
        written.insert(name.clone());
        write_atomically(&folder.join(name), content)
    };
    let mut drawn = Vec::new();
    for (figure, latex_figure) in contents.figures.iter().zip(&in_latex.figures) {
        let frame = Frame::new(figure)?;
        let svg = frame.svg()?;
        let data = pgfplots::data(figure);
        let source = labels.filled_in(pgfplots::source(latex_figure, &frame));
        for format in image::FORMATS {
            put(format!("{}.{format}", figure.name), &image::convert(&svg, format)?)?;
        }
        put(format!("{}.tex", figure.name), source.as_bytes())?;
        put(format!("{}.dat", figure.name), data.as_bytes())?;
        drawn.push((figure, frame, svg));
    }
    for (table, latex_table) in contents.tables.iter().zip(&in_latex.tables) {
        put(format!("{}.md", table.name), table.markdown().as_bytes())?;
        put(
            format!("{}.tex", table.name),
            labels.filled_in(tabular::source(latex_table)).as_bytes(),
        )?;
    }
    put(
        "index.html".into(),
        page::html(results, &labels.texts, &contents.tables, &drawn)?.as_bytes(),
    )?;
    // A figure of runs that have left the sweep would pass for a current one.
    for path in std::fs::read_dir(&folder).in_file(&folder)?.flatten().map(|entry| entry.path()) {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let Some((stem, _)) = name
            .rsplit_once('.')
            .filter(|&(_, ending)| ENDINGS.contains(&ending) && !written.contains(&name))
        else {
            continue;
        };
        if contents.empty.iter().any(|empty| empty == stem)
            || (is_default && defaults::is_name(stem))
        {
            std::fs::remove_file(&path).in_file(&path)?;
        }
    }
    let everything = Entry::<TableKind>::default();
    Ok(Written {
        summary: tables::table(&everything, &study.select(&everything)?)?,
        warnings: contents
            .empty
            .iter()
            .map(|name| format!("the entry `{name}` has no run to show"))
            .chain(contents.caveats.iter().cloned())
            .chain(spec.entries.figure.iter().flat_map(|entry| entry.get_ref().unused_keys()))
            .chain(spec.entries.table.iter().flat_map(|entry| entry.get_ref().unused_keys()))
            .collect(),
    })
}
