//! Formulas and models for other solvers, and the way back from their output to a verified result.

mod clauses;
mod exporter;
mod language;
mod maxsat;
mod minizinc;
mod objective;
#[cfg(test)]
mod round_trip_tests;
mod said;
#[cfg(test)]
mod tests;

use crate::classes::extend::Promises;
use crate::model::error::Result;
use crate::model::{Features, Instance, Invariants, Outcome, Problem, Scaled, Status};
use crate::search::solving::check_side_constraints;
use clauses::Formula;

pub(crate) use exporter::Exporter;
pub(crate) use language::Language;
pub(crate) use said::Said;

impl Exporter {
    pub fn export<'a>(self, instance: &'a Instance, problem: Problem) -> Result<Export<'a>> {
        instance.need_one_container(problem, "an export")?;
        self.check(problem)?;
        // Only a valid clause is sure to hold of a packing whose boxes are pushed together.
        let unsure = self
            .extensions
            .lacking(Promises::VALID)
            .map(|_| (Features::SIDE_CONSTRAINT, Invariants::empty()));
        let scaled = Scaled::under(unsure, instance, problem)?;
        let (text, formula) = match self.language {
            Language::Minizinc => (minizinc::model(&scaled, &self.options)?, None),
            _ => (String::new(), Some(Formula::new(&self, &scaled)?)),
        };
        Ok(Export { exporter: self, scaled, text, formula })
    }
}

/// An instance for another solver.
pub(crate) struct Export<'a> {
    exporter: Exporter,
    scaled: Scaled<'a>,
    /// Of a MiniZinc model.
    text: String,
    formula: Option<Formula>,
}

impl Export<'_> {
    /// The variables and clauses of a formula.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.formula.as_ref().map(Formula::size)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.exporter.options.warnings()
    }

    pub fn text(&self) -> String {
        self.formula.as_ref().map_or_else(
            || self.text.clone(),
            |formula| formula.text(self.exporter.language, &self.scaled),
        )
    }

    /// The result that a solver's output stands for. A packing is verified.
    pub fn decode(&self, output: &str) -> Result<Outcome> {
        let (Scaled { instance, problem, .. }, Exporter { language, options, extensions, .. }) =
            (&self.scaled, &self.exporter);
        let said = match &self.formula {
            Some(formula) => formula.read(*language, output, &self.scaled)?,
            None => minizinc::read(output, &self.scaled)?,
        };
        let mut outcome = Outcome {
            problem: Some(*problem),
            warnings: [instance.warnings.clone(), self.warnings()].concat(),
            notes: Vec::from_iter(extensions.note(options)),
            ..said.without_packing(*language)
        };
        if self.scaled.task.has_side_constraint() && outcome.status == Status::Infeasible {
            outcome.reason = outcome
                .reason
                .map(|reason| reason + ", among packings at whole multiples of the unit");
        }
        let Said::Packed { containers, is_optimal } = said else { return Ok(outcome) };
        outcome.placements = self.scaled.placements_in(&containers);
        outcome.objective = outcome.verify(instance, *problem)?;
        outcome.bound = outcome.objective.clone().filter(|_| is_optimal);
        (outcome.status, outcome.reason) = if outcome.bound.is_some() {
            (Status::Optimal, outcome.reason)
        } else {
            (Status::Feasible, None)
        };
        check_side_constraints(extensions, options, &self.scaled, &outcome.placements)
            .map(|()| outcome)
    }
}
