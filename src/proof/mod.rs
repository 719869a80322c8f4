//! Certificates, and the encodings for outside SAT solvers. `docs/certificates.md` has the formats.

pub(crate) mod check;
mod encode;
mod write;

#[cfg(test)]
mod tests;

pub(crate) use encode::{Encoding, modelless_outcome};
pub(crate) use write::{can_certify, solve_certified};
