//! The statements about a class that clauses are made of, in the task's box numbers.

use std::fmt::{self, Display};
use std::ops::Not;

use crate::model::{Packing, Task};

/// The first axis.
pub const X: usize = 0;
/// The second axis.
pub const Y: usize = 1;
/// The third axis.
pub const Z: usize = 2;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub(crate) enum Statement {
    /// Two boxes overlap, where `a <= b`.
    Overlap {
        axis: usize,
        a: usize,
        b: usize,
    },
    AtLeast {
        axis: usize,
        index: usize,
        length: u128,
    },
    Before {
        axis: usize,
        first: usize,
        then: usize,
    },
    StartsFrom {
        axis: usize,
        index: usize,
        start: u128,
    },
    /// A variable of an extension's own.
    Fresh {
        search: u64,
        number: u32,
    },
}

impl Statement {
    pub fn literal(self) -> Literal {
        Literal { statement: self, holds: true }
    }

    /// Says what the literal means, for a comment in a formula.
    pub fn in_words(self, task: &Task) -> String {
        match self {
            Self::Overlap { axis, a, b } => format!("boxes {a} and {b} overlap on axis {axis}"),
            Self::Before { axis, first, then } => {
                format!("box {first} is before box {then} on axis {axis}")
            }
            Self::StartsFrom { axis, index, start } => format!(
                "box {index} starts at {} or later on axis {axis}",
                task.unit(axis).times(start)
            ),
            Self::AtLeast { .. } | Self::Fresh { .. } => self.literal().to_string(),
        }
    }

    /// The truth of the literal in a packing, which says nothing of a fresh variable.
    pub fn holds_in(self, Packing { boxes, .. }: &Packing) -> Option<bool> {
        match self {
            Self::Overlap { axis, a, b } => Some(boxes[a].overlaps(&boxes[b], axis)),
            Self::AtLeast { axis, index, length } => Some(boxes[index].size()[axis] >= length),
            Self::Before { axis, first, then } => Some(boxes[first].precedes(&boxes[then], axis)),
            Self::StartsFrom { axis, index, start } => Some(boxes[index].corner()[axis] >= start),
            Self::Fresh { .. } => None,
        }
    }
}

/// A statement about a packing or its class, or with `!` its opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub(crate) statement: Statement,
    pub(crate) holds: bool,
}

/// "Boxes `a` and `b` overlap on this axis": the pair is in E+.
pub fn overlap(axis: usize, a: usize, b: usize) -> Literal {
    Literal { statement: Statement::Overlap { axis, a: a.min(b), b: a.max(b) }, holds: true }
}

/// "Boxes `a` and `b` lie one after the other on this axis": the pair is in E-.
pub fn apart(axis: usize, a: usize, b: usize) -> Literal {
    !overlap(axis, a, b)
}

/// "As it is turned, box `index` is at least this long on this axis."
pub fn at_least(axis: usize, index: usize, length: u128) -> Literal {
    Literal { statement: Statement::AtLeast { axis, index, length }, holds: true }
}

/// "On this axis, box `first` ends no later than box `then` starts."
pub fn before(axis: usize, first: usize, then: usize) -> Literal {
    Statement::Before { axis, first, then }.literal()
}

/// "On this axis, box `index` starts at `start` or later", in the task's [units](crate::Task::unit).
pub fn starts_from(axis: usize, index: usize, start: u128) -> Literal {
    Statement::StartsFrom { axis, index, start }.literal()
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = if self.holds { "" } else { "!" };
        match self.statement {
            Statement::Overlap { axis, a, b } => {
                write!(f, "{}({axis}, {a}, {b})", if self.holds { "overlap" } else { "apart" })
            }
            Statement::AtLeast { axis, index, length } => {
                write!(f, "{not}at_least({axis}, {index}, {length})")
            }
            Statement::Before { axis, first, then } => {
                write!(f, "{not}before({axis}, {first}, {then})")
            }
            Statement::StartsFrom { axis, index, start } => {
                write!(f, "{not}starts_from({axis}, {index}, {start})")
            }
            Statement::Fresh { number, .. } => write!(f, "{not}variable({number})"),
        }
    }
}
