//! Partial packing classes, and what follows from them. Each way to fail is an [`Obstruction`],
//! found here and nowhere else.

mod edges;

mod forcing;
mod implication;
mod inspect;
mod ladder;
mod literal;
mod obstruction;
mod placing;
mod space;
pub(crate) mod starts;
mod state;
mod timeline;
mod turns;
pub(crate) mod variable;
mod view;
pub(crate) mod vocabulary;

pub(crate) use forcing::{Forced, Rules};
pub(crate) use inspect::Inspector;
pub(crate) use ladder::{Ladder, Rung, Step};
pub(crate) use literal::Statement;
pub use literal::{Literal, X, Y, Z, apart, at_least, before, overlap, starts_from};
pub(crate) use obstruction::{Kind, Obstruction};

pub(crate) use placing::packing_of;
pub(crate) use space::{ClassSpace, Layer};
pub(crate) use state::{Finding, Partial};
pub(crate) use timeline::{MAX_ORDERED_BOXES, Timeline};
pub(crate) use variable::{Lit, Model};
pub use view::PartialClass;
pub(crate) use vocabulary::{Meaning, Vocabulary};
