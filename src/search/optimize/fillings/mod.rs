//! The sets of boxes that reach some profit and may fit one container, for exact pricing and bin completion.

mod oracle;
mod search;
mod tuning;

pub(super) use oracle::FitOracle;
pub(super) use search::{Candidate, Fillings, Precision};
pub(super) use tuning::FIRST_TEST;
