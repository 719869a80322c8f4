//! A formula in conjunctive normal form, held in memory.

use std::fmt::{self, Display};
use std::io::Write;

use super::Clauses;
use crate::classes::partial::Lit;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Cnf {
    pub variables: usize,
    pub clauses: Vec<Vec<Lit>>,
}

impl Cnf {
    pub fn is_satisfied_by(&self, model: &[bool]) -> bool {
        let holds = |lit: &Lit| model.get(lit.unsigned_abs() as usize) == Some(&(*lit > 0));
        self.clauses.iter().all(|clause| clause.iter().any(holds))
    }
}

impl Clauses for Cnf {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        (self.variables - count + 1) as Lit
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }
}

/// A formula is written as DIMACS.
impl Display for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p cnf {} {}", self.variables, self.clauses.len())?;
        for clause in &self.clauses {
            clause.iter().try_for_each(|lit| write!(f, "{lit} "))?;
            writeln!(f, "0")?;
        }
        Ok(())
    }
}

/// Appends one line of DIMACS or DRAT.
pub(crate) fn write_clause(text: &mut Vec<u8>, clause: &[Lit]) {
    for lit in clause {
        // Writing to memory cannot fail.
        let _ = write!(text, "{lit} ");
    }
    text.extend_from_slice(b"0\n");
}
