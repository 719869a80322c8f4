//! General tools that know nothing of boxes.

pub(crate) mod budget;
pub(crate) mod graph;
pub(crate) mod random;
pub(crate) mod simplex;
pub(crate) mod sums;
pub(crate) mod walls;
