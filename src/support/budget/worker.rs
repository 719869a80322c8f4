//! One of the threads that share an optimisation.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Worker {
    /// The worker's number, counted from 0.
    pub number: usize,
    pub of: usize,
}

impl Worker {
    pub const ONLY: Self = Self { number: 0, of: 1 };

    /// Whether the piece of work with this number is its own.
    pub fn takes(self, piece: usize) -> bool {
        piece % self.of == self.number
    }
}
