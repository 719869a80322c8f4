//! `packclass verify`.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::Exit;
use super::arguments::InstanceFile;
use super::output::{print_lines, share_bar};
use crate::format::files::{bytes_in, read_text};
use crate::model::error::{Error, InFile, Result};
use crate::model::{Outcome, Problem, Status};
use crate::proof;

/// Check a packing, or a certificate
#[derive(clap::Args)]
#[command(after_help = "Examples:
  packclass verify boxes.json result.json
  packclass verify boxes.json --proof certificate")]
pub(super) struct Verify {
    #[command(flatten)]
    instance: InstanceFile,
    /// A result as `solve --json` prints it
    #[arg(required_unless_present = "proof", conflicts_with = "proof")]
    result: Option<PathBuf>,
    /// A folder that `solve --proof` wrote
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// opp, strip, bin, knapsack or enclose [default: the result's, else the file's, else opp]
    #[arg(long)]
    problem: Option<Problem>,
}

impl Verify {
    pub fn run(self) -> Result<Exit> {
        let verdict = match (&self.proof, &self.result) {
            (Some(folder), _) => self.check_certificate(folder)?,
            (None, result) => self.check_result(result.as_deref().unwrap_or(Path::new("")))?,
        };
        print_lines([verdict])
    }

    fn check_certificate(&self, folder: &Path) -> Result<String> {
        let certified = proof::check::problem_of(folder, self.problem).in_file(folder)?;
        let instance = self.instance.read_for_certificate(certified)?;
        let bar = share_bar(bytes_in(folder));
        let checked = proof::check::check_with_progress(&instance, folder, &in_large_steps(&bar));
        bar.finish_and_clear();
        Ok(format!("valid certificate: {}", checked?))
    }

    fn check_result(&self, path: &Path) -> Result<String> {
        let outcome = Outcome::parse(&read_text(path)?).in_file(path)?;
        let instance = self.instance.read(self.problem.or(outcome.problem))?;
        let problem = instance.problem_or(None);
        if !outcome.status.has_packing() {
            let cause = format!(
                "the status is `{}`, so there is no packing to check; `solve --proof` certifies \"infeasible\"",
                outcome.status
            );
            return Err(Error::check(cause)).in_file(path);
        }
        let objective = outcome.verify(&instance, problem).in_file(path)?;
        let unchecked = if outcome.status == Status::Optimal {
            "; that it is optimal is not checked"
        } else {
            ""
        };
        let class = if outcome.class.is_some() { "; its class is not checked" } else { "" };
        Ok(match objective {
            Some(objective) => {
                format!(
                    "valid packing for `{problem}`, with objective {objective}{unchecked}{class}"
                )
            }
            None => format!("valid packing of {} boxes{class}", outcome.placements.len()),
        })
    }
}

/// A tree has millions of short words, and a step of the bar reads the clock.
fn in_large_steps(bar: &ProgressBar) -> impl Fn(usize) {
    let unshown = Cell::new(0);
    move |bytes| match unshown.get() + bytes as u64 {
        few @ ..10_000 => unshown.set(few),
        many => {
            unshown.set(0);
            bar.inc(many);
        }
    }
}
