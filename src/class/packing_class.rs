//! One packing class, as the library hands it out.

use serde::Serialize;

use super::{ClassSpace, Layer};
use crate::graph;

/// One interval graph per axis. Boxes are numbered from 0 in the order of the items, with the
/// copies of an item in a row.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct PackingClass {
    /// Per axis, the pairs of boxes that overlap on it.
    pub edges: Vec<Vec<(usize, usize)>>,
    /// Per axis, the number of transitive orientations of the complement.
    /// Each choice of one per axis gives a gapless packing.
    pub orientations: Vec<u128>,
}

impl PackingClass {
    /// `model` must satisfy P1.
    pub(super) fn new(space: &ClassSpace, model: &[bool]) -> Self {
        let count =
            |layer: &Layer| graph::count_orientations(&graph::complement(&layer.graph::<1>(model)));
        Self {
            edges: space.edge_lists(model),
            orientations: space.layers.iter().map(count).collect(),
        }
    }
}
