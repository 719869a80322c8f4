//! Tables with a header, from text or from a workbook.

pub(super) mod boxes;
mod columns;
mod heading;
mod notation;
mod rows;
mod turns;
pub(super) mod workbook;

pub(crate) use rows::{Row, Table};
