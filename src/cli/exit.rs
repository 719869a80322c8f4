//! The exit statuses.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Done = 0,
    CheckFailed = 1,
    BadInput = 2,
    Interrupted = 130,
}
