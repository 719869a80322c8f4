//! Why boxes do not fit, in a form that a certificate can hold.

/// The evidence for "infeasible", in the formats of `docs/certificates.md`.
#[derive(Default)]
pub(crate) struct Refutation {
    pub variables: usize,
    pub clause_count: usize,
    pub clauses: Vec<u8>,
    /// One line for each clause.
    pub reasons: String,
    pub derivation: Vec<u8>,
}
