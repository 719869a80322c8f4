//! The checker's verdict.

use std::fmt::{self, Display};

use crate::model::{Instance, Number, Problem, Status};

/// What a valid certificate proves. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// The problem that the certificate is about.
    pub problem: Problem,
    /// The status that is proved, which is never [`Status::Unknown`].
    pub status: Status,
    /// The objective of the certificate's packing, for an optimisation.
    pub objective: Option<Number>,
    /// What the best objective is called.
    optimum: &'static str,
}

impl Certified {
    pub(super) fn new(
        instance: &Instance,
        problem: Problem,
        status: Status,
        objective: Option<Number>,
    ) -> Self {
        let optimum = match problem {
            Problem::Bin if instance.containers.is_empty() => "least number of bins",
            Problem::Bin => "least cost",
            Problem::Knapsack => "greatest value",
            Problem::Enclose => "least volume",
            Problem::Strip | Problem::Opp => "least height",
        };
        Self { problem, status, objective, optimum }
    }
}

impl Display for Certified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.status, &self.objective) {
            (Status::Optimal, Some(objective)) => write!(f, "the {} is {objective}", self.optimum),
            (_, Some(objective)) => write!(f, "the objective {objective} is reachable"),
            (Status::Infeasible, None) => f.write_str("the boxes do not fit"),
            (_, None) => f.write_str("the boxes fit"),
        }
    }
}
