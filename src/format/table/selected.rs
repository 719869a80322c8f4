//! The part of a file that is read: one table, its columns, and its rows that are switched on.

use super::columns::Columns;
use super::header::{Header, cells_of};
use super::heading::Heading;
use super::notation::{Notation, split_sizes, split_unit, yes_or_no};
use super::request::Request;
use super::rows::{Row, Table};
use crate::format::marks::{Mark, Marks, cell_name};
use crate::format::write::unguarded;
use crate::model::Number;
use crate::model::error::{Error, Result, excerpt};

pub(super) struct Selected<'a> {
    pub table: Table,
    /// The columns as the user knows them. Sizes in one cell are one column here.
    pub columns: Columns,
    /// One column for each axis.
    pub sides: Vec<usize>,
    pub unit: Option<&'static str>,
    pub warnings: Vec<String>,
    marks: Option<&'a Marks>,
}

/// The header that is read, and those of the other tables in the text.
pub(super) fn headers(text: &str, request: &Request) -> Result<(Header, Vec<Header>)> {
    let rate = |heading: &Heading| request.rating(heading);
    let header = match request.line {
        Some(line) => Header::at(text, line, &rate)
            .ok_or_else(|| Error::input("this line is no header").at_line(line))?,
        None => Header::best(text, &rate)
            .or_else(|| Header::in_comment(text, &rate))
            .or_else(|| Header::by_shape(text))
            .ok_or_else(|| {
                Error::input(
                    "there is no header such as `width,height,count`, and no row of numbers",
                )
                .at_line(1)
            })?,
    };
    let mut others = header.all_like(text, &rate);
    others.retain(|other| other.line != header.line);
    Ok((header, others))
}

/// Reads the rows under a header, up to the next table and its title.
pub(super) fn rows_under(
    header: &Header,
    others: &[Header],
    text: &str,
    request: &Request,
) -> Result<Table> {
    let end = others.iter().map(|other| other.line).find(|&line| line > header.line);
    let is_title = |line: &str| {
        cells_of(line, header.separator).iter().filter(|cell| !cell.is_empty()).count() < 2
    };
    let last = end.map_or(usize::MAX, |end| {
        let above = Vec::from_iter(text.lines().take(end - 1));
        above.iter().rposition(|line| !is_title(line)).map_or(0, |index| index + 1)
    });
    Table::under(header, text, |line| line <= last && !request.skipped_lines.contains(&line))
}

/// The columns in which most rows have a number.
pub(super) fn numeric_columns(table: &Table) -> Vec<usize> {
    let has_number = |row: &Row, column| {
        split_sizes(row.text(column))
            .iter()
            .all(|side| Notation { decimal_commas: false }.parse(split_unit(side).0).is_ok())
    };
    let early = &table.rows[..table.rows.len().min(100)];
    (0..table.header.len())
        .filter(|&column| {
            2 * early.iter().filter(|row| has_number(row, column)).count() >= early.len().max(1)
        })
        .collect()
}

impl<'a> Selected<'a> {
    pub fn new(
        text: &str,
        request: &Request,
        dimension: Option<usize>,
        marks: Option<&'a Marks>,
    ) -> Result<Self> {
        let (header, others) = headers(text, request)?;
        let mut warnings = Vec::new();
        for other in others.iter().filter(|_| request.line.is_none()) {
            if other.line > header.line {
                return Err(Error::input(format!(
                    "a second table begins here, below that of line {}",
                    header.line
                ))
                .at_line(other.line));
            }
            warnings.push(format!(
                "skipped the table above, in line {0}; --columns line={0} reads that one",
                other.line
            ));
        }
        let table =
            Table { is_sheet: marks.is_some(), ..rows_under(&header, &others, text, request)? };
        let columns = choose_columns(&table, header.is_written, request, dimension)
            .map_err(|fault| fault.at_line(table.header_line))?;
        let numbers =
            Vec::from_iter(columns.sides.iter().copied().chain(columns.count).chain(columns.value));
        let mut selected = Self { sides: Vec::new(), unit: None, columns, warnings, marks, table };

        if !header.is_written && request.sides.is_empty() {
            selected.warnings.push(
                "the table has no header, so its columns of numbers are taken for the sides".into(),
            );
        }
        selected.drop_rows()?;
        selected.check_cells(&numbers)?;

        for column in selected.columns.sides.clone() {
            selected.sides.extend(selected.table.spread(column)?);
        }
        selected.sides.iter().for_each(|&column| selected.table.header[column].is_side = true);
        selected.unit = selected.common_unit()?;
        Ok(selected)
    }

    /// Drops a last row of totals, and the rows that are switched off.
    fn drop_rows(&mut self) -> Result<()> {
        let has_others = self.table.rows.len() > 1;
        let width = self.table.header.len();
        let says_total = |cell: &str| {
            ["total", "totals", "grand total", "sum"]
                .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
        };
        if let Some(totals) = self
            .table
            .rows
            .pop_if(|row| has_others && (0..width).any(|column| says_total(row.text(column))))
        {
            self.warnings
                .push(format!("line {} is taken for a row of totals, and skipped", totals.line));
        }
        self.check_cells(&Vec::from_iter(self.columns.switch))?;
        let is_switch = |&column: &usize| {
            self.table
                .rows
                .iter()
                .all(|row| row.text(column).is_empty() || yes_or_no(row.text(column)).is_some())
        };
        self.columns.switch = self.columns.switch.filter(is_switch);
        let Some(column) = self.columns.switch else { return Ok(()) };
        let name = self.table.column_name(column);
        let excludes = self.table.header[column].excludes();
        let off = Vec::from_iter(
            self.table.rows.extract_if(.., |row| yes_or_no(row.text(column)) == Some(excludes)),
        );
        if let Some(first) = off.first() {
            self.warnings.push(format!(
                "skipped {} row(s) that the column {name} switches off, the first in line {}; --columns enabled= reads them too",
                off.len(),
                first.line
            ));
        }
        if let Some(row) =
            self.table.rows.iter().find(|row| row.text(column).is_empty() && !excludes)
        {
            self.warnings.push(format!(
                "line {}: the column {name} is empty, which is taken for yes",
                row.line
            ));
        }
        Ok(())
    }

    /// Refuses the cells of a sheet that have no usable content, and names the first doubtful one of each column.
    pub fn check_cells(&mut self, columns: &[usize]) -> Result<()> {
        for &column in columns {
            let marked = self
                .table
                .rows
                .iter()
                .filter_map(|row| Some((row.line, self.marks?.get(&(row.line, column))?)));
            let mut doubts = Vec::new();
            for (line, mark) in marked {
                match mark {
                    Mark::Fault(cause) => return Err(self.table.cell_fault(line, column, cause)),
                    Mark::Doubt(doubt) if doubts.contains(doubt) => {}
                    Mark::Doubt(doubt) => {
                        doubts.push(doubt);
                        self.warnings.push(format!(
                            "cell {} in column {}: {doubt}",
                            cell_name(line, column),
                            self.table.column_name(column)
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// The one unit of all sides that name any.
    fn common_unit(&self) -> Result<Option<&'static str>> {
        let table = &self.table;
        let in_header =
            self.sides.iter().map(|&column| (table.header_line, column, table.header[column].unit));
        let in_cells = table.rows.iter().flat_map(|row| {
            self.sides.iter().map(|&column| (row.line, column, split_unit(row.text(column)).1))
        });
        let mut units = in_header
            .chain(in_cells)
            .filter_map(|(line, column, unit)| Some((line, column, unit?)));
        let Some((_, first_column, first)) = units.next() else { return Ok(None) };
        if let Some((line, column, other)) = units.find(|&(_, _, unit)| unit != first) {
            let [first_column, column] =
                [first_column, column].map(|column| excerpt(&table.header[column].text));
            return Err(Error::input(format!("the units differ: {first} in `{first_column}`, but {other} in `{column}`; give all sides in one")).at_line(line));
        }
        Ok(Some(first))
    }

    pub fn size_in(&self, row: &Row, notation: Notation) -> Result<Vec<Number>> {
        let side = |&column: &usize| {
            row.number(column, &self.table, notation)?
                .ok_or_else(|| self.table.cell_fault(row.line, column, "it is empty"))
        };
        self.sides.iter().map(side).collect()
    }

    /// A name that is a failed formula is none.
    pub fn name_in(&self, row: &Row) -> Option<String> {
        let is_usable = |&column: &usize| {
            !matches!(
                self.marks.and_then(|marks| marks.get(&(row.line, column))),
                Some(Mark::Fault(_))
            )
        };
        let name = self.columns.name.filter(is_usable).map(|column| unguarded(row.text(column)));
        name.filter(|name| !name.is_empty()).map(String::from)
    }

    pub fn is_used(&self, column: usize) -> bool {
        self.columns.contains(column) || self.sides.contains(&column)
    }
}

/// With no header, the columns of numbers are the sides only if there is one for each axis.
fn choose_columns(
    table: &Table,
    has_header: bool,
    request: &Request,
    dimension: Option<usize>,
) -> Result<Columns> {
    if !has_header && request.sides.is_empty() && request.singles.iter().all(Option::is_none) {
        let sides = numeric_columns(table);
        let axes: usize = sides
            .iter()
            .map(|&column| table.rows.first().map_or(1, |row| split_sizes(row.text(column)).len()))
            .sum();
        if Some(axes) == dimension {
            let name = (0..table.header.len()).find(|column| !sides.contains(column));
            return Ok(Columns { sides, name, ..Columns::default() });
        }
    }
    Columns::of(&table.header, request, dimension)
}
