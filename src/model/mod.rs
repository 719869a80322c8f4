//! Instances and packings in exact numbers, their integer form, and the packing verifier.

mod instance;
pub(crate) mod limits;
mod number;
mod outcome;
mod scaled;
mod task;
mod verify;

pub use instance::{Instance, Item, Problem};
pub use number::Number;
pub use outcome::{Outcome, Placement, Stats, Status};
pub(crate) use scaled::{Scaled, common_unit};
pub use task::Task;
pub(crate) use task::{Layout, Length, Positions};
pub use verify::verify;
