//! The one way to a SAT solver. A *formula* is an encoding and any families of clauses, on a back end.
//!
//! The encoding writes its clauses up front, in literals that the families share. What the two do not have in common
//! is tied by the links of `extend/links.rs`. Lazy families are asked at two times. On CaDiCaL they follow the
//! search as a [theory]. On every back end they see each model, and the solver goes on with their clauses until none
//! objects.
//!
//! Every clause holds for some packing, if there is one, and it is the same packing for all clauses. So
//! "unsatisfiable" is final at any time, and a model is final once nothing objects to it.

mod building;
mod clause_log;
mod engine;
mod file;
mod fill;
mod heights;
mod recipe;
mod soft;
mod theory;

use std::cell::RefCell;
use std::rc::Rc;

use super::backend::{Backend, Clauses, Derivation, Watching};
use super::encodings::{RunningEncoding, Snapshot, Supplied};
use super::extend::{Cut, Stage};
use super::partial::variable::values_of;
use super::partial::{ClassSpace, Lit, Model, Obstruction, PartialClass, starts};
use super::shared::Accepted;
use crate::engine::Run;
use crate::engine::evidence::{Evidence, Grounds, Refutation};
use crate::model::{Packing, Task};
use crate::support::budget::Stop;
use theory::{Checks, ClassTheory};

pub(crate) use building::for_encoding;
pub(crate) use engine::EncodingEngine;
pub(crate) use file::FileFormula;
#[cfg(test)]
pub(crate) use fill::Fill;
pub(crate) use heights::probe;
pub(crate) use recipe::{Followers, Recipe};

pub(crate) struct Formula {
    /// The pairs and the turns, in the container as it is now.
    pub space: Rc<ClassSpace>,
    run: Run,
    solver: Box<dyn Backend>,
    checks: Rc<Checks>,
    encoding: Option<RunningEncoding>,
    /// The fill limits wait here until the theories are attached.
    fill: Option<Watching>,
    theory: Option<Rc<RefCell<dyn ClassTheory>>>,
    /// Whether the theory also watches the variables beyond those of pairs and turns.
    watches_all: bool,
    /// The first of the variables for "before" that `sat` has under its option `orientation`.
    first_orientation: Option<Lit>,
    trial: Option<Trial>,
    derivation: Option<Derivation>,
}

/// A side of a strip that is being [tried](heights).
struct Trial {
    task: Task,
    selector: Lit,
    /// The encoding as it was before.
    snapshot: Snapshot,
}

/// What [`Formula::next_accepted`] does with a model that nothing has objected to yet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// The encoding reads a packing from it, which must be valid.
    Packing,
    /// The caller reads it.
    Model,
}

/// Variables that are made in this way mean nothing to the families.
impl Clauses for Formula {
    fn new_variables(&mut self, count: usize) -> Lit {
        let first = self.checks.extensions.borrow_mut().vocabulary.reserve(count);
        self.declare_variables();
        first
    }

    fn add(&mut self, clause: &[Lit]) {
        self.solver.add(clause);
    }
}

impl Formula {
    /// Gives the solver the variables that it does not have yet.
    fn declare_variables(&mut self) {
        let missing =
            self.checks.extensions.borrow().last_variable() - self.solver.variable_count();
        self.solver.new_variables(missing);
    }

    /// Adds a clause with the line that a certificate has for it.
    pub fn add_because(&mut self, clause: &[Lit], reason: std::fmt::Arguments) {
        self.checks.log.borrow_mut().justify(clause, reason);
        self.solver.add(clause);
    }

    pub fn forbid(
        &mut self,
        obstructions: impl IntoIterator<Item = Obstruction>,
    ) -> Result<(), Stop> {
        let mut clause = Vec::new();
        for obstruction in obstructions {
            self.run.spend(300)?;
            self.checks.log.borrow_mut().enter(&obstruction, &self.space, &mut clause);
            self.solver.add(&clause);
        }
        Ok(())
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) {
        for cut in cuts {
            self.checks.log.borrow_mut().enter_cut(&cut, &self.space);
            self.solver.add(&cut.lits);
        }
    }

    /// Adds the variables and the lasting clauses that extensions have made.
    fn take_additions(&mut self) -> Result<(), Stop> {
        let checks = self.checks.clone();
        let mut extensions = checks.extensions.borrow_mut();
        if self.run.certifying && extensions.has_further_literals {
            return Err(Stop::Declined(
                "a certificate cannot hold `before`, `starts_from` or a fresh variable".into(),
            ));
        }
        let (variables, mut cuts) = extensions.take_additions();
        checks.is_paused.set(false);
        self.run.trace(|trace| trace.name(&extensions.vocabulary, variables.clone()));
        cuts.extend(
            variables
                .clone()
                .flat_map(|variable| self.tie_to_orientation(&extensions.vocabulary, variable)),
        );
        // The solver calls the theory while it takes variables and clauses.
        drop(extensions);
        self.declare_variables();
        self.watch(variables);
        self.add_cuts(cuts);
        self.run.spend(0)
    }

    /// Lets the theory follow these variables, as far as anyone has a use for them.
    fn watch(&mut self, variables: std::ops::Range<Lit>) {
        let Some(theory) = &self.theory else { return };
        let extensions = self.checks.extensions.borrow();
        let is_watched = |&variable: &Lit| {
            self.watches_all && extensions.vocabulary.statement(variable).is_some()
        };
        let watched = Vec::from_iter(variables.filter(is_watched));
        theory.borrow_mut().grow(extensions.last_variable());
        drop(extensions);
        self.solver.observe(&watched);
    }

    pub fn start_from(&mut self, model: &Model, for_good: bool) {
        let lits =
            (1..model.len() as Lit).map(|edge| if model[edge as usize] { edge } else { -edge });
        self.solver.prefer(lits.collect(), for_good);
    }

    /// A packing, or `None` if there is none.
    pub fn find_packing(&mut self) -> Result<Option<Packing>, Stop> {
        let accepted = self.next_accepted(Reading::Packing)?;
        accepted.map(|accepted| accepted.into_packing(&self.space, &self.run)).transpose()
    }

    /// A model that nothing objects to, or `None` if there is none.
    pub fn find_class(&mut self) -> Result<Option<Accepted>, Stop> {
        self.next_accepted(Reading::Model)
    }

    /// What the encoding reads from a model. It is not verified.
    pub fn decode(&self, model: &Model) -> Result<Option<Packing>, Stop> {
        let Some((encoding, task)) = self.encoding.as_ref().zip(self.task()) else {
            return Ok(None);
        };
        encoding.decode_packing(model, task, &self.checks.extensions.borrow()).map(Some)
    }

    /// The boxes, in the container that the solver is asked about.
    fn task(&self) -> Option<&Task> {
        self.trial.as_ref().map(|trial| &trial.task).or(self.space.task.as_ref())
    }

    /// Solves, inspects the model, forbids what is wrong with it, and solves again.
    fn next_accepted(&mut self, reading: Reading) -> Result<Option<Accepted>, Stop> {
        while let Some(model) = self.next_model()? {
            if self.checks.recipe.takes_any_model {
                let packing = self.valid_packing(&model)?;
                return Ok(Some(Accepted { class: model, packing }));
            }
            let obstructions = self.obstructions(&model)?;
            if obstructions.is_empty() && self.is_refined(&model)? {
                continue;
            }
            let values = values_of(&model);
            self.run.trace(|trace| {
                trace.observe(&values);
                trace.mark(&self.space, "round");
                obstructions
                    .iter()
                    .for_each(|obstruction| trace.obstruction(&self.space, obstruction));
            });
            let mut cuts = Vec::new();
            if obstructions.is_empty() {
                let packing = self.accept(&model, reading, &mut cuts)?;
                if cuts.is_empty() && !self.checks.extensions.borrow().has_additions() {
                    self.run.trace(|trace| trace.mark(&self.space, "class"));
                    return Ok(Some(Accepted { class: model, packing }));
                }
            } else {
                self.checks.extensions.borrow_mut().separate(
                    &values,
                    Stage::Searching,
                    &mut cuts,
                )?;
            }
            self.forbid(obstructions)?;
            self.add_cuts(cuts);
            self.take_additions()?;
        }
        Ok(None)
    }

    fn next_model(&mut self) -> Result<Option<Model>, Stop> {
        self.run.count("rounds", 1);
        let stopwatch = self.run.budget.stopwatch();
        let checks_before = self.checks.log.borrow().check_micros;
        let mut model = self.solver.solve();
        while self.checks.is_paused.get() && matches!(model, Ok(Some(_)) | Err(Stop::Interrupted)) {
            model = self.take_additions().and_then(|()| self.solver.solve());
        }
        let checks = self.checks.log.borrow().check_micros - checks_before;
        self.run.count("solver_us", stopwatch.micros().saturating_sub(checks));
        self.run.budget.bug().map_or(model, Err)
    }

    fn obstructions(&self, model: &Model) -> Result<Vec<Obstruction>, Stop> {
        let recipe = &self.checks.recipe;
        if !recipe.checks_classes() {
            return Ok(Vec::new());
        }
        let stopwatch = self.run.budget.stopwatch();
        let mut found = recipe.inspector.inspect_model(&self.space, model, &self.run.budget)?;
        found.retain(|obstruction| recipe.forbids(obstruction.kind));
        if !found.is_empty() && (recipe.rules.slabs || recipe.rules.cross_sections) {
            found.extend(recipe.rules.volume_cuts(
                &self.space,
                model,
                recipe.inspector.limit,
                &self.run.budget,
            )?);
        }
        self.checks.log.borrow_mut().check_micros += stopwatch.micros();
        Ok(found)
    }

    /// Takes the encoding's own clauses against a model, and says whether they reject it.
    fn is_refined(&mut self, model: &Model) -> Result<bool, Stop> {
        let Some(encoding) = &self.encoding else { return Ok(false) };
        let mut extensions = self.checks.extensions.borrow_mut();
        extensions.cuts.may_restrict = self.trial.is_none();
        encoding.refine(model, &mut extensions)?;
        extensions.cuts.may_restrict = false;
        if extensions.cuts.batch.is_empty() {
            return Ok(false);
        }
        drop(extensions);
        let written =
            self.written_by(|encoding, extensions, clauses| encoding.flush(extensions, clauses))?;
        let is_rejected = !written.is_satisfied_by(model) || written.variables >= model.len();
        self.run.count("refinements", u64::from(is_rejected));
        self.add_written(written)?;
        Ok(is_rejected)
    }

    /// The packing that the encoding reads from a model, if there is an encoding. The cuts are a family's matter.
    fn valid_packing(&self, model: &Model) -> Result<Option<Packing>, Stop> {
        let Some(((encoding, task), packing)) =
            self.encoding.as_ref().zip(self.task()).zip(self.decode(model)?)
        else {
            return Ok(None);
        };
        let mut uncut = task.clone();
        uncut.constraints.guillotine = false;
        if !uncut.is_packed_by(&packing) {
            return Err(Stop::bug(format_args!(
                "a model of `{}` gives no valid packing",
                encoding.name
            )));
        }
        Ok(Some(packing))
    }

    /// Shows the families a model that has no obstruction. Unless one objects, returns the packing that goes with it.
    fn accept(
        &self,
        model: &Model,
        reading: Reading,
        cuts: &mut Vec<Cut>,
    ) -> Result<Option<Packing>, Stop> {
        let values = values_of(model);
        // An encoding that has lazy clauses may not be able to read a model that violates them.
        if let Some(encoding) = &self.encoding {
            let mut extensions = self.checks.extensions.borrow_mut();
            extensions.separate(&values, Stage::Searching, cuts)?;
            // The last check of an order is for whole classes only, and a class that fails it has no packing.
            let is_ordered = self.space.task.as_ref().is_some_and(Task::is_ordered);
            if is_ordered && encoding.supplied.contains(Supplied::LAZY_ORDER) && cuts.is_empty() {
                extensions.ask(&values, None, Stage::Accepting { near: None }, cuts)?;
            }
            if reading == Reading::Model || !cuts.is_empty() || extensions.has_additions() {
                return Ok(None);
            }
        }
        let decoded = self.valid_packing(model)?;
        let near = decoded.as_ref();
        let mut extensions = self.checks.extensions.borrow_mut();
        extensions.separate(&values, Stage::Accepting { near }, cuts)?;
        if let Some(demands) = &mut extensions.demands {
            return Ok(demands.packing.take());
        }
        let must_be_cut = |task: &&Task| {
            task.is_guillotine() && near.is_some_and(|near| !task.is_packed_by(near))
        };
        let Some(task) = self
            .space
            .task
            .as_ref()
            .filter(must_be_cut)
            .filter(|_| cuts.is_empty() && !extensions.has_additions())
        else {
            return Ok(decoded);
        };
        // The graphs can be cut, but the encoding's own variables are not tied to them. So the boxes are placed anew.
        let class = PartialClass {
            task,
            space: &self.space,
            values: &values,
            vocabulary: &extensions.vocabulary,
            packing: None,
        };
        let placed = starts::place(&class, near, |_| false, &self.run.budget)?;
        Ok(placed.map_err(|clause| cuts.push(Cut::of_positions(clause))).ok())
    }

    /// The refutation once no class is left, if the run asks for one.
    pub fn evidence(&mut self) -> Option<Evidence> {
        let variables = self.solver.variable_count();
        let derivation = self.derivation.take()?.take();
        let clauses = self.checks.log.borrow_mut().refutation.take()?;
        Some(Grounds::Clauses(derivation.complete(Refutation { variables, ..clauses })).into())
    }
}

/// However the search ends, its counts reach the result.
impl Drop for Formula {
    fn drop(&mut self) {
        self.run.count_solver(&mut *self.solver);
        self.run.stats.lock().merge(self.checks.extensions.borrow().counts());
    }
}
