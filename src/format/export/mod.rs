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
use crate::model::error::{Error, Result};
use crate::model::{Features, Instance, Invariants, Outcome, Problem, Scaled, Status};
use crate::search::solver::Solver;
use crate::search::solving::check_side_constraints;
use clauses::Formula;

pub(crate) use exporter::Exporter;
pub use language::Language;
pub(crate) use said::Said;

impl Solver {
    /// Writes an instance for another solver, as `packclass encode` does. If the engine is an encoding, the clauses
    /// are that encoding's, and otherwise they are those of `order`. The options and the families count too.
    ///
    /// ```
    /// use packclass::{Instance, Item, Language, Solver, Status};
    /// let instance = Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]);
    /// let export = Solver::new().engine("class").set("c4", "eager").export(&instance, Language::Dimacs)?;
    /// assert!(export.text().contains("p cnf "));
    /// assert_eq!(export.decode("s UNSATISFIABLE")?.status, Status::Infeasible);
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn export<'a>(
        &self,
        instance: &'a Instance,
        language: Language,
    ) -> Result<Export<'a>, Error> {
        self.registry.get(&self.engine)?;
        let mut settings = self.settings.clone();
        if language != Language::Minizinc && self.registry.encoder(&self.engine).is_ok() {
            settings.insert(0, ("encoding".into(), self.engine.clone()));
        }
        let (language, problem) = Language::with_problem(Some(language), self.problem, instance);
        Exporter::new(self, language, &settings)?.export(instance, problem)
    }
}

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

/// An instance as another solver takes it, with the way back from that solver's output. See [`Solver::export`].
pub struct Export<'a> {
    exporter: Exporter,
    scaled: Scaled<'a>,
    /// The text of a MiniZinc model, and otherwise empty.
    text: String,
    formula: Option<Formula>,
}

impl Export<'_> {
    /// The variables and clauses of a formula.
    pub(crate) fn size(&self) -> Option<(usize, usize)> {
        self.formula.as_ref().map(Formula::size)
    }

    /// What the user should know about this export, such as an option that has no effect.
    pub fn warnings(&self) -> Vec<String> {
        self.exporter.options.warnings()
    }

    /// The text of the file for the other solver.
    pub fn text(&self) -> String {
        self.formula.as_ref().map_or_else(
            || self.text.clone(),
            |formula| formula.text(self.exporter.language, &self.scaled),
        )
    }

    /// The result that a solver's output stands for. A packing is verified.
    pub fn decode(&self, output: &str) -> Result<Outcome, Error> {
        let Scaled { instance, problem, .. } = &self.scaled;
        let Exporter { language, options, extensions, .. } = &self.exporter;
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
