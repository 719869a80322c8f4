//! The list of formats, and the choice among them by content and file name.

use super::numbers::{self, KNOWN, Layout, uncommented};
use super::table;
use super::{Reading, Source, json, minizinc_data, native, or_datasets, packingsolver};
use crate::model::error::{Result, refuse, unknown_name};

type Read = fn(&Source) -> Result<Reading>;

const STRUCTURED: [(&str, Read); 5] = [
    ("json", native::read),
    ("or-datasets", or_datasets::read),
    ("csv", table::read),
    ("packingsolver", packingsolver::read),
    ("dzn", minizinc_data::read),
];

pub(crate) fn format_names() -> Vec<&'static str> {
    STRUCTURED.iter().map(|&(known, _)| known).chain(KNOWN.iter().map(|known| known.name)).collect()
}

pub(super) fn read(source: &Source, format: Option<&str>, layout: Option<&str>) -> Result<Reading> {
    let by_layout = |layout: Layout| Ok(Reading::of_all(numbers::read(source, &layout)?, None));
    if let Some(text) = layout {
        let layout = Layout::parse(text)?;
        return by_layout(
            KNOWN
                .iter()
                .find(|known| known.text == layout.text)
                .map_or(Ok(layout), |known| known.layout())?,
        );
    }
    if format.is_none() && is_formula(source.text) {
        refuse!(
            "this is a formula in DIMACS, not boxes; `packclass digcp check` and `digcp reduce` take it"
        );
    }
    let Some(name) = format.or_else(|| structured_format(source)) else {
        // Rows that are all alike, with nothing above them, are a table with no header.
        return numbers::detect(source).or_else(|fault| {
            if table::is_plain_grid(source.text) { table::read(source) } else { Err(fault) }
        });
    };
    let name = if name == "native" { "json" } else { name };
    if let Some(known) = KNOWN.iter().find(|known| known.name.eq_ignore_ascii_case(name)) {
        return by_layout(known.layout()?);
    }
    let found = STRUCTURED.iter().find(|&&(known, _)| known.eq_ignore_ascii_case(name));
    found.ok_or_else(|| unknown_name("format", name, &format_names()))?.1(source)
}

pub(crate) fn is_formula(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['c', 'C', '#']));
    lines.next().is_some_and(|line| line.to_lowercase().split_whitespace().take(2).eq(["p", "cnf"]))
}

/// Whether the text is mostly words, as notes about a suite are, and no damaged instance is.
pub(crate) fn is_prose(text: &str) -> bool {
    let letters = text.matches(char::is_alphabetic).count();
    let digits = text.matches(char::is_numeric).count();
    letters > 4 * digits && !text.trim_start().starts_with(['{', '[']) && !table::has_header(text)
}

fn structured_format(source: &Source) -> Option<&'static str> {
    let extension = source.path.extension().unwrap_or_default().to_ascii_lowercase();
    let first = source.text.lines().map(uncommented).find(|line| !line.is_empty()).unwrap_or("");
    let is_table = || source.columns.is_some() || table::has_header(source.text);
    if minizinc_data::is_data(source) {
        return Some("dzn");
    }
    if first.starts_with('{')
        || first.starts_with("/*")
        || (extension == "json" || first.starts_with('[')) && !is_table()
    {
        let has_key = |key: &str| source.text.contains(&format!("\"{key}\""));
        let top_level = |document: String| {
            json::Json::parse(&document)
                .and_then(|root| root.object())
                .ok()
                .map(|root| root.get("items").is_none())
        };
        let foreign = (has_key("Objects") || has_key("ItemTypes") || has_key("Items"))
            && json::prepare(source.text).ok().and_then(top_level) != Some(false);
        return Some(if foreign { "or-datasets" } else { "json" });
    }
    if packingsolver::bins_file(source.path).is_some() {
        return Some("packingsolver");
    }
    (extension == "csv" || extension == "tsv" || is_table()).then_some("csv")
}
