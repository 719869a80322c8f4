//! Packing classes: one graph per axis, with an edge where two boxes overlap on that axis.
//!
//! - P1: each graph is an interval graph.
//! - P2: each stable set fits along its axis.
//! - P3: no pair is an edge on every axis.
//!
//! Boxes fit exactly when they have a packing class (Theorem 1).
//!
//! `partial` finds each way to fail. `bnb` prunes on those, and a `formula` turns them into clauses for
//! a `backend`. Both take further families of clauses from `extend`. A formula starts from one of the
//! `encodings`, and `sat` is two formulas that take turns.

pub(crate) mod backend;
pub(crate) mod bnb;
mod carried;
pub(crate) mod encodings;
mod enumerate;
pub(crate) mod extend;
pub(crate) mod formula;
mod packing_class;
pub(crate) mod partial;
pub(crate) mod sat;
pub(crate) mod shared;
pub(crate) mod soundness;
pub mod toolkit;
mod trace;

pub use enumerate::packing_classes;
pub use packing_class::PackingClass;
pub(crate) use trace::Trace;
