//! What a search may spend. Engines never look at a clock: they report work and are told to stop.

mod fiber;
mod meter;
mod pause;
mod scheduler;
mod stop;
mod stopwatch;
mod worker;

pub(crate) use meter::{Budget, Limits, cpu_time};
pub(crate) use scheduler::Scheduler;
pub use stop::{Stop, StoppedBy};
pub(crate) use stopwatch::Stopwatch;
pub(crate) use worker::Worker;

pub(crate) use fiber::on_thread_stack;
pub(crate) use stop::guarded;
