//! A table, and its forms for the terminal and Markdown.

use serde::Serialize;

use super::escape;
use crate::model::error::printable;

/// Rows in one block of print. Pages and columns break between blocks.
const BLOCK_ROWS: usize = 30;

#[derive(Serialize)]
pub(crate) struct Table {
    /// The stem of its files.
    pub(super) name: String,
    pub(super) caption: String,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Vec<Text>>,
    /// The rows that sum up those above them.
    pub(super) totals: Vec<usize>,
    pub(super) block_rows: usize,
}

#[derive(Clone, Default, Serialize)]
pub(super) struct Column {
    pub heading: String,
    /// What it shares with its neighbours, such as a solver.
    pub group: String,
    pub is_number: bool,
    /// The heading in print, where width is short. `None` leaves the column out there.
    pub short_heading: Option<String>,
    /// In print its values become headings between the rows.
    pub is_section: bool,
}

#[derive(Serialize)]
pub(super) struct Text {
    pub text: String,
    pub bold: bool,
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self { text, bold: false }
    }
}

impl Column {
    pub fn name(heading: &str) -> Self {
        Self { heading: heading.into(), short_heading: Some(heading.into()), ..Self::default() }
    }

    pub fn number(heading: &str) -> Self {
        Self { is_number: true, ..Self::name(heading) }
    }

    pub fn section(heading: &str) -> Self {
        Self { is_section: true, ..Self::name(heading).not_in_print() }
    }

    pub fn in_print(self, heading: &str) -> Self {
        Self { short_heading: Some(heading.into()), ..self }
    }

    pub fn not_in_print(self) -> Self {
        Self { short_heading: None, ..self }
    }

    pub fn under(self, group: &str) -> Self {
        Self { group: group.into(), ..self }
    }

    fn full_heading(&self) -> String {
        if self.group.is_empty() {
            self.heading.clone()
        } else {
            format!("{}: {}", self.group, self.heading)
        }
    }
}

/// So many significant digits, or all before the point.
pub(super) fn rounded(value: f64, digits: u8) -> String {
    let places = if value > 0.0 {
        (f64::from(digits) - 1.0 - value.log10().floor()).clamp(0.0, 9.0)
    } else {
        0.0
    };
    format!("{value:.*}", places as usize)
}

impl Table {
    pub(super) fn new(caption: String, columns: Vec<Column>) -> Self {
        Self {
            name: String::new(),
            caption,
            columns,
            rows: Vec::new(),
            totals: Vec::new(),
            block_rows: BLOCK_ROWS,
        }
    }

    /// Makes a table of text alone, for the terminal.
    pub fn plain(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Self {
        let mut table = Self::new(
            String::new(),
            headings.iter().map(|heading| Column::name(heading)).collect(),
        );
        rows.for_each(|row| table.push(row));
        table
    }

    /// Cells past the last column are dropped.
    pub(super) fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().take(self.columns.len()).map(Text::from).collect());
    }

    fn lines(&self, write: impl Fn(&Text) -> String) -> Vec<Vec<String>> {
        let header =
            self.columns.iter().map(|column| write(&column.full_heading().into())).collect();
        std::iter::once(header)
            .chain(self.rows.iter().map(|row| row.iter().map(&write).collect()))
            .collect()
    }

    /// The padding behind each cell of a column that aligns the decimal points.
    pub(super) fn paddings(&self, column: usize) -> Vec<&str> {
        let tails = Vec::from_iter(self.rows.iter().map(|row| {
            let text = row[column].text.as_str();
            let is_one_number = text.contains(|c: char| c.is_ascii_digit())
                && text.chars().all(|c| c.is_ascii_digit() || "<>.*".contains(c));
            (self.columns[column].is_number && is_one_number)
                .then(|| text.trim_start_matches(|c: char| c.is_ascii_digit() || "<>".contains(c)))
        }));
        let longest = tails.iter().flatten().copied().max_by_key(|tail| tail.len()).unwrap_or("");
        tails.into_iter().map(|tail| tail.map_or("", |tail| &longest[tail.len()..])).collect()
    }

    pub fn text(&self) -> String {
        let mut lines = self.lines(|cell| printable(&cell.text));
        for column in 0..self.columns.len() {
            lines[1..]
                .iter_mut()
                .zip(self.paddings(column))
                .for_each(|(line, padding)| line[column] += &" ".repeat(padding.len()));
        }
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .max()
                .unwrap_or(0)
                .min(u16::MAX.into())
        };
        let widths: Vec<usize> = (0..self.columns.len()).map(width).collect();
        let padded = |((cell, &width), column): ((&String, &usize), &Column)| {
            if column.is_number { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
        };
        let joined = |line: &Vec<String>| {
            Vec::from_iter(line.iter().zip(&widths).zip(&self.columns).map(padded)).join("  ")
        };
        lines.iter().map(|line| joined(line).trim_end().to_owned() + "\n").collect()
    }

    pub(super) fn markdown(&self) -> String {
        let write = |cell: &Text| {
            if cell.bold {
                format!("**{}**", escape::markdown(&cell.text))
            } else {
                escape::markdown(&cell.text)
            }
        };
        let mut lines = Vec::from_iter(
            self.lines(write).iter().map(|line| format!("| {} |\n", line.join(" | "))),
        );
        let alignments = Vec::from_iter(
            self.columns.iter().map(|column| if column.is_number { "--:" } else { "---" }),
        );
        lines.insert(1, format!("|{}|\n", alignments.join("|")));
        format!("{}\n{}\n", lines.concat(), escape::markdown(&self.caption))
    }
}
