//! A small process that starts one solver at a time, holds it to its limits, and measures it.
//!
//! It is a process of its own for two reasons. A child's peak memory starts at its parent's, and
//! the sweep may be large. And when the sweep is killed, the supervisor sees its input close and
//! ends the solver. When the supervisor is killed, the sweep inherits the solver and ends it.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use rustix::process::{Pid, Signal, kill_process_group};
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use wait4::{ResUse, Wait4};

use super::system;
use crate::model::error::{Error, Result};

/// The first argument that makes this program a supervisor.
pub(crate) const ARGUMENT: &str = "--supervise-runs";
const MAX_OUTPUT: u64 = 32 << 20;
const KEPT_ERROR_OUTPUT: u64 = 64 << 10;
/// The time from SIGTERM to SIGKILL, in which a solver can print its last packing.
const LAST_WORDS: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub command: Vec<OsString>,
    pub folder: PathBuf,
    /// The file on its standard input.
    pub input: Option<PathBuf>,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub memory_kb: u64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum End {
    Exited(i32),
    Timeout,
    Memout,
    /// It crashed, flooded its output or did not start.
    Failed(String),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Finished {
    pub end: End,
    pub wall_s: f64,
    pub cpu_s: f64,
    pub peak_rss_kb: u64,
    pub output: String,
    pub errors: String,
}

impl Finished {
    /// Why it did not end well, in words.
    pub fn cause(&self) -> String {
        match &self.end {
            End::Exited(code) => {
                format!("exit status {code}: {}", self.errors.lines().next_back().unwrap_or(""))
            }
            End::Timeout => "it ran out of time".into(),
            End::Memout => "it ran out of memory".into(),
            End::Failed(cause) => cause.clone(),
        }
    }
}

enum Event {
    Request(String),
    SweepGone,
    Flood,
    Exited(std::io::Result<ResUse>, Instant),
}

/// The sweep's end of a supervisor.
pub(super) struct Supervisor {
    requests: Mutex<Option<ChildStdin>>,
    replies: Mutex<Option<BufReader<ChildStdout>>>,
    process: Child,
}

impl Supervisor {
    pub fn start(program: &[OsString]) -> Result<Self> {
        system::adopt_orphans();
        // In a group of its own, Ctrl-C does not reach it before it has cleaned up.
        let mut process = Command::new(&program[0])
            .arg0(title(&program[0]))
            .args(&program[1..])
            .arg(ARGUMENT)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        Ok(Self {
            requests: Mutex::new(process.stdin.take()),
            replies: Mutex::new(process.stdout.take().map(BufReader::new)),
            process,
        })
    }

    pub fn run(&self, request: &Request) -> Result<Finished> {
        let line = serde_json::to_string(request)? + "\n";
        let mut reply = String::new();
        let sent = self
            .requests
            .lock()
            .ok()
            .and_then(|mut pipe| pipe.as_mut()?.write_all(line.as_bytes()).ok());
        sent.and_then(|()| self.replies.lock().ok()?.as_mut()?.read_line(&mut reply).ok());
        serde_json::from_str(&reply)
            .map_err(|_| Error::input("the process that supervises the runs has ended"))
    }

    /// Ends the run in flight, and the supervisor.
    pub fn dismiss(&self) {
        drop(self.requests.lock().map(|mut pipe| pipe.take()));
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.dismiss();
        drop(self.replies.lock().map(|mut pipe| pipe.take()));
        let _ = self.process.wait();
    }
}

/// The supervisor's main loop: one line of JSON in, one out.
pub(crate) fn serve() -> Result<()> {
    system::adopt_orphans();
    let (sender, events) = channel();
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let on_signal = sender.clone();
    thread::spawn(move || signals.forever().try_for_each(|_| on_signal.send(Event::SweepGone)));
    let from_sweep = sender.clone();
    thread::spawn(move || {
        for line in std::io::stdin().lines().map_while(Result::ok) {
            let _ = from_sweep.send(Event::Request(line));
        }
        from_sweep.send(Event::SweepGone)
    });
    loop {
        let line = match events.recv() {
            Ok(Event::Request(line)) => line,
            Ok(Event::Flood | Event::Exited(..)) => continue,
            _ => return Ok(()),
        };
        let Some(finished) = supervise(&serde_json::from_str(&line)?, &sender, &events) else {
            return Ok(());
        };
        std::io::stdout().write_all((serde_json::to_string(&finished)? + "\n").as_bytes())?;
    }
}

/// What process lists show: our own name, rather than the link through which we start ourselves.
fn title(program: &OsString) -> OsString {
    if program.as_encoded_bytes().ends_with(b"/exe") { "packclass".into() } else { program.clone() }
}

/// The processor time of the children that have ended, in microseconds. Orphans become our children, so this covers
/// every descendant that has ended.
fn cpu_of_ended_children() -> i64 {
    getrusage(UsageWho::RUSAGE_CHILDREN)
        .map_or(0, |usage| (usage.user_time() + usage.system_time()).num_microseconds())
}

/// Keeps the first `kept` bytes, and reports a flood past the limit.
fn collect(
    pipe: Option<impl Read + Send + 'static>,
    kept: u64,
    sender: &Sender<Event>,
) -> thread::JoinHandle<(String, bool)> {
    let sender = sender.clone();
    thread::spawn(move || {
        let Some(mut pipe) = pipe.map(|pipe| pipe.take(MAX_OUTPUT)) else {
            return (String::new(), false);
        };
        let mut bytes = Vec::new();
        let _ = (&mut pipe)
            .take(kept)
            .read_to_end(&mut bytes)
            .and_then(|_| std::io::copy(&mut pipe, &mut std::io::sink()));
        let flooded = pipe.limit() == 0;
        if flooded {
            bytes.truncate(KEPT_ERROR_OUTPUT as usize);
            let _ = sender.send(Event::Flood);
        }
        (String::from_utf8_lossy(&bytes).into_owned(), flooded)
    })
}

/// Watches over one run. That gives `None` if the sweep went away.
fn supervise(
    request: &Request,
    sender: &Sender<Event>,
    events: &Receiver<Event>,
) -> Option<Finished> {
    system::reset_peak_memory();
    let cpu_before = cpu_of_ended_children();
    let (program, arguments) = request.command.split_first()?;
    let mut command = Command::new(program);
    command
        .arg0(title(program))
        .args(arguments)
        .current_dir(&request.folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0);
    let start = Instant::now();
    let failed = |cause: String| Finished {
        end: End::Failed(cause),
        wall_s: 0.0,
        cpu_s: 0.0,
        peak_rss_kb: 0,
        output: String::new(),
        errors: String::new(),
    };
    let input = request
        .input
        .as_ref()
        .map_or(Ok(Stdio::null()), |path| std::fs::File::open(path).map(Stdio::from));
    let mut child = match input.and_then(|input| command.stdin(input).spawn()) {
        Ok(child) => child,
        Err(error) => {
            return Some(failed(format!("`{}` did not start: {error}", program.display())));
        }
    };
    let group = Pid::from_child(&child);
    let readers = [
        collect(child.stdout.take(), MAX_OUTPUT, sender),
        collect(child.stderr.take(), KEPT_ERROR_OUTPUT, sender),
    ];
    let on_exit = sender.clone();
    thread::spawn(move || on_exit.send(Event::Exited(child.wait4(), Instant::now())));

    let mut cut_short = None;
    let mut abandoned = false;
    let mut peak_kb = 0;
    let mut kill_at = None;
    let mut sampler = system::Sampler::default();
    let mut sampled_cpu_s = 0.0;
    let (usage, ended) = loop {
        let pause =
            (start.elapsed() / 10).clamp(Duration::from_millis(20), Duration::from_millis(100));
        let mut flooded = false;
        match events.recv_timeout(pause) {
            Ok(Event::Exited(usage, ended)) => break (usage, ended),
            Ok(Event::Flood) => flooded = true,
            Ok(_) => abandoned = true,
            Err(_) => {
                let (resident_kb, cpu_s) = sampler.usage();
                peak_kb = peak_kb.max(resident_kb);
                sampled_cpu_s = cpu_s;
            }
        }
        let late = start.elapsed().as_secs_f64() > request.seconds
            || request.cpu_seconds.is_some_and(|limit| sampled_cpu_s > limit);
        cut_short = cut_short
            .or((peak_kb > request.memory_kb).then_some(End::Memout))
            .or(late.then_some(End::Timeout));
        if cut_short == Some(End::Timeout) && kill_at.is_none() {
            system::signal_run(group, Signal::TERM);
            kill_at = Some(Instant::now() + LAST_WORDS);
        }
        let is_over = kill_at.is_some_and(|deadline| Instant::now() > deadline);
        if is_over || peak_kb > request.memory_kb || abandoned || flooded {
            system::signal_run(group, Signal::KILL);
        }
    };
    // A shell ends at SIGTERM, while the solver that it has started may still be printing.
    while !abandoned
        && kill_at.is_some_and(|deadline| Instant::now() < deadline)
        && !readers.iter().all(thread::JoinHandle::is_finished)
    {
        thread::sleep(Duration::from_millis(5));
    }
    let _ = kill_process_group(group, Signal::KILL);
    system::end_descendants();
    let [(output, output_flooded), (errors, errors_flooded)] =
        readers.map(|reader| reader.join().unwrap_or_default());
    let ResUse { status, rusage } = match usage {
        _ if abandoned => return None,
        Ok(usage) => usage,
        Err(error) => return Some(failed(format!("lost track of the solver: {error}"))),
    };
    let peak_rss_kb = peak_kb.max(rusage.maxrss / 1024);
    let end = match (cut_short, status.code()) {
        _ if output_flooded || errors_flooded => {
            End::Failed(format!("its output passed the limit of {} MiB", MAX_OUTPUT >> 20))
        }
        (Some(end), _) => end,
        _ if peak_rss_kb > request.memory_kb => End::Memout,
        (None, Some(code)) => End::Exited(code),
        (None, None) => End::Failed(format!("it ended by {status}")),
    };
    Some(Finished {
        end,
        wall_s: (ended - start).as_secs_f64(),
        cpu_s: ((cpu_of_ended_children() - cpu_before) as f64 / 1e6).max(sampler.seen_cpu_s()),
        peak_rss_kb,
        output,
        errors,
    })
}
