//! Figures, tables and a page from a result folder, and pictures of single answers.
//! The same results always give the same bytes.

mod canvas;
pub(crate) mod cell_picture;
mod charts;
pub(crate) mod class_picture;
mod defaults;
pub(crate) mod digcp_picture;
mod escape;
mod figure;
pub(crate) mod image;
mod labels;
mod legend;
mod measure;
pub(crate) mod packing_picture;
mod page;
mod pgfplots;
mod plot;
mod route;
mod scene;
mod selection;
mod spec;
mod statistics;
mod strokes;
mod style;
mod table;
mod tables;
mod tabular;
pub(crate) mod trace_page;
mod write;

pub(crate) use spec::Spec;
pub(crate) use table::Table;
pub(crate) use write::write;
