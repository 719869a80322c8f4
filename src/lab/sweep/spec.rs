//! The sweep spec as the user writes it.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::model::error::{Error, Result, refuse};
use crate::model::limits;

pub(super) use crate::format::spec_file::place;

/// Each key with one value, or a list of them that spans a grid.
pub(super) type Grid = BTreeMap<String, toml::Value>;
pub(super) use crate::model::Settings;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Spec {
    pub name: Option<String>,
    pub time_limit: Option<Spanned<f64>>,
    pub wall_limit: Option<Spanned<f64>>,
    pub work_limit: Option<u64>,
    #[serde(alias = "memory_limit")]
    pub memory_limit_mb: Option<std::num::NonZeroU32>,
    pub seeds: Option<Spanned<Vec<u64>>>,
    #[serde(default)]
    pub certify: bool,
    #[serde(default)]
    pub clock: Clock,
    #[serde(default)]
    pub slurm: super::Cluster,
    #[serde(default)]
    pub suite: Vec<Spanned<SuiteSpec>>,
    #[serde(default)]
    pub solver: Vec<Spanned<SolverSpec>>,
    // These are the report's.
    #[serde(rename = "labels")]
    _labels: Option<IgnoredAny>,
    #[serde(rename = "style")]
    _style: Option<IgnoredAny>,
    #[serde(rename = "figure")]
    _figure: Option<IgnoredAny>,
    #[serde(rename = "table")]
    _table: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SuiteSpec {
    pub name: Option<String>,
    pub problem: Option<String>,
    pub path: Option<String>,
    pub format: Option<String>,
    pub container: Option<String>,
    pub containers: Option<String>,
    pub capacity: Option<toml::Value>,
    #[serde(default)]
    pub min_counts: bool,
    #[serde(default)]
    pub guillotine: bool,
    pub layout: Option<String>,
    pub columns: Option<String>,
    pub rotate: Option<String>,
    pub gap: Option<toml::Value>,
    pub expected: Option<String>,
    pub every: Option<std::num::NonZeroUsize>,
    pub generator: Option<String>,
    #[serde(default)]
    pub parameters: Grid,
    pub count: Option<usize>,
    pub seed: Option<u64>,
}

impl SuiteSpec {
    pub fn name(&self) -> String {
        self.name
            .as_ref()
            .or(self.path.as_ref())
            .or(self.generator.as_ref())
            .cloned()
            .unwrap_or_default()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SolverSpec {
    pub name: Option<String>,
    pub engine: Option<String>,
    pub command: Option<Vec<String>>,
    #[serde(default, deserialize_with = "with_dotted_names")]
    pub options: Grid,
    /// The file on a command's standard input. `true` is the instance.
    pub stdin: Option<toml::Value>,
    pub threads: Option<usize>,
    pub encoding: Option<String>,
    pub certify: Option<bool>,
    pub clock: Option<Clock>,
    pub encoder: Option<Vec<String>>,
    pub decoder: Option<Vec<String>>,
}

pub(super) fn within_run_limit(runs: u128) -> Result<()> {
    if runs > limits::SWEEP_RUNS as u128 {
        refuse!(
            "at least {runs} runs are past the limit of {} runs in a sweep",
            limits::SWEEP_RUNS
        );
    }
    Ok(())
}

pub(super) fn grid_size(grid: &Grid) -> u128 {
    grid.values()
        .map(|value| value.as_array().map_or(1, Vec::len) as u128)
        .fold(1, u128::saturating_mul)
}

/// TOML reads `solver.restart = 0` as a table within the table, where the option has the whole name.
fn with_dotted_names<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Grid, D::Error> {
    let mut grid = Grid::new();
    for (key, value) in Grid::deserialize(input)? {
        match value {
            toml::Value::Table(members) if !members.is_empty() => {
                grid.extend(
                    members.into_iter().map(|(rest, value)| (format!("{key}.{rest}"), value)),
                );
            }
            value => drop(grid.insert(key, value)),
        }
    }
    Ok(grid)
}

/// Every combination of the grid's values.
pub(super) fn expand(grid: &Grid) -> Result<Vec<Settings>> {
    let mut combinations = vec![Settings::new()];
    for (key, entry) in grid {
        let text = |value: &toml::Value| match value {
            toml::Value::String(text) => Ok(text.clone()),
            toml::Value::Integer(_) | toml::Value::Float(_) | toml::Value::Boolean(_) => {
                Ok(value.to_string())
            }
            _ => Err(Error::input(format!("`{key}` takes a value or a list of values"))),
        };
        let values = entry
            .as_array()
            .map_or(std::slice::from_ref(entry), Vec::as_slice)
            .iter()
            .map(text)
            .collect::<Result<Vec<_>>>()?;
        if values.is_empty() {
            refuse!("the list of `{key}` is empty");
        }
        let extended = |settings: &Settings, value: &String| {
            [&settings[..], &[(key.clone(), value.clone())]].concat()
        };
        combinations = combinations
            .iter()
            .flat_map(|settings| values.iter().map(move |value| extended(settings, value)))
            .collect();
    }
    Ok(combinations)
}

/// Which time the report uses.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Clock {
    /// The wall time of the whole process.
    #[default]
    Wall,
    /// The processor time of all threads and descendants. The limit counts it too.
    Cpu,
    /// The result's own `seconds`, which leaves out the start of an interpreter.
    Reported,
}
