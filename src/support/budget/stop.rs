//! Why a search ended without an answer.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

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
    /// The search has met a fault in its own code. Unlike a refusal, this is never passed over.
    Bug(String),
}

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "time limit",
            Self::WorkLimit => "work limit",
            Self::Interrupted => "interrupted",
            Self::Declined(reason) | Self::Bug(reason) => reason,
        })
    }
}

/// The kind of a [`Stop`], as a result holds it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum StoppedBy {
    TimeLimit,
    WorkLimit,
    Interrupt,
    Refusal,
    Bug,
}

impl Stop {
    pub(crate) fn bug(what: impl Display) -> Self {
        Self::Bug(format!("{what}, which is a bug"))
    }

    pub(crate) fn kind(&self) -> StoppedBy {
        match self {
            Self::TimeLimit => StoppedBy::TimeLimit,
            Self::WorkLimit => StoppedBy::WorkLimit,
            Self::Interrupted => StoppedBy::Interrupt,
            Self::Declined(_) => StoppedBy::Refusal,
            Self::Bug(_) => StoppedBy::Bug,
        }
    }
}

/// Calls code that may be faulty, such as a user's. A panic becomes a bug that bears its name.
pub(crate) fn guarded<T>(name: &str, call: impl FnOnce() -> T) -> Result<T, Stop> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).map_err(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Stop::bug(format_args!("`{name}` failed: {}", text.unwrap_or("it panicked")))
    })
}
