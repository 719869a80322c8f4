//! The work counter and its limits.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use corosensei::Yielder;

use super::Stop;
use super::pause::{Grant, PauseSlot};
use super::stopwatch::{self, Stopwatch};

/// Work between two looks at the clock.
const CHECK_INTERVAL: u64 = 100_000;

/// The limits that hold across threads.
#[derive(Clone)]
pub(crate) struct Limits {
    start: Instant,
    time: Option<Duration>,
    /// If the time is that of the processor: the process's at the start.
    cpu_start: Option<Duration>,
    interrupts: Vec<Arc<AtomicBool>>,
    /// The threads that share the machine's memory.
    threads: usize,
}

pub(crate) fn cpu_time() -> Duration {
    stopwatch::read(rustix::time::ClockId::ProcessCPUTime)
}

impl Limits {
    pub fn starting_now(time: Option<Duration>) -> Self {
        Self { start: Instant::now(), time, cpu_start: None, interrupts: Vec::new(), threads: 1 }
    }

    pub fn counting_cpu(self, cpu: bool) -> Self {
        Self { cpu_start: cpu.then(cpu_time), ..self }
    }

    pub fn on_threads(self, threads: usize) -> Self {
        Self { threads: self.threads.max(threads), ..self }
    }

    pub fn interrupted_by(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupts.push(flag);
        self
    }

    pub fn reached(&self) -> Option<Stop> {
        if self.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Interrupted);
        }
        self.time.filter(|&time| self.used() >= time).map(|_| Stop::TimeLimit)
    }

    /// The time so far, by the clock of the limit.
    pub fn used(&self) -> Duration {
        self.cpu_start
            .map_or_else(|| self.start.elapsed(), |start| cpu_time().saturating_sub(start))
    }
}

/// A work counter with limits. A unit is very roughly a nanosecond, but is counted, not timed.
#[derive(Clone)]
pub(crate) struct Budget(Rc<Meter>);

struct Meter {
    limits: Limits,
    spent: Cell<u64>,
    next_check: Cell<u64>,
    allowance: Cell<u64>,
    /// The count at which a work limit is reached: its own or, in a fiber, that of a budget above.
    work_limit: Cell<u64>,
    stop: RefCell<Option<Stop>>,
    /// Set inside a fiber, which pauses at the end of its allowance instead of stopping.
    pause: PauseSlot,
    /// Another thread can see here what was spent at the last check.
    shown: OnceCell<Arc<AtomicU64>>,
}

impl Budget {
    pub fn new(limits: Limits, work: Option<u64>) -> Self {
        Self(Rc::new(Meter {
            limits,
            spent: Cell::new(0),
            next_check: Cell::new(0),
            allowance: Cell::new(work.unwrap_or(u64::MAX)),
            work_limit: Cell::new(work.unwrap_or(u64::MAX)),
            stop: RefCell::new(None),
            pause: Default::default(),
            shown: OnceCell::new(),
        }))
    }

    pub fn unlimited() -> Self {
        Self::new(Limits::starting_now(None), None)
    }

    /// Counts work, and fails once a limit is reached. After that it fails for good.
    #[inline]
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        let spent = self.0.spent.get().saturating_add(work);
        self.0.spent.set(spent);
        if spent < self.0.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Looks at the limits now, and charges nothing.
    pub fn poll(&self) -> Result<(), Stop> {
        self.spend(0)?;
        self.0.limits.reached().map_or(Ok(()), |stop| Err(self.halt(stop)))
    }

    #[cold]
    fn check(&self) -> Result<(), Stop> {
        let meter = &self.0;
        meter.shown.get().inspect(|shown| shown.store(self.spent(), Ordering::Relaxed));
        if let Some(stop) = meter.stop.borrow().clone() {
            return Err(stop);
        }
        while self.spent() >= meter.allowance.get() {
            match meter.pause.wait_for_more() {
                Some(more) => meter.allowance.set(meter.allowance.get().saturating_add(more)),
                None => return Err(self.halt(Stop::WorkLimit)),
            }
        }
        if let Some(stop) = meter.limits.reached() {
            return Err(self.halt(stop));
        }
        meter
            .next_check
            .set(meter.allowance.get().min(self.spent().saturating_add(CHECK_INTERVAL)));
        Ok(())
    }

    /// Runs `search` so that it pauses, after `work` at first, where it would otherwise stop.
    pub(super) fn pausing<T>(
        &self,
        work: u64,
        yielder: &Yielder<Grant, ()>,
        search: impl FnOnce(&Self) -> T,
    ) -> T {
        self.0.allowance.set(work);
        self.0.pause.filled_during(yielder, || search(self))
    }

    pub(super) fn pause_slot(&self) -> &PauseSlot {
        &self.0.pause
    }

    /// Makes all further spending fail with `stop`.
    pub fn halt(&self, stop: Stop) -> Stop {
        self.0.next_check.set(0);
        self.0.stop.replace(Some(stop.clone()));
        stop
    }

    /// The bug that has halted this budget, if one has.
    pub fn bug(&self) -> Option<Stop> {
        self.0.stop.borrow().clone().filter(|stop| matches!(stop, Stop::Bug(_)))
    }

    /// Gives `search` at most `work`. `None` if it needs more, or declines.
    pub fn attempt<T>(
        &self,
        work: u64,
        search: impl FnOnce(&Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let capped = Self::new(self.limits(), Some(work.min(self.work_before_limit())));
        let result = search(&capped);
        let charged = self.spend(capped.spent());
        match result {
            Ok(found) => Ok(Some(found)),
            Err(Stop::WorkLimit | Stop::Declined(_)) => charged.map(|()| None),
            Err(stop) => Err(stop),
        }
    }

    pub fn spent(&self) -> u64 {
        self.0.spent.get()
    }

    /// Follows [`spent`](Self::spent) a little behind, for another thread.
    pub fn shown_spent(&self) -> Arc<AtomicU64> {
        self.0.shown.get_or_init(|| Arc::new(self.spent().into())).clone()
    }

    /// A stopwatch for statistics only, since a search that steers by it is not reproducible.
    pub fn stopwatch(&self) -> Stopwatch {
        Stopwatch::start(self.0.limits.cpu_start.is_some())
    }

    /// The wall time so far, to the microsecond, as results give it.
    pub fn seconds(&self) -> f64 {
        self.0.limits.start.elapsed().as_micros() as f64 / 1e6
    }

    pub fn limits(&self) -> Limits {
        self.0.limits.clone()
    }

    /// The size of a store that holds `alone` entries on one thread. All threads together get twice that.
    pub fn store_size(&self, alone: usize) -> usize {
        (2 * alone / self.0.limits.threads).clamp(1, alone)
    }

    /// The work left before a work limit, which threads divide among them.
    pub fn work_left(&self) -> Option<u64> {
        let allowance = self.0.allowance.get();
        (allowance != u64::MAX && !self.0.pause.is_set())
            .then(|| allowance.saturating_sub(self.spent()))
    }

    /// The [work that is left](Self::work_left), also in a fiber.
    pub fn work_before_limit(&self) -> u64 {
        self.0.work_limit.get().saturating_sub(self.spent())
    }

    /// Takes over the limit of `parent`, for a fiber that goes on at its cost.
    pub(super) fn inherit_work_limit(&self, parent: &Self) {
        self.0.work_limit.set(self.spent().saturating_add(parent.work_before_limit()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_work_limit_stops_for_good() {
        let budget = Budget::new(Limits::starting_now(None), Some(10));
        assert_eq!(budget.spend(9), Ok(()));
        assert_eq!(budget.spend(1), Err(Stop::WorkLimit));
        assert_eq!(budget.spend(0), Err(Stop::WorkLimit));
    }

    #[test]
    fn stores_shrink_on_many_threads() {
        let on = |threads| Budget::new(Limits::starting_now(None).on_threads(threads), None);
        assert_eq!([1, 2, 16, 1024].map(|threads| on(threads).store_size(80)), [80, 80, 10, 1]);
    }

    #[test]
    fn the_flag_and_the_clock_stop_a_search() {
        let flag = Arc::new(AtomicBool::new(true));
        let interrupted = Budget::new(Limits::starting_now(None).interrupted_by(flag), None);
        assert_eq!(interrupted.spend(1), Err(Stop::Interrupted));
        let late = Budget::new(Limits::starting_now(Some(Duration::ZERO)), None);
        assert_eq!(late.spend(1), Err(Stop::TimeLimit));
    }
}
