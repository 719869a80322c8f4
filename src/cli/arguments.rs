//! The arguments that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use super::output::{Interrupt, reserve_output, tell, warn};
use crate::format::{Reader, Turning, format_names};
use crate::model::error::Result;
use crate::model::{Instance, Number, Problem};
use crate::search::solver::Solver;

#[derive(clap::Args)]
pub(super) struct InstanceFile {
    /// The instance, in any known format; - is standard input
    pub file: PathBuf,
    #[arg(long, value_name = "NAME", help = format!("The format, if content and name do not decide: {}", format_names().join(", ")))]
    format: Option<String>,
    /// The instance in a file of several, from 1
    #[arg(long, value_name = "K")]
    index: Option<usize>,
    /// The container, like 10x8; it replaces the file's
    #[arg(long, value_name = "SIDES")]
    container: Option<String>,
    /// A table of container types, with sides and perhaps cost, count and capacity; `all` takes the file's own
    #[arg(long, value_name = "FILE")]
    containers: Option<PathBuf>,
    /// The most that the boxes in one container may weigh; `file` takes the file's own. Weights are then read
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    capacity: Option<String>,
    /// Read the least counts of a knapsack from a foreign format
    #[arg(long)]
    min_counts: bool,
    /// The lines of a file of numbers, like "n / W H / w h count"; the last is repeated
    #[arg(long)]
    layout: Option<String>,
    /// A table's columns in the order of the axes, like "Width,Depth,Height,count=Qty"
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    #[command(flatten)]
    constraints: Constraints,
}

#[derive(clap::Args)]
pub(super) struct Constraints {
    /// Let boxes turn that do not say it themselves: in any way, keeping the last side, or as the file's flags say
    #[arg(long, value_name = "HOW", value_parser = Turning::NAMES)]
    rotate: Option<String>,
    /// Keep any two boxes at least this far apart
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    gap: Option<Number>,
    /// Allow only packings that cuts from wall to wall take apart; the gap is the kerf
    #[arg(long)]
    guillotine: bool,
}

impl Constraints {
    pub fn reader(&self) -> Reader {
        Reader {
            rotate: self.rotate.clone(),
            gap: self.gap.clone(),
            guillotine: self.guillotine,
            ..Reader::new()
        }
    }
}

impl InstanceFile {
    pub fn read(&self, problem: Option<Problem>) -> Result<Instance> {
        self.read_by(&self.reader(problem))
    }

    /// What a file's numbers mean can depend on the problem, so it must be read for the certificate's.
    pub fn read_for_certificate(&self, problem: Problem) -> Result<Instance> {
        self.read_by(&Reader { is_for_certificate: true, ..self.reader(Some(problem)) })
    }

    fn reader(&self, problem: Option<Problem>) -> Reader {
        Reader {
            format: self.format.clone(),
            index: self.index,
            container: self.container.clone(),
            containers: self.containers.clone(),
            capacity: self.capacity.clone(),
            min_counts: self.min_counts,
            problem,
            layout: self.layout.clone(),
            columns: self.columns.clone(),
            ..self.constraints.reader()
        }
    }

    fn read_by(&self, reader: &Reader) -> Result<Instance> {
        let (instance, note) = reader.read_noting(&self.file)?;
        note.into_iter().for_each(|note| tell(&format!("note: {}: {note}", self.file.display())));
        instance
            .warnings
            .iter()
            .for_each(|warning| warn(&format!("{}: {warning}", self.file.display())));
        Ok(instance)
    }
}

#[derive(clap::Args)]
pub(super) struct Settings {
    /// Set an option; `packclass engines` lists them
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub pairs: Vec<(String, String)>,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.into(), value.into())).ok_or("expected KEY=VALUE")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds from 0 up")
}

#[derive(clap::Args)]
pub(super) struct Search {
    /// The engine; `packclass engines` lists them
    #[arg(long, default_value = "auto", value_name = "NAME")]
    engine: String,
    #[command(flatten)]
    settings: Settings,
    /// Stop after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// The time that the limit counts: on the wall, or of the processor over all threads
    #[arg(long, default_value = "wall", value_parser = ["wall", "cpu"])]
    clock: String,
    /// Stop after this much counted work, alike on every machine; 10^9 is about a second
    #[arg(long, value_name = "UNITS")]
    work_limit: Option<u64>,
    /// The number of threads
    #[arg(long, default_value_t = 1, value_name = "N")]
    threads: usize,
    /// The seed of all random choices
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
    /// Show no progress
    #[arg(long)]
    pub quiet: bool,
}

impl Search {
    /// Counts time that has been used already against the limit.
    pub fn deduct(&mut self, used: Duration) {
        self.time_limit = self.time_limit.map(|limit| limit.saturating_sub(used));
    }

    pub fn solver(&self, template: &Solver, interrupt: &Interrupt) -> Solver {
        if self.settings.pairs.iter().any(|(key, _)| key == "library") {
            reserve_output();
        }
        let mut solver = template
            .clone()
            .engine(&self.engine)
            .threads(self.threads)
            .seed(self.seed)
            .interrupt_on(interrupt.0.clone());
        solver =
            self.settings.pairs.iter().fold(solver, |solver, (key, value)| solver.set(key, value));
        solver.counts_cpu = self.clock == "cpu";
        solver = self.time_limit.into_iter().fold(solver, Solver::time_limit);
        self.work_limit.into_iter().fold(solver, Solver::work_limit)
    }
}
