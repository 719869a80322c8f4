//! Known answers, as a suite's `expected.csv` holds them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Question;
use crate::format::table::{Row, Table};
use crate::format::{files, write};
use crate::model::error::{Error, InFile, Result, unknown_name};
use crate::model::{Number, Status};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Expected {
    pub status: Status,
    pub objective: Option<Number>,
    /// The time that its source reports.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub published_s: Option<f64>,
    /// Whether it comes from a run of one's own, and from no publication.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_own: bool,
}

impl Expected {
    /// An optimum says nothing about a decision, and a decision nothing about an optimum.
    pub(super) fn applies_to(&self, question: Question) -> bool {
        let decides = question.optimisation().is_none();
        decides == self.objective.is_none() || (!decides && self.status == Status::Infeasible)
    }
}

/// Reads the known answers, by the name of the instance.
pub(super) fn read(path: &Path) -> Result<BTreeMap<String, Expected>> {
    parse(&files::read_text(path)?).in_file(path)
}

fn parse(text: &str) -> Result<BTreeMap<String, Expected>> {
    let table = Table::read(text, |heading| {
        ["instance", "status", "objective"].contains(&heading.name.as_str()).into()
    })?;
    let (Some(instance), Some(status)) = (table.column(&["instance"])?, table.column(&["status"])?)
    else {
        return Err(
            Error::input("the header needs `instance` and `status`").at_line(table.header_line)
        );
    };
    let objective = table.column(&["objective"])?;
    let published = table.column(&["publisheds"])?;
    let source = table.column(&["source"]).ok().flatten();
    let entry = |row: &Row| {
        let name = row.text(status).to_lowercase();
        let statuses = [Status::Feasible, Status::Infeasible, Status::Optimal, Status::Unknown];
        let unknown = || {
            unknown_name("status", &name, &statuses.map(|status| status.to_string()))
                .at_line(row.line)
        };
        let number =
            |column: Option<usize>| match column.filter(|&column| !row.text(column).is_empty()) {
                Some(column) => row.number(column, &table, table.notation(&[])),
                None => Ok(None),
            };
        let known = Expected {
            status: statuses
                .into_iter()
                .find(|status| status.to_string() == name)
                .ok_or_else(unknown)?,
            objective: number(objective)?,
            // A table of times may say "TL" or "-" there.
            published_s: number(published).ok().flatten().map(|seconds| seconds.to_f64()),
            is_own: source.is_some_and(|column| {
                ["own ", "packclass"]
                    .iter()
                    .any(|start| row.text(column).to_lowercase().starts_with(start))
            }),
        };
        Ok((write::unguarded(row.text(instance)).to_owned(), known))
    };
    table.rows.iter().map(entry).collect()
}
