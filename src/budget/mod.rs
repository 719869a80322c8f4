//! What a search may spend. Engines never look at a clock: they report work and are told to stop.

mod fiber;
mod meter;
mod pause;
mod stop;

pub(crate) use fiber::Fiber;
pub(crate) use meter::{Budget, Limits};
pub use stop::Stop;
