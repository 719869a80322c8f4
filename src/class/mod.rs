//! Packing classes: one graph per axis, with an edge where two boxes overlap on that axis.
//!
//! - P1: each graph is an interval graph.
//! - P2: each stable set fits along its axis.
//! - P3: no pair is an edge on every axis.
//!
//! Boxes fit exactly when they have a packing class (Theorem 1). Each way to fail is an
//! [`Obstruction`], found here and nowhere else.

mod edges;
mod enumerate;
mod forcing;
mod implication;
mod inspect;
mod literal;
mod obstruction;
mod packing_class;
mod partial;
mod placing;
mod space;
mod timeline;
mod turns;
pub(crate) mod variable;
pub(crate) mod view;

pub use enumerate::packing_classes;
pub(crate) use forcing::{Forced, Rules};
pub(crate) use inspect::Inspector;
pub(crate) use literal::Statement;
pub use literal::{Literal, X, Y, Z, apart, at_least, overlap};
pub(crate) use obstruction::{Kind, Obstruction};
pub use packing_class::PackingClass;
pub(crate) use partial::{Finding, Partial};
pub(crate) use placing::packing_of;
pub(crate) use space::{ClassSpace, Layer};
pub(crate) use timeline::{MAX_ORDERED_BOXES, Timeline};
pub(crate) use turns::Turns;
pub(crate) use variable::{Lit, Model};
pub use view::PartialClass;
