//! Standard output and error, progress bars, and Ctrl-C.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Exit;
use crate::model::error::{Error, Result, printable};
use crate::model::{Stats, Status};

static RESERVED_OUTPUT: OnceLock<File> = OnceLock::new();

/// From now on only [`print`] reaches standard output. What a library prints there goes to standard error.
pub(super) fn reserve_output() {
    if let Ok(copy) = std::io::stdout().as_fd().try_clone_to_owned()
        && RESERVED_OUTPUT.set(copy.into()).is_ok()
    {
        // If this fails, the library's lines stay among ours.
        let _ = rustix::stdio::dup2_stdout(std::io::stderr());
    }
}

/// A reader that has had enough, like `head`, is no error.
pub(super) fn print(text: &str) -> Result<Exit> {
    let mut output: Box<dyn Write> = match RESERVED_OUTPUT.get() {
        Some(reserved) => Box::new(reserved),
        None => Box::new(std::io::stdout().lock()),
    };
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::input(format!("standard output: {error}")))
        }
        _ => Ok(Exit::Done),
    }
}

pub(super) fn print_json(value: &impl Serialize) -> Result<Exit> {
    print(&(serde_json::to_string(value)? + "\n"))
}

/// Prints lines that may hold users' text.
pub(super) fn print_lines(lines: impl IntoIterator<Item = String>) -> Result<Exit> {
    print(&lines.into_iter().map(|line| printable(&line) + "\n").collect::<String>())
}

/// One line on standard error.
pub(super) fn tell(message: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = std::io::stderr().write_all((printable(message) + "\n").as_bytes());
}

pub(super) fn warn(message: &str) {
    tell(&format!("warning: {message}"));
}

/// It shows on a terminal only.
pub(super) fn progress_bar(total: usize) -> ProgressBar {
    bar(total as u64, "{wide_bar} {pos}/{len}, {elapsed} so far, about {eta} left {msg}")
}

/// A progress bar without counts, for units that would mean nothing to the user.
pub(super) fn share_bar(total: u64) -> ProgressBar {
    bar(total, "{wide_bar} {percent} %, {elapsed} so far, about {eta} left")
}

fn bar(total: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// From its creation on, Ctrl-C and SIGTERM set a flag instead of ending the process.
pub(super) struct Interrupt(pub Arc<AtomicBool>);

impl Interrupt {
    pub fn catch() -> Result<Self> {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, flag.clone())?;
        }
        Ok(Self(flag))
    }

    pub fn happened(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn exit_or(&self, otherwise: Exit) -> Exit {
        if self.happened() { Exit::Interrupted } else { otherwise }
    }
}

pub(super) fn status_line(status: Status, reason: Option<&str>, seconds: f64) -> String {
    let reason = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
    format!("{status}{reason}, in {seconds:.3} s")
}

pub(super) fn stats_line(stats: &Stats) -> String {
    let counts: Vec<_> = stats
        .iter()
        .filter(|&(_, count)| count > 0)
        .map(|(name, count)| format!("{name} {count}"))
        .collect();
    format!("stats: {}", counts.join(", "))
}
