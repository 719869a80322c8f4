//! The names of the constraints that a task can have beyond its sizes.

use std::fmt::{self, Display};

bitflags::bitflags! {
    /// What a task asks for, or what a method can handle. A method is given no task with a
    /// feature that it has not declared, so list features by name rather than using `all()`.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Features: u32 {
        /// Some box has several [shapes](crate::Task::shapes).
        const TURNS = 1;
        /// Some box must end before another starts; see [`Task::order`](crate::Task::order).
        const ORDER = 1 << 1;
        /// Some box has a [fixed](crate::Task::fixed) coordinate.
        const FIXED = 1 << 2;
        /// Some [`Precedence`](crate::Precedence) has leeway, as in an instance with a gap.
        const LEEWAY = 1 << 3;
    }
}

impl Features {
    /// Cuts from wall to wall must free every box. It is not in `all()`, since code that says `all()` may be older.
    pub const GUILLOTINE: Self = Self::from_bits_retain(1 << 4);
    /// All that an engine can declare.
    pub(crate) const PUBLIC: Self = Self::all().union(Self::GUILLOTINE);
    /// The clauses of a user's family, where they may cut off packings. Users' code meets it as
    /// promises, so it is in neither `all()` nor [`Task::features`](crate::Task::features).
    pub(crate) const SIDE_CONSTRAINT: Self = Self::from_bits_retain(1 << 31);
    /// The boxes together weigh more than the capacity. Only the searches that choose sets of boxes meet it.
    pub(crate) const WEIGHTS: Self = Self::from_bits_retain(1 << 29);
    /// Stands for a constraint that is yet to be written.
    #[cfg(test)]
    pub(crate) const UNDECLARED: Self = Self::from_bits_retain(1 << 30);
}

impl Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [
            (Self::TURNS, "boxes that turn"),
            (Self::ORDER, "`before`"),
            (Self::FIXED, "`at`"),
            (Self::LEEWAY, "`before` with a gap"),
            (Self::GUILLOTINE, "guillotine cuts"),
            (Self::WEIGHTS, "weights beyond the capacity"),
            (Self::SIDE_CONSTRAINT, "a side constraint"),
        ];
        let present =
            names.iter().filter(|(feature, _)| self.contains(*feature)).map(|(_, name)| *name);
        f.write_str(&present.collect::<Vec<_>>().join(" and "))
    }
}
