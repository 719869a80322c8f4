//! `packclass solve`.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{TryRecvError, channel};
use std::time::Duration;

use super::Exit;
use super::arguments::{InstanceFile, Search};
use super::output::{Interrupt, print_json, print_lines, status_line, tell, warn};
use super::summary::{Printed, summary};
use super::watchdog::Watchdog;
use crate::engine::takes_families;
use crate::format::files::{read_text, write_atomically};
use crate::lab::checkpoint::{self, Checkpoint};
use crate::lab::report::class_picture::{self, can_draw_class};
use crate::lab::report::{cell_picture, image, packing_picture, trace_page};
use crate::model::error::{InFile, Result, refuse};
use crate::model::{Improvement, Instance, Number, Outcome, Problem, Status};
use crate::proof;
use crate::search::explain::{can_explain, explain};
use crate::search::optimize::Decider;
use crate::search::solver::Solver;
use crate::search::solving::{Watcher, unwatched};
use crate::support::budget::cpu_time;

/// Decide whether boxes fit, or find the best strip, bins, knapsack or container
#[derive(clap::Args)]
#[command(after_help = "Examples:
  packclass solve boxes.csv --container 120x80 --draw packing.svg
  packclass solve okp1 --problem knapsack --time-limit 10 --json
  packclass solve tight.json --engine sat --set c4=eager --proof certificate")]
pub(super) struct Solve {
    #[command(flatten)]
    instance: InstanceFile,
    /// opp, strip, bin, knapsack or enclose [default: the file's, else opp]
    #[arg(long)]
    problem: Option<Problem>,
    #[command(flatten)]
    search: Search,
    /// Start from the packing in this result
    #[arg(long, value_name = "RESULT.json")]
    start: Option<PathBuf>,
    /// Keep the best packing and bound in this file, and go on from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Where a sweep finds the best packing if it has to kill the run
    #[arg(long, hide = true, conflicts_with = "checkpoint")]
    sweep_checkpoint: Option<PathBuf>,
    /// Count only packings with a better objective than this
    #[arg(long, value_name = "OBJECTIVE")]
    cutoff: Option<Number>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw the packing, or cell weights that refute it, or with --explain the boxes that do not fit, as .svg, .pdf or .png
    #[arg(long, value_name = "PICTURE")]
    draw: Option<PathBuf>,
    /// Draw the packing with its intervals and the graphs of its class
    #[arg(long, value_name = "PICTURE")]
    draw_class: Option<PathBuf>,
    /// Record the search of `sat` or `bnb` as JSON lines, or as a page if the name ends in .html
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write a certificate of the answer to this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// If the boxes do not fit, find a minimal set of them that already does not
    #[arg(long)]
    explain: bool,
}

impl Solve {
    pub fn run(mut self, template: &Solver) -> Result<Exit> {
        // Reading a large file is part of the solve. Waiting for it on a pipe is not.
        let start = cpu_time();
        let instance = self.instance.read(self.problem)?;
        self.search.deduct(cpu_time().saturating_sub(start));
        let problem = instance.problem_or(None);
        self.check_outputs(&instance, problem)?;
        let interrupt = Interrupt::catch()?;
        let mut solver = self
            .cutoff
            .iter()
            .cloned()
            .fold(self.search.solver(template, &interrupt), Solver::cutoff);
        if let Some(path) = &self.start {
            solver = solver.start_from(Outcome::parse(&read_text(path)?).in_file(path)?.placements);
        }
        let mut decider = solver.start()?;
        if self.trace.is_some() && (!takes_families(&*decider.engine) || decider.run.threads > 1) {
            refuse!(
                "--trace follows one search for a class; use --engine sat or bnb or an encoding, and one thread"
            );
        }
        let trace = self.trace.as_ref().map(|path| (path, decider.run.start_trace()));
        let watcher = if self.search.quiet || problem == Problem::Opp {
            unwatched()
        } else {
            show_progress()
        };
        if self.explain {
            can_explain(&decider, &instance, problem)?;
        }
        if self.proof.is_some() {
            proof::can_certify(&decider)?;
        }
        let writes_files = self.proof.is_some() || self.trace.is_some();
        let watchdog =
            (problem == Problem::Opp && !writes_files).then(|| self.watchdog(&decider, &instance));
        let checkpoint = (self.checkpoint.as_deref().map(Checkpoint::Resuming))
            .or(self.sweep_checkpoint.as_deref().map(Checkpoint::ForSweep));
        let outcome = checkpoint::solve(
            &decider,
            &instance,
            problem,
            watcher,
            self.proof.as_deref(),
            checkpoint,
        )
        .in_file(&self.instance.file)?;
        drop(watchdog);
        decider.run.options.warnings().iter().for_each(|warning| warn(warning));
        if let Some((path, trace)) = trace {
            let lines = RefCell::take(&trace).finish(&outcome.status.to_string());
            let is_page = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("html"));
            write_atomically(
                path,
                if is_page { trace_page::html(&instance.name, &lines)? } else { lines },
            )?;
        }
        let explanation = (self.explain && outcome.status == Status::Infeasible)
            .then(|| explain(&decider, &instance, problem))
            .transpose()?;
        let printed = Printed { outcome, explanation };
        if self.json {
            print_json(&printed)
        } else {
            print_lines(summary(&instance, problem, &printed))
        }?;
        if self.proof.is_some() && printed.outcome.status == Status::Unknown && !self.search.quiet {
            warn("there is no answer, so no certificate is written");
        }
        self.draw(&instance, problem, &printed)?;
        printed.outcome.unless_bug()?;
        Ok(interrupt.exit_or(Exit::Done))
    }

    /// Refuses, before the search, what could not be written after it.
    fn check_outputs(&self, instance: &Instance, problem: Problem) -> Result<()> {
        if let Some(picture) = &self.draw {
            image::format_of(picture).and(packing_picture::can_draw(instance))?;
        }
        if let Some(picture) = &self.draw_class {
            image::format_of(picture).and(can_draw_class(instance))?;
            if problem == Problem::Bin {
                refuse!("--draw-class shows one container, and `bin` has several");
            }
        }
        Ok(())
    }

    fn draw(
        &self,
        instance: &Instance,
        problem: Problem,
        Printed { outcome, explanation }: &Printed,
    ) -> Result<()> {
        let placements = outcome.status.has_packing().then_some(&outcome.placements);
        match (&self.draw, placements, explanation) {
            (Some(picture), Some(placements), _) => {
                image::save(&packing_picture::svg(instance, problem, placements)?, picture)?
            }
            (Some(picture), _, Some(explanation)) => {
                image::save(&packing_picture::misfit(instance, &explanation.boxes())?, picture)?
            }
            (Some(picture), None, None) => {
                let weights = (outcome.status == Status::Infeasible)
                    .then(|| cell_picture::svg(instance, problem));
                match weights.transpose()?.flatten() {
                    Some(svg) => image::save(&svg, picture)?,
                    None => warn("there is no packing, so no picture is drawn"),
                }
            }
            (None, ..) => {}
        }
        let Some(picture) = &self.draw_class else { return Ok(()) };
        if placements.is_none() {
            warn("there is no packing, so no class is drawn");
            return Ok(());
        }
        image::save(&class_picture::of_outcome(instance, problem, outcome)?, picture)
    }

    fn watchdog(&self, decider: &Decider, instance: &Instance) -> Watchdog {
        let json = self.json;
        let name = instance.name.clone();
        let warnings = instance.warnings.clone();
        let counts = decider.run.stats.clone();
        let work = decider.run.budget.shown_spent();
        Watchdog::start(decider.run.budget.limits(), move |stop, seconds| {
            let problem = Some(Problem::Opp);
            let mut stats = counts.lock().clone();
            stats.add("work", work.load(Ordering::Relaxed));
            let outcome =
                Outcome { problem, seconds, stats, warnings, ..Outcome::default() }.stopped(stop);
            if json {
                print_json(&outcome)
            } else {
                let status = status_line(outcome.status, outcome.reason.as_deref(), seconds);
                print_lines([format!("{name}: {status}")])
            }
        })
    }
}

/// Shows the newest objective and bound a few times a second, until the search drops the watcher.
fn show_progress() -> Watcher {
    let (sender, updates) = channel();
    std::thread::spawn(move || {
        let start = std::time::Instant::now();
        let mut newest = None;
        loop {
            match updates.try_recv() {
                Ok(update) => newest = Some(update),
                Err(TryRecvError::Disconnected) => break,
                Err(TryRecvError::Empty) => {
                    if let Some((objective, bound)) = newest.take() {
                        tell(&format!(
                            "{:7.1} s  objective {objective}  bound {bound}",
                            start.elapsed().as_secs_f64()
                        ));
                    }
                    std::thread::sleep(Duration::from_millis(250));
                }
            }
        }
    });
    Rc::new(move |Improvement { objective, bound, .. }| {
        drop(sender.send((objective.clone(), bound.clone())))
    })
}
