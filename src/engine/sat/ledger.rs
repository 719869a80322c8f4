//! Counts the clauses of a formula by kind and, for a certificate, keeps each with its reason.

use std::fmt::{Arguments, Write};

use crate::class::{ClassSpace, Kind, Lit, Obstruction};
use crate::engine::evidence::Refutation;
use crate::sat::write_clause;

#[derive(Default)]
pub(super) struct Ledger {
    pub by_kind: [u64; Kind::ALL.len()],
    pub check_micros: u64,
    pub refutation: Option<Refutation>,
}

impl Ledger {
    /// Writes the clause of an obstruction, which the caller gives to the solver.
    pub fn enter(&mut self, obstruction: &Obstruction, space: &ClassSpace, clause: &mut Vec<Lit>) {
        obstruction.write_clause(space, clause);
        self.by_kind[obstruction.kind as usize] += 1;
        if self.refutation.is_some() {
            let layer = &space.layers[obstruction.layer];
            let boxes: String =
                obstruction.vertices().map(|v| format!(" {}", layer.members[v])).collect();
            match obstruction.kind {
                Kind::Overlap => self.justify(clause, format_args!("overlap{boxes}")),
                kind => self.justify(clause, format_args!("{} {}{boxes}", kind.name(), layer.axis)),
            }
        }
    }

    pub fn justify(&mut self, clause: &[Lit], reason: Arguments) {
        let Some(refutation) = &mut self.refutation else { return };
        refutation.clause_count += 1;
        write_clause(&mut refutation.clauses, clause);
        // Writing to memory cannot fail.
        let _ = writeln!(refutation.reasons, "{reason}");
    }
}
