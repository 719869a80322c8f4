//! Turns an overflow or a failed conversion into a refusal of the certificate.

use crate::model::error::{Error, Result};

fn too_large() -> Error {
    Error::check("a number is too large for the checker")
}

/// Converts a number, or refuses if the other type cannot hold it.
pub(super) fn converted<From, To: TryFrom<From>>(number: From) -> Result<To> {
    To::try_from(number).map_err(|_| too_large())
}

/// Takes the result of checked arithmetic, or refuses if it has overflowed.
pub(super) fn exact<T>(result: Option<T>) -> Result<T> {
    result.ok_or_else(too_large)
}

/// Reads a number of a line. It has at most 32 bits, so that a few of them can be added.
pub(super) fn small_number(word: &str) -> Result<usize> {
    converted(word.parse::<u32>().map_err(Error::check)?)
}
