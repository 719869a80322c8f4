//! What calamine does not tell of a workbook: hidden rows and columns, merged cells, and the formulas of `.ods`.

use std::collections::BTreeMap;
use std::ops::Range;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

/// Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Structure {
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    /// The rows of each merged cell, and its first column.
    pub merged: Vec<(Range<u32>, u32)>,
    /// The cells with formulas, and whether each has failed.
    pub formulas: Vec<((u32, u32), bool)>,
    /// The rows and columns up to the last cell that holds something. The format can repeat one a million times in a few bytes.
    pub extent: (u32, u32),
}

/// The start tags of a document, as far as it is well formed.
fn tags(document: &str) -> impl Iterator<Item = BytesStart<'_>> {
    let mut reader = quick_xml::Reader::from_str(document);
    reader.config_mut().check_end_names = false;
    std::iter::from_fn(move || {
        loop {
            match reader.read_event().ok()? {
                Event::Start(tag) | Event::Empty(tag) => return Some(tag),
                Event::Eof => return None,
                _ => {}
            }
        }
    })
}

/// `name` is without its prefix. Of several such, this gives the last.
fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .attributes()
        .with_checks(false)
        .flatten()
        .filter(|found| found.key.local_name().as_ref() == name)
        .last()?;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(String::from)
}

fn number(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok()
}

/// The part of an `.xlsx` file that holds each sheet, by the sheet's name.
pub(super) fn xlsx_parts(workbook: &str, relations: &str) -> BTreeMap<String, String> {
    let target = |tag: BytesStart| Some((attribute(&tag, "Id")?, attribute(&tag, "Target")?));
    let targets = BTreeMap::from_iter(tags(relations).filter_map(target));
    let part = |tag: BytesStart| {
        let target = targets.get(&attribute(&tag, "id")?)?;
        Some((
            attribute(&tag, "name")?,
            target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from),
        ))
    };
    tags(workbook).filter(|tag| tag.local_name().as_ref() == "sheet").filter_map(part).collect()
}

/// The row and the column of a name like `D2`.
fn position(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0u32, |column, letter| {
        column.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

pub(super) fn of_xlsx_sheet(document: &str) -> Structure {
    let mut structure = Structure::default();
    let mut rows = 0u32;
    for tag in tags(document) {
        let is_hidden =
            || attribute(&tag, "hidden").is_some_and(|hidden| hidden == "1" || hidden == "true");
        match tag.local_name().as_ref() {
            "row" => {
                rows = number(&tag, "r").unwrap_or(rows.saturating_add(1));
                structure.hidden_rows.extend(is_hidden().then(|| rows.saturating_sub(1)..rows));
            }
            "col" if is_hidden() => {
                let span = number(&tag, "min").zip(number(&tag, "max"));
                structure
                    .hidden_columns
                    .extend(span.map(|(first, last)| first.saturating_sub(1)..last));
            }
            "mergeCell" => {
                let corners = attribute(&tag, "ref").and_then(|range| {
                    range.split_once(':').and_then(|(from, to)| position(from).zip(position(to)))
                });
                structure
                    .merged
                    .extend(corners.map(|(from, to)| (from.0..to.0.saturating_add(1), from.1)));
            }
            _ => {}
        }
    }
    structure
}

/// Reads the structure of each sheet, with its name.
pub(super) fn of_ods(content: &str) -> Vec<(String, Structure)> {
    let mut sheets = Vec::<(String, Structure)>::new();
    let mut rows = 0..0u32;
    let mut columns = 0..0u32;
    for tag in tags(content) {
        let following = |last: &Range<u32>, repeated| {
            last.end..last.end.saturating_add(number(&tag, repeated).unwrap_or(1))
        };
        let is_hidden =
            || attribute(&tag, "visibility").is_some_and(|visibility| visibility != "visible");
        match (tag.name().as_ref(), sheets.last_mut()) {
            ("table:table", _) => {
                rows = 0..0;
                columns = 0..0;
                sheets.push((attribute(&tag, "name").unwrap_or_default(), Structure::default()));
            }
            ("table:table-column", Some((_, sheet))) => {
                columns = following(&columns, "number-columns-repeated");
                sheet.hidden_columns.extend(is_hidden().then(|| columns.clone()));
            }
            ("table:table-row", Some((_, sheet))) => {
                rows = following(&rows, "number-rows-repeated");
                columns = 0..0;
                sheet.hidden_rows.extend(is_hidden().then(|| rows.clone()));
            }
            ("table:table-cell" | "table:covered-table-cell", Some((_, sheet))) => {
                columns = following(&columns, "number-columns-repeated");
                let spanned = number(&tag, "number-rows-spanned");
                sheet.merged.extend(spanned.map(|spanned| {
                    (rows.start..rows.start.saturating_add(spanned), columns.start)
                }));
                let has_failed = attribute(&tag, "value-type").is_some_and(|kind| kind == "error");
                sheet.formulas.extend(
                    attribute(&tag, "formula").map(|_| ((rows.start, columns.start), has_failed)),
                );
                if tag.attributes().with_checks(false).flatten().any(|found| {
                    ["value", "formula"].iter().any(|word| found.key.as_ref().contains(word))
                }) {
                    sheet.extent = (rows.end, sheet.extent.1.max(columns.end));
                }
            }
            _ => {}
        }
    }
    sheets
}
