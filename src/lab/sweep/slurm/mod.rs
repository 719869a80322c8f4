//! Submits the unfinished shards of a sweep to Slurm as one job array.
//!
//! The tasks get copies of the plan and of this program, so that nothing done to the spec or to
//! the build while they wait changes what they run.

mod limits;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use super::folder::Folder;
use super::plan::{Plan, Prepared};
use super::runner::Sweep;
use super::spec::Clock;
use super::{Cluster, Launcher, hash};
use crate::format::files::{file_name, parent_of, write_atomically};
use crate::model::error::{Error, InFile, Result, refuse};

const DEFAULT_TASKS: usize = 100;

/// What the tasks run.
#[derive(Serialize, Deserialize)]
pub(crate) struct Submission {
    pub plan: Plan,
    /// The folder in which solvers run.
    pub base: PathBuf,
    pub jobs: usize,
    pub retry: bool,
}

impl Submission {
    fn path(folder: &Path) -> PathBuf {
        folder.join("slurm/submission.json")
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = Self::path(folder);
        serde_json::from_slice(&std::fs::read(&path).in_file(&path)?).in_file(&path)
    }

    /// The worst case of so many runs, as `sbatch` takes it.
    fn time(&self, runs: usize) -> String {
        let longest = self.plan.solvers.iter().map(|solver| {
            // A check has ten times the limit; an encoder and a decoder have it once each.
            let programs = 1
                + 10 * u8::from(solver.method.certify)
                + 2 * u8::from(!solver.method.encoder.is_empty());
            // Only a stated limit makes a long wait likely.
            let clock = if self.plan.limits.wall.is_some() { solver.clock } else { Clock::Wall };
            f64::from(programs) * self.plan.limits.killed_after(clock, 1.0)
        });
        let per_run = longest.fold(0.0, f64::max);
        let minutes = (runs.div_ceil(self.jobs) as f64 * per_run / 60.0).ceil() as u64 + 2;
        format!("{}:{:02}:00", minutes / 60, minutes % 60)
    }
}

pub(crate) struct Submitted {
    pub job: String,
    pub tasks: usize,
    pub time: String,
}

fn quoted(word: impl AsRef<OsStr>) -> Result<String> {
    let word = word.as_ref();
    let text = word
        .to_str()
        .ok_or_else(|| Error::input("Slurm needs paths in UTF-8").in_file(Path::new(word)))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

/// Submits the missing runs, or gives `None` if there are none.
pub(crate) fn submit(
    prepared: &mut Prepared,
    out: &Path,
    launcher: &Launcher,
    cluster: Cluster,
    jobs: usize,
    retry: bool,
    notify: impl Fn(&str),
) -> Result<Option<Submitted>> {
    let mut cluster = cluster.or(prepared.slurm.clone());
    // `sbatch` would obey these, so the checks must know them.
    for (setting, name) in
        [(&mut cluster.partition, "SBATCH_PARTITION"), (&mut cluster.account, "SBATCH_ACCOUNT")]
    {
        *setting = setting.take().or(std::env::var(name).ok().filter(|value| !value.is_empty()));
    }
    let folder = Folder::claim(out, None)?;
    let job_file = folder.path.join("slurm/job");
    // The name finds the job even if `sbatch` has failed to tell its id.
    let mark = format!("-{}", &hash(folder.path.as_os_str().as_encoded_bytes())[..8]);
    let earlier = std::fs::read_to_string(&job_file).unwrap_or_default();
    let queue = limits::queue()?;
    if let Some(task) = queue.iter().find(|task| task.job == earlier || task.name.ends_with(&mark))
    {
        refuse!("the folder is busy: Slurm job {} is still queued or running", task.job);
    }
    let groups = prepared.plan.instances.len() * prepared.plan.seeds.len();
    let tasks = cluster
        .tasks
        .map_or(DEFAULT_TASKS, usize::from)
        .min(groups)
        .min(limits::most_tasks(&queue, cluster.account.as_deref())?);
    if tasks == 0 {
        refuse!(
            "the cluster's limits leave no room for a job array now; try later, or use --shard"
        );
    }
    prepared.plan.shards = Some(tasks);
    let sweep = Sweep::new(&prepared.plan, &folder.path, None, retry)?;
    sweep.notices.iter().for_each(|notice| notify(notice));
    let mut runs_of: BTreeMap<usize, usize> = BTreeMap::new();
    sweep.pending.iter().for_each(|(_, shard)| *runs_of.entry(shard.number - 1).or_default() += 1);
    let submission = Submission {
        plan: prepared.plan.clone(),
        base: parent_of(&prepared.spec_path).into(),
        jobs,
        retry,
    };
    let Some(&most_runs) = runs_of.values().max() else {
        return folder.record(prepared).map(|()| None);
    };
    let time = cluster.time.clone().unwrap_or_else(|| submission.time(most_runs));
    limits::check_time(&time, cluster.partition.as_deref())?;
    folder.record(prepared)?;
    let script = write_task(&submission, &folder.path, launcher, tasks)?;

    let mut sbatch = sbatch(&submission, &cluster, &time);
    sbatch.arg(if is_pattern(&folder.path) {
        "--output=/dev/null"
    } else {
        "--output=slurm/%A_%a.log"
    });
    let ids: Vec<String> = runs_of.keys().map(usize::to_string).collect();
    sbatch
        .current_dir(&folder.path)
        .arg(format!("--job-name={}{mark}", file_name(&submission.plan.name)));
    sbatch.arg(format!("--array={}", ids.join(","))).arg(script);
    // The tasks may start at once. A second submission must still find the folder busy.
    let _shared = folder.share()?;
    let job = limits::output_of(&mut sbatch)?.split(';').next().unwrap_or("").to_owned();
    write_atomically(&job_file, &job)?;
    Ok(Some(Submitted { job, tasks: ids.len(), time }))
}

/// Slurm would read these characters in the path of a log as a pattern. The task then writes its own log.
fn is_pattern(folder: &Path) -> bool {
    folder.as_os_str().as_encoded_bytes().iter().any(|byte| b"%\\".contains(byte))
}

/// Returns the script.
fn write_task(
    submission: &Submission,
    folder: &Path,
    launcher: &Launcher,
    tasks: usize,
) -> Result<PathBuf> {
    write_atomically(&Submission::path(folder), serde_json::to_string(submission)?)?;
    let program = launcher
        .copied_to(&folder.join("slurm"))?
        .iter()
        .map(quoted)
        .collect::<Result<Vec<_>>>()?
        .join(" ");
    let script = folder.join("slurm/task.sh");
    let out = quoted(folder)?;
    let log = if is_pattern(folder) {
        format!(" > {out}/slurm/\"${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID.log\" 2>&1")
    } else {
        String::new()
    };
    write_atomically(
        &script,
        format!(
            "#!/bin/sh\nexec {program} slurm-task {out} \"$((SLURM_ARRAY_TASK_ID + 1))/{tasks}\"{log}\n"
        ),
    )?;
    Ok(script)
}

fn sbatch(Submission { plan, jobs, .. }: &Submission, cluster: &Cluster, time: &str) -> Command {
    let threads = plan.solvers.iter().map(|solver| solver.method.threads).max().unwrap_or(1);
    let mut sbatch = Command::new("sbatch");
    sbatch.arg("--parsable");
    sbatch.arg(format!("--cpus-per-task={}", jobs * threads));
    sbatch.arg(format!("--mem={}M", *jobs as u64 * plan.limits.memory_mb + 256));
    sbatch.arg(format!("--time={time}"));
    sbatch.args(cluster.partition.iter().map(|name| format!("--partition={name}")));
    sbatch.args(cluster.account.iter().map(|name| format!("--account={name}")));
    sbatch
}
