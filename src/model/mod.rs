//! Instances and packings in exact numbers, their integer form, and the packing verifier.
//!
//! The certificate checker rests on the modules that deny unchecked arithmetic here.

mod build;
mod constraints;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod container_type;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod cut_check;
mod cutting_plan;
pub(crate) mod error;
mod features;
mod gate;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod guillotine;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod instance;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod item_constraints;
pub(crate) mod limits;
mod load;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod milestones;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod number;
mod options;
#[cfg(test)]
pub(crate) mod oracle;
mod outcome;
mod packing;
mod placements;
mod scaled;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod shapes;
mod stock;
mod symmetry;
mod task;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod units;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod verify;
#[deny(clippy::arithmetic_side_effects, clippy::as_conversions)]
mod walls;
mod whole_problem;
mod windows;

pub(crate) use constraints::{Constraints, Invariants};
pub use constraints::{Fixed, Precedence};
pub use container_type::ContainerType;
pub(crate) use cutting_plan::cutting_plan;
pub use features::Features;
pub(crate) use gate::{Method, method};
pub use instance::{Instance, Item, Problem};
pub use item_constraints::{Before, Rotate};
pub(crate) use load::Load;
pub use number::Number;
pub use options::{EngineOption, Options};
pub(crate) use options::{FormerValue, Settings};
pub use outcome::{ClassGraphs, GuillotineCut, Improvement, Outcome, Placement, Stats, Status};
pub(crate) use packing::{EdgeLists, Layout, Length, Positions, TICKS};
pub use packing::{Packing, Placed};
pub(crate) use scaled::Scaled;
pub(crate) use stock::BinType;
pub use task::Task;
pub(crate) use units::{common_unit, sum_of};
pub use verify::verify;
pub(crate) use verify::{container_of, objective, reach};
pub use whole_problem::WholeProblem;
