//! The result of a solve, as `solve --json` prints it.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::{Instance, Number, Problem};
use crate::support::budget::{Stop, StoppedBy};

/// What is known about an instance after a search.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a packing. If there is an objective, it is not proved best.
    Feasible,
    /// There is no packing.
    Infeasible,
    /// The packing is proved best.
    Optimal,
    /// A limit came first.
    #[default]
    Unknown,
}

impl Status {
    pub(crate) fn has_packing(self) -> bool {
        matches!(self, Self::Feasible | Self::Optimal)
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The place of one copy of an item.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The index into the instance's items, from 0.
    pub item: usize,
    /// The corner nearest the origin, in the units of the instance.
    pub position: Vec<Number>,
    /// The box's sides as placed, if it is turned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<Vec<Number>>,
    /// The container, from 0. Only bin packing has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bin: Option<usize>,
    /// The index of its container's type among the instance's `containers`, if it has those.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "lenient")]
    pub bin_type: Option<usize>,
}

impl Placement {
    /// A placement in the only container.
    pub fn new(item: usize, position: Vec<Number>) -> Self {
        Self { item, position, size: None, bin: None, bin_type: None }
    }

    /// The box's sides as placed. The item must exist.
    pub(crate) fn sides<'a>(&'a self, instance: &'a Instance) -> &'a [Number] {
        self.size.as_ref().unwrap_or(&instance.items[self.item].size)
    }
}

/// One cut through a piece that earlier cuts have left.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GuillotineCut {
    /// The container, from 0. Only bin packing has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bin: Option<usize>,
    /// The axis that it lies across.
    pub axis: usize,
    /// The cut runs from this corner, the one nearest the origin, to the opposite one. On `axis` they are the gap
    /// apart, or less at the edge of the piece. On the other axes they are the piece's.
    pub from: Vec<Number>,
    /// See `from`.
    pub to: Vec<Number>,
}

/// Named counts of a search. Names that end in `_us` are times, in microseconds; all others
/// repeat exactly under the same seed on one thread.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Stats(BTreeMap<String, u64>);

impl Stats {
    /// The count of this name, if the search kept one.
    pub fn get(&self, name: &str) -> Option<u64> {
        self.0.get(name).copied()
    }

    /// All counts, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.iter().map(|(name, &count)| (name.as_str(), count))
    }

    /// `depth` is a maximum; every other count is a sum.
    pub(crate) fn add(&mut self, name: &str, count: u64) {
        match self.0.get_mut(name) {
            Some(most) if name.ends_with("depth") => *most = count.max(*most),
            Some(total) => *total = total.saturating_add(count),
            None => drop(self.0.insert(name.to_owned(), count)),
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.iter().for_each(|(name, count)| self.add(name, count));
    }
}

/// Other programs' statistics may be anything; only the counts among them are kept.
impl<'de> Deserialize<'de> for Stats {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        let entries = value.as_object().into_iter().flatten();
        Ok(Self(
            entries.filter_map(|(name, value)| Some((name.clone(), value.as_u64()?))).collect(),
        ))
    }
}

/// One graph per axis, on the entries of a result's placements.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClassGraphs {
    /// The pairs that overlap on each axis.
    pub edges: Vec<Vec<(usize, usize)>>,
}

/// The state of an optimisation after its objective or its bound has improved.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Improvement {
    pub seconds: f64,
    pub objective: Number,
    pub bound: Number,
}

impl Improvement {
    /// Past the hundredth, a step replaces the last if less than 5 % more time has passed since the one before.
    pub(crate) fn append_to(self, history: &mut Vec<Self>) {
        if history.len() >= 100 && self.seconds < 1.05 * history[history.len() - 2].seconds {
            history.pop();
        }
        history.push(self);
    }
}

/// Other programs may use the same key for something else, which is then left out.
fn lenient<'de, D: serde::Deserializer<'de>, T: serde::de::DeserializeOwned + Default>(
    deserializer: D,
) -> Result<T, D::Error> {
    let text = Box::<serde_json::value::RawValue>::deserialize(deserializer)?;
    Ok(serde_json::from_str(text.get()).unwrap_or_default())
}

/// The result of a search.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known.
    pub status: Status,
    /// The problem that was solved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem: Option<Problem>,
    /// The height, number of bins, cost, value or volume of the packing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Number>,
    /// No packing is better than this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<Number>,
    /// Why the search ended early, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The kind of that reason.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "lenient")]
    pub stopped_by: Option<StoppedBy>,
    /// The wall time of the search.
    #[serde(default)]
    pub seconds: f64,
    /// The type of each bin, if the instance has `containers`.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "lenient")]
    pub bins: Vec<usize>,
    /// The container that [`Problem::Enclose`] has found.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "lenient")]
    pub container: Option<Vec<Number>>,
    /// One placement for each packed copy.
    #[serde(default)]
    pub placements: Vec<Placement>,
    /// The cuts that free the boxes under `guillotine`, in an order in which they can be made.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "lenient")]
    pub cuts: Vec<GuillotineCut>,
    /// The packing class behind a feasible decision by `sat` or `bnb`.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "lenient")]
    pub class: Option<ClassGraphs>,
    /// The objective and the bound over time, thinned to a few hundred steps.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "lenient")]
    pub improvements: Vec<Improvement>,
    /// The counts of the search.
    #[serde(default)]
    pub stats: Stats,
    /// What the input asked for that is not modelled.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What the run's extensions have switched off, and which of them are side constraints.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "lenient")]
    pub notes: Vec<String>,
}

impl Outcome {
    /// Reads a result, in which `bins` alone may give the types.
    pub(crate) fn parse(json: &str) -> serde_json::Result<Self> {
        serde_json::from_str(json).map(Self::with_bin_types)
    }

    /// Gives each placement without one the type of its bin.
    pub(crate) fn with_bin_types(mut self) -> Self {
        for at in &mut self.placements {
            at.bin_type = at.bin_type.or(self.bins.get(at.bin.unwrap_or(0)).copied());
        }
        self
    }

    /// A search that has met a bug is a failed check.
    pub(crate) fn unless_bug(self) -> Result<Self> {
        match self.stopped_by {
            Some(StoppedBy::Bug) => Err(Error::check(self.reason.unwrap_or_default())),
            _ => Ok(self),
        }
    }

    /// Marks the outcome as that of a search which `stop` has ended.
    pub(crate) fn stopped(self, stop: &Stop) -> Self {
        Self { reason: Some(stop.to_string()), stopped_by: Some(stop.kind()), ..self }
    }
}
