//! Side constraints hold of a packing, by its own projections, and not only of the class behind it.
//!
//! So a whole class is accepted only together with a packing. [`starts::place`] keeps every literal of the
//! class that a user's clause has relied on so far. The families are then shown that packing's own
//! projections. If one objects, its clause either cuts the class off, or names a literal that the packing has
//! lost. In the second case the boxes are placed again, with that literal kept.

use std::rc::Rc;

use super::{Cut, Demands, Extensions, Linking, Origin, RunningExtensions, Stage};
use crate::classes::backend;
use crate::classes::partial::variable::{Values, value_of, values_of};
use crate::classes::partial::{ClassSpace, Lit, Literal, PartialClass, starts};
use crate::model::{Options, Packing, Task};
use crate::support::budget::{Budget, Stop};

/// A family that has more to say about one packing after so many rounds will never be done.
const MAX_ROUNDS: usize = 10_000;

impl RunningExtensions<'_> {
    /// Places a whole class. That notes its packing, or else gives clauses or additions for the search.
    pub(super) fn place(
        &mut self,
        values: &Values,
        near: Option<&Packing>,
        found: &mut Vec<Cut>,
    ) -> Result<(), Stop> {
        let space = self.space.clone();
        while let Some(task) = &space.task {
            let class = PartialClass {
                task,
                space: &space,
                values,
                vocabulary: &self.vocabulary,
                packing: None,
            };
            let packing = match starts::place(
                &class,
                near,
                |lit| self.is_demanded(lit),
                &self.cuts.budget,
            )? {
                Ok(packing) => packing,
                Err(clause) => {
                    found.push(Cut::of_positions(clause));
                    break;
                }
            };
            let projected = self.projected(&packing, values);
            let mut objections = Vec::new();
            self.ask(&projected, Some(&packing), Stage::Accepting { near: None }, &mut objections)?;
            if objections.is_empty() && !self.has_additions() {
                let class = Some(space.edge_lists(&space.model_of(&packing)));
                self.demands.iter_mut().for_each(|demands| {
                    demands.packing = Some(Packing { class: class.clone(), ..packing.clone() })
                });
                break;
            }
            let known = found.len();
            found.extend(objections.into_iter().filter(|cut| cut.is_violated(values)));
            if found.len() > known || self.has_additions() {
                break;
            }
        }
        Ok(())
    }

    /// Whether a side constraint has relied on this literal, which pushing boxes together could lose.
    pub(super) fn is_demanded(&self, lit: Lit) -> bool {
        let demanded = |demands: &Demands| {
            Some(demands.strict.contains(&self.vocabulary.literal(&self.space, lit)?))
        };
        self.demands.as_ref().and_then(demanded).unwrap_or(false)
    }

    /// The value of each variable in a packing. Fresh ones are as in `values`, or open.
    pub fn projected(&self, packing: &Packing, values: &Values) -> Vec<i8> {
        let mut projected = values_of(&self.space.model_of(packing));
        projected.resize(self.last_variable() + 1, 0);
        for variable in self.vocabulary.variables() {
            projected[variable as usize] = match self
                .vocabulary
                .statement(variable)
                .and_then(|statement| statement.holds_in(packing))
            {
                Some(holds) => {
                    if holds {
                        1
                    } else {
                        -1
                    }
                }
                None => values.get(variable as usize).copied().unwrap_or(0),
            };
        }
        projected
    }

    /// A clause that a packing breaks, whatever the fresh variables are. `clauses` are those that the
    /// families have given so far, and get the new ones.
    pub fn objection(
        &mut self,
        packing: &Packing,
        clauses: &mut Vec<Cut>,
    ) -> Result<Option<Cut>, Stop> {
        for _ in 0..MAX_ROUNDS {
            clauses.extend(self.take_additions().1);
            let mut values = self.projected(packing, &[]);
            if let Some(broken) = choose_open(&mut values, clauses, &self.cuts.budget)? {
                return Ok(Some(broken.clone()));
            }
            let mut found = Vec::new();
            self.ask(&values, Some(packing), Stage::Accepting { near: None }, &mut found)?;
            if !self.has_additions() && !found.iter().any(|cut| cut.is_violated(&values)) {
                return Ok(None);
            }
            clauses.extend(found);
        }
        Err(Stop::bug("a family adds new variables each time that it sees the same packing"))
    }

    pub fn literals(&self, cut: &Cut) -> Vec<Literal> {
        cut.lits.iter().filter_map(|&lit| self.vocabulary.literal(&self.space, lit)).collect()
    }

    /// Starts the users' families alone, outside of any search.
    pub fn for_checks(task: &Task, budget: &Budget) -> Result<Self, Stop> {
        let space = Rc::new(ClassSpace::of_task(task)?);
        Ok(Self::new(&space, Linking::SparseWithStarts, budget, false))
    }
}

/// Gives the open variables values that meet the clauses. If there are none, it returns one of the clauses at fault.
fn choose_open<'a>(
    values: &mut [i8],
    clauses: &'a [Cut],
    budget: &Budget,
) -> Result<Option<&'a Cut>, Stop> {
    let unmet = Vec::from_iter(
        clauses
            .iter()
            .filter(|cut| cut.lits.iter().all(|&lit| value_of(values, lit) != Some(true))),
    );
    if let Some(broken) = unmet.iter().find(|cut| cut.is_violated(values)) {
        return Ok(Some(broken));
    }
    if !values[1..].contains(&0) {
        return Ok(None);
    }
    let mut solver = backend::open(backend::BACKENDS[0], 0, budget, None);
    solver.new_variables(values.len() - 1);
    for cut in &unmet {
        solver.add(&Vec::from_iter(
            cut.lits.iter().copied().filter(|&lit| value_of(values, lit).is_none()),
        ));
    }
    let Some(model) = solver.solve()? else {
        // The fault shows best in a clause that speaks of the boxes.
        return Ok(unmet
            .into_iter()
            .max_by_key(|cut| cut.lits.iter().any(|&lit| value_of(values, lit).is_some())));
    };
    values
        .iter_mut()
        .zip(values_of(&model))
        .filter(|(value, _)| **value == 0)
        .for_each(|(value, chosen)| *value = chosen);
    Ok(None)
}

impl Extensions {
    /// How a packing breaks a side constraint, in words. This starts the families afresh, and uses nothing of a search.
    pub fn objection(
        &self,
        task: &Task,
        packing: &Packing,
        options: &Options,
    ) -> Result<Option<String>, Stop> {
        let mut running = RunningExtensions::for_checks(task, &Budget::unlimited())?;
        for family in self.separators().filter(|family| family.promises().is_side_constraint()) {
            running.add_separator(family, Origin::User, options)?;
        }
        Ok(running.objection(packing, &mut Vec::new())?.map(|cut| {
            let clause = Vec::from_iter(
                running
                    .literals(&cut)
                    .into_iter()
                    .map(|literal| running.vocabulary.describe(literal)),
            );
            format!(
                "the packing breaks the side constraint `{}`, in the clause [{}]",
                cut.family,
                clause.join(", ")
            )
        }))
    }
}
