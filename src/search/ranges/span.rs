//! What is known of a box on one axis.

/// The box starts somewhere from `earliest` to `latest`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    pub earliest: u32,
    pub latest: u32,
    pub length: u32,
    /// The box's side on the other axis.
    pub height: u32,
}

impl Span {
    pub fn earliest_end(&self) -> u32 {
        self.earliest + self.length
    }

    /// Whether it covers some stretch wherever it starts: from `latest` to `earliest_end`.
    pub fn has_compulsory_part(&self) -> bool {
        self.latest < self.earliest_end()
    }

    /// The box's length outside its compulsory part.
    pub fn loose(&self) -> u32 {
        (self.latest - self.earliest).min(self.length)
    }

    pub fn can_precede(&self, other: &Self) -> bool {
        self.earliest_end() <= other.latest
    }
}
