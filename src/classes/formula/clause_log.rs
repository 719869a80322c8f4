//! Counts the clauses of a formula by kind and, for a certificate, keeps each with its reason.

use std::fmt::{Arguments, Write};

use crate::classes::backend::write_clause;
use crate::classes::extend::Cut;
use crate::classes::partial::{ClassSpace, Kind, Lit, Obstruction};
use crate::engine::Run;
use crate::engine::evidence::Refutation;
use crate::model::{Length, Stats};

pub(super) struct ClauseLog {
    run: Run,
    by_family: Stats,
    by_kind: [u64; Kind::ALL.len()],
    pub check_micros: u64,
    pub refutation: Option<Refutation>,
}

impl ClauseLog {
    pub fn new(run: &Run) -> Self {
        let refutation = run.certifying.then(Refutation::default);
        Self {
            run: run.clone(),
            by_family: Stats::default(),
            by_kind: Default::default(),
            check_micros: 0,
            refutation,
        }
    }

    pub fn enter_cut(&mut self, cut: &Cut, space: &ClassSpace) {
        self.by_family.add(&cut.family, 1);
        self.run.trace(|trace| trace.cut(space, cut));
        // Without its reason the line stays empty, and the checker rejects it.
        let unstated = if *cut.family == *Cut::POSITIONS { "starts" } else { "" };
        self.justify(&cut.lits, format_args!("{}", cut.reason.as_deref().unwrap_or(unstated)));
    }

    pub fn enter_fill(&mut self, clause: &[Lit], axis: usize, position: Length) {
        self.by_family.add("fill", 1);
        self.justify(clause, format_args!("fill {axis} {position}"));
    }

    /// Writes the clause of an obstruction, which the caller gives to the solver.
    pub fn enter(&mut self, obstruction: &Obstruction, space: &ClassSpace, clause: &mut Vec<Lit>) {
        obstruction.write_clause(space, clause);
        self.by_kind[obstruction.kind as usize] += 1;
        if self.refutation.is_some() {
            let layer = &space.layers[obstruction.layer];
            let boxes: String = obstruction.boxes(space).map(|index| format!(" {index}")).collect();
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

/// However the search ends, its counts reach the result.
impl Drop for ClauseLog {
    fn drop(&mut self) {
        self.run.count("checks_us", self.check_micros);
        for (kind, count) in
            Kind::ALL.map(Kind::name).into_iter().zip(self.by_kind).chain(self.by_family.iter())
        {
            self.run.count(&format!("clauses_{kind}"), count);
        }
    }
}
