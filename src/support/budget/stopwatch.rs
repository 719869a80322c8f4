//! Times a step of a search for its statistics, by the clock that the run's limit counts.

use std::cell::Cell;
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// Reading the processor's clock costs as much as a short step. Within this time of the last reading, the
/// thread is taken to have run all along.
const TRUSTED: Duration = Duration::from_micros(100);

pub(super) fn read(clock: ClockId) -> Duration {
    clock_gettime(clock).try_into().unwrap_or_default()
}

fn thread_cpu_time() -> Duration {
    thread_local! {
        static LAST: Cell<Option<(Instant, Duration)>> = const { Cell::new(None) };
    }
    if let Some((when, time)) = LAST.get().filter(|(when, _)| when.elapsed() < TRUSTED) {
        return time + when.elapsed().min(TRUSTED);
    }
    let time = read(ClockId::ThreadCPUTime);
    LAST.set(Some((Instant::now(), time)));
    time
}

/// It must stay on its thread.
pub(crate) enum Stopwatch {
    Wall(Instant),
    Cpu(Duration),
}

impl Stopwatch {
    pub fn start(counts_cpu: bool) -> Self {
        if counts_cpu { Self::Cpu(thread_cpu_time()) } else { Self::Wall(Instant::now()) }
    }

    pub fn elapsed(&self) -> Duration {
        match self {
            Self::Wall(start) => start.elapsed(),
            Self::Cpu(start) => thread_cpu_time().saturating_sub(*start),
        }
    }

    pub fn micros(&self) -> u64 {
        self.elapsed().as_micros() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waiting_counts_on_the_wall_only() {
        let [wall, cpu] = [false, true].map(Stopwatch::start);
        std::thread::sleep(Duration::from_millis(200));
        assert!(cpu.micros() < wall.micros() / 2);
    }
}
