//! What a sweep will run. It is checked in full before anything does, and kept as `manifest.json`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::contender::Contender;
use super::copies::load_or_copies;
use super::manifest::FORMAT_VERSION;
use super::measured::{Measured, RunStatus};
use super::spec::{self, Clock, Spec, grid_size, within_run_limit};
use super::{Case, Launcher, Question};
use crate::format::{files, instance_name, spec_file};
use crate::model::Problem;
use crate::model::error::{Error, InFile, Result, refuse};
use crate::proof::can_certify;
use crate::search::solver::Solver;

const MAX_SECONDS: f64 = 1e9;
/// Under a CPU limit, a run that only waits is ended at so many times the limit.
const WALL_FACTOR: f64 = 10.0;
/// What a solver that reports its own time may take to start, before its clock runs.
const START_SECONDS: f64 = 10.0;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub format_version: u64,
    pub name: String,
    pub version: String,
    pub commit: String,
    pub limits: RunLimits,
    pub seeds: Vec<u64>,
    /// The number of shards into which the sweep was last split.
    pub shards: Option<usize>,
    pub solvers: Vec<Contender>,
    pub instances: Vec<Case>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct RunLimits {
    pub seconds: f64,
    pub work: Option<u64>,
    pub memory_mb: u64,
    // A journal knows the limits by the hash of this text, so what is unused must not be written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wall: Option<f64>,
}

/// A program is killed a little after its limit, so that it can stop and report by itself.
pub(super) fn with_grace(seconds: f64) -> f64 {
    1.05 * seconds + 1.0
}

impl RunLimits {
    /// The wall time at which a program is killed that has `factor` times the limit.
    pub fn killed_after(&self, clock: Clock, factor: f64) -> f64 {
        let own = with_grace(factor * self.seconds);
        match (clock, self.wall.map(|wall| factor * wall)) {
            (Clock::Wall, wall) => own.min(wall.unwrap_or(own)),
            (_, Some(wall)) => wall,
            (Clock::Cpu, None) => WALL_FACTOR * own,
            (Clock::Reported, None) => own + START_SECONDS,
        }
    }
}

/// One run, by its places in the plan.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub case: usize,
    pub solver: usize,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shard {
    /// Its number, counted from 1.
    pub number: usize,
    pub of: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts =
            text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let parts = parts.filter(|&(number, of)| (1..=of).contains(&number));
        parts
            .map(|(number, of)| Self { number, of })
            .ok_or_else(|| Error::input("expected I/N with I from 1 to N"))
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

impl Plan {
    pub(super) fn seconds(&self, cell: Cell, run: &Measured) -> f64 {
        match self.solvers[cell.solver].clock {
            Clock::Wall => run.wall_s,
            Clock::Cpu => run.cpu_s,
            Clock::Reported => run.seconds.unwrap_or(run.wall_s),
        }
    }

    pub(super) fn solved_in(&self, cell: Cell, run: &Measured) -> Option<f64> {
        let decides = self.instances[cell.case].question.optimisation().is_none();
        let settled = matches!(run.status, RunStatus::Infeasible | RunStatus::Optimal)
            || (decides && run.status == RunStatus::Feasible);
        let in_time = |&seconds: &f64| {
            seconds <= self.limits.seconds && self.limits.wall.is_none_or(|wall| run.wall_s <= wall)
        };
        settled.then(|| self.seconds(cell, run)).filter(in_time)
    }

    pub fn describe(&self, cell: Cell) -> String {
        let case = &self.instances[cell.case];
        format!(
            "{} / {} / {} / seed {}",
            case.suite, case.name, self.solvers[cell.solver].name, cell.seed
        )
    }

    /// All runs in the order of running, each with its shard. The solvers of one instance and seed
    /// run back to back on one machine, and take turns to go first, so that drift hits all alike.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, Shard)> {
        let groups = (0..self.instances.len())
            .flat_map(|case| self.seeds.iter().map(move |&seed| (case, seed)));
        let solvers = self.solvers.len();
        let of = self.shards.unwrap_or(1).max(1);
        groups.enumerate().flat_map(move |(group, (case, seed))| {
            let shard = Shard { number: group % of + 1, of };
            (0..solvers).map(move |turn| {
                (Cell { case, solver: (group / of + turn) % solvers, seed }, shard)
            })
        })
    }
}

/// A plan with what it takes to run it.
pub(crate) struct Prepared {
    pub plan: Plan,
    /// The content of each instance's copy.
    pub contents: Vec<String>,
    pub spec_path: PathBuf,
    pub spec_text: String,
    pub slurm: super::Cluster,
    pub warnings: Vec<String>,
    /// What was read, and how.
    pub notes: Vec<String>,
}

impl Prepared {
    /// `template` knows the engines.
    pub fn from_spec(path: &Path, template: &Solver, launcher: &Launcher) -> Result<Self> {
        let text = files::read_text(path)?;
        Self::new(&std::path::absolute(path).in_file(path)?, text, template, launcher).in_file(path)
    }

    fn new(path: &Path, text: String, template: &Solver, launcher: &Launcher) -> Result<Self> {
        let spec = spec_file::parse::<Spec>(&text)?;
        let base = files::parent_of(path);
        let (limits, seeds) = limits_and_seeds(&spec, &text)?;
        let program = launcher.digest()?;
        let mut warnings = Vec::new();
        let mut solvers = Vec::new();
        let mut loaded = Vec::new();
        let mut names = HashSet::new();
        let mut notes = Vec::new();
        for suite in &spec.suite {
            let cases = load_or_copies(suite.get_ref(), path, &mut warnings, &mut notes).and_then(
                |cases| match cases
                    .iter()
                    .find(|(case, _)| !names.insert((Some(case.suite.clone()), case.name.clone())))
                {
                    Some((case, _)) => refuse!(
                        "the instance `{}` of the suite `{}` comes twice",
                        case.name,
                        case.suite
                    ),
                    None => Ok(cases),
                },
            );
            loaded.extend(cases.map_err(|fault| spec::place(fault, &text, suite.span()))?);
        }
        let questions: HashSet<_> = loaded.iter().map(|(case, _)| case.question).collect();
        for solver in &spec.solver {
            let place = |fault| spec::place(fault, &text, solver.span());
            for contender in Contender::all_of(solver.get_ref(), &spec, base, template, &program)
                .map_err(place)?
            {
                for &question in &questions {
                    let idle = check_contender(&contender, question, template).map_err(place)?;
                    warnings.extend(
                        idle.iter()
                            .map(|warning| format!("solver `{}`: {warning}", contender.name)),
                    );
                }
                if !names.insert((None, contender.name.clone())) {
                    return Err(place(Error::input(format!(
                        "two solvers are named `{}`",
                        contender.name
                    ))));
                }
                solvers.push(contender);
            }
        }
        within_run_limit((loaded.len() * solvers.len() * seeds.len()) as u128)?;
        warnings.dedup();
        let (instances, contents) = loaded.into_iter().unzip();
        let plan = Plan {
            format_version: FORMAT_VERSION,
            name: spec.name.unwrap_or_else(|| instance_name(path, None)),
            version: env!("CARGO_PKG_VERSION").into(),
            commit: env!("PACKCLASS_COMMIT").into(),
            shards: None,
            limits,
            seeds,
            solvers,
            instances,
        };
        Ok(Self {
            plan,
            contents,
            spec_path: path.to_owned(),
            spec_text: text,
            slurm: spec.slurm,
            warnings,
            notes,
        })
    }
}

/// Reads the limits and the seeds. It refuses a sweep that is empty or too large, before any instance is made.
fn limits_and_seeds(spec: &Spec, text: &str) -> Result<(RunLimits, Vec<u64>)> {
    for (key, limit) in [("time_limit", &spec.time_limit), ("wall_limit", &spec.wall_limit)] {
        if let Some(limit) = limit
            .as_ref()
            .filter(|limit| !(*limit.get_ref() > 0.0 && *limit.get_ref() <= MAX_SECONDS))
        {
            return Err(spec::place(
                Error::input(format!("`{key}` must be a positive number of seconds, up to 10^9")),
                text,
                limit.span(),
            ));
        }
    }
    if let Some(seeds) = spec.seeds.as_ref().filter(|seeds| {
        HashSet::<_>::from_iter(seeds.get_ref()).len().max(1) != seeds.get_ref().len()
    }) {
        return Err(spec::place(
            Error::input("`seeds` must list at least one seed, and none twice"),
            text,
            seeds.span(),
        ));
    }
    if spec.suite.is_empty() || spec.solver.is_empty() {
        refuse!("a sweep needs at least one [[suite]] and one [[solver]]");
    }
    let seeds = spec.seeds.clone().map_or(vec![0], toml::Spanned::into_inner);
    let suites = spec.suite.iter().map(|suite| {
        grid_size(&suite.get_ref().parameters)
            .saturating_mul(suite.get_ref().count.unwrap_or(1).max(1) as u128)
    });
    let solvers = spec.solver.iter().map(|solver| grid_size(&solver.get_ref().options));
    let sizes = [
        suites.fold(0, u128::saturating_add),
        solvers.fold(0, u128::saturating_add),
        seeds.len() as u128,
    ];
    within_run_limit(sizes.into_iter().map(|size| size.max(1)).fold(1, u128::saturating_mul))?;
    let seconds = spec.time_limit.as_ref().map_or(60.0, |limit| *limit.get_ref());
    Ok((
        RunLimits {
            seconds,
            work: spec.work_limit,
            wall: spec.wall_limit.as_ref().map(|limit| *limit.get_ref()),
            memory_mb: spec.memory_limit_mb.map_or(4096, |limit| limit.get().into()),
        },
        seeds,
    ))
}

/// Returns the warnings about its options.
fn check_contender(
    contender: &Contender,
    question: Question,
    template: &Solver,
) -> Result<Vec<String>> {
    let method = &contender.method;
    if !method.encoder.is_empty() && question != Question::Packing(Problem::Opp) {
        refuse!("a DIMACS solver can only take the problem `opp`");
    }
    if let Some(exporter) = method.exporter(template)? {
        let Question::Packing(problem) = question else {
            refuse!("DIGCP has no formula for an outside solver")
        };
        return exporter.check(problem).map(|()| exporter.options.warnings());
    }
    let Some(solver) = method.solver(template) else { return Ok(Vec::new()) };
    let decider = match question {
        Question::Digcp if method.certify => {
            refuse!("DIGCP has no certificates; set `certify = false` on this solver")
        }
        Question::Digcp => crate::digcp::start(&solver)?,
        Question::Packing(_) => solver.start()?,
    };
    if method.certify {
        can_certify(&decider)
            .map_err(|fault| fault.with_note("`certify = false` on a solver exempts it"))?;
    }
    Ok(decider.run.options.warnings())
}
