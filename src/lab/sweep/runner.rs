//! Runs what a folder still lacks, several runs at a time, and journals each as it ends.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::attempt::{Launch, Site, attempt};
use super::columns::{COLUMNS, fixed_cells};
use super::folder::{Folder, Machine};
use super::journal::{Journal, Line};
use super::measured::Measured;
use super::plan::{Cell, Plan, Shard};
use super::results::Results;
use super::supervisor::Supervisor;
use super::{Launcher, system};
use crate::format::files::write_atomically;
use crate::format::write::csv_text;
use crate::model::Placement;
use crate::model::error::{InFile, Result};
use crate::search::solver::Solver;

pub(crate) struct Sweep<'a> {
    pub plan: &'a Plan,
    /// The runs that are missing, in the order of running.
    pub pending: Vec<(Cell, Shard)>,
    pub finished: usize,
    /// What the user should know about the lines already there.
    pub notices: Vec<String>,
    table_so_far: String,
}

/// What the runs of a sweep are started from.
pub(crate) struct Origin<'a> {
    /// It knows the engines and the extensions.
    pub template: &'a Solver,
    pub launcher: &'a Launcher,
    /// The folder of the spec, from which its paths start.
    pub base: &'a Path,
}

impl<'a> Sweep<'a> {
    /// Looks at what `folder` has. It need not exist. With `retry`, failed runs are pending again.
    pub fn new(plan: &'a Plan, folder: &Path, shard: Option<Shard>, retry: bool) -> Result<Self> {
        let mut earlier = Results::under(plan.clone(), folder)?;
        let failed: HashSet<Cell> = earlier
            .rows
            .extract_if(.., |row| retry && row.run.status.has_failed())
            .map(|row| row.cell)
            .collect();
        let ours = plan.cells().filter(|&(_, own)| shard.is_none_or(|shard| shard == own));
        let (pending, finished): (Vec<_>, Vec<_>) =
            ours.partition(|(cell, _)| earlier.missing.contains_key(cell) || failed.contains(cell));
        let changed = earlier.outdated.iter().map(|(what, runs)| format!("changed {what}: {runs} earlier run(s) no longer count and are run again; the journal keeps their lines"));
        let rows = earlier.rows.iter().map(|row| fixed_cells(plan, row.cell, &row.run));
        let table_so_far = csv_text(std::iter::once(COLUMNS.map(String::from)).chain(rows))?;
        Ok(Self {
            plan,
            pending,
            finished: finished.len(),
            notices: earlier.warnings.iter().cloned().chain(changed).collect(),
            table_so_far,
        })
    }

    /// Calls `progress` after each run. On `interrupted` the runs in flight are dropped.
    pub fn run(
        &self,
        folder: &Folder,
        Origin { template, launcher, base }: Origin,
        jobs: usize,
        interrupted: &AtomicBool,
        mut progress: impl FnMut(),
    ) -> Result<()> {
        let site = &Site {
            plan: self.plan,
            folder: &folder.path,
            base,
            template,
            program: launcher.command()?,
        };
        let mut recorder = Recorder::new(self.plan, folder, &self.table_so_far)?;
        let supervisors = (0..jobs.min(self.pending.len()))
            .map(|_| Supervisor::start(&site.program))
            .collect::<Result<Vec<_>>>()?;
        let next = AtomicUsize::new(0);
        let (sender, ended) = channel();
        let ran = std::thread::scope(|scope| {
            for supervisor in &supervisors {
                let sender = sender.clone();
                let next = &next;
                scope.spawn(move || {
                    while let Some(&(cell, _)) =
                        self.pending.get(next.fetch_add(1, Ordering::Relaxed))
                    {
                        let result = attempt(&Launch::new(site, cell, supervisor));
                        let failed = result.is_err();
                        if sender.send((cell, result)).is_err() || failed {
                            break;
                        }
                    }
                });
            }
            drop(sender);
            let mut record_all = || loop {
                let received = ended.recv_timeout(Duration::from_millis(20));
                // A scheduler signals the solvers too, so a run that ends now may have been cut off.
                if interrupted.load(Ordering::Relaxed) {
                    return Ok(());
                }
                match received {
                    Ok((cell, result)) => result
                        .and_then(|(run, placements)| {
                            recorder.record(
                                cell,
                                Measured { jobs: Some(supervisors.len()), ..run },
                                placements,
                            )
                        })
                        .map(|()| progress())?,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
            };
            let recorded: Result<()> = record_all();
            supervisors.iter().for_each(Supervisor::dismiss);
            recorded
        });
        // The solver of a supervisor that was killed has become our child.
        drop(supervisors);
        if ran.is_err() {
            system::end_descendants();
        }
        ran.and(recorder.journal.sync())
    }
}

struct Recorder<'a> {
    plan: &'a Plan,
    host: String,
    journal: Journal,
    /// `results.csv`, which grows during a whole sweep so that it can be watched.
    table: Option<(File, std::path::PathBuf)>,
}

impl<'a> Recorder<'a> {
    fn new(plan: &'a Plan, folder: &Folder, table_so_far: &str) -> Result<Self> {
        let mut recorder = Self {
            plan,
            host: Machine::here().host,
            journal: Journal::open(&folder.journal())?,
            table: None,
        };
        if folder.shard.is_none() {
            let path = folder.path.join("results.csv");
            write_atomically(&path, table_so_far)?;
            recorder.table = Some((File::options().append(true).open(&path).in_file(&path)?, path));
        }
        Ok(recorder)
    }

    fn record(&mut self, cell: Cell, run: Measured, placements: Vec<Placement>) -> Result<()> {
        let line =
            Line::new(self.plan, cell, Measured { host: self.host.clone(), ..run }, placements);
        self.journal.append(&line)?;
        let Some((table, path)) = &mut self.table else { return Ok(()) };
        table
            .write_all(csv_text([fixed_cells(self.plan, cell, &line.run)])?.as_bytes())
            .in_file(path)
    }
}
