//! The rows under a header, and the numbers in their cells.

use super::header::{Header, MAX_LINE_BYTES, WIDE_BLANKS, cells_of, is_rule, records};
use super::heading::Heading;
use super::notation::{Notation, is_grouped, split_sizes, split_unit};
use crate::format::counts::{whole_number, within_item_limit};
use crate::format::marks::cell_name;
use crate::model::Number;
use crate::model::error::{Error, Result, excerpt};

/// What spreadsheets write for a formula that has failed.
const FAILURES: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

pub(crate) struct Table {
    pub header: Vec<Heading>,
    pub separator: u8,
    pub header_line: usize,
    pub rows: Vec<Row>,
    /// Whether messages name cells as a spreadsheet does.
    pub is_sheet: bool,
}

pub(crate) struct Row {
    pub line: usize,
    cells: csv::StringRecord,
}

/// `# text` is a comment, but `#1` with numbers after it is a name.
fn is_comment(line: &str, separator: u8, columns: usize) -> bool {
    let marked = (line.starts_with('#') || line.starts_with("//"))
        && !FAILURES.iter().any(|failure| line.starts_with(failure));
    let number =
        |cell: &str| cell.trim_matches(['"', ' ']).starts_with(|c: char| c.is_ascii_digit());
    marked
        && (line.starts_with("# ")
            || columns == 1
            || !line.split(separator as char).skip(1).any(number))
}

impl Table {
    /// The header is the first of the early lines whose columns `knows` rates highest.
    pub fn read(text: &str, knows: impl Fn(&Heading) -> usize) -> Result<Self> {
        let missing = || Error::input("no header row with known column names").at_line(1);
        Self::under(&Header::best(text, &knows).ok_or_else(missing)?, text, |_| true)
    }

    /// Reads the table under a header, from those lines of `text` that are wanted.
    pub(super) fn under(
        header: &Header,
        text: &str,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let Header { line, offset, separator, .. } = *header;
        let mut table = Self {
            header: header.headings.clone(),
            separator,
            header_line: line.max(1),
            rows: Vec::new(),
            is_sheet: false,
        };
        let lines = (line + 1..)
            .zip(text[offset..].split_inclusive('\n'))
            .filter(|&(number, _)| is_wanted(number));
        match separator {
            WIDE_BLANKS | b' ' => table.read_blank_rows(lines)?,
            _ => table.read_rows(lines, separator)?,
        }
        Ok(table)
    }

    /// Here an empty cell cannot be told from a missing one, so each row needs all its cells.
    fn read_blank_rows<'a>(&mut self, lines: impl Iterator<Item = (usize, &'a str)>) -> Result<()> {
        for (line, text) in lines.map(|(line, text)| (line, text.trim())) {
            if is_rule(text) || text.starts_with("//") || text.starts_with("# ") {
                continue;
            }
            within_item_limit(self.rows.len() as u64 + 1).map_err(|error| error.at_line(line))?;
            let mut splits =
                [WIDE_BLANKS, b' '].into_iter().map(|separator| cells_of(text, separator));
            let Some(cells) = splits.find(|cells| cells.len() == self.header.len()) else {
                let cause = format!(
                    "expected {} cells between blanks; with spaces inside a cell, put two between cells",
                    self.header.len()
                );
                return Err(Error::input(cause).at_line(line));
            };
            self.rows.push(Row { line, cells });
        }
        Ok(())
    }

    fn read_rows<'a>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        separator: u8,
    ) -> Result<()> {
        // Comments and blank lines go first, so that a quote in them opens nothing.
        let mut kept = String::new();
        let mut starts = Vec::new();
        let mut quoted = false;
        for (line, text) in lines {
            if !quoted {
                let blank = text
                    .trim_matches(|c: char| c.is_whitespace() || c == separator as char)
                    .is_empty();
                if blank || is_comment(text.trim_start(), separator, self.header.len()) {
                    continue;
                }
                starts.push(line);
                within_item_limit(starts.len() as u64).map_err(|error| error.at_line(line))?;
            }
            if text.len() >= MAX_LINE_BYTES {
                return Err(Error::input("this row is past the limit of 1 MiB").at_line(line));
            }
            quoted = ends_quoted(text, separator, quoted);
            kept.push_str(text);
        }
        if let Some(&line) = starts.last().filter(|_| quoted) {
            return Err(Error::input("a quote is opened and never closed").at_line(line));
        }
        for (line, cells) in starts.into_iter().zip(records(&kept, separator)) {
            let cells = cells.map_err(|fault| Error::input(fault).at_line(line))?;
            if cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
                let cause = "this row has more cells than the header; a comma inside a number, as in 1,250 or 2,5, needs quotes";
                return Err(Error::input(cause).at_line(line));
            }
            self.rows
                .extend(cells.iter().any(|cell| !cell.is_empty()).then_some(Row { line, cells }));
        }
        Ok(())
    }

    /// A column by its heading, or by its number if it has none.
    pub(super) fn column_name(&self, column: usize) -> String {
        self.header[column].name_at(column)
    }

    pub(super) fn cell_fault(
        &self,
        line: usize,
        column: usize,
        cause: impl std::fmt::Display,
    ) -> Error {
        let cell = if self.is_sheet && !self.header[column].is_part {
            format!("cell {} in ", cell_name(line, column))
        } else {
            String::new()
        };
        Error::input(format!("{cell}column {}: {cause}", self.column_name(column))).at_line(line)
    }

    /// Gives each side in cells like `16 x 13 x 3` a new column, and returns those. Any other column stays one.
    pub(super) fn spread(&mut self, column: usize) -> Result<Vec<usize>> {
        let sides = self.rows.first().map_or(1, |row| split_sizes(row.text(column)).len());
        let width = self.header.len();
        if sides == 1 {
            return Ok(vec![column]);
        }
        if let Some(row) = self.rows.iter().find(|row| split_sizes(row.text(column)).len() != sides)
        {
            let cause = format!(
                "`{}` does not have {sides} sides, as the first row does",
                excerpt(row.text(column))
            );
            return Err(self.cell_fault(row.line, column, cause));
        }
        for row in &mut self.rows {
            row.cells = (0..width)
                .map(|column| row.text(column))
                .chain(split_sizes(row.text(column)))
                .collect();
        }
        self.header.extend(vec![Heading { is_part: true, ..self.header[column].clone() }; sides]);
        Ok((width..width + sides).collect())
    }

    /// The column with one of these names. Two of them would be a guess.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>> {
        let mut found = (0..self.header.len())
            .filter(|&column| names.contains(&self.header[column].name.as_str()));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let first = &self.header[first].name;
                let second = &self.header[second].name;
                Err(Error::input(format!(
                    "the columns `{first}` and `{second}` mean the same; rename one, or choose with --columns"
                ))
                .at_line(self.header_line))
            }
            (first, _) => Ok(first),
        }
    }

    pub fn notation(&self, columns: &[usize]) -> Notation {
        let mut cells = self
            .rows
            .iter()
            .flat_map(|row| columns.iter().filter_map(|&column| row.cells.get(column)))
            .map(|cell| split_unit(cell).0);
        Notation {
            decimal_commas: cells.any(|cell| {
                cell.matches(',').count() == 1 && !cell.contains('.') && !is_grouped(cell, ',')
            }),
        }
    }
}

/// A quote opens a cell only at its start, so `12" pipe` opens none.
fn ends_quoted(line: &str, separator: u8, starts_quoted: bool) -> bool {
    let mut open = starts_quoted;
    let mut may_open = true;
    for byte in line.bytes() {
        let toggles = byte == b'"' && (open || may_open);
        may_open = if open { toggles } else { byte == separator };
        open ^= toggles;
    }
    open
}

impl Row {
    /// The empty text where the row is short.
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// The number in a cell, or `None` if the cell is empty.
    pub fn number(
        &self,
        column: usize,
        table: &Table,
        notation: Notation,
    ) -> Result<Option<Number>> {
        let fault = |cause: &dyn std::fmt::Display| table.cell_fault(self.line, column, cause);

        match self.cells.get(column) {
            None => Err(fault(&"the row ends before it")),
            Some("") => Ok(None),
            Some(cell) => notation
                .parse(if table.header[column].is_side { split_unit(cell).0 } else { cell })
                .map(Some)
                .map_err(|error| fault(&error)),
        }
    }

    pub(super) fn count(
        &self,
        column: usize,
        table: &Table,
        notation: Notation,
    ) -> Result<Option<u64>> {
        let number = self.number(column, table, notation)?;
        number
            .as_ref()
            .map(whole_number)
            .transpose()
            .map_err(|error| table.cell_fault(self.line, column, error))
    }
}
