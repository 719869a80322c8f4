//! The clauses of users' families in a formula for a file.

use rustc_hash::FxHashMap;

use super::Written;
use crate::classes::backend::Clauses;
use crate::classes::extend::{Extensions, Origin, RunningExtensions, Stage};
use crate::classes::partial::{Lit, Statement};
use crate::model::{Options, Task};
use crate::support::budget::{Budget, Stop};

impl Extensions {
    /// Adds them to `formula`, and returns the names of their variables. A family with lazy clauses is declined.
    pub fn write_up_front(
        &self,
        task: &Task,
        options: &Options,
        encoding: &str,
        written: &mut dyn Written,
        formula: &mut dyn Clauses,
    ) -> Result<Vec<(Lit, String)>, Stop> {
        let mut meanings = Vec::new();
        for family in self.separators() {
            let name = family.name().to_owned();
            let whole_only = family.whole_only();
            let mut running = RunningExtensions::for_checks(task, &Budget::unlimited())?;
            running.add_separator(family, Origin::User, options)?;
            let clauses = running.take_additions().1;
            if !whole_only {
                running.ask(
                    &vec![0; running.last_variable() + 1],
                    None,
                    Stage::Searching,
                    &mut Vec::new(),
                )?;
            }
            if !running.cuts.is_up_front {
                return Err(Stop::Declined(format!(
                    "`{name}` adds clauses during the search, and a file holds only those of `start`"
                )));
            }
            let mut variables = FxHashMap::default();
            for variable in clauses.iter().flat_map(|cut| &cut.lits).map(|lit| lit.abs()) {
                let Some(literal) = running
                    .vocabulary
                    .literal(&running.space, variable)
                    .filter(|_| !variables.contains_key(&variable))
                else {
                    continue;
                };
                let own = match literal.statement {
                    Statement::Fresh { .. } => Some(formula.new_variables(1)),
                    statement => written.define(statement, formula),
                };
                let own = own.ok_or_else(|| Stop::Declined(format!("the encoding `{encoding}` has no variable for `{literal}` of `{name}`; use encoding=order")))?;
                meanings.push((
                    own,
                    running
                        .vocabulary
                        .in_words(task, variable)
                        .unwrap_or_else(|| literal.statement.in_words(task)),
                ));
                variables.insert(variable, own);
            }
            clauses.iter().for_each(|cut| {
                formula.add(&Vec::from_iter(
                    cut.lits.iter().map(|lit| lit.signum() * variables[&lit.abs()]),
                ))
            });
        }
        Ok(meanings)
    }
}
