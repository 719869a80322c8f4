//! varisat, the back end in pure Rust.

use std::io::{self, Write};

use varisat::solver::SolverError;
use varisat::{CnfFormula, ExtendFormula, ProofFormat, Solver};

use super::{Backend, Clauses, Derivation};
use crate::classes::partial::{Lit, Model};
use crate::support::budget::{Budget, Stop};

const WORK_PER_PROOF_BYTE: u64 = 110;

pub(super) struct Varisat {
    solver: Solver<'static>,
    budget: Budget,
    variables: usize,
    clauses: u64,
    clause: Vec<varisat::Lit>,
    /// All clauses so far, if a derivation is wanted.
    replay: Option<(CnfFormula, Derivation)>,
}

/// varisat cannot be interrupted, but it gives up when writing its proof fails. So the proof
/// goes through this writer, which counts its bytes as work.
struct MeteredProof {
    budget: Budget,
    derivation: Option<Derivation>,
}

impl Write for MeteredProof {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget
            .spend(WORK_PER_PROOF_BYTE * bytes.len() as u64)
            .map_err(|_| io::ErrorKind::TimedOut)?;
        if let Some(derivation) = &self.derivation {
            derivation.borrow_mut().drat.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub fn new(budget: &Budget, derivation: Option<Derivation>) -> Self {
        let mut solver = Solver::new();
        solver.write_proof(
            MeteredProof { budget: budget.clone(), derivation: None },
            ProofFormat::Varisat,
        );
        let replay = derivation.map(|derivation| (CnfFormula::new(), derivation));
        Self {
            solver,
            budget: budget.clone(),
            variables: 0,
            clauses: 0,
            clause: Vec::new(),
            replay,
        }
    }

    fn stopped(&self, error: SolverError) -> Stop {
        self.budget
            .spend(0)
            .err()
            .unwrap_or_else(|| Stop::bug(format_args!("varisat failed: {error}")))
    }

    /// varisat writes DRAT only for a formula given at once, so the final one is solved afresh.
    fn derive(&mut self) -> Result<(), Stop> {
        let Some((formula, derivation)) = self.replay.take() else { return Ok(()) };
        let mut solver = Solver::new();
        solver.write_proof(
            MeteredProof { budget: self.budget.clone(), derivation: Some(derivation) },
            ProofFormat::Drat,
        );
        solver.add_formula(&formula);
        solver.solve().and_then(|_| solver.close_proof()).map_err(|error| self.stopped(error))
    }
}

impl Clauses for Varisat {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        (self.variables - count + 1) as Lit
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&lit| varisat::Lit::from_dimacs(lit as isize)));
        self.solver.add_clause(&self.clause);
        if let Some((formula, _)) = &mut self.replay {
            formula.add_clause(&self.clause);
        }
    }
}

impl Backend for Varisat {
    fn assume(&mut self, lit: Option<Lit>) {
        self.solver.assume(lit.map(|lit| varisat::Lit::from_dimacs(lit as isize)).as_slice());
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        vec![("clauses", self.clauses)]
    }

    fn solve(&mut self) -> Result<Option<Model>, Stop> {
        self.budget.spend(100 * self.variables as u64)?;
        if !self.solver.solve().map_err(|error| self.stopped(error))? {
            return self.derive().map(|()| None);
        }
        let mut model = vec![false; self.variables + 1];
        for lit in self.solver.model().unwrap_or_default() {
            model[lit.index() + 1] = lit.is_positive();
        }
        Ok(Some(model))
    }
}
