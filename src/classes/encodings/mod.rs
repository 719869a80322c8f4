//! The encodings: what one is, how it is run, and the built-in ones.

mod cells;
mod class;
mod cliques;
mod contract;
mod coordinates;
pub(crate) mod eager;
mod lazy;
mod log;
pub(crate) mod order;
pub(crate) mod projected;
mod running;
#[cfg(test)]
mod tests;
mod translator;

use std::sync::Arc;

pub(crate) use contract::Encoder;
pub use contract::{Decoded, Encoding, Model, Supplied};
pub(crate) use running::{Question, RunningEncoding, Snapshot};

/// The default is the first.
pub(crate) fn built_in() -> Vec<Arc<dyn Encoder>> {
    vec![
        Arc::new(order::Order::default()),
        Arc::new(class::Class),
        Arc::new(cliques::Cliques),
        Arc::new(cells::Cells::default()),
        Arc::new(log::Log::default()),
        Arc::new(lazy::Lazy),
        Arc::new(projected::Projected::default()),
    ]
}
