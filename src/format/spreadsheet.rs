//! A table of boxes with a header, as saved from a spreadsheet.

use super::table::Table;
use super::{Source, unmodelled};
use crate::error::{Error, Result};
use crate::model::{Instance, Item, limits};

/// The names of the sides. Those present become the axes in this order, whatever their columns'.
const SIDES: [&[&str]; 4] = [
    &["length", "l", "len"],
    &["width", "w", "x", "breadth"],
    &["height", "h", "y"],
    &["depth", "d", "z"],
];
const COUNT: &[&str] =
    &["count", "qty", "quantity", "copies", "demand", "amount", "pieces", "pcs", "n", "num"];
const VALUE: &[&str] = &["value", "profit", "price", "v"];
const NAMES: [&[&str]; 2] = [&["name", "label"], &["item", "part", "box", "sku", "description"]];

/// The axis of a column `size1`, `size2` and so on.
fn numbered_axis(name: &str) -> Option<usize> {
    name.strip_prefix("size")?.parse().ok().filter(|axis| (1..=limits::DIMENSION).contains(axis))
}

fn is_known(name: &str) -> bool {
    SIDES.iter().chain(&[COUNT, VALUE, NAMES[0]]).any(|names| names.contains(&name))
        || numbered_axis(name).is_some()
}

/// Whether the text starts like such a table.
pub(super) fn has_header(text: &str) -> bool {
    let early: String =
        text.split_inclusive('\n').take(100).take_while(|line| line.len() < 10_000).collect();
    let header =
        |line: &str| Table::read(line, is_known).is_ok_and(|table| side_columns(&table).is_ok());
    early
        .lines()
        .filter(|line| {
            line.trim_start_matches([',', ';', '\t', '"', ' ']).starts_with(char::is_alphabetic)
        })
        .any(header)
}

fn side_columns(table: &Table) -> Result<Vec<usize>> {
    let numbered = table.header.iter().filter_map(|name| numbered_axis(name)).count();
    let columns: Vec<_> = if numbered > 0 {
        (1..=numbered).map(|axis| table.column(&[&format!("size{axis}")])).collect::<Result<_>>()?
    } else {
        SIDES
            .iter()
            .filter_map(|names| table.column(names).transpose())
            .map(|column| column.map(Some))
            .collect::<Result<_>>()?
    };
    let columns: Option<Vec<usize>> = columns.into_iter().collect();
    columns.filter(|columns| !columns.is_empty()).ok_or_else(|| {
        Error::input("the header names no sides, such as `width` and `height`, or `size1`, `size2`")
            .at_line(table.header_line)
    })
}

pub(super) fn read(source: &Source) -> Result<Vec<Instance>> {
    boxes(source.text).map(|instance| vec![instance])
}

/// An instance with no container.
pub(super) fn boxes(text: &str) -> Result<Instance> {
    let table = Table::read(text, is_known)?;
    let sides = side_columns(&table)?;
    let (count, value) = (table.column(COUNT)?, table.column(VALUE)?);
    let name = NAMES
        .iter()
        .flat_map(|names| names.iter())
        .find_map(|name| table.header.iter().position(|other| other == name));
    let notation = table.notation(&sides.iter().copied().chain(value).collect::<Vec<_>>());
    let mut instance = Instance::without_container(Vec::new());
    for (index, row) in table.rows.iter().enumerate() {
        let says_total = |column| {
            ["total", "totals", "grand total", "sum"]
                .contains(&row.text(column).trim_end_matches(':').to_lowercase().as_str())
        };
        if index > 0 && index + 1 == table.rows.len() && (0..table.header.len()).any(says_total) {
            instance
                .warnings
                .push(format!("line {} is taken for a row of totals, and skipped", row.line));
            break;
        }
        let side = |&column: &usize| {
            row.number(column, &table, notation)?.ok_or_else(|| {
                Error::input(format!("column `{}` is empty", table.header[column]))
                    .at_line(row.line)
            })
        };
        instance.items.push(Item {
            size: sides.iter().map(side).collect::<Result<_>>()?,
            count: count
                .map_or(Ok(None), |column| row.count(column, &table, notation))?
                .unwrap_or(1),
            value: value.map_or(Ok(None), |column| row.number(column, &table, notation))?,
            name: name
                .map(|column| super::write::unguarded(row.text(column)).to_owned())
                .filter(|name| !name.is_empty()),
            ..Item::new([0u64; 0])
        });
    }
    for (column, header) in table.header.iter().enumerate() {
        // `oriented` says that a box may not turn, so there it is "no" that asks for rotation.
        let harmless: &[&str] = if header == "oriented" {
            &["", "1", "yes", "y", "true"]
        } else {
            &["", "0", "no", "n", "false"]
        };
        let asks = || {
            table
                .rows
                .iter()
                .any(|row| !harmless.contains(&row.text(column).to_lowercase().as_str()))
        };
        if let Some(what) = unmodelled(header).filter(|_| asks()) {
            instance.warn_of(&format!("{what}, in the column `{}`", crate::error::excerpt(header)));
        }
    }
    Ok(instance)
}
