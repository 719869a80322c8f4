//! `packclass report`, which is also how a sweep ends.

use std::path::{Path, PathBuf};

use super::Exit;
use super::output::{print, print_lines, tell, warn};
use crate::error::Result;
use crate::harness::{Results, RunStatus, gather};
use crate::report;

/// Of wrong answers and of errors, each.
const LISTED: usize = 20;

/// Write results.csv, figures, tables and a page from one or more result folders
#[derive(clap::Args)]
#[command(after_help = "Examples:
  packclass report results/study
  packclass report part1 part2 --out results/study")]
pub(super) struct Report {
    /// The result folders to merge
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write [default: the folder itself, or results/merged for several]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Report {
    pub fn run(self) -> Result<Exit> {
        let out = self.out.unwrap_or_else(|| {
            if self.folders.len() == 1 { self.folders[0].clone() } else { "results/merged".into() }
        });
        write(&gather(&self.folders, &out)?, &out)
    }
}

pub(super) fn write(results: &Results, out: &Path) -> Result<Exit> {
    print(&report::write(results, out)?.text())?;
    let report = out.join("report");
    print_lines([
        String::new(),
        format!("Rows:  {}", out.join("results.csv").display()),
        format!("Plots: {} (SVG, PDF, PNG, pgfplots)", report.display()),
        format!("Page:  {}", report.join("index.html").display()),
    ])?;
    results.warnings.iter().chain(&results.what_is_missing()).for_each(|warning| warn(warning));
    Ok(name_faults(results))
}

pub(super) fn name_faults(results: &Results) -> Exit {
    let having = |status| results.rows.iter().filter(move |row| row.run.status == status);
    for row in having(RunStatus::Error).take(LISTED).chain(having(RunStatus::Wrong).take(LISTED)) {
        tell(&format!(
            "{}: {}: {}",
            row.run.status.name(),
            results.plan.describe(row.cell),
            row.run.note
        ));
    }
    for (index, solver) in results.plan.solvers.iter().enumerate() {
        let runs = || results.rows.iter().filter(|row| row.cell.solver == index);
        if runs().next().is_some()
            && runs().all(|row| row.run.status.has_failed() || row.run.status == RunStatus::Wrong)
        {
            warn(&format!(
                "solver `{}` failed in all of its {} run(s); see logs/, and --retry repeats them",
                solver.name,
                runs().count()
            ));
        }
    }
    if having(RunStatus::Wrong).next().is_some() { Exit::CheckFailed } else { Exit::Done }
}
