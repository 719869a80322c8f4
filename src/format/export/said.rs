//! Another solver's answer, in whatever language it came.

use super::language::Language;
use crate::format::dimacs::SatOutput;
use crate::model::{Layout, Outcome, Problem, Status};

/// What another solver has answered.
pub(crate) enum Said {
    Packed {
        containers: Vec<Layout>,
        is_optimal: bool,
    },
    /// "Satisfiable", with nothing to check it by.
    Unverified,
    Infeasible,
    Nothing,
}

impl Said {
    pub fn without_packing(&self, language: Language) -> Outcome {
        let solver = ["SAT solver", "MaxSAT solver", "MiniZinc solver"][language as usize];
        let reason = match self {
            Self::Infeasible | Self::Packed { .. } => format!("on the word of the {solver}"),
            Self::Unverified => {
                format!("unverified: the {solver} said satisfiable, but gave no model")
            }
            Self::Nothing => format!("the {solver} gave no answer"),
        };
        let status =
            if matches!(self, Self::Infeasible) { Status::Infeasible } else { Status::Unknown };
        Outcome { status, problem: Some(Problem::Opp), reason: Some(reason), ..Outcome::default() }
    }
}

impl From<&SatOutput> for Said {
    /// Converts an answer that has no model.
    fn from(answer: &SatOutput) -> Self {
        match answer {
            SatOutput::Unsatisfiable => Self::Infeasible,
            SatOutput::Unverified => Self::Unverified,
            _ => Self::Nothing,
        }
    }
}
