//! Warnings about a table that has been read: what was skipped, and what may be meant otherwise.

use super::columns::entry_for;
use super::notation::{is_grouped, split_unit};
use super::request::Request;
use super::rows::Table;
use super::selected::Selected;
use crate::format::unmodelled;
use crate::model::Instance;

pub(super) fn counts_rows(table: &Table, column: usize) -> bool {
    let counts_from = |first: usize| {
        (first..).zip(&table.rows).all(|(number, row)| row.text(column) == number.to_string())
    };
    table.rows.len() >= 3 && (counts_from(0) || counts_from(1))
}

impl Selected<'_> {
    /// `numbers` are the columns of numbers that the caller has read beside the sides, and `others` any more that it knows.
    pub fn warn(&self, numbers: &[usize], others: &[usize], instance: &mut Instance) {
        let table = &self.table;
        self.warnings.iter().for_each(|warning| instance.warn(warning.clone()));
        let is_skipped = |column: &usize| {
            !self.is_used(*column) && !numbers.contains(column) && !others.contains(column)
        };
        name_skipped(table, (0..table.header.len()).filter(is_skipped), instance);
        if let Some(column) = self.columns.count.filter(|&column| counts_rows(table, column)) {
            let heading = table.column_name(column);
            instance.warn(format!("the column {heading} is taken for the count, but looks like a row number; --columns count= leaves it out"));
        }
        let mut cells = self.sides.iter().chain(numbers).flat_map(|&column| {
            table.rows.iter().map(move |row| (row.line, split_unit(row.text(column)).0))
        });
        let is_doubtful = |cell: &(usize, &str)| {
            table.separator == b';'
                && table.header.len() > 1
                && is_grouped(cell.1, '.')
                && cell.1.matches('.').count() == 1
        };
        if let Some((line, cell)) = cells.find(is_doubtful) {
            instance.warn(format!("line {line}: `{cell}` is read as a decimal, but in a file with semicolons it may mean {}", cell.replace('.', "")));
        }
    }

    /// Warns if the boxes keep their last side upright, but another is called their height.
    pub fn tipping_warning(&self, request: &Request) -> Option<String> {
        let headings = &self.table.header;
        let mut sides = self.columns.sides.clone();
        let is_height = |&column: &usize| {
            headings[column].words.iter().any(|word| ["height", "h"].contains(&word.as_str()))
        };
        let last = *sides.last().filter(|last| !is_height(last))?;
        let height = sides.remove(sides.iter().position(is_height)?);
        let mended = Request {
            sides: sides
                .into_iter()
                .chain([height])
                .map(|column| entry_for(headings, column))
                .collect(),
            ..request.clone()
        };
        Some(format!(
            "`upright` keeps the last axis upright, which is {} and not {}, so boxes may lie on their sides; give --columns \"{mended}\", and the container's sides in that order",
            self.table.column_name(last),
            self.table.column_name(height)
        ))
    }
}

fn name_skipped(table: &Table, columns: impl Iterator<Item = usize>, instance: &mut Instance) {
    let mut skipped = Vec::new();
    for column in columns {
        let heading = &table.header[column];
        let has_other_than = |plain: &[&str]| {
            table.rows.iter().any(|row| !plain.contains(&row.text(column).to_lowercase().as_str()))
        };
        match unmodelled(&heading.name) {
            Some(what) if has_other_than(&["", "0", "no", "n", "false"]) => {
                instance.warn_of(&format!("{what}, in the column {}", table.column_name(column)))
            }
            None if !heading.is_label() && has_other_than(&[""]) && !counts_rows(table, column) => {
                skipped.push(table.column_name(column))
            }
            _ => {}
        }
    }
    if !skipped.is_empty() {
        skipped.truncate(20);
        instance.warn(format!(
            "skipped the column(s) {}; the rows are packed by the other columns alone",
            skipped.join(", ")
        ));
    }
}
