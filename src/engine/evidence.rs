//! Why boxes do not fit, in a form that a certificate can hold.

use std::sync::Arc;

use crate::model::Length;

/// The grounds for "infeasible" that a built-in engine gives when a certificate is wanted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence(pub(crate) Arc<Grounds>);

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Grounds {
    Bound(Witness),
    Clauses(Refutation),
    /// Its `x` is the second axis if it is `transposed`.
    Tree {
        kind: TreeKind,
        transposed: bool,
        words: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TreeKind {
    Ranges,
    Scan,
}

impl From<Grounds> for Evidence {
    fn from(grounds: Grounds) -> Self {
        Self(Arc::new(grounds))
    }
}

/// A formula and the proof that it has no model, in the formats of `docs/certificates.md`.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Refutation {
    pub variables: usize,
    pub clause_count: usize,
    pub clauses: Vec<u8>,
    /// One line for each clause.
    pub reasons: String,
    /// One line for each variable about coordinates.
    pub meanings: String,
    pub drat: Vec<u8>,
    /// The steps of the refutation with hints. Empty if the solver gives none.
    pub lrat: Vec<u8>,
}

/// Why the boxes need some number of containers.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Witness {
    /// The boxes have too much volume, with each axis under its table, if any, and then under the scale of this name.
    Volume { tables: Vec<Option<Table>>, scales: Vec<String> },
    /// These boxes clash pairwise.
    Clash(Vec<usize>),
    /// These boxes break Theorem 2 on the axis.
    Clique { axis: usize, boxes: Vec<usize> },
    /// They cover more weight than fewer containers have.
    Cells(WeightedPoints),
}

/// Weights on a grid of unit cubes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct WeightedPoints {
    /// The rising points on each axis.
    pub points: Vec<Vec<Length>>,
    /// The weight of each point of the grid, with the first axis running fastest.
    pub weights: Vec<u64>,
    /// The copies of each kind of box, and the weight that each covers at the least.
    pub least: Vec<(usize, u64)>,
}

/// A scale given box by box: lengths that fit along the axis still fit under it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Table {
    pub container: Length,
    pub boxes: Vec<Length>,
}
