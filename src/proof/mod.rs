//! Certificates: `certify` makes them, and `check` confirms them. `docs/certificates.md` has the formats.

pub(crate) mod check;

mod certify;
mod containers;
#[cfg(test)]
mod forgery_tests;
mod lemmas;
mod refuting;
mod store;

#[cfg(test)]
pub(crate) mod optimum_tests;
#[cfg(test)]
mod tests;

pub(crate) use certify::{can_certify, solve};
