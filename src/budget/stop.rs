//! Why a search ended without an answer.

use std::fmt::{self, Display};

/// Why a search ended without an answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit was reached.
    TimeLimit,
    /// The work limit was reached.
    WorkLimit,
    /// The user, or another search that found the answer, ended this one.
    Interrupted,
    /// The engine cannot take this instance, for the reason given.
    Declined(String),
}

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "time limit",
            Self::WorkLimit => "work limit",
            Self::Interrupted => "interrupted",
            Self::Declined(reason) => reason,
        })
    }
}
