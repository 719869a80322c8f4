//! The engines that decide whether boxes fit, behind one trait.

pub(crate) mod bnb;
mod columns;
mod contract;
pub(crate) mod evidence;
mod guard;
mod options;
pub(crate) mod order;
pub(crate) mod portfolio;
mod presolve;
mod registry;
mod run;
pub(crate) mod sat;
mod scan;
mod team;
mod threads;

#[cfg(test)]
mod tests;

use contract::decide_by_descent;
pub use contract::{Engine, Verdict};
pub(crate) use contract::{Lower, all_options};
pub(crate) use guard::descend;
pub use options::EngineOption;
pub(crate) use options::Options;
pub(crate) use presolve::decide;
pub(crate) use registry::Registry;
pub use run::Run;
