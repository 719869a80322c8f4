//! Variables and their values, as SAT solvers have them.

/// A literal as in DIMACS: a variable counted from 1, which is negative when negated. A true pair variable is an
/// edge.
pub(crate) type Lit = i32;

/// The value of each variable; entry 0 is unused.
pub(crate) type Model = Vec<bool>;

/// The value of each variable: 1 if true, -1 if false, 0 if open. Entry 0 is unused.
pub(crate) type Values = [i8];

#[inline]
pub(crate) fn value_of(values: &Values, lit: Lit) -> Option<bool> {
    let value = values[lit.unsigned_abs() as usize];
    (value != 0).then_some((value > 0) == (lit > 0))
}

/// The place of a literal in a table of `2 * variables + 2` entries.
pub(crate) fn slot(lit: Lit) -> usize {
    2 * lit.unsigned_abs() as usize + usize::from(lit < 0)
}

pub(crate) fn values_of(model: &[bool]) -> Vec<i8> {
    model.iter().map(|&holds| if holds { 1 } else { -1 }).collect()
}
