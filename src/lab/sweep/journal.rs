//! The journal: one line of JSON per finished run, only ever appended to.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::measured::Measured;
use super::plan::{Cell, Plan};
use crate::format::files::file_name;
use crate::model::Placement;
use crate::model::error::{InFile, Result};

/// Syncing each line would cost more than many a run.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// Short hashes of all that a run depends on. A line counts only while they are the plan's.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Key {
    pub instance: String,
    pub options: String,
    pub limits: String,
    pub binary: String,
}

impl Key {
    /// These hashes are part of the folder's format: what goes into them must not change.
    pub fn of(plan: &Plan, cell: Cell) -> Self {
        let short = |hash: &str| hash.chars().take(16).collect();
        let hashed =
            |json: serde_json::Result<String>| short(&super::hash(json.unwrap_or_default()));
        let solver = &plan.solvers[cell.solver];
        Self {
            instance: short(&plan.instances[cell.case].hash),
            options: hashed(serde_json::to_string(&solver.method)),
            limits: hashed(serde_json::to_string(&plan.limits)),
            binary: short(&solver.binary),
        }
    }

    pub fn differences(&self, other: &Self) -> impl Iterator<Item = &'static str> + use<> {
        let parts = [
            ("instance", self.instance != other.instance),
            ("options", self.options != other.options),
            ("limits", self.limits != other.limits),
            ("binary", self.binary != other.binary),
        ];
        parts.into_iter().filter(|part| part.1).map(|part| part.0)
    }
}

/// `P` is the placements, or a type that skips them.
#[derive(Serialize, Deserialize)]
pub(super) struct Line<P> {
    pub suite: String,
    pub instance: String,
    pub solver: String,
    pub seed: u64,
    pub key: Key,
    pub run: Measured,
    pub placements: P,
}

impl Line<Vec<Placement>> {
    /// A name for the run's log and certificate, which no other run has. It is part of the folder's format.
    pub fn stem(&self) -> String {
        let identity = serde_json::to_string(&(
            &self.suite,
            &self.instance,
            &self.solver,
            self.seed,
            &self.key,
        ));
        let readable = file_name(&format!("{}-{}-{}", self.instance, self.solver, self.seed));
        format!("{readable}-{}", &super::hash(identity.unwrap_or_default())[..8])
    }

    pub fn new(plan: &Plan, cell: Cell, run: Measured, placements: Vec<Placement>) -> Self {
        let case = &plan.instances[cell.case];
        let solver = plan.solvers[cell.solver].name.clone();
        Self {
            suite: case.suite.clone(),
            instance: case.name.clone(),
            solver,
            seed: cell.seed,
            key: Key::of(plan, cell),
            run,
            placements,
        }
    }
}

pub(super) struct Journal {
    file: File,
    path: PathBuf,
    synced: Instant,
}

impl Journal {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            let mut file = File::options().create(true).read(true).append(true).open(path)?;
            let mut last = [b'\n'];
            if let Some(end) = file.metadata()?.len().checked_sub(1) {
                file.read_exact_at(&mut last, end)?;
            }
            // A torn line is closed, so that it cannot spoil the next.
            if last != [b'\n'] {
                file.write_all(b"\n")?;
            }
            Ok::<_, std::io::Error>(file)
        };
        Ok(Self { file: open().in_file(path)?, path: path.to_owned(), synced: Instant::now() })
    }

    pub fn append(&mut self, line: &Line<Vec<Placement>>) -> Result<()> {
        self.file
            .write_all((serde_json::to_string(line)? + "\n").as_bytes())
            .in_file(&self.path)?;
        if self.synced.elapsed() > SYNC_INTERVAL {
            self.sync()?;
        }
        Ok(())
    }

    pub fn sync(&mut self) -> Result<()> {
        self.synced = Instant::now();
        self.file.sync_data().in_file(&self.path)
    }
}

/// Calls `visit` with each whole line and its offset. Returns the number of torn lines.
pub(super) fn read(
    path: &Path,
    mut visit: impl FnMut(Line<serde::de::IgnoredAny>, u64),
) -> Result<usize> {
    let mut offset = 0;
    let mut torn = 0;
    for bytes in BufReader::new(File::open(path).in_file(path)?).split(b'\n') {
        let bytes = bytes.in_file(path)?;
        match serde_json::from_slice::<Line<_>>(&bytes) {
            Ok(mut line) => {
                line.run.migrate();
                visit(line, offset);
            }
            Err(_) => torn += usize::from(!bytes.trim_ascii().is_empty()),
        }
        offset += bytes.len() as u64 + 1;
    }
    Ok(torn)
}

pub(super) fn line_at(path: &Path, offset: u64) -> Result<Line<Vec<Placement>>> {
    let mut reader = BufReader::new(File::open(path).in_file(path)?);
    let mut text = String::new();
    reader.seek(SeekFrom::Start(offset)).and_then(|_| reader.read_line(&mut text)).in_file(path)?;
    serde_json::from_str(&text).in_file(path)
}
