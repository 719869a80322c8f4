//! What a format's reader is given.

use std::path::Path;

use crate::model::Problem;

/// What a format's reader is given.
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub path: &'a Path,
    /// The problem asked for: it decides which counts and sides are read.
    pub problem: Option<Problem>,
    /// Whether the format is only a guess, which must then fit the text in every detail.
    pub guessing: bool,
}
