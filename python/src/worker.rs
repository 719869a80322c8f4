//! Runs a search on another thread, while the caller's thread watches for Ctrl-C and calls back.
//!
//! Python handles signals only on its main thread, and a SAT solver has steps that nothing
//! interrupts. So the caller never depends on the search to return.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

const POLL: Duration = Duration::from_millis(20);
/// The time that an interrupted search gets to end, before it is left to do so alone.
const GRACE: Duration = Duration::from_millis(100);
/// Waking a thread takes longer than a small solve, so both sides look for so long before they sleep.
const SPIN: Duration = Duration::from_micros(150);
const STACK_BYTES: usize = 16 << 20;

type Job = Box<dyn FnOnce() + Send>;
type Finished<T> = Result<T, packclass::Error>;

enum Event<T> {
    /// The objective and the bound.
    Improved(String, String),
    /// It holds nothing after a panic.
    Ended(Option<Finished<T>>),
}

/// Passes improvements on to the caller's thread.
pub struct Reporter(Box<dyn Fn(String, String) + Send + Sync>);

impl Reporter {
    pub fn report(&self, objective: String, bound: String) {
        (self.0)(objective, bound);
    }
}

thread_local! {
    /// A thread that waits for this one's next job, with its process: a fork does not inherit it.
    static IDLE: RefCell<Option<(u32, Sender<Job>)>> = const { RefCell::new(None) };
}

fn soon<T>(receiver: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    let attempts = std::iter::repeat_with(|| {
        receiver.try_recv().inspect_err(|_| std::thread::yield_now()).ok()
    });
    attempts.take_while(|found| found.is_some() || start.elapsed() < SPIN).flatten().next()
}

fn idle_or_new_thread() -> PyResult<Sender<Job>> {
    match IDLE.take() {
        Some((process, jobs)) if process == std::process::id() => return Ok(jobs),
        inherited => std::mem::forget(inherited),
    }
    let (sender, jobs) = channel::<Job>();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        while let Some(job) = soon(&jobs).or_else(|| jobs.recv().ok()) {
            job();
        }
    })?;
    Ok(sender)
}

/// `interrupt` must end the search.
pub fn run<T: Send + 'static>(
    py: Python,
    interrupt: &AtomicBool,
    mut on_improvement: impl FnMut(String, String) -> PyResult<()>,
    search: impl FnOnce(Reporter) -> Finished<T> + Send + 'static,
) -> PyResult<Finished<T>> {
    let worker = idle_or_new_thread()?;
    let (sender, mut events) = channel();
    let job = move || {
        let improvements = sender.clone();
        // The caller may have left.
        let report =
            move |objective, bound| drop(improvements.send(Event::Improved(objective, bound)));
        let answer = catch_unwind(AssertUnwindSafe(|| search(Reporter(Box::new(report)))));
        let _ = sender.send(Event::Ended(answer.ok()));
    };
    let crashed = || PyRuntimeError::new_err("the search crashed, which is a bug in packclass");
    worker.send(Box::new(job)).map_err(|_| crashed())?;
    loop {
        let waiting = &mut events;
        let handled =
            match py.detach(move || soon(waiting).map_or_else(|| waiting.recv_timeout(POLL), Ok)) {
                Ok(Event::Ended(answer)) => {
                    IDLE.set(Some((std::process::id(), worker)));
                    return answer.ok_or_else(crashed);
                }
                Ok(Event::Improved(objective, bound)) => on_improvement(objective, bound),
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => Err(crashed()),
            };
        if let Err(error) = handled.and_then(|()| py.check_signals()) {
            interrupt.store(true, Ordering::Relaxed);
            let deadline = Instant::now() + GRACE;
            py.detach(move || {
                while events
                    .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                    .is_ok()
                {}
            });
            return Err(error);
        }
    }
}

/// Runs work that cannot be stopped. After Ctrl-C it ends by itself, unheard.
pub fn run_unwatched(
    py: Python,
    work: impl FnOnce() -> Finished<String> + Send + 'static,
) -> PyResult<String> {
    run(py, &AtomicBool::new(false), |_, _| Ok(()), |_| work())?.map_err(raised)
}
