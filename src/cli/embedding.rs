//! What the Python binding needs beyond the library's interface, mostly as JSON in and out.
//!
//! It changes together with that binding, and is no part of the stable interface.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Program;
use crate::classes::packing_classes;
use crate::digcp::{self, Graphs, Reduction};
use crate::format::export::{Exporter, Language};
use crate::format::generate::{Family, Generated};
use crate::format::{Reader, write};
use crate::lab::checkpoint::{self, Checkpoint};
use crate::lab::report::class_picture::{self};
use crate::lab::report::{cell_picture, image, packing_picture};
use crate::lab::sweep::{Launcher, Results};
use crate::model::error::{Error, Result, ensure, refuse};
use crate::model::{Instance, Number, Outcome, Problem, Status};
use crate::proof;
use crate::search::solver::Solver;

pub use super::callbacks::{
    ClassCopier, ClassCopy, Permit, is_probe, literal_from_text, literal_to_text, on_thread_stack,
};

/// The instance in a file, and a line about what the reader chose.
pub fn read(reader: &Reader, path: &Path) -> Result<(Instance, Option<String>)> {
    reader.read_noting(path)
}

/// An instance in the native format.
pub fn parse(reader: &Reader, json: &str) -> Result<Instance> {
    let contents = reader.clone().format("json").parse(json.as_bytes(), Path::new("instance"));
    Ok(contents.and_then(|contents| contents.into_only()).map_err(Error::without_place)?.0)
}

/// The instance as native JSON.
pub fn native(instance: &Instance) -> Result<String> {
    write::native(instance)
}

/// The result as JSON, with a certificate in the folder `proof`.
pub fn solve(
    solver: &Solver,
    instance: &Instance,
    proof: Option<&Path>,
    checkpoint: Option<&Path>,
) -> Result<String> {
    let decider = solver.start()?;
    let problem = instance.problem_or(None);
    let outcome = checkpoint::solve(
        &decider,
        instance,
        problem,
        solver.watcher(),
        proof,
        checkpoint.map(Checkpoint::Resuming),
    )?;
    Ok(serde_json::to_string(&outcome.unless_bug()?)?)
}

/// Lets a solver start from the placements in this JSON list.
pub fn start_from(solver: Solver, placements: &str) -> Result<Solver> {
    let placements: Vec<crate::Placement> =
        serde_json::from_str(placements).map_err(|fault| Error::from(fault).without_place())?;
    Ok(solver.start_from(placements))
}

/// The options of an engine, each with its default and its choices.
pub fn engine_options(solver: &Solver, engine: &str) -> Result<Vec<(String, String, Vec<String>)>> {
    let options = crate::search::options_of(&*solver.registry.get(engine)?, &solver.extensions);
    let texts = |choices: &[&str]| choices.iter().map(ToString::to_string).collect();
    Ok(options
        .into_iter()
        .map(|option| (option.name.into(), option.default, texts(option.choices)))
        .collect())
}

/// A minimal set of boxes that do not fit, as JSON.
pub fn explain(solver: &Solver, instance: &Instance) -> Result<String> {
    Ok(serde_json::to_string(&solver.explain(instance)?)?)
}

/// Checks a result's packing, and returns it with its problem.
fn verified(instance: &Instance, result: &str) -> Result<(Outcome, Problem, Option<Number>)> {
    let outcome = Outcome::parse(result).map_err(|fault| Error::from(fault).without_place())?;
    ensure!(
        outcome.status.has_packing(),
        "the status is `{}`, so there is no packing",
        outcome.status
    );
    let problem = instance.problem_or(outcome.problem);
    let objective = outcome.verify(instance, problem)?;
    Ok((outcome, problem, objective))
}

/// The objective of a valid packing.
pub fn verify(instance: &Instance, result: &str) -> Result<Option<Number>> {
    Ok(verified(instance, result)?.2)
}

/// The problem that a certificate is about. It must be the one that is `asked`, if any is.
pub fn certified_problem(folder: &Path, asked: Option<Problem>) -> Result<Problem> {
    proof::check::problem_of(folder, asked)
}

/// Native JSON, or DIMACS for a formula.
pub fn generate(family: &str, parameters: &[(String, String)], seed: u64) -> Result<String> {
    let family = Family::named(family)?;
    match family.generate(&family.values(parameters)?, seed)?.1 {
        Generated::Instance(instance, _) => write::native(&instance),
        Generated::Formula(formula) => Ok(formula.to_string()),
    }
}

/// All packing classes as JSON, each with a packing.
pub fn classes(instance: &Instance) -> Result<String> {
    let classes = packing_classes(instance)?;
    Ok(serde_json::to_string(&Vec::from_iter(
        classes.iter().map(|class| (class, class.packing(instance))),
    ))?)
}

/// What to write for another solver, and how.
pub struct Exporting<'a> {
    /// It knows the encodings and the families.
    pub solver: &'a Solver,
    /// The language, as `--to` takes it.
    pub language: Option<&'a str>,
    /// The problem, as `--problem` takes it.
    pub problem: Option<Problem>,
    /// The options, as `--set` takes them.
    pub options: &'a [(String, String)],
}

impl Exporting<'_> {
    /// The formula or the model, with its warnings. With a solver's output for it, the result as JSON.
    pub fn run(&self, instance: &Instance, output: Option<&str>) -> Result<(String, Vec<String>)> {
        let (language, problem) = Language::with_problem(
            self.language.map(str::parse).transpose()?,
            self.problem,
            instance,
        );
        let export =
            Exporter::new(self.solver, language, self.options)?.export(instance, problem)?;
        let Some(output) = output else { return Ok((export.text(), export.warnings())) };
        Ok((
            serde_json::to_string(&export.decode(output).map_err(Error::without_place)?)?,
            Vec::new(),
        ))
    }
}

/// A result's packing as SVG.
pub fn draw_packing(instance: &Instance, result: &str) -> Result<String> {
    let refuted =
        Outcome::parse(result).ok().filter(|outcome| outcome.status == Status::Infeasible);
    if let Some(outcome) = refuted
        && let Some(weights) = cell_picture::svg(instance, instance.problem_or(outcome.problem))?
    {
        return Ok(weights);
    }
    let (outcome, problem, _) = verified(instance, result)?;
    packing_picture::svg(instance, problem, &outcome.placements)
}

/// A result's class as SVG.
pub fn draw_class(instance: &Instance, result: &str) -> Result<String> {
    let (outcome, problem, _) = verified(instance, result)?;
    class_picture::of_outcome(instance, problem, &outcome)
}

/// The container and one box for each of `items`, as SVG.
pub fn draw_misfit(instance: &Instance, items: &[usize]) -> Result<String> {
    if items.iter().any(|&item| item >= instance.items.len()) {
        refuse!("the instance has no such item");
    }
    packing_picture::misfit(instance, items)
}

/// Writes SVG in the format that the file's name asks for.
pub fn save_picture(svg: &str, path: &Path) -> Result<()> {
    image::save(svg, path)
}

/// The graphs of the paper's reduction, as JSON.
pub fn reduce(variables: usize, clauses: &[Vec<i32>], dimension: usize) -> Result<String> {
    Ok(serde_json::to_string(Reduction::new(variables, clauses, dimension)?.graphs())?)
}

/// Solves DIGCP, with the graphs and the answer as JSON.
pub fn complete(solver: &Solver, graphs: &str) -> Result<String> {
    Ok(serde_json::to_string(&digcp::solve(
        &Graphs::parse(graphs).map_err(Error::without_place)?,
        solver,
    )?)?)
}

/// Runs a command line. A sweep starts its runs by `command`, whose code is in the files `code`.
pub fn run(
    mut program: Program,
    arguments: Vec<OsString>,
    command: Vec<OsString>,
    code: Vec<PathBuf>,
) -> u8 {
    program.launcher = Launcher { command, code };
    program.run_with(arguments)
}

/// The text of `results.csv` for these result folders together.
pub fn results_table(folders: &[PathBuf]) -> Result<String> {
    Results::load(folders)?.csv()
}
