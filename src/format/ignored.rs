//! Warnings for input that asks for something that is not modelled.

use crate::model::{Instance, Number};

pub(super) const ROTATION: &str = "rotation (every box keeps the orientation given)";

pub(super) const WEIGHTS: &str = "weights";

pub(super) const MINIMUM_COUNTS: &str = "minimum counts";

pub(super) const CONTAINER_TYPES: &str = "several container types (only the first is used)";

/// The warning for input that asks for something that is not modelled.
pub(super) fn ignored(what: &str) -> String {
    format!("not modelled, and so ignored: {what}")
}

impl Instance {
    pub(super) fn warn_of(&mut self, what: &str) {
        if !self.warnings.contains(&ignored(what)) {
            self.warnings.push(ignored(what));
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
