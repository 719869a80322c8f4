//! Instances as native JSON, `ins2d` and CSV, and CSV cells that stay text.

use std::borrow::Cow;

use crate::model::error::{Error, Result, refuse};
use crate::model::{Instance, Item, Number};

/// One item a line.
pub(crate) fn native(instance: &Instance) -> Result<String> {
    let head = serde_json::to_string(&Instance { items: Vec::new(), ..instance.clone() })?;
    let items = instance.items.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
    Ok(format!("{}\n  {}\n]}}\n", head.trim_end_matches("]}"), items.join(",\n  ")))
}

pub(crate) fn ins2d(instance: &Instance) -> Result<String> {
    let [Some(width), height] = &instance.container[..] else {
        refuse!("ins2d holds two dimensions, not {}", instance.dimension());
    };
    let height = height.as_ref().map_or("-1".into(), Number::to_string);
    let line = |(id, item): (usize, &Item)| {
        format!(
            "{id} {} {} {count} {count} {}\n",
            item.size[0],
            item.size[1],
            item.worth(),
            count = item.count
        )
    };
    Ok(format!(
        "{}\n{width} {height}\n{}",
        instance.items.len(),
        (1..).zip(&instance.items).map(line).collect::<String>()
    ))
}

/// The boxes only: a table has no place for the container.
pub(crate) fn spreadsheet(instance: &Instance) -> Result<String> {
    let sides: Vec<String> = match ["width", "height", "depth"].get(..instance.dimension()) {
        Some(names) => names.iter().map(|name| name.to_string()).collect(),
        None => (1..=instance.dimension()).map(|axis| format!("size{axis}")).collect(),
    };
    let row = |name: String, sides: Vec<String>, count: String, value: String| {
        [vec![name], sides, vec![count, value]].concat()
    };
    let item = |item: &Item| {
        let sides = item.size.iter().map(Number::to_string);
        let value = item.value.as_ref().map(Number::to_string);
        row(
            item.name.clone().unwrap_or_default(),
            sides.collect(),
            item.count.to_string(),
            value.unwrap_or_default(),
        )
    };
    csv_text(
        std::iter::once(row("name".into(), sides, "count".into(), "value".into()))
            .chain(instance.items.iter().map(item)),
    )
}

/// CSV in which no cell is a formula to a spreadsheet.
pub(crate) fn csv_text<R: IntoIterator<Item: AsRef<str>>>(
    rows: impl IntoIterator<Item = R>,
) -> Result<String> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(row.into_iter().map(|cell| guarded(cell.as_ref()).into_owned()))
            .map_err(Error::input)?;
    }
    String::from_utf8(writer.into_inner().map_err(Error::input)?).map_err(Error::input)
}

/// Whether a spreadsheet would compute the cell, or our own reader skip it as a comment.
fn needs_guard(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['\'', ' ']);
    cell.starts_with(['=', '+', '-', '@', '#', '\t', '\r']) || cell.starts_with("//")
}

fn guarded(cell: &str) -> Cow<'_, str> {
    if needs_guard(cell) { format!("'{cell}").into() } else { cell.into() }
}

pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}
