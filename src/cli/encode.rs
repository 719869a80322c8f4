//! `packclass encode` and its counterpart `packclass decode`.

use std::path::PathBuf;

use super::Exit;
use super::arguments::{InstanceFile, Settings};
use super::output::{print, print_json, warn};
use crate::format::export::{Export, Exporter, Language};
use crate::format::files::read_text;
use crate::model::error::{InFile, Result};
use crate::model::{Instance, Problem};
use crate::search::solver::Solver;

const EXAMPLE: &str = "Example:
  packclass encode boxes.json --set encoding=class > boxes.cnf
  cadical boxes.cnf > model.txt
  packclass decode boxes.json model.txt --set encoding=class
  packclass encode boxes.json --problem strip --to minizinc > strip.mzn";

/// Print the instance as a formula or a model for another solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Encode {
    #[command(flatten)]
    instance: InstanceFile,
    /// opp, strip, bin or knapsack [default: opp for DIMACS, else the file's]
    #[arg(long)]
    problem: Option<Problem>,
    /// dimacs, wcnf or minizinc [default: wcnf for a --problem with an objective, else dimacs]
    #[arg(long, value_name = "LANGUAGE")]
    to: Option<Language>,
    #[command(flatten)]
    settings: Settings,
}

/// Turn that solver's output into a verified result
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Decode {
    #[command(flatten)]
    encoded: Encode,
    /// What the solver printed
    model: PathBuf,
    /// Accepted for symmetry with `solve`; the result is always JSON
    #[arg(long, hide = true)]
    json: bool,
}

impl Encode {
    fn export<'a>(&self, template: &Solver, instance: &'a Instance) -> Result<Export<'a>> {
        let (language, problem) = Language::with_problem(self.to, self.problem, instance);
        let exporter = Exporter::new(template, language, &self.settings.pairs)?;
        let export = exporter.export(instance, problem).in_file(&self.instance.file)?;
        export.warnings().iter().for_each(|warning| warn(warning));
        Ok(export)
    }

    pub fn run(self, template: &Solver) -> Result<Exit> {
        print(&self.export(template, &self.instance.read(self.problem)?)?.text())
    }
}

impl Decode {
    pub fn run(self, template: &Solver) -> Result<Exit> {
        let instance = self.encoded.instance.read(self.encoded.problem)?;
        let export = self.encoded.export(template, &instance)?;
        print_json(&export.decode(&read_text(&self.model)?).in_file(&self.model)?)
    }
}
