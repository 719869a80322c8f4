//! A table of boxes, as saved from a spreadsheet.

use super::request::Request;
use super::selected::Selected;
use super::turns;
use crate::format::{MINIMUM_COUNTS, Source, WEIGHTS, unmodelled};
use crate::model::error::{Error, Result};
use crate::model::{Instance, Item, Problem};

pub(in crate::format) struct Boxes {
    /// The boxes, as an instance with no container.
    pub instance: Instance,
    pub choice: String,
    pub has_turn_flags: bool,
}

impl Boxes {
    /// The columns named in `handled` are the caller's business.
    pub(super) fn read(source: &Source, request: &Request, handled: &[&str]) -> Result<Self> {
        let mut selected = Selected::new(source.text, request, source.dimension, source.marks)?;
        fits_container(&selected, source)
            .map_err(|fault| fault.at_line(selected.table.header_line))?;
        let column = |is_read: bool, what, plain| {
            Ok::<_, Error>(
                is_read.then(|| column_for(&selected, what, plain)).transpose()?.flatten(),
            )
        };
        let weight = column(source.reads_weights, WEIGHTS, "weight")?;
        let least = column(source.reads_least_counts, MINIMUM_COUNTS, "mincount")?;
        selected.check_cells(&Vec::from_iter(weight.into_iter().chain(least)))?;
        let Selected { table, columns, sides, unit, .. } = &selected;
        let notation_with = |column: Option<usize>| {
            table.notation(&Vec::from_iter(sides.iter().copied().chain(column)))
        };
        let notation = notation_with(columns.value);
        let weight_notation = notation_with(weight);
        let mut instance = Instance::without_container(Vec::new());
        for row in &table.rows {
            let number = |column: Option<usize>, notation| {
                column.map_or(Ok(None), |column| row.number(column, table, notation))
            };
            let count = |column: Option<usize>| {
                column.map_or(Ok(None), |column| row.count(column, table, notation))
            };
            let item = Item {
                weight: number(weight, weight_notation)?.unwrap_or_default(),
                min_count: count(least)?.unwrap_or(0),
                count: count(columns.count)?.unwrap_or(1),
                value: number(columns.value, notation)?,
                name: selected.name_in(row),
                ..Item::new(selected.size_in(row, notation)?)
            };
            item.validate().map_err(|fault| fault.at_line(row.line))?;
            instance.items.push(item);
        }
        let flags = turns::apply(table, source.obeys_flags, &mut instance)?;
        let known = (0..table.header.len())
            .filter(|&column| handled.contains(&table.header[column].name.as_str()));
        let numbers =
            Vec::from_iter([columns.count, columns.value, weight, least].into_iter().flatten());
        selected.warn(&numbers, &Vec::from_iter(known.chain(flags)), &mut instance);
        let says_upright = |column| {
            source.obeys_flags
                && table.rows.iter().any(|row| row.text(column).eq_ignore_ascii_case("upright"))
        };
        let tipping = (source.keeps_upright || flags.is_some_and(says_upright))
            .then(|| selected.tipping_warning(request));
        instance.warnings.extend(tipping.flatten());
        if instance.items.is_empty() {
            instance.warn(format!(
                "the table has no rows to pack under its header in line {}",
                table.header_line
            ));
        }
        let mut choice = columns.describe(&table.header)
            + &unit.map(|unit| format!(", in {unit}")).unwrap_or_default();
        for (role, column) in [("weight", weight), ("least count", least)] {
            choice
                .extend(column.map(|column| format!(", the {role} {}", table.column_name(column))));
        }
        Ok(Self { instance, choice, has_turn_flags: flags.is_some() })
    }
}

fn fits_container(Selected { table, sides, unit, .. }: &Selected, source: &Source) -> Result<()> {
    if let Some((boxes, containers)) = unit
        .zip(source.container_unit)
        .filter(|&(of_boxes, of_containers)| of_boxes != of_containers)
    {
        return Err(Error::input(format!(
            "the boxes are in {boxes}, but the containers in {containers}; give all sides in one unit"
        )));
    }
    // A strip may be given without its height.
    let fits = |&walls: &usize| {
        walls == sides.len()
            || (source.problem == Some(Problem::Strip)
                && walls.abs_diff(sides.len()) == 1
                && (walls < sides.len() || walls == 2))
    };
    match source.dimension.filter(|walls| !fits(walls) && !table.rows.is_empty()) {
        Some(walls) => Err(Error::input(format!(
            "the columns give a box {} side(s), but the container has {walls}",
            sides.len()
        ))),
        None => Ok(()),
    }
}

/// The column that asks for `what`. Of several, the one with the `plain` name.
fn column_for(selected: &Selected, what: &str, plain: &str) -> Result<Option<usize>> {
    let table = &selected.table;
    let asks = |&column: &usize| {
        !selected.is_used(column) && unmodelled(&table.header[column].name) == Some(what)
    };
    let is_of_one_box = |&column: &usize| {
        !["total", "max", "above"].iter().any(|word| table.header[column].name.contains(word))
    };
    let found = Vec::from_iter((0..table.header.len()).filter(asks).filter(is_of_one_box));
    match (found.iter().find(|&&column| table.header[column].name == plain), &found[..]) {
        (None, [first, second, ..]) => {
            let [first, second] = [first, second].map(|&column| table.column_name(column));
            Err(Error::input(format!("the columns {first} and {second} mean the same; rename one"))
                .at_line(table.header_line))
        }
        (named, _) => Ok(named.or(found.first()).copied()),
    }
}
