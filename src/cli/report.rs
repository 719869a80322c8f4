//! `packclass report`, which is also how a sweep ends.

use std::path::{Path, PathBuf};

use super::Exit;
use super::output::{print, print_lines, tell, warn};
use crate::lab::report;
use crate::lab::sweep::{Results, RunStatus, gather};
use crate::model::error::Result;

/// So many wrong answers are listed, and as many errors.
const LISTED: usize = 20;

/// Write results.csv, figures, tables and a page from one or more result folders
#[derive(clap::Args)]
#[command(after_help = "Examples:
  packclass report results/study
  packclass report part1 part2 --out results/study
  packclass report results/study --spec paper.toml --out paper")]
pub(super) struct Report {
    /// The result folders to merge
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write [default: the folder itself, or results/merged for several]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The figures and tables to write; see docs/reports.md [default: those of the sweep's spec, or a standard set]
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
}

impl Report {
    pub fn run(self) -> Result<Exit> {
        let out = self.out.unwrap_or_else(|| {
            if self.folders.len() == 1 { self.folders[0].clone() } else { "results/merged".into() }
        });
        let own = Some(self.folders[0].join("spec.toml"))
            .filter(|path| self.folders.len() == 1 && path.exists());
        let spec = self.spec.or(own).map(|path| report::Spec::read(&path)).transpose()?;
        write(&gather(&self.folders, &out)?, &spec.unwrap_or_default(), &out)
    }
}

pub(super) fn write(results: &Results, spec: &report::Spec, out: &Path) -> Result<Exit> {
    let written = report::write(results, spec, out)?;
    print(&written.summary.text())?;
    let report = out.join("report");
    print_lines([
        String::new(),
        format!("Rows:  {}", out.join("results.csv").display()),
        format!("Plots: {} (SVG, PDF, PNG, pgfplots)", report.display()),
        format!("Page:  {}", report.join("index.html").display()),
    ])?;
    results
        .warnings
        .iter()
        .chain(&results.what_is_missing())
        .chain(&written.warnings)
        .for_each(|warning| warn(warning));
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
        // A solver that was stopped with a packing has worked.
        if runs().next().is_some()
            && runs().all(|row| row.run.objective.is_none() || row.run.status == RunStatus::Wrong)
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
