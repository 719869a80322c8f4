//! Workbooks in `.xlsx` and `.ods`, within the limits of any other file. Each sheet with a table of boxes is an instance.

mod sheet;
mod structure;

use std::io::{Cursor, Read};

use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};

use super::{Reading, Source, table};
use crate::model::error::{Error, Result, excerpt, printable, refuse};
use crate::model::limits;
use sheet::{Cells, Sheet, within_cell_limit};

/// Markup is so many times longer than the cells that it holds.
const MAX_UNPACKED_BYTES: u64 = 8 * limits::FILE_BYTES;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(fault: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "this is no readable .xlsx or .ods workbook: {}",
        printable(&fault.to_string())
    ))
}

/// Checks the true size of all parts.
fn open(bytes: &[u8]) -> Result<Archive<'_>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size =
            std::io::copy(&mut part.take(left + 1), &mut std::io::sink()).map_err(damaged)?;
        let Some(rest) = left.checked_sub(size) else {
            refuse!("the workbook unpacks past the limit of {} MiB", MAX_UNPACKED_BYTES >> 20)
        };
        left = rest;
    }
    Ok(archive)
}

fn part(archive: &mut Archive, name: &str) -> Result<Option<String>> {
    archive
        .by_name(name)
        .ok()
        .map(|part| std::io::read_to_string(part).map_err(damaged))
        .transpose()
}

/// Reads the sheets that are not empty.
pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut archive = open(bytes)?;
    let mut sheets = match part(&mut archive, "content.xml")? {
        Some(content) => ods_sheets(bytes, &content)?,
        None => xlsx_sheets(bytes, &mut archive)?,
    };
    sheets.retain(|sheet| !sheet.text.trim().is_empty());
    Ok(sheets)
}

fn ods_sheets(bytes: &[u8], content: &str) -> Result<Vec<Sheet>> {
    let structures = structure::of_ods(content);
    let extents = structures
        .iter()
        .map(|(_, structure)| u64::from(structure.extent.0) * u64::from(structure.extent.1));
    within_cell_limit(extents.fold(0, u64::saturating_add))?;
    let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for (name, structure) in structures {
        let Ok(range) = book.worksheet_range(&name) else { continue };
        let mut cells = Cells::default();
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, content) in range.used_cells() {
            cells.add((top + row as u32, left + column as u32), content.clone(), false)?;
        }
        for &(place, has_failed) in &structure.formulas {
            match range.get_value(place).cloned().unwrap_or_default() {
                content if has_failed => cells.add_failure(place, &content.to_string())?,
                content => cells.add(place, content, true)?,
            }
        }
        let is_hidden = book
            .sheets_metadata()
            .iter()
            .any(|sheet| sheet.name == name && sheet.visible != SheetVisible::Visible);
        sheets.push(cells.into_sheet(name, is_hidden, &structure)?);
    }
    Ok(sheets)
}

fn xlsx_sheets(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Sheet>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    let index = part(archive, "xl/workbook.xml")?;
    let relations = part(archive, "xl/_rels/workbook.xml.rels")?;
    let parts = structure::xlsx_parts(&index.unwrap_or_default(), &relations.unwrap_or_default());
    for calamine::Sheet { name, visible, .. } in book.sheets_metadata().to_vec() {
        // A sheet that is a chart has no cells.
        let Ok(mut reader) = book.worksheet_cells_reader(&name) else { continue };
        let mut cells = Cells::default();
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            cells.add(cell.pos, Data::from(cell.value), cell.formula.is_some())?;
        }
        let document = parts.get(&name).map(|name| part(archive, name)).transpose()?.flatten();
        let structure = structure::of_xlsx_sheet(&document.unwrap_or_default());
        sheets.push(cells.into_sheet(name, visible != SheetVisible::Visible, &structure)?);
    }
    Ok(sheets)
}

impl Sheet {
    pub fn hidden_rows_warning(&self) -> Option<String> {
        let first = self.hidden_lines.first()?;
        Some(format!(
            "skipped {} hidden row(s), of which the first is row {first}; unhide them to have them read",
            self.hidden_lines.len()
        ))
    }
}

pub(super) fn read(bytes: &[u8], source: &Source) -> Result<Reading> {
    let all = sheets(bytes)?;
    let (hidden, visible): (Vec<_>, Vec<_>) = all.iter().partition(|sheet| sheet.is_hidden);
    let (mut tables, mut others): (Vec<_>, Vec<_>) = visible
        .into_iter()
        .partition(|sheet| source.columns.is_some() || table::has_header(&sheet.text));
    if tables.is_empty() && !others.is_empty() {
        tables.push(others.remove(0));
    }
    if let ([], [first, ..]) = (&tables[..], &hidden[..]) {
        refuse!(
            "only hidden sheets hold anything, such as `{}`; unhide the one to read",
            excerpt(&first.name)
        );
    }
    let skipped = [(&others, "sheet(s) with no table of boxes"), (&hidden, "hidden sheet(s)")].map(
        |(sheets, kind)| {
            sheets.first().map(|first| {
                format!("skipped {} {kind}, such as `{}`", sheets.len(), excerpt(&first.name))
            })
        },
    );
    let mut reading = Reading::of_all(Vec::new(), None);
    let mut choices = Vec::new();
    for sheet in tables {
        let name = format!("`{}`", excerpt(&sheet.name));
        // With --columns every sheet counts, so a command must say which is meant.
        let number = 1 + all
            .iter()
            .filter(|other| !other.is_hidden)
            .take_while(|other| other.name != sheet.name)
            .count();
        let command = if all.len() - hidden.len() > 1 {
            format!("{} --index {number}", source.command)
        } else {
            source.command.into()
        };
        match table::read(&Source {
            text: &sheet.text,
            marks: Some(&sheet.marks),
            command: &command,
            ..*source
        }) {
            Ok(mut found) => {
                choices.extend(found.choice.map(|choice| format!("sheet {name} {choice}")));
                let warnings = skipped.iter().flatten().cloned().chain(sheet.hidden_rows_warning());
                found
                    .instances
                    .iter_mut()
                    .flatten()
                    .for_each(|instance| instance.warnings.extend(warnings.clone()));
                reading.instances.extend(found.instances);
            }
            Err(fault) => reading.instances.push(Err(fault.about(format_args!("sheet {name}")))),
        }
        reading.names.push(name);
    }
    Ok(Reading { choice: Some(choices.join("; ")), ..reading })
}
