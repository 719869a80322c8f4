//! Sweeps: a spec becomes a plan, its runs become a journal, and the journal becomes results.
//! `docs/sweeps.md` describes the spec and the result folder.

mod attempt;
pub(crate) mod audit;
mod case;
mod cluster;
mod columns;
mod command;
pub(crate) mod compare;
mod consistency;
mod contender;
mod copies;
mod doubts;
mod folder;
mod journal;
mod judge;
mod known;
mod launcher;
mod listing;
mod manifest;
mod measured;
mod merge;
mod plan;
mod question;
mod results;
mod runner;
pub(crate) mod slurm;
mod spec;
mod suite;
pub(crate) mod supervisor;
mod system;
mod table_check;
mod union;

use super::digest::hash;
pub(crate) use case::Case;
pub(crate) use cluster::Cluster;
pub(crate) use contender::Method;
pub(crate) use folder::{Folder, Machine};
pub(crate) use launcher::Launcher;
pub(crate) use measured::RunStatus;
pub(crate) use merge::gather;
pub(crate) use plan::{Cell, Plan, Prepared, Shard};
pub(crate) use question::Question;
pub(crate) use results::{Results, Row};
pub(crate) use runner::{Origin, Sweep};
pub(crate) use system::shortcomings;
