//! The runs of one or more result folders, as rows.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Case;
use super::folder::{Machine, files_like};
use super::journal::{self, Key};
use super::manifest::{mark_complete, read_manifest};
use super::measured::Measured;
use super::plan::{Cell, Plan, Shard};
use crate::format::Reader;
use crate::format::files::parent_of;
use crate::model::error::{Error, InFile, Result};
use crate::model::{Instance, Placement};

pub(crate) struct Row {
    pub cell: Cell,
    pub run: Measured,
    pub(super) journal: Rc<Path>,
    pub(super) offset: u64,
}

impl Row {
    pub(super) fn placements(&self) -> Result<Vec<Placement>> {
        Ok(journal::line_at(&self.journal, self.offset)?.placements)
    }
}

pub(crate) struct Results {
    pub plan: Plan,
    /// The rows, sorted by cell.
    pub rows: Vec<Row>,
    pub missing: BTreeMap<Cell, Shard>,
    pub machines: BTreeSet<Machine>,
    pub warnings: Vec<String>,
    /// The runs that have another line in the same folder, which is no retry and does not count.
    pub(super) repeated: BTreeSet<Cell>,
    /// Runs that have only lines from other settings, counted by what has changed since.
    pub(super) outdated: BTreeMap<&'static str, usize>,
}

impl Results {
    /// The lines of the folder's journals that belong to `plan` as it is now.
    pub fn under(plan: Plan, folder: &Path) -> Result<Self> {
        let cases: HashMap<_, _> = plan
            .instances
            .iter()
            .enumerate()
            .map(|(index, case)| ((case.suite.clone(), case.name.clone()), index))
            .collect();
        let solvers: HashMap<_, _> = plan
            .solvers
            .iter()
            .enumerate()
            .map(|(index, solver)| (solver.name.clone(), index))
            .collect();
        let mut missing: BTreeMap<Cell, Shard> = plan.cells().collect();
        let mut rows = BTreeMap::<Cell, Row>::new();
        let mut changes = HashMap::new();
        let mut warnings = Vec::new();
        let mut repeated = BTreeSet::new();
        // Lines that belong to no run under their own names, by all that a new name leaves as it was.
        let mut nameless = HashMap::<_, Vec<_>>::new();
        for path in files_like(folder, "journal", ".jsonl") {
            let journal: Rc<Path> = path.into();
            let torn = journal::read(&journal, |line, offset| {
                let places =
                    cases.get(&(line.suite, line.instance.clone())).zip(solvers.get(&line.solver));
                let cell = places.map(|(&case, &solver)| Cell { case, solver, seed: line.seed });
                if let Some(cell) = cell {
                    let key = Key::of(&plan, cell);
                    if line.key == key {
                        // A retry stands for the run that failed.
                        if missing.remove(&cell).is_some()
                            || rows.get(&cell).is_some_and(|row| row.run.status.has_failed())
                        {
                            rows.insert(
                                cell,
                                Row { cell, run: line.run, journal: journal.clone(), offset },
                            );
                        } else if rows.contains_key(&cell) {
                            repeated.insert(cell);
                        }
                        return;
                    }
                    changes.insert(cell, line.key.differences(&key));
                }
                nameless.entry((line.instance, line.seed, line.key)).or_default().push((
                    line.run,
                    journal.clone(),
                    offset,
                ));
            })?;
            warnings.extend((torn > 0).then(|| {
                format!(
                    "{}: skipped {torn} torn line(s)",
                    journal.file_name().unwrap_or_default().display()
                )
            }));
        }
        if !nameless.is_empty() {
            missing.retain(|&cell, _| {
                let lines = nameless.get_mut(&(
                    plan.instances[cell.case].name.clone(),
                    cell.seed,
                    Key::of(&plan, cell),
                ));
                let Some((run, journal, offset)) = lines.and_then(Vec::pop) else { return true };
                rows.insert(cell, Row { cell, run, journal, offset });
                false
            });
        }
        warnings.extend(repeated.first().map(|&cell| {
            format!(
                "{} run(s) have a second line in the journal, which is left out; the first is {}",
                repeated.len(),
                plan.describe(cell)
            )
        }));
        let mut outdated = BTreeMap::new();
        for what in changes
            .into_iter()
            .filter(|(cell, _)| missing.contains_key(cell))
            .flat_map(|(_, what)| what)
        {
            *outdated.entry(what).or_default() += 1;
        }
        let rows = rows.into_values().collect();
        let describe = |path: &PathBuf| serde_json::from_slice(&std::fs::read(path).ok()?).ok();
        let machines =
            files_like(&folder.join("machines"), "", ".json").iter().filter_map(describe).collect();
        Ok(Self { plan, rows, missing, machines, warnings, repeated, outdated })
    }

    /// The judged results of these folders together.
    pub fn load(folders: &[PathBuf]) -> Result<Self> {
        Self::unjudged(folders).map(Self::judged)
    }

    pub(super) fn unjudged(folders: &[PathBuf]) -> Result<Self> {
        let mut merged: Option<Self> = None;
        for folder in folders {
            let part = Self::under(read_manifest(folder)?, folder)?;
            match &mut merged {
                Some(merged) => merged.absorb(part).in_file(folder)?,
                None => merged = Some(part),
            }
        }
        merged.ok_or_else(|| Error::input("no result folder is given"))
    }

    pub(super) fn judged(mut self) -> Self {
        self.judge();
        self.warnings.extend(self.doubts());
        self
    }

    pub fn case(&self, row: &Row) -> &Case {
        &self.plan.instances[row.cell.case]
    }

    /// The time of a run by its solver's clock.
    pub fn seconds(&self, row: &Row) -> f64 {
        self.plan.seconds(row.cell, &row.run)
    }

    /// The time of a run that settled its instance within the limits.
    pub fn solved_in(&self, row: &Row) -> Option<f64> {
        self.plan.solved_in(row.cell, &row.run)
    }

    pub fn instance(&self, row: &Row) -> Result<Instance> {
        Reader::new().format("json").read(parent_of(&row.journal).join(self.case(row).file()))
    }

    pub fn packing(&self, row: &Row) -> Result<(Instance, Vec<Placement>)> {
        Ok((self.instance(row)?, row.placements()?))
    }

    /// Lets an audit of the folder, which holds these results, tell lost runs from unfinished ones.
    pub fn mark_if_complete(&self, folder: &Path) -> Result<()> {
        if self.missing.is_empty() { mark_complete(folder) } else { Ok(()) }
    }

    /// Which runs are missing, in a sentence.
    pub fn what_is_missing(&self) -> Option<String> {
        let first = self.plan.describe(*self.missing.keys().next()?);
        let shards: Vec<_> =
            BTreeSet::from_iter(self.missing.values().filter(|shard| shard.of > 1))
                .iter()
                .map(|shard| shard.to_string())
                .collect();
        let place = if shards.is_empty() {
            String::new()
        } else {
            format!(", from shard {}", shards.join(", "))
        };
        Some(format!(
            "{} of {} runs are missing{place}; the first is {first}",
            self.missing.len(),
            self.missing.len() + self.rows.len()
        ))
    }
}
