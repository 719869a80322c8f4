//! Submits the unfinished shards of a sweep to Slurm as one job array.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use super::Cluster;
use super::folder::Folder;
use super::plan::Prepared;
use super::runner::Sweep;
use crate::error::{Error, Result, printable, refuse};
use crate::format::files::{file_name, write_atomically};

const DEFAULT_TASKS: usize = 100;

fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|error| Error::input(format!("Slurm's `{name}` did not start: {error}")))?;
    if !output.status.success() {
        refuse!("`{name}` failed: {}", printable(String::from_utf8_lossy(&output.stderr).trim()));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Task ids count from 0 and stay below this.
fn max_array_size() -> usize {
    let config = output_of(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let setting = config.lines().find_map(|line| {
        line.strip_prefix("MaxArraySize")?.trim_start_matches([' ', '=']).trim().parse().ok()
    });
    setting.unwrap_or(1001)
}

fn quoted(path: &Path) -> Result<String> {
    let text =
        path.to_str().ok_or_else(|| Error::input("Slurm needs paths in UTF-8").in_file(path))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

/// Returns the job's id and the number of its tasks, or `None` if no run is missing.
pub(crate) fn submit(
    prepared: &mut Prepared,
    out: &Path,
    settings: Cluster,
    jobs: usize,
    notify: impl Fn(&str),
) -> Result<Option<(String, usize)>> {
    let settings = settings.or(prepared.slurm.clone());
    let folder = Folder::claim(out, None)?;
    let job_file = folder.path.join("slurm/job");
    if let Ok(job) = std::fs::read_to_string(&job_file) {
        // `squeue` fails for a job that has left its memory.
        if !output_of(Command::new("squeue").args([
            "--noheader",
            "--format=%i",
            &format!("--jobs={job}"),
        ]))
        .unwrap_or_default()
        .is_empty()
        {
            refuse!("the folder is busy: Slurm job {job} is still queued or running");
        }
    }
    let groups = prepared.plan.instances.len() * prepared.plan.seeds.len();
    let tasks = settings.tasks.map_or(DEFAULT_TASKS, usize::from).min(groups).min(max_array_size());
    if tasks == 0 {
        refuse!("this cluster allows no job arrays; use --shard");
    }
    prepared.plan.shards = Some(tasks);
    folder.record(prepared)?;
    let sweep = Sweep::new(prepared, &folder.path, None)?;
    sweep.notices.iter().for_each(|notice| notify(notice));
    let mut runs_of: BTreeMap<usize, usize> = BTreeMap::new();
    sweep.pending.iter().for_each(|(_, shard)| *runs_of.entry(shard.number - 1).or_default() += 1);
    let Some(&most_runs) = runs_of.values().max() else { return Ok(None) };

    let (program, spec, out) =
        (quoted(&std::env::current_exe()?)?, quoted(&prepared.spec_path)?, quoted(&folder.path)?);
    let script = folder.path.join("slurm/task.sh");
    write_atomically(
        &script,
        format!(
            "#!/bin/sh\nexec {program} sweep {spec} --out {out} --jobs {jobs} --no-report --shard \"$((SLURM_ARRAY_TASK_ID + 1))/{tasks}\"\n"
        ),
    )?;
    let plan = &prepared.plan;
    let per_run = (1.05 * plan.limits.seconds + 1.0)
        * if plan.solvers.iter().any(|solver| solver.method.certify) { 11.0 } else { 1.0 };
    let minutes = (most_runs.div_ceil(jobs) as f64 * per_run / 60.0).ceil() + 2.0;
    let threads = plan.solvers.iter().map(|solver| solver.method.threads).max().unwrap_or(1);
    let ids: Vec<String> = runs_of.keys().map(usize::to_string).collect();
    let mut sbatch = Command::new("sbatch");
    sbatch.current_dir(&folder.path).args(["--parsable", "--output=slurm/%A_%a.log"]);
    sbatch
        .arg(format!("--job-name={}", file_name(&plan.name)))
        .arg(format!("--array={}", ids.join(",")));
    sbatch
        .arg(format!("--cpus-per-task={}", jobs * threads))
        .arg(format!("--mem={}M", jobs as u64 * plan.limits.memory_mb + 256));
    sbatch.arg(format!("--time={}", settings.time.unwrap_or(minutes.to_string())));
    sbatch
        .args(settings.partition.map(|name| format!("--partition={name}")))
        .args(settings.account.map(|name| format!("--account={name}")));
    // The tasks may start at once, and need the lock.
    drop(folder);
    let job = output_of(sbatch.arg(&script))?.split(';').next().unwrap_or("").to_owned();
    write_atomically(&job_file, &job)?;
    Ok(Some((job, ids.len())))
}
