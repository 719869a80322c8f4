//! The extension points of the packing-class search: families of clauses, and branching rules.
//! `docs/extending.md` is the guide.

mod bars;
mod brancher;
mod catalogue;
mod counting;
mod cuts;
mod demands;
mod guillotine;
mod links;
mod ordering;
mod running;
mod separator;
mod side;

#[cfg(test)]
mod tests;

pub(crate) use bars::{BarCuts, Schedule};
pub use brancher::Brancher;
pub(crate) use catalogue::Extensions;
pub use counting::Counting;
pub use cuts::Cuts;
pub(crate) use cuts::{Batch, Sink};
pub(crate) use demands::{Demands, LastAxis};
pub(crate) use guillotine::Guillotine;
pub(crate) use ordering::Ordering;
pub(crate) use running::{Cut, Linking, Origin, RunningExtensions, Stage};
pub use separator::{Promises, Separator};
