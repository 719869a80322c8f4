//! The instances of a suite, from files or a generator, with what is known about them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::known::{self, Expected};
use super::spec::{SuiteSpec, expand};
use super::{Case, Question};
use crate::budget::{Budget, Limits};
use crate::digcp::{Graphs, Reduction, check::satisfy};
use crate::error::{Error, InFile, Result, refuse, unknown_name};
use crate::format::{self, Reader, dimacs, files, write};
use crate::generate::{Family, Generated};
use crate::model::{Instance, Problem, Scaled, Status};
use crate::sat::Cnf;

/// For the SAT solver that gives a formula's known answer.
const FORMULA_WORK: u64 = 1_000_000_000;

/// Collects the cases of one suite, each with the content of its copy.
pub(super) struct Suite<'a> {
    spec: &'a SuiteSpec,
    name: String,
    /// Unless each file states its own.
    asked: Option<Question>,
    cases: Vec<(Case, String)>,
    warnings: &'a mut Vec<String>,
}

impl<'a> Suite<'a> {
    pub fn load(
        spec: &'a SuiteSpec,
        base: &Path,
        warnings: &'a mut Vec<String>,
    ) -> Result<Vec<(Case, String)>> {
        let unknown =
            |name| unknown_name("problem", name, &["opp", "strip", "bin", "knapsack", "digcp"]);
        let asked = match spec.problem.as_deref() {
            None => None,
            Some("digcp") => Some(Question::Digcp),
            Some(name) => Some(Question::Packing(name.parse().map_err(|_| unknown(name))?)),
        };
        let name = spec
            .name
            .as_ref()
            .or(spec.path.as_ref())
            .or(spec.generator.as_ref())
            .cloned()
            .unwrap_or_default();
        let mut suite = Self { spec, name, asked, cases: Vec::new(), warnings };
        let generator_keys =
            !spec.parameters.is_empty() || spec.count.is_some() || spec.seed.is_some();
        match (&spec.path, &spec.generator) {
            (Some(path), None) if !generator_keys => suite.add_files(base, path)?,
            (None, Some(generator)) if spec.format.is_none() && spec.container.is_none() => {
                suite.add_generated(generator)?
            }
            _ => refuse!(
                "a suite has either `path` (with `format`, `container`) or `generator` (with `parameters`, `count`, `seed`)"
            ),
        }
        if suite.cases.is_empty() {
            refuse!("the suite `{}` is empty", suite.name);
        }
        Ok(suite.cases)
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
        self.warnings.extend(
            instance.warnings.iter().map(|warning| format!("suite `{}`: {warning}", self.name)),
        );
        self.push(
            name,
            Question::Packing(problem),
            write::native(&instance)?,
            (fits && problem == Problem::Opp).then_some(Status::Feasible),
        );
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
                    (name, Generated::Instance(instance, fits)) => {
                        self.add_instance(name, instance, fits)?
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

    fn add_files(&mut self, base: &Path, pattern: &str) -> Result<()> {
        let paths = find_files(base, pattern)?;
        let mut stems: HashMap<String, usize> = HashMap::new();
        paths
            .iter()
            .for_each(|path| *stems.entry(format::instance_name(path, None)).or_default() += 1);
        let mut known_in: HashMap<PathBuf, BTreeMap<String, Expected>> = HashMap::new();
        for path in &paths {
            let (first, folder) = (self.cases.len(), files::parent_of(path));
            self.add_file(path).in_file(path)?;
            if !known_in.contains_key(folder) {
                let table = folder.join("expected.csv");
                known_in.insert(
                    folder.to_owned(),
                    if table.exists() { known::read(&table)? } else { BTreeMap::new() },
                );
            }
            let stem = format::instance_name(path, None);
            for (case, _) in &mut self.cases[first..] {
                let known = known_in[folder]
                    .get(&case.name)
                    .filter(|known| known.applies_to(case.question));
                case.expected = known.cloned().or(case.expected.take());
                if stems[&stem] > 1 {
                    case.name = format!(
                        "{}{}",
                        path.strip_prefix(base).unwrap_or(path).display(),
                        &case.name[stem.len()..]
                    );
                }
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<()> {
        let (name, extension) = (
            format::instance_name(path, None),
            path.extension().unwrap_or_default().to_ascii_lowercase(),
        );
        let digcp = self.asked == Some(Question::Digcp);
        if extension == "cnf" || extension == "dimacs" || (digcp && extension != "json") {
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
        let reader = Reader {
            format: self.spec.format.clone(),
            container: self.spec.container.clone(),
            problem: self.problem(),
            index: None,
        };
        reader.read_all(path)?.into_iter().try_for_each(|(number, instance)| {
            self.add_instance(format::instance_name(path, number), instance, false)
        })
    }
}

fn find_files(base: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let path = base.join(pattern);
    if path.is_file() {
        return Ok(vec![path]);
    }
    let mut paths: Vec<PathBuf> = if path.is_dir() {
        std::fs::read_dir(&path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .in_file(&path)?
    } else {
        let anchored = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
        glob::glob(&anchored.to_string_lossy())
            .map_err(Error::input)?
            .collect::<Result<_, _>>()
            .map_err(Error::input)?
    };
    if paths.is_empty() && !path.is_dir() {
        let remedy = if Path::new(pattern).ancestors().any(|folder| folder.ends_with("data/public"))
        {
            "; `python3 scripts/fetch_suites.py` brings the public suites"
        } else {
            ""
        };
        refuse!("the suite is empty: nothing matches `{}`{remedy}", path.display());
    }
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let about_the_suite = ["readme", "license", "licence", "credits", "expected.csv", "."]
            .iter()
            .any(|start| name.starts_with(start));
        path.is_file()
            && !about_the_suite
            && !name.ends_with(".md")
            && !name.ends_with(".toml")
            && !format::is_bins_file(path)
    });
    paths.sort();
    Ok(paths)
}
