//! Column generation for bin packing (Gilmore and Gomory 1961; Pisinger and Sigurd 2007).
//!
//! A *column* is a [`Pattern`]: one packed bin, with so many boxes of each kind. The *master program* takes
//! fractions of the columns in the [`ColumnPool`] that together cover every box. Its dual solution gives each kind
//! of box a *dual value*, and each type of bin a price. The *reduced cost* of a column is its bin's price less the
//! dual values of its boxes. *Pricing* looks for a column whose reduced cost is negative, which is a knapsack problem.
//!
//! Once exact pricing finds none, the dual values are a [`DualCut`]. Say that they sum to 31 over all boxes, and that
//! no bin holds more than 10. Then 4 bins are needed.
//!
//! The master program is in floating point and only guesses. A cut is in whole numbers, and pricing proves it.

mod dual_cut;
mod guesser;
mod master;
mod pool;
mod pricing;
mod smoothed;
mod tuning;

pub(super) use dual_cut::DualCut;
pub(crate) use guesser::CutGuesser;
pub(super) use master::{Goal, MasterLp, TOLERANCE};
pub(super) use pool::{ColumnPool, PartialPacking, Pattern};
pub(super) use pricing::price_by_knapsack;
pub(super) use smoothed::SmoothedMaster;
pub(super) use tuning::{
    LOOSE_MARGIN, MAX_KINDS, MAX_PIVOTS, PRICING_FAILURES, QUICK_PRICING_FAILURES,
};
