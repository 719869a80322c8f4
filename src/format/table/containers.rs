//! A table of container types.

use super::refusal::with_columns;
use super::request::Request;
use super::rows::Row;
use super::selected::Selected;
use crate::format::counts::whole_number;
use crate::format::marks::Marks;
use crate::model::error::{Result, refuse};
use crate::model::{ContainerType, Instance};

const COST: [&str; 2] = ["cost", "price"];
const STOCK: [&str; 2] = ["stock", "available"];
const CAPACITY: [&str; 5] = ["capacity", "maximumweight", "maxweight", "maxload", "payload"];

pub(in crate::format) struct Containers {
    /// The types, as an instance with no items.
    pub instance: Instance,
    pub choice: String,
    pub unit: Option<&'static str>,
}

impl Containers {
    /// `sides` are headings that `--columns` has given for the boxes. They name the axes here too, if this table has them.
    pub fn read(
        text: &str,
        marks: Option<&Marks>,
        sides: Option<&str>,
        dimension: Option<usize>,
    ) -> Result<Self> {
        let plain = Request::default();
        let selected = Selected::new(text, &Request::parse(sides)?, dimension, marks)
            .or_else(|_| Selected::new(text, &plain, dimension, marks));
        selected.and_then(Self::of).map_err(|fault| with_columns(fault, text, &plain, dimension))
    }

    fn of(mut selected: Selected) -> Result<Self> {
        let Selected { table, columns, .. } = &selected;

        let cost = table.column(&COST)?.or(columns.value);
        let capacity = table.column(&CAPACITY)?;
        let count = columns.count.or(table.column(&STOCK)?);
        let numbers = Vec::from_iter([cost, count, capacity].into_iter().flatten());
        selected.check_cells(&numbers)?;
        let Selected { table, columns, sides, unit, .. } = &selected;
        let notation =
            table.notation(&Vec::from_iter(sides.iter().copied().chain(cost).chain(capacity)));

        // PackingSolver writes -1 for a number that is not given.
        let number = |row: &Row, column: Option<usize>| match column
            .filter(|&column| !["", "-1"].contains(&row.text(column)))
        {
            Some(column) => row.number(column, table, notation),
            None => Ok(None),
        };
        let kind = |row: &Row| {
            let count = number(row, count)?
                .as_ref()
                .map(whole_number)
                .transpose()
                .map_err(|fault| fault.at_line(row.line))?;
            Ok(ContainerType {
                cost: number(row, cost)?,
                count,
                capacity: number(row, capacity)?,
                name: selected.name_in(row),
                size: selected.size_in(row, notation)?,
            })
        };

        let mut instance = Instance::with_containers(
            table.rows.iter().map(kind).collect::<Result<_>>()?,
            Vec::new(),
        );
        if instance.containers.is_empty() {
            refuse!("the table has no container");
        }
        selected.warn(&numbers, &[], &mut instance);
        let heading = |column: usize| table.column_name(column);

        let choice = format!(
            "{} container type(s) with the axes {}, {}, {}{}",
            instance.containers.len(),
            Vec::from_iter(columns.sides.iter().copied().map(heading)).join(" x "),
            cost.map_or("the volume as cost".into(), |column| format!(
                "the cost {}",
                heading(column)
            )),
            count.map_or("no limit of stock".into(), |column| format!(
                "the stock {}",
                heading(column)
            )),
            capacity
                .map(|column| format!(", the capacity {}", heading(column)))
                .unwrap_or_default(),
        );
        Ok(Self { instance, choice, unit: *unit })
    }
}
