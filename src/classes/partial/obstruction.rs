//! The small witnesses that a choice of edges is no packing class.

use smallvec::SmallVec;

use super::{ClassSpace, Layer, Lit};
use crate::model::Length;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// P3: a pair that overlaps on every axis.
    #[default]
    Overlap,
    /// P1: a chordless 4-cycle, in cycle order.
    C4,
    /// P1: an odd closed walk of non-edges whose 2-chords are edges.
    OddWalk,
    /// P2: a stable set too long for its axis.
    StableSet,
    /// A clique whose cross-sections exceed the container's. Intervals that meet pairwise share
    /// a point, and the boxes through that point lie side by side.
    CrossSection,
    /// A box, then others apart from it, that leave too much volume outside the first one's slab.
    Slab,
}

impl Kind {
    pub const ALL: [Self; 6] =
        [Self::Overlap, Self::C4, Self::OddWalk, Self::StableSet, Self::CrossSection, Self::Slab];

    pub fn name(self) -> &'static str {
        ["overlap", "c4", "odd_walk", "stable_set", "cross_section", "slab"][self as usize]
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Obstruction {
    pub kind: Kind,
    pub layer: usize,
    vertices: SmallVec<[u16; 16]>,
    /// The turn variables that make a stable set so long.
    turns: Vec<Lit>,
}

impl Obstruction {
    #[inline]
    pub fn new(kind: Kind, layer: usize, vertices: impl IntoIterator<Item = usize>) -> Self {
        Self {
            kind,
            layer,
            vertices: vertices.into_iter().map(|v| v as u16).collect(),
            turns: Vec::new(),
        }
    }

    /// Adds the turn variables, if the obstruction takes its vertices to be as long as `length_of` says.
    #[inline]
    pub fn with_lengths(mut self, layer: &Layer, length_of: impl Fn(usize) -> Length) -> Self {
        if !layer.longer.is_empty() {
            let variable =
                |v: usize| layer.longer[v].iter().find(|&&(length, _)| length == length_of(v));
            self.turns =
                self.vertices().filter_map(variable).map(|&(_, variable)| variable).collect();
        }
        self
    }

    pub fn vertices(&self) -> impl ExactSizeIterator<Item = usize> {
        self.vertices.iter().map(|&v| v.into())
    }

    /// The boxes that its vertices stand for.
    pub fn boxes<'a>(&'a self, space: &'a ClassSpace) -> impl Iterator<Item = usize> + 'a {
        self.vertices().map(|v| space.layers[self.layer].members[v])
    }

    /// Writes the clause that every packing's class satisfies and this obstruction violates.
    pub fn write_clause(&self, space: &ClassSpace, clause: &mut Vec<Lit>) {
        let layer = &space.layers[self.layer];
        let count = self.vertices.len();
        let at = |k: usize| usize::from(self.vertices[k % count]);
        let edge = |j: usize, k: usize| layer.edge(at(j), at(k));
        let all_pairs = (0..count).flat_map(|k| (0..k).map(move |j| (j, k)));
        clause.clear();
        clause.extend(self.turns.iter().map(|&variable| -variable));
        match self.kind {
            Kind::Overlap => clause.extend(space.across_axes(edge(0, 1)).map(|lit| -lit)),
            Kind::C4 => {
                clause.extend((0..4).map(|k| -edge(k, k + 1)).chain([edge(0, 2), edge(1, 3)]))
            }
            Kind::StableSet => clause.extend(all_pairs.map(|(j, k)| edge(j, k))),
            Kind::CrossSection => clause.extend(all_pairs.map(|(j, k)| -edge(j, k))),
            Kind::Slab => clause.extend((1..count).map(|k| edge(0, k))),
            Kind::OddWalk => {
                clause.extend((0..count).map(|k| edge(k, k + 1)));
                clause.extend((0..count).filter(|&k| at(k) != at(k + 2)).map(|k| -edge(k, k + 2)));
                clause.sort_unstable();
                clause.dedup();
            }
        }
    }
}
