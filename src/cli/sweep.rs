//! `packclass sweep`.

use std::path::{Path, PathBuf};

use super::Exit;
use super::output::{Interrupt, print_lines, progress_bar, tell, warn};
use crate::format::files::{file_name, parent_of, write_atomically};
use crate::lab::sweep::{self, Folder, Launcher, Machine, Origin, Prepared, Results, Shard, slurm};
use crate::model::error::Result;
use crate::search::solver::Solver;

/// Run suites × solvers × seeds, and write the report
#[derive(clap::Args)]
#[command(after_help = "The same command again resumes.

Examples:
  packclass sweep experiments/quick.toml
  packclass sweep study.toml --dry-run
  packclass sweep study.toml --shard 2/8 --out results/part2
  packclass sweep study.toml --slurm --partition batch --time 2:00:00")]
pub(super) struct Sweep {
    /// The spec, in TOML
    spec: PathBuf,
    /// The result folder [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The number of runs at a time
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    /// Run only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print the runs and the worst-case time, and run nothing
    #[arg(long)]
    dry_run: bool,
    /// Repeat the runs that ended as error, memout or timeout
    #[arg(long)]
    retry: bool,
    /// Leave the report to a later `packclass report`
    #[arg(long)]
    no_report: bool,
    /// Submit the missing runs to Slurm as a job array
    #[arg(long, conflicts_with = "shard")]
    slurm: bool,
    #[command(flatten)]
    cluster: sweep::Cluster,
}

impl Sweep {
    pub fn run(self, template: &Solver, launcher: &Launcher) -> Result<Exit> {
        let mut prepared = Prepared::from_spec(&self.spec, template, launcher)?;
        sweep::shortcomings().into_iter().for_each(warn);
        if env!("PACKCLASS_PROFILE") != "release" {
            tell(
                "note: this is a debug build; for times to report, build with --release or use `cargo install`",
            );
        }
        prepared.notes.iter().for_each(|note| tell(&format!("note: {note}")));
        prepared.warnings.iter().for_each(|warning| warn(warning));
        prepared.plan.shards = self.shard.map(|shard| shard.of);
        let out = self
            .out
            .clone()
            .unwrap_or_else(|| Path::new("results").join(file_name(&prepared.plan.name)));
        let report = crate::lab::report::Spec::read(&prepared.spec_path)?;
        report.check(&prepared.plan)?;
        if self.dry_run {
            return self.describe(&prepared, &out);
        }
        if self.slurm {
            let submitted = slurm::submit(
                &mut prepared,
                &out,
                launcher,
                self.cluster,
                self.jobs.into(),
                self.retry,
                warn,
            )?;
            let what = submitted.map_or("No run is missing.".into(), |slurm::Submitted { job, tasks, time }| format!("Submitted Slurm job {job} with {tasks} task(s), each asking for the time {time}."));
            return print_lines([
                what,
                format!("`packclass report` on {} merges the parts.", out.display()),
            ]);
        }
        let folder = Folder::claim(&out, self.shard)?;
        folder.record(&prepared)?;
        let sweep = sweep::Sweep::new(&prepared.plan, &folder.path, self.shard, self.retry)?;
        if run_pending(
            sweep,
            &folder,
            Origin { template, launcher, base: parent_of(&prepared.spec_path) },
            self.jobs.into(),
        )? == Exit::Interrupted
        {
            return Ok(Exit::Interrupted);
        }
        drop(prepared);
        let _turn = folder.take_turn()?;
        let results = Results::load(std::slice::from_ref(&out))?;
        results.mark_if_complete(&out)?;
        if self.no_report {
            // The rows were written one by one, before any could contradict another.
            if self.shard.is_none() {
                write_atomically(&out.join("results.csv"), results.csv()?)?;
            }
            Ok(super::report::name_faults(&results))
        } else {
            super::report::write(&results, &report, &out)
        }
    }

    fn describe(&self, prepared: &Prepared, out: &Path) -> Result<Exit> {
        let plan = &prepared.plan;
        let sweep = sweep::Sweep::new(&prepared.plan, out, self.shard, self.retry)?;
        sweep.notices.iter().for_each(|notice| warn(notice));
        let seconds = sweep.pending.len().div_ceil(self.jobs.into()) as f64 * plan.limits.seconds;
        let total = format!(
            "{} runs to do, {} done before. Worst case with {} job(s): {seconds} s ({:.1} h).",
            sweep.pending.len(),
            sweep.finished,
            self.jobs,
            seconds / 3600.0
        );
        print_lines(sweep.pending.iter().map(|&(cell, _)| plan.describe(cell)).chain([total]))
    }
}

fn run_pending(sweep: sweep::Sweep, folder: &Folder, origin: Origin, jobs: usize) -> Result<Exit> {
    let interrupt = Interrupt::catch()?;
    sweep.notices.iter().for_each(|notice| warn(notice));
    tell(&format!(
        "{}: {} run(s) to do, {} done before",
        sweep.plan.name,
        sweep.pending.len(),
        sweep.finished
    ));
    let bar = progress_bar(sweep.pending.len());
    let ran = sweep.run(folder, origin, jobs, &interrupt.0, || bar.inc(1));
    bar.finish_and_clear();
    ran.map_err(|error| error.with_note("finished runs are kept; the same command resumes"))?;
    if interrupt.happened() {
        tell("Interrupted. Finished runs are kept; the same command resumes.");
    }
    Ok(interrupt.exit_or(Exit::Done))
}

/// One task of a job array, as `sweep --slurm` has submitted it
#[derive(clap::Args)]
pub(super) struct SlurmTask {
    folder: PathBuf,
    shard: Shard,
}

impl SlurmTask {
    pub fn run(self, template: &Solver, launcher: &Launcher) -> Result<Exit> {
        let slurm::Submission { plan, base, jobs, retry } = slurm::Submission::read(&self.folder)?;
        let folder = Folder::claim(&self.folder, Some(self.shard))?;
        folder.record_machine(&Machine::here())?;
        run_pending(
            sweep::Sweep::new(&plan, &folder.path, Some(self.shard), retry)?,
            &folder,
            Origin { template, launcher, base: &base },
            jobs,
        )
    }
}
