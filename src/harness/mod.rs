//! Sweeps: a spec becomes a plan, its runs become a journal, and the journal becomes results.
//! `docs/sweeps.md` describes the spec and the result folder.

mod answer;
mod cluster;
pub(crate) mod compare;
mod contender;
mod digest;
mod folder;
mod journal;
mod judge;
mod plan;
mod process_tree;
mod results;
mod runner;
pub(crate) mod slurm;
mod spec;
mod suite;
pub(crate) mod supervisor;

pub(crate) use cluster::Cluster;
pub(crate) use folder::Folder;
pub(crate) use journal::RunStatus;
pub(crate) use plan::{Prepared, Shard};
pub(crate) use results::{Results, Row};
pub(crate) use runner::Sweep;

use digest::hash;
