//! What the text of a sheet's cells does not show.

use std::collections::BTreeMap;

pub(super) enum Mark {
    /// Why the cell has no usable content.
    Fault(String),
    /// Why its content may not be what its author means.
    Doubt(&'static str),
}

/// The mark of a cell, by its line counted from 1 and its column counted from 0.
pub(super) type Marks = BTreeMap<(usize, usize), Mark>;

/// Like `D2`.
pub(super) fn cell_name(line: usize, column: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters = Vec::from_iter(places.map(|place| char::from(b'A' + (place % 26) as u8)));
    format!("{}{line}", String::from_iter(letters.into_iter().rev()))
}
