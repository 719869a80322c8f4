//! Exact orthogonal packing: do these boxes fit into that container?
//!
//! A packing is one interval graph per axis with three properties, a *packing class* (Fekete and
//! Schepers, "A Combinatorial Characterization of Higher-Dimensional Orthogonal Packing"). This
//! crate searches for one with a SAT solver or by branch-and-bound, and has three searches on
//! coordinates and a portfolio beside them. Sizes are exact rationals, in any dimension.
//!
//! ```
//! use packclass::{Instance, Item, Solver, Status};
//!
//! let instance = Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]);
//! // The volume would fit, but the boxes do not.
//! assert_eq!(Solver::new().solve(&instance)?.status, Status::Infeasible);
//! # Ok::<(), packclass::Error>(())
//! ```
//!
//! [`Reader`] reads files, [`Generator`] makes instances, [`Solver`] solves, and [`verify`] checks a packing.
//! [`Solver::export`] writes an instance for another solver. [`Solver::certify`]
//! and [`check_certificate`] give evidence for an answer, and [`Solver::explain`] its cause.
//! [`Separator`] adds a family of clauses,
//! [`Encoding`] a whole formula, [`Brancher`] a branching rule and [`Engine`] a whole method, and [`Program`] brings
//! them to the command line and its sweeps. [`toolkit`] has the graph algorithms, and [`digcp`] the
//! paper's reduction from 3SAT.

// The layers, each of which uses only those above it here. `docs/architecture.md` is the guide.
mod support;

mod model;

mod engine;

mod classes;

mod search;

mod format;

pub mod digcp;

// Tests include some of the examples, which name the crate as a user does.
#[cfg(test)]
extern crate self as packclass;

mod proof;

mod lab;

mod cli;

pub use classes::encodings::{Decoded, Encoding, Model, Supplied};
pub use classes::extend::{Brancher, Counting, Cuts, Promises, Separator};
pub use classes::partial::{
    Literal, PartialClass, X, Y, Z, apart, at_least, before, overlap, starts_from,
};
pub use classes::soundness::{Counterexample, Fault, SoundnessTest};
pub use classes::{PackingClass, packing_classes, toolkit};
pub use cli::Program;
#[doc(hidden)]
pub use cli::embedding;
pub use engine::{Engine, Evidence, Run, Verdict};
pub use format::Reader;
pub use format::export::{Export, Language};
pub use format::generate::Generator;
pub use model::error::Error;
pub use model::{
    Before, ClassGraphs, ContainerType, EngineOption, Features, Fixed, GuillotineCut, Improvement,
    Instance, Item, Number, Options, Outcome, Packing, Placed, Placement, Precedence, Problem,
    Rotate, Stats, Status, Task, WholeProblem, verify,
};
pub use proof::check::{Certified, check_certificate};
pub use search::engine;
pub use search::explain::{Copies, Explanation};
pub use search::solver::Solver;
/// Any JSON value, as in an item's [`data`](Item::data).
pub use serde_json::Value as Json;
pub use support::budget::{Stop, StoppedBy};
