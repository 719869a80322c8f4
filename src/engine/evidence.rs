//! Why boxes do not fit, in a form that a certificate can hold.

use std::sync::Arc;

use crate::bounds::Witness;

/// The grounds for "infeasible" that a built-in engine gives when a certificate is wanted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence(pub(crate) Arc<Grounds>);

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Grounds {
    Bound(Witness),
    Clauses(Refutation),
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
    pub derivation: Vec<u8>,
}
