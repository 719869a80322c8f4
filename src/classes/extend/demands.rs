//! What the clauses of side constraints have relied on so far.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::classes::partial::{Literal, Statement};
use crate::model::{Length, Packing, Task};

/// What the clauses of all searches of one solve have said about the last axis, as a strip must know it.
#[derive(Default)]
pub(crate) struct LastAxis {
    latest_start: Mutex<Length>,
    has_strict_literal: AtomicBool,
}

impl LastAxis {
    /// The greatest number in a `starts_from`.
    pub fn latest_start(&self) -> Length {
        *self.latest_start.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether some literal was a strict inequality, which rounding a packing's starts down can break.
    pub fn has_strict_literal(&self) -> bool {
        self.has_strict_literal.load(Ordering::Relaxed)
    }
}

/// What a search knows of its side constraints.
pub(crate) struct Demands {
    /// The literals in users' clauses that are strict inequalities, and that pushing boxes together can lose.
    pub(super) strict: FxHashSet<Literal>,
    last_axis: Arc<LastAxis>,
    /// The packing of the class that was last accepted.
    pub packing: Option<Packing>,
}

impl Demands {
    pub fn new(last_axis: &Arc<LastAxis>) -> Self {
        Self { strict: FxHashSet::default(), last_axis: last_axis.clone(), packing: None }
    }

    pub(super) fn note(&mut self, task: &Task, literal: Literal) {
        let (axis, is_strict) = match literal.statement {
            Statement::Overlap { axis, .. } => (axis, literal.holds),
            Statement::Before { axis, .. } => (axis, !literal.holds),
            Statement::StartsFrom { axis, start, .. } => {
                if axis == task.last_axis() && literal.holds {
                    let mut latest =
                        self.last_axis.latest_start.lock().unwrap_or_else(PoisonError::into_inner);
                    *latest = start.max(*latest);
                }
                // Rounding down keeps a start below a whole number.
                self.strict.extend((!literal.holds).then_some(literal));
                return;
            }
            Statement::AtLeast { .. } | Statement::Fresh { .. } => return,
        };
        if is_strict && self.strict.insert(literal) && axis == task.last_axis() {
            self.last_axis.has_strict_literal.store(true, Ordering::Relaxed);
        }
    }
}
