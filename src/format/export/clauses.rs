//! An instance as DIMACS or as WCNF.

use std::fmt::Write;

use super::maxsat::{self, MaxSatAnswer};
use super::objective::Objective;
use super::{Exporter, Language, Said};
use crate::classes::backend::{Clauses, Cnf};
use crate::classes::formula::FileFormula;
use crate::classes::partial::Lit;
use crate::format::dimacs::{self, SatOutput};
use crate::model::error::{Error, Result, refuse, reject};
use crate::model::{Problem, Scaled};
use crate::support::budget::Stop;

pub(super) struct Formula {
    hard: Cnf,
    /// The encoding and its objective. There are none if a box is larger than the container.
    encoded: Option<(FileFormula, Objective)>,
}

impl Formula {
    pub fn new(exporter: &Exporter, scaled: &Scaled) -> Result<Self> {
        if scaled.oversized.is_some() {
            // Some solvers cannot read an empty clause.
            return Ok(Self {
                hard: Cnf { variables: 1, clauses: vec![vec![1], vec![-1]] },
                encoded: None,
            });
        }
        if scaled.task.is_guillotine() {
            refuse!("guillotine cuts are lazy clauses, which a file cannot hold");
        }
        let failed = |stop| match stop {
            Stop::Bug(fault) => Error::check(fault),
            _ if exporter.encoder.name() != "order"
                && !exporter.encoder.admits().contains(scaled.task.constraints.features()) =>
            {
                Error::input(format!("{stop}; use encoding=order"))
            }
            _ => Error::input(stop),
        };
        let (mut written, objective) = Objective::encode(exporter, scaled).map_err(failed)?;
        let mut hard = std::mem::take(&mut written.clauses);
        if exporter.language == Language::Wcnf {
            // WCNF has no header, so a solver knows only the variables up to the last that a clause names.
            let last = hard.new_variables(1);
            hard.clauses
                .iter_mut()
                .filter(|clause| clause.is_empty())
                .for_each(|clause| clause.push(last));
            hard.add(&[-last]);
        }
        Ok(Self { hard, encoded: Some((written, objective)) })
    }

    fn soft(&self) -> &[(u128, Lit)] {
        self.encoded.as_ref().map_or(&[], |(_, objective)| &objective.soft)
    }

    pub fn size(&self) -> (usize, usize) {
        (self.hard.variables, self.hard.clauses.len() + self.soft().len())
    }

    /// Writes the formula, with the meaning of each variable in a comment.
    pub fn text(&self, language: Language, scaled: &Scaled) -> String {
        let places =
            if scaled.task.has_side_constraint() { " at whole multiples of the unit" } else { "" };
        let claim = match &self.encoded {
            None => "A box is larger than the container".into(),
            Some(_) if scaled.problem == Problem::Opp => {
                format!("Satisfiable exactly when the boxes fit{places}")
            }
            Some((_, objective)) => objective.meaning.clone(),
        };
        let mut text = format!("c {claim}. Boxes, items and axes count from 0.\n");
        let mut meanings = Vec::new();
        if let Some((written, objective)) = &self.encoded {
            meanings.extend(
                written
                    .meanings(&scaled.instance.gap)
                    .into_iter()
                    .chain(objective.meanings.clone()),
            );
        }
        meanings.sort();
        meanings.dedup_by_key(|(lit, _)| *lit);
        // Writing to a string cannot fail.
        for (index, item) in scaled.task.items.iter().enumerate() {
            let _ = writeln!(text, "c box {index}: a copy of item {item}");
        }
        for (variable, words) in meanings {
            let _ = writeln!(text, "c variable {variable}: {words}");
        }
        if language == Language::Dimacs {
            return text + &self.hard.to_string();
        }
        for clause in &self.hard.clauses {
            text.push('h');
            let _ = clause.iter().try_for_each(|lit| write!(text, " {lit}"));
            text += " 0\n";
        }
        self.soft().iter().fold(text, |text, (weight, lit)| text + &format!("{weight} {lit} 0\n"))
    }

    pub fn read(&self, language: Language, output: &str, scaled: &Scaled) -> Result<Said> {
        let MaxSatAnswer { answer, is_optimal, cost } = match language {
            Language::Wcnf => maxsat::parse(output, self.hard.variables)?,
            _ => {
                let answer = dimacs::parse_answer(output, self.hard.variables)?;
                MaxSatAnswer { answer, is_optimal: false, cost: None }
            }
        };
        let SatOutput::Satisfiable(model) = &answer else { return Ok(Said::from(&answer)) };
        let Some((written, objective)) =
            self.encoded.as_ref().filter(|_| self.hard.is_satisfied_by(model))
        else {
            reject!("the model does not satisfy the formula of this instance and these settings");
        };
        let actual = objective.cost(model);
        if let Some(cost) = cost.filter(|&cost| is_optimal && cost != actual) {
            reject!("the solver calls the cost {cost} optimal, but its model costs {actual}");
        }
        Ok(Said::Packed {
            containers: objective.containers(scaled, written, model, is_optimal)?,
            is_optimal,
        })
    }
}
