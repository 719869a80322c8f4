//! All that needs Linux's `/proc`: the processes below this one, the machine, and the running
//! program. Without it every function still returns, with less to tell.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rustix::process::{Pid, Signal, WaitOptions, getpgid, kill_process, kill_process_group, wait};

const ROOT: &str = "/proc";

/// What a sweep cannot do on this system, if anything.
pub(crate) fn shortcomings() -> Option<&'static str> {
    (!Path::new(ROOT).join("self/stat").exists()).then_some(
        "this system has no /proc, so the memory limit and a CPU limit are checked only once a run has ended, \
         a process that leaves its group is not killed, and the program must not be rebuilt meanwhile",
    )
}

/// A path to the running program that stays valid when its file is replaced.
pub(super) fn own_program() -> std::io::Result<PathBuf> {
    let link = Path::new(ROOT).join(std::process::id().to_string()).join("exe");
    if link.exists() { Ok(link) } else { std::env::current_exe() }
}

/// The value of a line `name: value` in a file such as `cpuinfo`.
pub(super) fn fact(file: &str, name: &str) -> String {
    let text = std::fs::read_to_string(Path::new(ROOT).join(file)).unwrap_or_default();
    let line = text.lines().find(|line| line.starts_with(name));
    line.and_then(|line| line.split_once(':'))
        .map_or("unknown", |(_, value)| value.trim())
        .to_owned()
}

/// Forgets our own peak memory, which a child would inherit.
pub(super) fn reset_peak_memory() {
    let _ = std::fs::write(Path::new(ROOT).join("self/clear_refs"), "5");
}

/// Makes orphans our children, so that none escapes by leaving its parent or its group.
pub(super) fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
}

#[derive(Clone, Copy)]
struct Process {
    pid: Pid,
    pages: u64,
    /// The processor's ticks for the process itself, and for the children that it has waited for.
    ticks: [u64; 2],
}

fn descendants() -> Vec<Process> {
    let mut children: HashMap<i32, Vec<Process>> = HashMap::new();
    let describe = |entry: std::fs::DirEntry| {
        let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        // The name before these fields may hold anything, brackets too.
        let stat = String::from_utf8_lossy(&stat);
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let sum = |fields: &[&str]| fields.iter().map(|field| field.parse().unwrap_or(0)).sum();
        let ticks = [sum(fields.get(11..13)?), sum(fields.get(13..15)?)];
        Some((
            fields.get(1)?.parse().ok()?,
            Process { pid, pages: fields.get(21)?.parse().ok()?, ticks },
        ))
    };
    for (parent, process) in
        std::fs::read_dir(ROOT).into_iter().flatten().flatten().filter_map(describe)
    {
        children.entry(parent).or_default().push(process);
    }
    let mut found = children.remove(&(std::process::id() as i32)).unwrap_or_default();
    let mut next = 0;
    while let Some(&Process { pid, .. }) = found.get(next) {
        found.extend(children.remove(&pid.as_raw_nonzero().get()).unwrap_or_default());
        next += 1;
    }
    found
}

/// Follows the descendants of one run.
#[derive(Default)]
pub(super) struct Sampler {
    /// The most that each process has been seen to have used. The system forgets those of a child whose parent
    /// ignores SIGCHLD.
    own_ticks: HashMap<Pid, u64>,
}

fn in_seconds(ticks: u64) -> f64 {
    ticks as f64 / rustix::param::clock_ticks_per_second() as f64
}

impl Sampler {
    /// The resident kilobytes, with shared pages counted once, and the CPU seconds.
    pub fn usage(&mut self) -> (u64, f64) {
        let processes = descendants();
        self.own_ticks.extend(processes.iter().map(|process| (process.pid, process.ticks[0])));
        let kilobytes = |process: &Process| {
            // Dividing the pages among those who share them is slow, and a single process needs none of it.
            let share = || {
                fact(&format!("{}/smaps_rollup", process.pid.as_raw_nonzero()), "Pss:")
                    .strip_suffix(" kB")?
                    .parse()
                    .ok()
            };
            let whole = || {
                (processes.len() == 1 || is_alive(process))
                    .then(|| process.pages * (rustix::param::page_size() as u64 / 1024))
            };
            (processes.len() > 1).then(share).flatten().or_else(whole).unwrap_or(0)
        };
        let ticks = processes.iter().flat_map(|process| process.ticks).sum();
        (processes.iter().map(kilobytes).sum(), in_seconds(ticks).max(self.seen_cpu_s()))
    }

    pub fn seen_cpu_s(&self) -> f64 {
        in_seconds(self.own_ticks.values().sum())
    }
}

/// Whether it still has memory. It may have ended since it was listed.
fn is_alive(process: &Process) -> bool {
    fact(&format!("{}/status", process.pid.as_raw_nonzero()), "VmRSS:") != "unknown"
}

/// Signals each process of a run once: its group, and the descendants that have left it.
pub(super) fn signal_run(group: Pid, signal: Signal) {
    let strays =
        descendants().into_iter().filter(|process| getpgid(Some(process.pid)) != Ok(group));
    // Any of them may have ended by itself in the meantime.
    strays.for_each(|process| _ = kill_process(process.pid, signal));
    let _ = kill_process_group(group, signal);
}

/// Returns once no child is left. In the usual case that takes one system call.
pub(super) fn end_descendants() {
    while let Ok(reaped) = wait(WaitOptions::NOHANG) {
        if reaped.is_none() {
            descendants().iter().for_each(|process| _ = kill_process(process.pid, Signal::KILL));
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }
}
