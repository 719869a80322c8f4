//! `packclass solve`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::mpsc::{TryRecvError, channel};
use std::time::Duration;

use serde::Serialize;

use super::Exit;
use super::arguments::{InstanceFile, Search};
use super::output::{Interrupt, print_json, print_lines, stats_line, status_line, tell, warn};
use super::watchdog::Watchdog;
use crate::budget::{Stop, StoppedBy};
use crate::error::{Error, InFile, Result, refuse};
use crate::model::{Instance, Number, Outcome, Problem, Scaled, Status};
use crate::optimize::{Decider, minimal_misfit};
use crate::proof::{can_certify, solve_certified};
use crate::report::{image, packing_picture};
use crate::solver::{Solver, Watcher, solve_with};

/// The summary lists this many placements; `--json` has all.
const LISTED: usize = 50;

/// Decide whether boxes fit, or find the best strip, bins or knapsack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  packclass solve boxes.csv --container 120x80 --draw packing.svg
  packclass solve okp1 --problem knapsack --time-limit 10 --json
  packclass solve tight.json --engine sat --set c4=eager --proof certificate")]
pub(super) struct Solve {
    #[command(flatten)]
    instance: InstanceFile,
    /// opp, strip, bin or knapsack [default: the file's, else opp]
    #[arg(long)]
    problem: Option<Problem>,
    #[command(flatten)]
    search: Search,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw the packing, as .svg, .pdf or .png
    #[arg(long, value_name = "PICTURE")]
    draw: Option<PathBuf>,
    /// Write a certificate of the answer to this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// If the boxes do not fit, find a minimal set of them that already does not
    #[arg(long)]
    explain: bool,
}

#[derive(Serialize)]
struct Printed {
    #[serde(flatten)]
    outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation>,
}

#[derive(Serialize)]
struct Explanation {
    /// False if a limit cut the shrinking short.
    minimal: bool,
    items: Vec<Copies>,
}

#[derive(Serialize)]
struct Copies {
    item: usize,
    count: usize,
}

impl Solve {
    pub fn run(self, template: &Solver) -> Result<Exit> {
        let instance = self.instance.read(self.problem)?;
        let problem = instance.problem_or(None);
        if let Some(picture) = &self.draw {
            image::format_of(picture).and(packing_picture::can_draw(&instance))?;
        }
        if self.explain && problem == Problem::Knapsack {
            refuse!(
                "--explain is about boxes that do not fit, and a knapsack always has a packing"
            );
        }
        let interrupt = Interrupt::catch()?;
        let decider = self.search.solver(template, &interrupt).start()?;
        let watcher = if self.search.quiet || problem == Problem::Opp {
            Rc::new(|_: &Number, _: &Number| {})
        } else {
            show_progress()
        };
        let outcome = match &self.proof {
            Some(folder) => can_certify(&decider, problem).and_then(|()| {
                solve_certified(&decider, &instance, problem, watcher, folder)
                    .in_file(&self.instance.file)
            }),
            None => {
                let _watchdog =
                    (problem == Problem::Opp).then(|| self.watchdog(&decider, &instance));
                solve_with(&decider, &instance, problem, watcher).in_file(&self.instance.file)
            }
        }?;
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
        match &self.draw {
            Some(picture) if printed.outcome.status.has_packing() => image::save(
                &packing_picture::svg(&instance, problem, &printed.outcome.placements)?,
                picture,
            )?,
            Some(_) => warn("there is no packing, so no picture is drawn"),
            None => {}
        }
        if printed.outcome.stopped_by == Some(StoppedBy::Bug) {
            return Err(Error::check(printed.outcome.reason.unwrap_or_default()));
        }
        Ok(interrupt.exit_or(Exit::Done))
    }

    fn watchdog(&self, decider: &Decider, instance: &Instance) -> Watchdog {
        let (json, name, warnings) = (self.json, instance.name.clone(), instance.warnings.clone());
        Watchdog::start(decider.run.budget.limits(), move |stop, seconds| {
            let problem = Some(Problem::Opp);
            let outcome =
                Outcome { problem, seconds, warnings, ..Outcome::default() }.stopped(stop);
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
        let (start, mut newest) = (std::time::Instant::now(), None);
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
    Rc::new(move |objective: &Number, bound: &Number| {
        drop(sender.send((objective.clone(), bound.clone())))
    })
}

fn explain(decider: &Decider, instance: &Instance, problem: Problem) -> Result<Explanation> {
    let scaled = Scaled::new(instance, problem)?;
    if let Some(item) = scaled.oversized {
        return Ok(Explanation { minimal: true, items: vec![Copies { item, count: 1 }] });
    }
    let mut misfit: Vec<usize> = (0..scaled.task.len()).collect();
    let minimal = match minimal_misfit(&scaled.task, decider, &mut misfit) {
        Err(Stop::Bug(fault)) => return Err(Error::check(fault)),
        ended => ended.is_ok(),
    };
    let mut counts = BTreeMap::new();
    misfit.into_iter().for_each(|index| *counts.entry(scaled.task.items[index]).or_default() += 1);
    Ok(Explanation {
        minimal,
        items: counts.into_iter().map(|(item, count)| Copies { item, count }).collect(),
    })
}

fn joined(numbers: &[Number], between: &str) -> String {
    numbers.iter().map(Number::to_string).collect::<Vec<_>>().join(between)
}

fn summary(
    instance: &Instance,
    problem: Problem,
    Printed { outcome, explanation }: &Printed,
) -> Vec<String> {
    let describe = |index: usize| {
        let item = &instance.items[index];
        format!(
            "item {index}{} ({})",
            item.name.as_ref().map(|name| format!(" {name}")).unwrap_or_default(),
            joined(&item.size, " x ")
        )
    };
    let status = status_line(outcome.status, outcome.reason.as_deref(), outcome.seconds);
    let mut lines = vec![format!("{}: {status}", instance.name)];
    if let Some((objective, bound)) = outcome.objective.as_ref().zip(outcome.bound.as_ref()) {
        let measure = match problem {
            Problem::Strip => "height",
            Problem::Bin => "bins",
            _ => "value",
        };
        lines.push(format!("{measure} {objective}, bound {bound}"));
    }
    for placement in outcome.placements.iter().take(LISTED) {
        let bin = placement.bin.map(|bin| format!(" in bin {bin}")).unwrap_or_default();
        lines.push(format!(
            "  {} at ({}){bin}",
            describe(placement.item),
            joined(&placement.position, ", ")
        ));
    }
    lines.extend(
        outcome
            .placements
            .len()
            .checked_sub(LISTED + 1)
            .map(|more| format!("  and {} more; --json lists all", more + 1)),
    );
    if let Some(explanation) = explanation {
        lines.push(
            if explanation.minimal {
                "A minimal set of boxes that does not fit:"
            } else {
                "These boxes do not fit; a limit cut the search for a minimal set short:"
            }
            .into(),
        );
        lines.extend(
            explanation
                .items
                .iter()
                .map(|copies| format!("  {} of {}", copies.count, describe(copies.item))),
        );
    }
    lines.push(stats_line(&outcome.stats));
    lines
}
