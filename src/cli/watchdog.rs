//! Keeps a limit even when the search cannot: a SAT solver with a large formula has steps that
//! nothing interrupts, and takes long to free its memory.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::Exit;
use crate::model::error::Result;
use crate::support::budget::{Limits, Stop};

const POLL: Duration = Duration::from_millis(10);
/// The time that a search gets to stop by itself, and so to report its counts.
const GRACE: Duration = Duration::from_millis(50);

/// It watches until it is dropped.
pub(super) struct Watchdog(Arc<Mutex<bool>>);

impl Watchdog {
    /// If the search overruns, `report` gets the cause and the seconds, and the process ends.
    pub fn start(
        limits: Limits,
        report: impl FnOnce(&Stop, f64) -> Result<Exit> + Send + 'static,
    ) -> Self {
        let searching = Arc::new(Mutex::new(true));
        let start = Instant::now();
        let watched = searching.clone();
        // Without the thread the search still stops, only later.
        let _ = thread::Builder::new().spawn(move || {
            let stop = loop {
                thread::sleep(POLL);
                if let Some(stop) = limits.reached() {
                    break stop;
                }
            };
            thread::sleep(GRACE);
            // The lock is held to the end, so that no second result is printed.
            if let Ok(searching) = watched.lock()
                && *searching
            {
                let exit = report(&stop, start.elapsed().as_secs_f64()).unwrap_or(Exit::BadInput);
                std::process::exit(
                    if stop == Stop::Interrupted { Exit::Interrupted } else { exit } as i32,
                );
            }
        });
        Self(searching)
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Ok(mut searching) = self.0.lock() {
            *searching = false;
        }
    }
}
