//! One sheet as its author sees it: as text with a line for each row, and marks for what the text cannot say.

use calamine::Data;

use super::structure::Structure;
use crate::format::marks::{Mark, Marks};
use crate::model::error::{Result, excerpt, printable, refuse};
use crate::model::limits;

/// The most cells from the first to the last that holds something.
const MAX_CELLS: u64 = 4_000_000;
/// A number that is a fraction with a denominator up to this is read as that fraction.
const MAX_DENOMINATOR: u32 = 1_000;

const UNCOMPUTED: &str =
    "its formula has no stored value; open the file in a spreadsheet program, and save it again";
const STORED_ZERO: &str =
    "its formula has the stored value 0, which is also what programs write that do not compute it";
const MERGED: &str = "it is merged over several rows, and each of them gets its whole value";
const HIDDEN: &str = "its column is hidden, but is read";

pub(in crate::format) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// The sheet as text, with tabs between the cells.
    pub text: String,
    pub marks: Marks,
    /// The lines that are hidden and not empty. The text has nothing in them.
    pub hidden_lines: Vec<usize>,
}

pub(super) fn within_cell_limit(cells: u64) -> Result<()> {
    if cells > MAX_CELLS {
        refuse!("the cells in use span past the limit of {MAX_CELLS}");
    }
    Ok(())
}

/// Spreadsheets show 15 digits; the rest is the noise of binary fractions. A number that needs all of those may be a third.
fn shown(number: f64) -> String {
    let rounded = |digits: usize| format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    let is_fraction =
        |&below: &f64| ((number * below).round() / below - number).abs() <= 6e-15 * number;
    let denominators =
        (3..=MAX_DENOMINATOR).map(f64::from).take_while(|below| number * below * below < 1e10);
    match (rounded(15) != rounded(12)).then(|| denominators.into_iter().find(is_fraction)).flatten()
    {
        Some(below) => format!("{}/{below}", (number * below).round()),
        None => rounded(15).to_string(),
    }
}

/// The cells of a sheet as they are read.
#[derive(Default)]
pub(super) struct Cells {
    rows: Vec<Vec<String>>,
    marks: Marks,
    width: usize,
    bytes: u64,
}

impl Cells {
    pub fn add(&mut self, place: (u32, u32), content: Data, is_formula: bool) -> Result<()> {
        let (text, mark) = match content {
            Data::Empty if is_formula => ("=".into(), Some(Mark::Fault(UNCOMPUTED.into()))),
            Data::Empty => return Ok(()),
            Data::Error(error) => return self.add_failure(place, &error.to_string()),
            Data::Float(number) => {
                (shown(number), (is_formula && number == 0.0).then_some(Mark::Doubt(STORED_ZERO)))
            }
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => (
                "a date".into(),
                Some(Mark::Fault(
                    "it holds a date, which a spreadsheet makes of entries like 1/2".into(),
                )),
            ),
            other => (printable(&other.to_string()), None),
        };
        self.set(place, text, mark)
    }

    pub fn add_failure(&mut self, place: (u32, u32), error: &str) -> Result<()> {
        self.set(
            place,
            printable(error),
            Some(Mark::Fault(format!("it holds the error `{}`", excerpt(error)))),
        )
    }

    fn set(&mut self, place: (u32, u32), text: String, mark: Option<Mark>) -> Result<()> {
        let (row, column) = place;
        let row = row as usize;
        let column = column as usize;
        self.width = self.width.max(column + 1);
        self.bytes += text.len() as u64;
        within_cell_limit(self.width as u64 * self.rows.len().max(row + 1) as u64)?;
        if self.bytes > limits::FILE_BYTES {
            refuse!("the cells are past the limit of {} MiB", limits::FILE_BYTES >> 20);
        }
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        self.marks.extend(mark.map(|mark| ((row + 1, column), mark)));
        Ok(())
    }

    fn text(&self, row: u32, column: u32) -> &str {
        self.rows
            .get(row as usize)
            .and_then(|cells| cells.get(column as usize))
            .map_or("", String::as_str)
    }

    /// A row with nothing of its own is only the lower part of the one above, and gets nothing.
    fn spread_merged(&mut self, structure: &Structure) -> Result<()> {
        let is_filled =
            Vec::from_iter(self.rows.iter().map(|cells| cells.iter().any(|cell| !cell.is_empty())));
        let mut covered = 0;
        for (rows, column) in &structure.merged {
            let text = self.text(rows.start, *column).to_owned();
            let below = rows.start.saturating_add(1)..rows.end.min(is_filled.len() as u32);
            covered += below.len() as u64;
            within_cell_limit(covered)?;
            for row in below.filter(|&row| is_filled[row as usize] && !text.is_empty()) {
                self.set((row, *column), text.clone(), Some(Mark::Doubt(MERGED)))?;
            }
        }
        Ok(())
    }

    pub fn into_sheet(
        mut self,
        name: String,
        is_hidden: bool,
        structure: &Structure,
    ) -> Result<Sheet> {
        self.spread_merged(structure)?;
        let mut hidden_lines = Vec::new();
        let mut next = 0;
        for rows in &structure.hidden_rows {
            for row in next.max(rows.start as usize)..self.rows.len().min(rows.end as usize) {
                hidden_lines.extend(
                    std::mem::take(&mut self.rows[row])
                        .iter()
                        .any(|cell| !cell.is_empty())
                        .then_some(row + 1),
                );
                next = row + 1;
            }
        }
        let is_hidden_column = |&column: &usize| {
            structure
                .hidden_columns
                .iter()
                .take(1_000)
                .any(|hidden| hidden.contains(&(column as u32)))
        };
        for column in (0..self.width).filter(is_hidden_column) {
            for line in (1..=self.rows.len())
                .filter(|line| self.rows[line - 1].get(column).is_some_and(|cell| !cell.is_empty()))
            {
                self.marks.entry((line, column)).or_insert(Mark::Doubt(HIDDEN));
            }
        }
        let line = |(line, cells): (usize, &Vec<String>)| {
            // In quotes, `#` starts no comment. A note that is alone in its row stays one.
            let is_note = cells.iter().filter(|cell| !cell.is_empty()).count() == 1
                && self.marks.range((line, 0)..(line + 1, 0)).next().is_none();
            let quoted = |cell: &String| match cell.contains('"')
                || (cell.trim_start().starts_with(['#', '/']) && !is_note)
            {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell.clone(),
            };
            Vec::from_iter(cells.iter().map(quoted)).join("\t")
                + &"\t".repeat(self.width - cells.len().max(1))
                + "\n"
        };
        let text = (1..).zip(&self.rows).map(line).collect();
        Ok(Sheet { name, is_hidden, text, marks: self.marks, hidden_lines })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_a_fraction_only_where_no_short_decimal_gives_it() {
        let numbers = [
            20.0 / 3.0,
            6.66666666666667,
            1e3 / 7.0,
            0.1 + 0.2,
            0.333,
            6.125,
            2f64.sqrt(),
            1234567890123.5,
        ];
        let expected = [
            "20/3",
            "20/3",
            "1000/7",
            "0.3",
            "0.333",
            "6.125",
            "1.4142135623731",
            "1234567890123.5",
        ];
        assert_eq!(numbers.map(shown), expected);
    }
}
