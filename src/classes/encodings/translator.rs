//! Numbers the literals of an encoding's clauses as they come, since those may be millions.

use std::rc::Rc;

use crate::classes::extend::{Batch, Sink};
use crate::classes::partial::{ClassSpace, Lit, Vocabulary};
use crate::model::Task;
use crate::support::budget::{Budget, Stop};

/// A formula this large takes about a gigabyte in a SAT solver.
const MAX_LITERALS: usize = 40_000_000;
/// The work of numbering one literal. Handing it to a solver takes as much again.
pub(super) const WORK_PER_LITERAL: u64 = 20;

pub(super) struct Translator {
    pub name: String,
    pub task: Task,
    pub space: Rc<ClassSpace>,
    pub vocabulary: Vocabulary,
    pub budget: Budget,
    /// The clauses so far, each ended by 0.
    pub written: Vec<Lit>,
    pub stop: Option<Stop>,
}

impl Translator {
    fn account(&mut self, known: usize, translated: Result<(), Stop>) {
        let too_large = || {
            Stop::Declined(format!(
                "too large: `{}` has written over the limit of {MAX_LITERALS} literals",
                self.name
            ))
        };
        let work = WORK_PER_LITERAL * (self.written.len() - known) as u64;
        let fault = translated.and_then(|()| self.budget.spend(work)).err();
        self.stop = self
            .stop
            .take()
            .or(fault)
            .or_else(|| (self.written.len() > MAX_LITERALS).then(too_large));
    }
}

impl Sink for Translator {
    fn take(&mut self, batch: &mut Batch) {
        let known = self.written.len();
        let is_stopped = self.stop.is_some();
        let translated = batch.translate(
            &self.name,
            &self.task,
            &self.space,
            &mut self.vocabulary,
            |lits, _| {
                if !is_stopped {
                    self.written.extend_from_slice(lits);
                    self.written.push(0);
                }
            },
        );
        self.account(known, translated);
    }

    fn stop(&self) -> Option<Stop> {
        self.stop.clone()
    }
}
