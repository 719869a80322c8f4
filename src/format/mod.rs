//! Reading and writing files: instances in every format, and DIMACS.

mod beasley;
mod columns;
mod detect;
pub(crate) mod dimacs;
pub(crate) mod files;
mod ignored;
mod ins2d;
pub(crate) mod json;
mod lines;
mod native;
mod or_datasets;
mod packingsolver;
mod reader;
mod source;
mod spreadsheet;
pub(crate) mod table;
mod three_kp;
mod two_bp;
pub(crate) mod write;

#[cfg(test)]
mod tests;

pub(crate) use detect::format_names;
use ignored::{CONTAINER_TYPES, MINIMUM_COUNTS, ROTATION, unmodelled};
pub(crate) use packingsolver::is_bins_file;
pub use reader::Reader;
pub(crate) use reader::instance_name;
use source::Source;
