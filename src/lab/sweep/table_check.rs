//! Holds a folder's `results.csv` against the one that follows from its journal.

use std::collections::{BTreeMap, BTreeSet};

use super::columns::COLUMNS;
use crate::model::error::{Error, Result, excerpt, reject};

/// The cells of each run, by column.
type Cells = BTreeMap<String, Vec<BTreeMap<String, String>>>;

fn cells(table: &str) -> Result<Cells> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let mut runs = Cells::new();
    let mut columns = BTreeSet::new();
    if let Some(twice) =
        reader.headers().map_err(Error::input)?.iter().find(|&name| !columns.insert(name))
    {
        reject!("the column `{}` comes twice", excerpt(twice));
    }
    for row in reader.deserialize::<BTreeMap<String, String>>() {
        let row = row.map_err(Error::input)?;
        let cell = |column| row.get(column).map_or("", String::as_str);
        runs.entry(format!(
            "{} / {} / {} / seed {}",
            cell("suite"),
            cell("instance"),
            cell("solver"),
            cell("seed")
        ))
        .or_default()
        .push(row);
    }
    Ok(runs)
}

/// An earlier release, or a sweep without a report, has written fewer columns.
pub(super) fn differences(found: &str, expected: &str) -> Result<Vec<String>> {
    let found = cells(found)?;
    let mut expected = cells(expected)?;
    let mut faults = Vec::new();
    for (run, rows) in found {
        match (&rows[..], expected.remove(&run).as_deref()) {
            ([row], Some([right])) => {
                let lacking = COLUMNS[..10].iter().filter(|column| !row.contains_key(**column));
                faults.extend(lacking.map(|column| format!("{run} has no `{column}`")));
                for (column, cell) in row
                    .iter()
                    .filter(|(column, cell)| right.get(*column).map_or("", String::as_str) != *cell)
                {
                    let right = right.get(column).map_or("", String::as_str);
                    faults.push(format!(
                        "{run} has `{}` as `{column}`, and the journal `{}`",
                        excerpt(cell),
                        excerpt(right)
                    ));
                }
            }
            (_, None) => faults.push(format!("{run} is not in the journal")),
            _ => faults.push(format!("{run} comes {} times", rows.len())),
        }
    }
    faults.extend(expected.into_keys().map(|run| format!("{run} is in the journal only")));
    Ok(faults)
}
