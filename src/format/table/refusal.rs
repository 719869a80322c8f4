//! Reads a table of boxes, or refuses it with its columns and with commands that would work.
//! A command is given only once it has been tried on the table.

use super::boxes::Boxes;
use super::columns::{Columns, entry_for};
use super::doubts::counts_rows;
use super::header::Header;
use super::heading::{Heading, Role};
use super::notation::split_sizes;
use super::request::{Request, SINGLE_ROLES};
use super::rows::Table;
use super::selected::{headers, numeric_columns, rows_under};
use crate::format::{Reading, Source, unmodelled};
use crate::model::error::{Error, Result};

const MAX_LISTED_COLUMNS: usize = 30;
const MAX_COMMANDS: usize = 3;
/// A command leaves out at most so many lines, and all tries together read at most so many bytes.
const MAX_SKIPPED_LINES: usize = 20;
const MAX_TRIED_BYTES: usize = 20 << 20;

pub(in crate::format) fn read(source: &Source) -> Result<Reading> {
    let Boxes { instance, choice, .. } = read_boxes(source, &[])?;
    Ok(Reading::of(instance, format!("read as a table with {choice}")))
}

/// The columns named in `handled` are the caller's business.
pub(in crate::format) fn read_boxes(source: &Source, handled: &[&str]) -> Result<Boxes> {
    let request = Request::parse(source.columns)?;
    Boxes::read(source, &request, handled).map_err(|fault| {
        let fault = with_columns(fault, source.text, &request, source.dimension);
        let mut tries = (MAX_TRIED_BYTES / source.text.len().max(1)).max(2);
        let mut commands = Vec::new();
        for guess in guesses(source, &request).into_iter().filter(|_| !source.command.is_empty()) {
            commands.extend(
                tried(source, guess, &mut tries).filter(|command| !commands.contains(command)),
            );
        }
        commands
            .into_iter()
            .take(MAX_COMMANDS)
            .fold(fault, |fault, command| fault.with_sentence(command))
    })
}

/// Adds the columns that were found, and how each was taken.
pub(super) fn with_columns(
    fault: Error,
    text: &str,
    request: &Request,
    dimension: Option<usize>,
) -> Error {
    let Ok((header, others)) = headers(text, request) else { return fault };
    let mut tables = Vec::from_iter(
        others.iter().filter(|_| request.line.is_none()).take(MAX_COMMANDS - 1).chain([&header]),
    );
    tables.sort_by_key(|header| header.line);
    tables.into_iter().fold(fault, |fault, Header { headings, line, is_written, .. }| {
        let columns = Columns::of(headings, request, dimension);
        let taken = |(column, heading): (usize, &Heading)| {
            let role =
                columns.as_ref().map_or(heading.role(), |columns| role_among(columns, column));
            let role = match role {
                Some(Role::Side(_)) => "a side",
                Some(Role::Sizes) => "the sides",
                Some(Role::Count) => "the count",
                Some(Role::Value) => "the value",
                Some(Role::Name) => "the name",
                Some(Role::Switch) => "on or off",
                None if heading.text.is_empty() && *is_written => return None,
                None => "not used",
            };
            Some(format!("{} ({role})", heading.name_at(column)))
        };
        let listed =
            Vec::from_iter(headings.iter().enumerate().filter_map(taken).take(MAX_LISTED_COLUMNS))
                .join(", ");
        fault.with_sentence(format_args!(
            "The columns in line {} are {listed}",
            line + usize::from(!is_written)
        ))
    })
}

fn role_among(columns: &Columns, column: usize) -> Option<Role> {
    let single = columns.singles().iter().position(|&single| single == Some(column));
    single
        .map(|place| SINGLE_ROLES[place].1)
        .or(columns.sides.contains(&column).then_some(Role::Side(0)))
}

/// The command for a request, if it reads boxes once the lines that fail are left out.
fn tried(source: &Source, mut request: Request, tries: &mut usize) -> Option<String> {
    loop {
        *tries = tries.checked_sub(1)?;
        match Boxes::read(source, &request, &[]) {
            Ok(Boxes { instance, .. }) if instance.items.is_empty() => return None,
            Ok(Boxes { instance, .. }) => {
                return Some(source.remedy(&request.to_string(), &instance));
            }
            Err(fault) => {
                let is_new = |line: &usize| {
                    !request.skipped_lines.contains(line)
                        && request.skipped_lines.len() < MAX_SKIPPED_LINES
                };
                request.skipped_lines.push(fault.line().filter(is_new)?);
            }
        }
    }
}

/// Guesses the likeliest columns of each table in the text, and the same without count or value.
fn guesses(source: &Source, request: &Request) -> Vec<Request> {
    let Ok((header, mut tables)) =
        headers(source.text, request).or_else(|_| headers(source.text, &Request::default()))
    else {
        return Vec::new();
    };
    tables.push(header.clone());
    tables.sort_by_key(|header| header.line);
    let mut guesses = Vec::new();
    for header in tables
        .iter()
        .filter(|table| request.line.is_none() || table.line == header.line)
        .take(MAX_COMMANDS)
    {
        let line = (header.is_written && (tables.len() > 1 || request.line.is_some()))
            .then_some(header.line);
        let mut guess =
            Request { line, skipped_lines: request.skipped_lines.clone(), ..Request::default() };
        let table = loop {
            match rows_under(header, &tables, source.text, &guess) {
                Ok(table) => break Some(table),
                Err(fault) => {
                    match fault.line().filter(|_| guess.skipped_lines.len() < MAX_SKIPPED_LINES) {
                        Some(line) => guess.skipped_lines.push(line),
                        None => break None,
                    }
                }
            }
        };
        let Some(table) = table else { continue };
        let Columns { sides, count, value, name, .. } =
            likely_columns(&table, request, source.dimension);
        let entry = |column: usize| entry_for(&table.header, column);
        guess.sides = sides.into_iter().map(entry).collect();
        guess.singles = [count.map(entry), value.map(entry), name.map(entry), None];
        let without = |place: usize| {
            let mut fewer = guess.clone();
            fewer.singles[place].replace(String::new()).map(|_| fewer)
        };
        let fallbacks = [without(1), without(0)].into_iter().flatten();
        // Leaving a column out is worth showing only where its cells are at fault.
        let is_sound = Boxes::read(source, &guess, &[]).is_ok();
        guesses.extend(
            std::iter::once(guess.clone()).chain(
                fallbacks.filter(|fewer| !is_sound && Boxes::read(source, fewer, &[]).is_ok()),
            ),
        );
    }
    guesses
}

/// Unlike [`Columns::of`] this guesses: it takes the first of two like headings, and unknown columns of numbers.
fn likely_columns(table: &Table, request: &Request, dimension: Option<usize>) -> Columns {
    let headings = &table.header;
    let numeric = numeric_columns(table);
    let axes =
        |column: usize| table.rows.first().map_or(1, |row| split_sizes(row.text(column)).len());
    let is_whole = |columns: &Columns| {
        dimension.is_none_or(|walls| {
            walls == columns.sides.iter().map(|&column| axes(column)).sum::<usize>()
        })
    };
    if let Some(columns) = Columns::of(headings, request, dimension).ok().filter(is_whole) {
        return columns;
    }
    let first = |role| (0..headings.len()).find(|&column| headings[column].role() == Some(role));
    let is_unknown = |&column: &usize| {
        let heading = &headings[column];
        heading.role().is_none()
            && !heading.is_label()
            && unmodelled(&heading.name).is_none()
            && !counts_rows(table, column)
    };
    let named = Vec::from_iter((0..4).filter_map(|axis| first(Role::Side(axis))));
    let mut unknown = numeric.iter().copied().filter(is_unknown);
    let mut sides = match numeric.iter().copied().find(|&column| axes(column) > 1) {
        Some(sizes) => vec![sizes],
        None => named
            .iter()
            .copied()
            .chain(&mut unknown)
            .take(dimension.unwrap_or(named.len().max(2)))
            .collect(),
    };
    if sides.len() > named.len() {
        sides.sort_unstable();
    }
    let is_unnamed = headings.iter().all(|heading| heading.role().is_none());
    let unnamed_count = unknown.find(|column| is_unnamed && !sides.contains(column));
    let text = (0..headings.len()).find(|column| is_unnamed && !numeric.contains(column));
    Columns {
        sides,
        count: first(Role::Count).or(unnamed_count),
        value: first(Role::Value),
        name: first(Role::Name).or(text),
        switch: None,
    }
}
