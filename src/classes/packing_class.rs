//! One packing class, as the library hands it out.

use serde::Serialize;

use super::partial::{ClassSpace, Layer};
use crate::model::{Instance, Placement};
use crate::support::graph::{self, Orientation};

/// One interval graph per axis. Boxes are numbered from 0 in the order of the items, with the
/// copies of an item in a row.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct PackingClass {
    /// The pairs of boxes that overlap on each axis.
    pub edges: Vec<Vec<(usize, usize)>>,
    /// The number of transitive orientations of the complement on each axis. Each choice of one per axis gives a
    /// gapless packing.
    pub orientations: Vec<u128>,
}

impl PackingClass {
    /// One of its gapless packings, with a placement for each box. It must be a class of `instance`.
    pub(crate) fn packing(&self, instance: &Instance) -> Vec<Placement> {
        let copies = instance
            .items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| std::iter::repeat_n(index, item.count as usize));
        let mut placements: Vec<_> = copies.map(|item| Placement::new(item, Vec::new())).collect();
        for (axis, edges) in self.edges.iter().enumerate() {
            let apart =
                graph::complement(&graph::from_edges::<1>(placements.len(), edges.iter().copied()));
            let Some(order) = Orientation::transitive(&apart) else { continue };
            for v in order.sorted() {
                let ends = order.before[v].map(|u| {
                    placements[u].position[axis].plus(&placements[u].sides(instance)[axis])
                });
                let start = ends.max().unwrap_or_default();
                placements[v].position.push(start);
            }
        }
        placements
    }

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
