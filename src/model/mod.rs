//! Instances and packings in exact numbers, their integer form, and the packing verifier.

mod build;
mod features;
mod instance;
pub(crate) mod limits;
mod number;
mod outcome;
mod packing;
mod scaled;
mod task;
mod verify;

pub use features::Features;
pub use instance::{Instance, Item, Problem};
pub use number::Number;
pub use outcome::{ClassGraphs, Improvement, Outcome, Placement, Stats, Status};
pub(crate) use packing::{EdgeLists, Layout, Length, Positions};
pub use packing::{Packing, Placed};
pub(crate) use scaled::{Scaled, common_unit};
pub use task::{Fixed, Precedence, Task};
pub(crate) use verify::objective;
pub use verify::verify;
