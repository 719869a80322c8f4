//! What a format's reader is given, and what it gives back.

use std::path::Path;

use super::marks::Marks;
use crate::model::error::Result;
use crate::model::{Instance, Problem};

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub path: &'a Path,
    /// The problem asked for: it decides which counts and sides are read.
    pub problem: Option<Problem>,
    /// The columns, as `--columns` gives them.
    pub columns: Option<&'a str>,
    /// The number of sides of a container that the user has given.
    pub dimension: Option<usize>,
    /// Whether the file's own flags for turning take effect.
    pub obeys_flags: bool,
    /// Whether all containers of the file are wanted, as types.
    pub reads_types: bool,
    /// Whether there may be a capacity, and whether the file's own is wanted.
    pub reads_weights: bool,
    pub reads_capacity: bool,
    pub reads_least_counts: bool,
    /// The unit of the table that `--containers` names, if it states one.
    pub container_unit: Option<&'static str>,
    /// Whether boxes may turn with their last side kept upright.
    pub keeps_upright: bool,
    /// If the text is that of a workbook's sheet.
    pub marks: Option<&'a Marks>,
    /// The command that reads this file, without `--columns`.
    pub command: &'a str,
}

pub(super) struct Reading {
    /// One that is damaged does not keep the others from being used.
    pub instances: Vec<Result<Instance>>,
    /// What the reader chose, if it had to.
    pub choice: Option<String>,
    /// The names of the instances, if they are a workbook's sheets.
    pub names: Vec<String>,
}

impl Reading {
    pub fn of(instance: Instance, choice: String) -> Self {
        Self::of_all(vec![Ok(instance)], Some(choice))
    }

    pub fn of_all(instances: Vec<Result<Instance>>, choice: Option<String>) -> Self {
        Self { instances, choice, names: Vec::new() }
    }
}

impl Source<'_> {
    /// The sentence that ends a refusal. `columns` must hold nothing that a shell expands.
    pub fn remedy(&self, columns: &str, instance: &Instance) -> String {
        let (start, container) = match (self.dimension, instance.dimension()) {
            (None, 0) => (
                "With your own container, this",
                format!(" --container {}", example_container(instance)),
            ),
            _ => ("This", String::new()),
        };
        format!(
            "{start} reads {} box(es): {}{container} --columns \"{columns}\"",
            instance.boxes(),
            self.command
        )
    }
}

/// A container for a message, with as many sides as the boxes have.
pub(super) fn example_container(instance: &Instance) -> String {
    let sides = ["10", "8", "6"].into_iter().cycle();
    Vec::from_iter(sides.take(instance.items.first().map_or(2, |item| item.size.len()))).join("x")
}
