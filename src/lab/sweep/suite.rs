//! The instances of a suite, from files or a generator, with what is known about them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::known::{self, Expected};
use super::listing::{self, Listing};
use super::spec::{SuiteSpec, expand};
use super::{Case, Question};
use crate::classes::backend::Cnf;
use crate::digcp::check::satisfy;
use crate::digcp::{Graphs, Reduction};
use crate::format::generate::{Family, Generated};
use crate::format::{self, Reader, dimacs, files, write};
use crate::model::error::{InFile, Result, excerpt, refuse, unknown_name};
use crate::model::{Instance, Number, Problem, Scaled, Status};
use crate::support::budget::{Budget, Limits};

/// The work limit of the SAT solver that gives a formula's known answer.
const FORMULA_WORK: u64 = 1_000_000_000;

/// Collects the cases of one suite, each with the content of its copy.
pub(super) struct Suite<'a> {
    spec: &'a SuiteSpec,
    name: String,
    /// Unless each file states its own.
    asked: Option<Question>,
    cases: Vec<(Case, String)>,
    reader: Reader,
    /// The number of files that were read in each way, and their boxes.
    choices: BTreeMap<String, (usize, u128)>,
    warnings: &'a mut Vec<String>,
    notes: &'a mut Vec<String>,
}

impl<'a> Suite<'a> {
    pub fn load(
        spec: &'a SuiteSpec,
        base: &Path,
        warnings: &'a mut Vec<String>,
        notes: &'a mut Vec<String>,
    ) -> Result<Vec<(Case, String)>> {
        let unknown = |name| {
            unknown_name("problem", name, &["opp", "strip", "bin", "knapsack", "enclose", "digcp"])
        };
        let asked = match spec.problem.as_deref() {
            None => None,
            Some("digcp") => Some(Question::Digcp),
            Some(name) => Some(Question::Packing(name.parse().map_err(|_| unknown(name))?)),
        };
        let name = spec.name();
        let text =
            |value: &toml::Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let gap = spec.gap.as_ref().map(|gap| text(gap).parse::<Number>());
        let reader = Reader {
            is_for_certificate: false,
            format: spec.format.clone(),
            container: spec.container.clone(),
            containers: spec
                .containers
                .as_ref()
                .map(|table| if table == "all" { table.into() } else { base.join(table) }),
            capacity: spec.capacity.as_ref().map(text),
            min_counts: spec.min_counts,
            guillotine: spec.guillotine,
            problem: asked.and_then(Option::from),
            index: None,
            layout: spec.layout.clone(),
            columns: spec.columns.clone(),
            rotate: spec.rotate.clone(),
            gap: gap.transpose().map_err(|fault| fault.about("`gap`"))?,
        };
        let mut suite = Self {
            spec,
            name,
            asked,
            cases: Vec::new(),
            reader,
            choices: BTreeMap::new(),
            warnings,
            notes,
        };
        let generator_keys =
            !spec.parameters.is_empty() || spec.count.is_some() || spec.seed.is_some();
        match (&spec.path, &spec.generator) {
            (Some(path), None) if !generator_keys => suite.add_files(base, path)?,
            (None, Some(generator))
                if [
                    &spec.format,
                    &spec.container,
                    &spec.containers,
                    &spec.layout,
                    &spec.columns,
                    &spec.expected,
                ]
                .iter()
                .all(|key| key.is_none()) =>
            {
                suite.add_generated(generator)?
            }
            _ => refuse!(
                "a suite has either `path` (with `format`, `container`, `containers`, `layout`, `columns`, `expected`) or `generator` (with `parameters`, `count`, `seed`)"
            ),
        }
        if suite.cases.is_empty() {
            refuse!("the suite `{}` is empty", suite.name);
        }
        Ok(suite.cases.into_iter().step_by(spec.every.map_or(1, usize::from)).collect())
    }

    fn problem(&self) -> Option<Problem> {
        self.asked.and_then(Option::from)
    }

    fn push(
        &mut self,
        name: String,
        question: Question,
        content: String,
        expected: Option<Status>,
    ) {
        let expected = expected.map(|status| Expected { status, ..Expected::default() });
        let case = Case {
            suite: self.name.clone(),
            name,
            question,
            hash: super::hash(&content),
            parameters: BTreeMap::new(),
            expected,
            warnings: Vec::new(),
        };
        self.cases.push((case, content));
    }

    fn add_instance(&mut self, name: String, mut instance: Instance, fits: bool) -> Result<()> {
        if self.asked == Some(Question::Digcp) {
            refuse!("`digcp` needs formulas or graphs, not boxes");
        }
        let problem = instance.problem_or(self.problem());
        instance.problem = Some(problem);
        Scaled::new(&instance, problem)?;
        instance.warnings.iter().for_each(|warning| self.warn(warning));
        self.push(
            name,
            Question::Packing(problem),
            write::native(&instance)?,
            (fits
                && problem == Problem::Opp
                && !instance.guillotine
                && instance.capacity.is_none())
            .then_some(Status::Feasible),
        );
        if let Some((case, _)) = self.cases.last_mut() {
            case.warnings = instance.warnings;
        }
        Ok(())
    }

    fn add_formula(&mut self, name: String, formula: &Cnf) -> Result<()> {
        if let Some(problem) = self.problem() {
            refuse!("formulas are for the problem `digcp`, not `{problem}`");
        }
        let reduction = Reduction::new(formula.variables, &formula.clauses, 2)?;
        let model =
            satisfy(formula, &Budget::new(Limits::starting_now(None), Some(FORMULA_WORK))).ok();
        let status =
            model.map(|model| if model.is_some() { Status::Feasible } else { Status::Infeasible });
        self.push(name, Question::Digcp, serde_json::to_string(reduction.graphs())?, status);
        Ok(())
    }

    fn add_generated(&mut self, generator: &str) -> Result<()> {
        let family = Family::named(generator)?;
        for settings in expand(&self.spec.parameters)? {
            let values = family.values(&settings)?;
            // Each point of the grid has the same seeds, so that adding a point changes no other.
            for seed in (self.spec.seed.unwrap_or(0)..=u64::MAX).take(self.spec.count.unwrap_or(1))
            {
                match family.generate(&values, seed)? {
                    (name, Generated::Instance(mut instance, fits)) => {
                        self.reader.constrain(&mut instance)?;
                        self.add_instance(name, instance, fits && self.spec.gap.is_none())?
                    }
                    (name, Generated::Formula(formula)) => self.add_formula(name, &formula)?,
                }
                if let Some((case, _)) = self.cases.last_mut() {
                    case.parameters =
                        values.0.iter().map(|(name, value)| (name.to_string(), *value)).collect();
                }
            }
        }
        Ok(())
    }

    fn warn(&mut self, warning: impl std::fmt::Display) {
        let warning = format!("suite `{}`: {warning}", self.name);
        if !self.warnings.iter().rev().take(100).any(|known| *known == warning) {
            self.warnings.push(warning);
        }
    }

    fn add_files(&mut self, base: &Path, pattern: &str) -> Result<()> {
        let Listing { instances: mut paths, notes } = listing::list(base, pattern)?;
        paths.retain(|path| {
            self.spec.expected.as_ref().is_none_or(|table| {
                *path != base.join(table) && path.file_name() != Some(table.as_ref())
            })
        });
        if !notes.is_empty() {
            let names: Vec<_> = notes
                .iter()
                .map(|path| format!("`{}`", path.file_name().unwrap_or_default().display()))
                .collect();
            self.notes.push(format!(
                "suite `{}`: skipped as notes: {}",
                self.name,
                names.join(", ")
            ));
        }
        let mut stems: HashMap<String, usize> = HashMap::new();
        paths
            .iter()
            .for_each(|path| *stems.entry(format::instance_name(path, None)).or_default() += 1);
        let mut known_in: HashMap<PathBuf, BTreeMap<String, Expected>> = HashMap::new();
        for path in &paths {
            let first = self.cases.len();
            let folder = files::parent_of(path);
            self.add_file(path).in_file(path)?;
            if !known_in.contains_key(folder) {
                known_in.insert(folder.to_owned(), self.known_answers(base, folder)?);
            }
            let stem = format::instance_name(path, None);
            let mut is_foreign = false;
            for (case, _) in &mut self.cases[first..] {
                let known = known_in[folder]
                    .get(&case.name)
                    .filter(|known| known.status != Status::Unknown);
                is_foreign |= known.is_some_and(|known| !known.applies_to(case.question));
                case.expected = known
                    .filter(|known| known.applies_to(case.question))
                    .cloned()
                    .or(case.expected.take());
                if stems[&stem] > 1 {
                    case.name = format!(
                        "{}{}",
                        path.strip_prefix(base).unwrap_or(path).display(),
                        &case.name[stem.len()..]
                    );
                }
            }
            if is_foreign {
                self.warn("skipped known answers that are for another problem");
            }
        }
        for (choice, (files, boxes)) in std::mem::take(&mut self.choices) {
            self.notes
                .push(format!("suite `{}`: {files} file(s) {choice}: {boxes} box(es)", self.name));
        }
        Ok(())
    }

    /// The answers for instances as they stand say nothing about those that the spec has changed.
    fn known_answers(&mut self, base: &Path, folder: &Path) -> Result<BTreeMap<String, Expected>> {
        let SuiteSpec {
            expected, rotate, guillotine, gap, containers, capacity, min_counts, ..
        } = self.spec;
        let has_no_table = gap.is_some()
            || containers.is_some()
            || capacity.is_some()
            || *min_counts
            || rotate.as_ref().is_some_and(|how| how != "all");
        let variant = [(*guillotine, "-guillotine"), (rotate.is_some(), "-rotated")];
        let variant = String::from_iter(
            variant.into_iter().filter_map(|(applies, name)| applies.then_some(name)),
        );
        let table = match expected {
            Some(name) => {
                Some(folder.join(name)).filter(|path| path.exists()).or(Some(base.join(name)))
            }
            None => Some(folder.join(format!("expected{variant}.csv")))
                .filter(|path| !has_no_table && path.exists()),
        };
        let Some(table) = table else {
            if folder.join("expected.csv").exists() {
                self.warn("skipped expected.csv, since the suite's options, such as `rotate` or `gap`, change the answers; `expected` names a table");
            }
            return Ok(BTreeMap::new());
        };
        let known = known::read(&table)?;
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let stems: HashSet<String> =
            entries.map(|entry| format::instance_name(&entry.path(), None)).collect();
        let is_stray = |name: &&String| {
            !stems.contains(*name)
                && name.rsplit_once('#').is_none_or(|(stem, _)| !stems.contains(stem))
        };
        if let [first, more @ ..] = &Vec::from_iter(known.keys().filter(is_stray))[..] {
            let table = table.file_name().unwrap_or_default().display();
            self.warn(format_args!(
                "{} row(s) of {table} match no instance, such as `{}`",
                1 + more.len(),
                excerpt(first)
            ));
        }
        Ok(known)
    }

    fn add_file(&mut self, path: &Path) -> Result<()> {
        let name = format::instance_name(path, None);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let digcp = self.asked == Some(Question::Digcp);
        let is_formula = || {
            extension != "json"
                && files::read_text(path).is_ok_and(|text| format::is_formula(&text))
        };
        if is_formula()
            || extension == "cnf"
            || extension == "dimacs"
            || (digcp && extension != "json")
        {
            return self.add_formula(name, &dimacs::parse(&files::read_text(path)?)?);
        }
        if digcp {
            self.push(
                name,
                Question::Digcp,
                serde_json::to_string(&Graphs::parse(&files::read_text(path)?)?)?,
                None,
            );
            return Ok(());
        }
        let contents = self.reader.read_all(path)?;
        if let Some(choice) = contents.choice {
            let read = self.choices.entry(choice).or_default();
            *read = (
                read.0 + 1,
                read.1
                    + contents
                        .instances
                        .iter()
                        .flat_map(|(_, instance)| instance)
                        .map(Instance::boxes)
                        .sum::<u128>(),
            );
        }
        let has_whole = contents.instances.iter().any(|(_, instance)| instance.is_ok());
        for (number, instance) in contents.instances {
            match instance {
                Err(fault) if has_whole => self.warn(format_args!(
                    "skipped the damaged instance `{}`: {fault}",
                    format::instance_name(path, number)
                )),
                instance => {
                    self.add_instance(format::instance_name(path, number), instance?, false)?
                }
            }
        }
        Ok(())
    }
}
