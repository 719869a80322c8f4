//! The languages that other solvers take.

use std::str::FromStr;

use crate::model::error::{Error, Result, unknown_name};
use crate::model::{Instance, Problem};

/// A language in which other solvers take an instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Clauses for a SAT solver. They can only state a decision.
    Dimacs,
    /// Hard and soft clauses for a MaxSAT solver.
    Wcnf,
    /// A model for a constraint solver.
    Minizinc,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::Dimacs, Self::Wcnf, Self::Minizinc];
    const NAMES: [&str; 3] = ["dimacs", "wcnf", "minizinc"];

    /// The extension of its files, which is also its placeholder in a sweep.
    pub(crate) fn extension(self) -> &'static str {
        ["cnf", "wcnf", "mzn"][self as usize]
    }

    /// Each of the two follows from the other where it is not given. With neither, the boxes are to be decided.
    pub(crate) fn with_problem(
        language: Option<Self>,
        problem: Option<Problem>,
        instance: &Instance,
    ) -> (Self, Problem) {
        let language = language.unwrap_or(if problem.unwrap_or_default() == Problem::Opp {
            Self::Dimacs
        } else {
            Self::Wcnf
        });
        (
            language,
            if language == Self::Dimacs {
                problem.unwrap_or_default()
            } else {
                instance.problem_or(problem)
            },
        )
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let place = Self::NAMES.iter().position(|&known| known == name);
        place
            .map(|place| Self::ALL[place])
            .ok_or_else(|| unknown_name("language", name, &Self::NAMES))
    }
}
