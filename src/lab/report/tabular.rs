//! A table as LaTeX source for one column of an article.
//!
//! `longtable` does not work in two columns. So a long table is a series of blocks with the same
//! header and widths, between which a page may break.

use super::escape::{latex, latex_lines, wrapped};
use super::table::{Column, Table, Text};

/// A longer heading is broken into lines.
const HEADING_CHARACTERS: usize = 16;

/// The columns that are printed, each with its place in the rows.
type Printed<'a> = [(usize, &'a Column)];

fn cell(cell: &Text, padding: &str) -> String {
    let text =
        if cell.bold { format!("\\textbf{{{}}}", latex(&cell.text)) } else { latex(&cell.text) };
    if padding.is_empty() { text } else { format!("{text}\\hphantom{{{}}}", latex(padding)) }
}

fn heading(text: &str, alignment: char) -> String {
    latex_lines(
        &wrapped(text, |line| line.chars().count() <= HEADING_CHARACTERS || !line.contains(' ')),
        alignment,
    )
}

fn line(cells: impl Iterator<Item = String>) -> String {
    format!("{} \\\\\n", Vec::from_iter(cells).join(" & "))
}

fn header(columns: &Printed) -> String {
    let mut groups = Vec::new();
    let mut rules = String::new();
    let mut first = 1;
    for group in columns.chunk_by(|a, b| a.1.group == b.1.group) {
        let name = heading(&group[0].1.group, 'c');
        let last = first + group.len() - 1;
        groups.push(format!(
            "\\multicolumn{{{}}}{{{}}}{{{name}}}",
            group.len(),
            if group.len() > 1 { "c" } else { "r" }
        ));
        if !name.is_empty() {
            rules += &format!("\\cmidrule(l){{{first}-{last}}}");
        }
        first = last + 1;
    }
    let above =
        if rules.is_empty() { String::new() } else { line(groups.into_iter()) + &rules + "\n" };
    above
        + &line(
            columns
                .iter()
                .map(|&(_, column)| heading(column.short_heading.as_deref().unwrap_or(""), 'r')),
        )
}

pub(super) fn source(table: &Table) -> String {
    let columns = Vec::from_iter(
        table.columns.iter().enumerate().filter(|&(_, column)| column.short_heading.is_some()),
    );
    let paddings = Vec::from_iter((0..table.columns.len()).map(|column| table.paddings(column)));
    let written = |row: usize, column: &(usize, &Column)| {
        cell(&table.rows[row][column.0], paddings[column.0][row])
    };
    let widest = |column: &(usize, &Column)| {
        let width = |&row: &usize| {
            (
                table.rows[row][column.0].text.chars().count() + paddings[column.0][row].len(),
                table.rows[row][column.0].bold,
            )
        };
        let row = (0..table.rows.len()).max_by_key(width);
        format!("\\hphantom{{{}}}", row.map(|row| written(row, column)).unwrap_or_default())
    };
    let spacer = if table.rows.len() > table.block_rows {
        line(columns.iter().map(widest)).replace('\n', "[-\\normalbaselineskip]\n")
    } else {
        String::new()
    };
    let alignments = String::from_iter(
        columns.iter().map(|&(_, column)| if column.is_number { 'r' } else { 'l' }),
    );
    let section_of = |row: &'_ [Text]| {
        table
            .columns
            .iter()
            .position(|column| column.is_section)
            .map(|place| row[place].text.clone())
    };
    let has_sections = table.rows.iter().any(|row| section_of(row) != section_of(&table.rows[0]));
    let mut blocks = Vec::new();
    for (block, rows) in table.rows.chunks(table.block_rows).enumerate() {
        let mut body = String::new();
        let mut section = None;
        for (number, row) in (block * table.block_rows..).zip(rows) {
            if has_sections && section != section_of(row) {
                body += if section.is_some() { "\\addlinespace\n" } else { "" };
                section = section_of(row);
                let name = latex_lines(
                    &wrapped(section.as_deref().unwrap_or(""), |line| {
                        line.chars().count() <= 4 * HEADING_CHARACTERS
                    }),
                    'l',
                );
                body += &format!(
                    "\\multicolumn{{{}}}{{@{{}}l}}{{\\emph{{{name}}}}} \\\\\n",
                    columns.len()
                );
            }
            body += if table.totals.contains(&number) { "\\midrule\n" } else { "" };
            body += &line(columns.iter().map(|column| written(number, column)));
        }
        blocks.push(format!(
            "{{\\footnotesize\\setlength{{\\tabcolsep}}{{5pt}}\\sbox0{{\\begin{{tabular}}{{@{{}}{alignments}@{{}}}}\n\\toprule\n{}\\midrule\n{body}{spacer}\\bottomrule\n\\end{{tabular}}}}%\n\\ifdim\\wd0>\\linewidth\\ifdefined\\resizebox\\sbox0{{\\resizebox{{\\linewidth}}{{!}}{{\\usebox0}}}}\\fi\\fi\\noindent\\usebox0}}%\n",
            header(&columns)
        ));
    }
    format!(
        "% Needs \\usepackage{{booktabs}}. With graphicx, a table that is too wide shrinks to fit.\n% {}\n{}",
        latex(&table.caption),
        blocks.join("\\par\\medskip\n")
    )
}
