//! Warnings for input that asks for something that is not modelled.

use crate::model::{Instance, Number};

pub(super) const ROTATION: &str = "rotation (every box keeps the orientation given; see --rotate)";

pub(super) const WEIGHTS: &str = "weights (they count with --capacity)";
pub(super) const MINIMUM_COUNTS: &str = "minimum counts (--min-counts reads them)";
pub(super) const CONTAINER_TYPES: &str =
    "several container types (only the first is used; --containers all reads them)";

/// The warning for input that asks for something that is not modelled.
fn ignored(what: &str) -> String {
    format!("not modelled, and so ignored: {what}")
}

impl Instance {
    pub(super) fn warn_of(&mut self, what: &str) {
        self.warn(ignored(what));
    }

    /// Warns of something that would take effect under `--rotate file`.
    pub(super) fn warn_of_flag(&mut self, what: &str) {
        self.warn(format!("ignored without `--rotate file`: {what}"));
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn without_container(items: Vec<crate::model::Item>) -> Self {
        Self::new(Vec::<Number>::new(), items)
    }
}

/// What a key or column asks for that is not modelled. `name` is in lower case, letters only.
pub(super) fn unmodelled(name: &str) -> Option<&'static str> {
    if name.contains("rotat") || name.starts_with("orient") || name == "rot" {
        Some(ROTATION)
    } else if name.contains("weight") || ["mass", "kg"].contains(&name) {
        Some(WEIGHTS)
    } else if name.starts_with("min") || name.ends_with("min") {
        Some(MINIMUM_COUNTS)
    } else {
        None
    }
}
