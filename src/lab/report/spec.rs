//! What a report holds, as the user writes it. `docs/reports.md` describes the keys.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::style::{Inches, LegendPlace, Points, Style, Typeface};
use crate::format::{files, spec_file};
use crate::lab::sweep::{Plan, RunStatus};
use crate::model::error::{Error, InFile, Result, refuse, unknown_name};

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum FigureKind {
    #[default]
    Cactus,
    Profile,
    Scatter,
    Parameter,
    Feasible,
    Heatmap,
    Progress,
    Gap,
    Clauses,
    Prunes,
    Speedup,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum TableKind {
    #[default]
    Summary,
    Comparison,
    Instances,
    Gaps,
    Improved,
    Contribution,
    Differences,
}

/// A label's text, and perhaps what LaTeX gets in its place.
#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a text, or `{ text = \"...\", latex = '...' }`"
)]
pub(super) enum Label {
    Plain(String),
    Both { text: String, latex: String },
}

/// The kinds of entry differ in the keys that they use.
pub(super) trait Kind: Copy {
    fn uses(self, key: &str) -> bool;
}

impl Kind for FigureKind {
    fn uses(self, key: &str) -> bool {
        use FigureKind::*;
        match key {
            "rows" | "top" => false,
            "by" => self != Progress,
            "parameter" => matches!(self, Parameter | Feasible | Heatmap),
            "measure" => matches!(self, Cactus | Profile | Scatter | Parameter | Heatmap | Speedup),
            "virtual_best" => self == Cactus,
            "legend" => self != Heatmap,
            _ => true,
        }
    }
}

impl Kind for TableKind {
    fn uses(self, key: &str) -> bool {
        use TableKind::*;
        match key {
            "rows" => true,
            "top" => self == Differences,
            "by" => self != Improved,
            "measure" => !matches!(self, Gaps | Improved),
            "virtual_best" => matches!(self, Summary | Comparison),
            _ => false,
        }
    }
}

/// What any run, or the known answers, say of an instance.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Feasibility {
    Feasible,
    Infeasible,
    Undecided,
}

impl Feasibility {
    pub const ALL: [Self; 3] = [Self::Feasible, Self::Infeasible, Self::Undecided];

    pub fn name(self) -> &'static str {
        ["feasible", "infeasible", "undecided"][self as usize]
    }
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "expected a number or a list of numbers")]
pub(super) enum Levels {
    One(f64),
    Several(Vec<f64>),
}

impl Levels {
    pub fn contains(&self, value: f64) -> bool {
        match self {
            Self::One(level) => *level == value,
            Self::Several(levels) => levels.contains(&value),
        }
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct AxisSpec {
    pub label: Option<String>,
    pub log: Option<bool>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// One figure or table.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry<Kind> {
    pub name: String,
    pub kind: Kind,
    pub caption: Option<String>,
    pub solvers: Option<Vec<String>>,
    pub suites: Option<Vec<String>>,
    pub instances: Option<Vec<String>>,
    pub problem: Option<String>,
    pub status: Option<Vec<RunStatus>>,
    pub answer: Option<Feasibility>,
    #[serde(default)]
    pub parameters: BTreeMap<String, Levels>,
    pub measure: Option<String>,
    /// Along the horizontal axis.
    pub parameter: Option<String>,
    /// What tells rows or lines apart.
    pub by: Option<String>,
    pub rows: Option<std::num::NonZeroU32>,
    /// The instances that a table of differences lists.
    pub top: Option<std::num::NonZeroU32>,
    pub virtual_best: Option<bool>,
    pub width: Option<Inches>,
    pub height: Option<Inches>,
    pub font: Option<Typeface>,
    pub font_size: Option<Points>,
    pub legend: Option<LegendPlace>,
    #[serde(default)]
    pub x: AxisSpec,
    #[serde(default)]
    pub y: AxisSpec,
}

impl AxisSpec {
    fn is_given(&self) -> bool {
        self.label.is_some() || self.log.is_some() || self.min.is_some() || self.max.is_some()
    }
}

impl<K: Kind> Entry<K> {
    pub fn unused_keys(&self) -> impl Iterator<Item = String> {
        let keys = [
            ("measure", self.measure.is_some()),
            ("parameter", self.parameter.is_some()),
            ("by", self.by.is_some()),
            ("rows", self.rows.is_some()),
            ("top", self.top.is_some()),
            ("virtual_best", self.virtual_best.is_some()),
            ("width", self.width.is_some()),
            ("height", self.height.is_some()),
            ("font", self.font.is_some()),
            ("font_size", self.font_size.is_some()),
            ("legend", self.legend.is_some()),
            ("x", self.x.is_given()),
            ("y", self.y.is_given()),
        ];
        let unused = keys.into_iter().filter(|&(key, is_given)| is_given && !self.kind.uses(key));
        unused.map(|(key, _)| {
            format!("the entry `{}` is of a kind that does not use the key `{key}`", self.name)
        })
    }

    pub fn style(&self, common: &Style) -> Style {
        Style {
            width: self.width.unwrap_or(common.width),
            height: self.height.or(common.height),
            font: self.font.unwrap_or(common.font),
            font_size: self.font_size.unwrap_or(common.font_size),
            legend: self.legend.unwrap_or(common.legend),
        }
    }

    fn check(&self, plan: &Plan, taken: &mut HashSet<String>) -> Result<()> {
        if self.name.is_empty() || files::file_name(&self.name) != self.name || self.name == "index"
        {
            refuse!(
                "`name` is the stem of the files: letters, digits, `-` and `_`, and not `index`"
            );
        } else if !taken.insert(self.name.to_lowercase()) {
            refuse!("two entries are named `{}`", self.name);
        }
        let cases = || plan.instances.iter();
        let problems = Vec::from_iter(cases().map(|case| case.question.to_string()));
        let parameters = || cases().flat_map(|case| case.parameters.keys());
        all_known(
            "solver",
            self.solvers.iter().flatten(),
            plan.solvers.iter().map(|solver| &solver.name),
        )?;
        all_known("suite", self.suites.iter().flatten(), cases().map(|case| &case.suite))?;
        all_known("instance", self.instances.iter().flatten(), cases().map(|case| &case.name))?;
        all_known("problem", self.problem.iter(), problems.iter())?;
        all_known("parameter", self.parameters.keys().chain(&self.parameter), parameters())?;
        all_known("grouping", self.by.iter(), parameters().chain(&GROUPINGS.map(String::from)))
    }
}

/// What `by` takes, beside the generators' parameters.
const GROUPINGS: [&str; 3] = ["answer", "class", "suite"];

fn all_known<'a>(
    what: &str,
    mut names: impl Iterator<Item = &'a String>,
    known: impl Iterator<Item = &'a String>,
) -> Result<()> {
    let known = std::collections::BTreeSet::from_iter(known);
    let Some(name) = names.find(|name| !known.contains(name)) else { return Ok(()) };
    let mut nearest = Vec::from_iter(known);
    nearest.sort_by_cached_key(|other| strsim::damerau_levenshtein(name, other));
    Err(unknown_name(what, name, &nearest[..nearest.len().min(20)]))
}

/// The report's part of a sweep's spec.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Entries {
    pub labels: BTreeMap<String, Label>,
    pub style: Style,
    pub figure: Vec<Spanned<Entry<FigureKind>>>,
    pub table: Vec<Spanned<Entry<TableKind>>>,
}

#[derive(Default)]
pub(crate) struct Spec {
    pub(super) entries: Entries,
    path: PathBuf,
    text: String,
}

impl Spec {
    /// A file of its own, or the spec of a sweep.
    pub fn read(path: &Path) -> Result<Self> {
        let text = files::read_text(path)?;
        let keys: BTreeMap<Spanned<String>, serde::de::IgnoredAny> =
            spec_file::parse(&text).in_file(path)?;
        let known = ["labels", "style", "figure", "table"];
        let is_sweep = keys.keys().any(|key| key.get_ref() == "solver");
        if let Some(key) =
            keys.keys().find(|key| !is_sweep && !known.contains(&key.get_ref().as_str()))
        {
            return Err(spec_file::place(
                unknown_name("key", key.get_ref(), &known),
                &text,
                key.span(),
            ))
            .in_file(path);
        }
        Ok(Self { entries: spec_file::parse(&text).in_file(path)?, path: path.into(), text })
    }

    /// Refuses what names a solver, suite or parameter that the plan does not have.
    pub fn check(&self, plan: &Plan) -> Result<()> {
        let mut taken = HashSet::new();
        for entry in &self.entries.figure {
            entry.get_ref().check(plan, &mut taken).map_err(|fault| self.place(fault, entry))?;
        }
        for entry in &self.entries.table {
            entry.get_ref().check(plan, &mut taken).map_err(|fault| self.place(fault, entry))?;
        }
        Ok(())
    }

    pub(super) fn place<T>(&self, fault: Error, entry: &Spanned<T>) -> Error {
        spec_file::place(fault, &self.text, entry.span()).in_file(&self.path)
    }
}
